//! What takes a DS3 apart for an inspection.

use videotrunk_model::line::ds2::{self, Counts, DS1S};
use videotrunk_model::line::ds3::{Levels, Parts, Pulses, Receiver, Stretch};
use videotrunk_model::line::multiplex::Tributary;
use videotrunk_model::system::ds3_video::monitor::{Event, Monitor};
use videotrunk_model::system::ds3_video::xbit;
use videotrunk_sim::cores::{CbitDeframer, Decoder, M12Demultiplexer, XbitDeframer};
use videotrunk_types::ds3_video::SlotFormat;

use crate::line::{LineEngine, Receive};

/// What a chunk of DS3 holds.
#[derive(Default)]
pub struct Contents {
    pub stretches: Vec<Stretch>,
    pub parts: Parts,
    /// What a video decoder finds, each with the position of its bit.
    pub video: Vec<(u64, Event)>,
}

pub fn receiver(engine: LineEngine) -> Receive<Contents> {
    if engine == LineEngine::Model {
        let (mut receiver, mut video) = (Receiver::default(), Monitor::default());
        let (mut spans, mut position) = (Vec::new(), 0);
        return Box::new(move |bits, out| {
            spans.clear();
            position += bits.len() as u64;
            receiver.push(bits, &mut out.stretches, &mut spans);
            out.parts.gather(&spans);
            video.push(&spans, position, &mut out.video);
        });
    }
    let (mut core, mut video) = (CbitDeframer::default(), video_core());
    Box::new(move |bits, out| {
        video(bits, &mut out.video);
        for bit in bits.iter() {
            (core.enable, core.data) = (true, bit);
            core.tick();
            status(&core).join(&mut out.stretches);
            if core.in_frame() && core.valid() {
                out.parts.payload.push_bit(bit);
                if !core.stuffed() {
                    out.parts.ds2s[usize::from(core.tributary())].push_bit(bit);
                }
            }
        }
    })
}

fn status(core: &CbitDeframer) -> Stretch {
    let is_opportunity = core.in_frame() && core.valid() && core.opportunity();
    Stretch {
        length: 1,
        levels: Levels {
            in_frame: core.in_frame(),
            ais: core.ais(),
            idle: core.idle(),
            rai: core.rai(),
            c_bit: core.c_bit(),
            feac: core.feac_present().then(|| core.feac()),
        },
        pulses: Pulses {
            frame_start: core.frame_start(),
            x_bit: core.x_valid().then(|| core.x_bit()),
            f_error: core.f_error(),
            m_error: core.m_error(),
            p_error: core.p_error(),
            cp_error: core.cp_error(),
            febe: core.febe(),
            feac_heard: core.feac_heard(),
            opportunity: is_opportunity.then(|| (core.tributary(), core.stuffed())),
        },
    }
}

fn video_core() -> Receive<Vec<(u64, Event)>> {
    let (mut core, mut position, mut in_frame) = (Box::<Decoder>::default(), 0, false);
    core.nrz = true;
    Box::new(move |bits, events| {
        for bit in bits.iter() {
            core.pos = bit;
            core.tick();
            let mut add = |event| events.push((position, event));
            if core.ds1_in_frame() != in_frame {
                in_frame = !in_frame;
                add(Event::SoundFrame(in_frame));
            }
            if core.slot_start() {
                add(Event::Slot {
                    format: SlotFormat::ALL[usize::from(core.slot_format())],
                    is_corrected: core.flag_corrected(),
                    is_missed: core.flag_missed(),
                    is_locked: core.slots_locked(),
                });
            }
            if core.sound_crc_error() {
                add(Event::CrcError);
            }
            if core.sound_parity_error() {
                add(Event::ParityError);
            }
            if core.sound_valid() {
                add(Event::Sound(
                    [0, 16, 32, 48].map(|shift| (core.sound() >> shift) as i16),
                ));
            }
            position += 1;
        }
    })
}

/// What a DS2 has shown, and its DS1s from the moment that it was first in frame.
#[derive(Default)]
pub struct Ds2Contents {
    pub counts: Counts,
    pub ds1s: [Tributary; DS1S],
}

pub fn ds2_receiver(engine: LineEngine) -> Receive<Ds2Contents> {
    if engine == LineEngine::Model {
        let mut model = ds2::M12Demultiplexer::default();
        return Box::new(move |bits, out| {
            model.push(bits, &mut out.ds1s);
            out.counts = model.counts();
        });
    }
    let mut core = M12Demultiplexer::default();
    Box::new(move |bits, Ds2Contents { counts, ds1s }| {
        for bit in bits.iter() {
            let was_framed = core.in_frame();
            (core.enable, core.data) = (true, bit);
            core.tick();
            counts.bits += 1;
            counts.frame_errors += u64::from(core.frame_error());
            counts.losses += u64::from(was_framed && !core.in_frame());
            counts.framed_bits += u64::from(core.in_frame());
            counts.had_rai |= core.rai();
            for (at, ds1) in ds1s.iter_mut().enumerate() {
                counts.stuffed[at] += u64::from(core.in_frame() && core.stuffed() >> at & 1 == 1);
                if core.ds1_valid() >> at & 1 == 1 {
                    super::m13::receive(ds1, core.ds1_data() >> at & 1 == 1, core.in_frame());
                }
            }
        }
    })
}

/// Takes an X bit. If that ends a packet, it gives the payload, or `None` for a bad one.
pub type ReadPackets = Box<dyn FnMut(bool) -> Option<Option<Vec<u8>>>>;

pub fn x_bit_packets(engine: LineEngine) -> ReadPackets {
    if engine == LineEngine::Model {
        let mut model = xbit::Deframer::default();
        return Box::new(move |bit| model.push(bit));
    }
    let (mut core, mut payload) = (XbitDeframer::default(), Vec::new());
    Box::new(move |bit| {
        (core.x_valid, core.x_bit) = (true, bit);
        core.tick();
        if core.valid() {
            payload.truncate(core.index().into());
            payload.push(core.data());
        }
        (core.good() || core.bad()).then(|| core.good().then(|| payload.clone()))
    })
}
