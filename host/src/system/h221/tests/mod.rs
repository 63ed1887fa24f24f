//! The frame, in the cores and in the model. The commands are tested in `tests/tests/h221`.

mod alignment;
mod codes;
mod multiplex;

use videotrunk_model::system::h221::{Arrivals, Event, Orders, Status, Streams};
use videotrunk_types::h221::{BLOCK_OCTETS, Listening, Stream};

use super::engine::{self, Receiver, Transmitter};
use crate::job::Engine;

const ENGINES: [Engine; 2] = [Engine::Model, Engine::Rtl(None)];
/// Sub-multiframes in which a receiver aligns and reads the numbers.
const LEAD_IN: usize = 32;

/// Both transmitters, which must agree.
struct Transmitters {
    ends: [(Box<dyn Transmitter>, Streams); 2],
    lines: [Vec<u8>; 2],
}

impl Transmitters {
    fn new() -> Self {
        let end = |engine| (engine::transmitter(engine).unwrap(), Streams::default());
        Self {
            ends: ENGINES.map(end),
            lines: Default::default(),
        }
    }

    fn fill(&mut self, fill: impl Fn(&mut Streams)) {
        self.ends.iter_mut().for_each(|end| fill(&mut end.1));
    }

    /// Gives the last BAS of each channel.
    fn send(&mut self, orders: Orders, blocks: usize) -> [u8; 2] {
        let [model, rtl] = self.ends.each_mut().map(|(end, streams)| {
            let mut lines = Default::default();
            let sent = (0..blocks).map(|_| end.send(&orders, streams, &mut lines));
            (sent.last().unwrap(), lines)
        });
        assert!(model == rtl, "the transmitters differ");
        for (line, new) in self.lines.iter_mut().zip(model.1) {
            line.extend(new);
        }
        model.0
    }
}

/// Both receivers, which must agree after every sub-multiframe.
struct Receivers {
    ends: [Box<dyn Receiver>; 2],
    listening: Listening,
}

impl Receivers {
    fn new(speech_bits: u8) -> Self {
        Self {
            ends: ENGINES.map(|engine| engine::receiver(engine).unwrap()),
            listening: Listening {
                speech_bits,
                ..Listening::default()
            },
        }
    }

    fn push(&mut self, lines: [&[u8]; 2]) -> Arrivals {
        let mut arrivals = [Arrivals::default(), Arrivals::default()];
        for block in 0..lines[0].len().max(lines[1].len()).div_ceil(BLOCK_OCTETS) {
            let blocks = lines.map(|line| line.chunks(BLOCK_OCTETS).nth(block).unwrap_or(&[]));
            for (end, arrivals) in self.ends.iter_mut().zip(&mut arrivals) {
                end.push_octets(blocks, self.listening, arrivals);
            }
            let [model, rtl] = (self.ends.each_ref()).map(|end| (end.status(), end.video_errors()));
            assert_eq!(model, rtl, "block {block}");
        }
        let [model, rtl] = arrivals;
        assert!(model == rtl, "the receivers differ");
        model
    }

    /// Takes a line on the first port, and gives that port's state.
    fn after(&mut self, line: &[u8]) -> Status {
        self.push([line, &[]]);
        self.status()
    }

    fn status(&self) -> Status {
        self.ends[0].status()[0]
    }
}

fn orders(bas: [u8; 2]) -> Orders {
    Orders {
        bas,
        ..Orders::default()
    }
}

fn noise(seed: u64, count: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| random.u8(..)).collect()
}

fn random_bits(seed: u64, count: usize) -> Vec<bool> {
    noise(seed, count)
        .iter()
        .map(|byte| byte & 1 == 1)
        .collect()
}

fn bits_of(events: &[Event], stream: Stream) -> Vec<bool> {
    let bit = |event: &Event| match *event {
        Event::Bit(its, bit) if its == stream => Some(bit),
        _ => None,
    };
    events.iter().filter_map(bit).collect()
}

/// Eight bits of the service channel.
fn service(line: &[u8], first_octet: usize) -> u8 {
    let octets = line[first_octet..][..8].iter();
    octets.fold(0, |word, octet| word << 1 | octet & 1)
}
