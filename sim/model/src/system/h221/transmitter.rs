//! Makes one or two channels, a sub-multiframe at a time.

use std::collections::VecDeque;

use super::{Allocation, BLOCK_OCTETS, Framer, Share, Signals, Stream};
use crate::system::bch;

fn is_due(Share { share, period }: Share, credit: &mut u32) -> bool {
    if share >= period {
        *credit = 0;
        return true;
    }
    let left = (*credit + share).checked_sub(period);
    *credit = left.unwrap_or(*credit + share);
    left.is_some()
}

/// What a transmitter is told for a sub-multiframe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders {
    pub bas: [u8; 2],
    pub a_bits: [bool; 2],
    pub e_bits: [bool; 2],
    pub tea: bool,
    pub no_crc: bool,
    /// Bits of an octet that low-rate speech takes: 1 to 4.
    pub speech_bits: u8,
    pub speech: Share,
    /// For low-speed data and the application channel.
    pub data: Share,
}

impl Default for Orders {
    fn default() -> Self {
        Self {
            bas: [Allocation::NEUTRAL.bas(); 2],
            a_bits: [false; 2],
            e_bits: [false; 2],
            tea: false,
            no_crc: false,
            speech_bits: 2,
            speech: Share::default(),
            data: Share::default(),
        }
    }
}

/// What waits to be sent. A stream that runs short is sent ones.
#[derive(Clone, Debug, Default)]
pub struct Streams {
    pub video: VecDeque<bool>,
    /// For each channel.
    pub audio: [VecDeque<u8>; 2],
    bits: [[VecDeque<bool>; 8]; 2],
}

impl Streams {
    /// A channel's queue for a stream that is neither video nor audio.
    pub fn bits(&mut self, channel: usize, stream: Stream) -> &mut VecDeque<bool> {
        &mut self.bits[channel][stream as usize]
    }
}

#[derive(Clone, Debug, Default)]
pub struct Transmitter {
    framers: [Framer; 2],
    speech_credit: u32,
    data_credit: u32,
    bch: bch::Framer,
}

impl Transmitter {
    /// Adds a sub-multiframe to each line, and gives the BAS that each had.
    pub fn send(
        &mut self,
        orders: &Orders,
        streams: &mut Streams,
        lines: &mut [Vec<u8>; 2],
    ) -> [u8; 2] {
        let has_speech = is_due(orders.speech, &mut self.speech_credit);
        let has_data = is_due(orders.data, &mut self.data_credit);
        let announced = [0, 1].map(|channel| {
            let thinned = Allocation::of(orders.bas[channel])
                .map(|all| {
                    if has_speech {
                        all
                    } else {
                        all.without_speech()
                    }
                })
                .map(|all| if has_data { all } else { all.without_data() });
            let signals = Signals {
                a_bit: orders.a_bits[channel],
                e_bit: orders.e_bits[channel],
                tea: orders.tea,
                no_crc: orders.no_crc,
                channel_number: channel as u8 + 1,
            };
            let bas = thinned.map_or(orders.bas[channel], Allocation::bas);
            self.framers[channel].start(bas, signals)
        });
        for channel in [0, 1].repeat(BLOCK_OCTETS) {
            let mut audio = None;
            let take = |stream, bit| match stream {
                Stream::Video => self.bch.send(&mut streams.video),
                Stream::Audio => {
                    let next = || streams.audio[channel].pop_front().unwrap_or(0xFF);
                    *audio.get_or_insert_with(next) << bit & 0x80 != 0
                }
                _ => streams.bits(channel, stream).pop_front().unwrap_or(true),
            };
            lines[channel].push(self.framers[channel].octet(orders.speech_bits, take));
        }
        announced
    }

    /// Whether a BCH frame of video is being sent.
    pub fn is_sending_video(&self) -> bool {
        self.bch.is_coded()
    }
}
