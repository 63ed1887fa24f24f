//! The videophone's frame, in the cores and in the model.

mod alignment;
mod bench;
mod codes;
mod multiplex;
mod replay;

use crate::cores::H221Transmitter;
use videotrunk_model::system::h221::{self, Arrivals, Event, Orders, Status, Streams};
use videotrunk_test_support::bits::noise;
use videotrunk_types::h221::{BLOCK_OCTETS, Listening, Stream};

/// Sub-multiframes in which a receiver aligns and reads the numbers.
const LEAD_IN: usize = 32;

/// Both transmitters, which must agree.
#[derive(Default)]
struct Transmitters {
    model: h221::Transmitter,
    core: H221Transmitter,
    /// What waits for each of those.
    streams: [Streams; 2],
    lines: [Vec<u8>; 2],
}

impl Transmitters {
    fn fill(&mut self, fill: impl Fn(&mut Streams)) {
        self.streams.iter_mut().for_each(fill);
    }

    /// Gives the last BAS of each channel.
    fn send(&mut self, orders: Orders, blocks: usize) -> [u8; 2] {
        let send = |_| {
            let mut lines = Default::default();
            let bas = self.model.send(&orders, &mut self.streams[0], &mut lines);
            let sent = bench::send(&mut self.core, &orders, &mut self.streams[1]);
            assert!(sent.0 == bas && sent.1 == lines, "the transmitters differ");
            self.lines
                .iter_mut()
                .zip(lines)
                .for_each(|(line, new)| line.extend(new));
            bas
        };
        Vec::from_iter((0..blocks).map(send))[blocks - 1]
    }
}

/// Both receivers, which must agree after every sub-multiframe.
#[derive(Default)]
struct Receivers {
    model: h221::Receiver,
    core: bench::Receiver,
    listening: Listening,
}

impl Receivers {
    fn new(speech_bits: u8) -> Self {
        let mut receivers = Self::default();
        receivers.listening.speech_bits = speech_bits;
        receivers
    }

    fn push(&mut self, lines: [&[u8]; 2]) -> Arrivals {
        let (mut model, mut rtl) = Default::default();
        let length = 8 * lines[0].len().max(lines[1].len());
        for at in 0..length {
            let bits = lines.map(|line| line.get(at / 8).map(|octet| octet << (at % 8) >= 0x80));
            self.model
                .push(bits, at % 8 == 0, self.listening, &mut model);
            self.core.push(bits, at % 8 == 0, self.listening, &mut rtl);
            if (at + 1) % (8 * BLOCK_OCTETS) == 0 || at + 1 == length {
                let counts = self.model.bch.counts;
                let video_errors = [counts.corrected_bits, counts.uncorrectable_frames];
                assert_eq!(self.model.status(), self.core.status(), "bit {at}");
                assert_eq!(video_errors, self.core.video_errors, "bit {at}");
            }
        }
        assert!(model == rtl, "the receivers differ");
        model
    }

    /// Takes a line on the first port, and gives that port's state.
    fn after(&mut self, line: &[u8]) -> Status {
        self.push([line, &[]]);
        self.status()
    }

    fn status(&self) -> Status {
        self.model.status()[0]
    }
}

fn orders(bas: [u8; 2]) -> Orders {
    Orders {
        bas,
        ..Orders::default()
    }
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
