//! Takes one or two channels apart, a bit period at a time.

use super::aligner::{Lane, merge};
use super::{Deframer, Event, Listening, Status, Stream};
use crate::system::bch;

/// What has been received. The video is apart from the channels, since both may carry it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Arrivals {
    pub channels: [Vec<Event>; 2],
    /// `None` is a loss of the BCH framing.
    pub video: Vec<Option<bool>>,
}

#[derive(Clone, Debug, Default)]
pub struct Receiver {
    deframers: [Deframer; 2],
    lanes: [Lane; 2],
    events: Vec<Event>,
    pub bch: bch::Deframer,
}

impl Receiver {
    pub fn status(&self) -> [Status; 2] {
        [0, 1].map(|port| self.deframers[port].status)
    }

    /// Takes a bit from each port that has one. `octet_starts` is the network's octet timing.
    pub fn push(
        &mut self,
        bits: [Option<bool>; 2],
        octet_starts: bool,
        listening: Listening,
        arrivals: &mut Arrivals,
    ) {
        for (port, bit) in bits.into_iter().enumerate() {
            let Some(bit) = bit else { continue };
            let (deframer, lane) = (&mut self.deframers[port], &mut self.lanes[port]);
            let pcm = listening.expect_pcm[port].then_some(octet_starts);
            let place = deframer.push(bit, listening.speech_bits, pcm, &mut self.events);
            for event in self.events.drain(..) {
                match event {
                    Event::Bit(Stream::Video, bit) => lane.push(bit),
                    _ => arrivals.channels[port].push(event),
                }
            }
            if let Some(place) = place {
                lane.end_octet(place, deframer.status.aligned);
            }
        }
        let number = |port: usize| self.deframers[port].status.channel_number;
        let crossed = number(0) == 2 || number(1) == 1;
        while let Some(bits) = merge(&mut self.lanes, crossed) {
            for bit in bits {
                let was_locked = self.bch.is_locked();
                let video = self.bch.push(bit);
                if video.is_some() || (was_locked && !self.bch.is_locked()) {
                    arrivals.video.push(video);
                }
            }
        }
    }
}
