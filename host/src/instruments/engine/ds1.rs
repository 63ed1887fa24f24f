//! What watches the content of a DS1.

use videotrunk_model::line::code_word;
use videotrunk_model::line::ds1::{self, LoopEvent};
use videotrunk_model::system::h130::monitor::{Change, Monitor, Observed};
use videotrunk_sim::cores::{CodeWordDetector, LoopCodeDetector};
use videotrunk_types::Pattern;
use videotrunk_types::h130::Event;

use crate::line::{LineEngine, Receive};
use crate::system::h130::engine::{Receiver, RtlReceiver};

/// Takes a bit of the data link. It gives the code word that is present, and whether it was just heard.
pub type DetectWords = Box<dyn FnMut(bool) -> (Option<u8>, bool)>;

pub fn code_words(engine: LineEngine) -> DetectWords {
    if engine == LineEngine::Model {
        let mut model = code_word::CodeWordDetector::default();
        return Box::new(move |bit| {
            let is_heard = model.push(bit);
            (model.word(), is_heard)
        });
    }
    let mut core = CodeWordDetector::default();
    Box::new(move |bit| {
        (core.enable, core.data) = (true, bit);
        core.tick();
        (core.present().then(|| core.word()), core.heard())
    })
}

pub fn loop_codes(engine: LineEngine) -> Receive<Vec<(u64, LoopEvent)>> {
    if engine == LineEngine::Model {
        let mut model = ds1::LoopCodeDetector::default();
        return Box::new(move |bits, events| model.push(bits, events));
    }
    let (mut core, mut position, mut was_confirmed) = (LoopCodeDetector::default(), 0, false);
    Box::new(move |bits, events| {
        for bit in bits.iter() {
            let (code, is_confirmed) = (core.code(), core.confirmed());
            (core.enable, core.data) = (true, bit);
            core.tick();
            if core.code() != code {
                let code = (core.code() > 0).then(|| Pattern::ALL[usize::from(core.code())]);
                events.push((position, LoopEvent::Code(code)));
            } else if is_confirmed && !was_confirmed {
                events.push((position, LoopEvent::Confirmed));
            }
            (position, was_confirmed) = (position + 1, is_confirmed);
        }
    })
}

pub fn conference(engine: LineEngine) -> Receive<Observed> {
    if engine == LineEngine::Model {
        let mut model = Monitor::default();
        return Box::new(move |bits, out| model.push(bits, out));
    }
    let (mut receiver, mut events, mut position) = (RtlReceiver::new(None), Vec::new(), 0);
    Box::new(move |bits, out| {
        for bit in bits.iter() {
            let before = (receiver.status().in_frame, receiver.status().ais);
            receiver.push(bit.into(), &mut events);
            for event in events.drain(..) {
                match event {
                    Event::Video(_) => out.video_bits += 1,
                    Event::Octet(channel, _) => out.octets[channel as usize] += 1,
                    Event::Boundary(now) => out.changes.push((position, Change::Boundary(now))),
                    Event::Speech { .. } => {}
                }
            }
            let status = receiver.status();
            if status.in_frame != before.0 {
                out.changes
                    .push((position, Change::InFrame(status.in_frame)));
            }
            if status.ais != before.1 {
                out.changes.push((position, Change::Ais(status.ais)));
            }
            position += 1;
        }
        out.status = *receiver.status();
    })
}
