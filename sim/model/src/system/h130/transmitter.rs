//! Makes the line, a frame at a time.

use std::collections::VecDeque;

use super::{
    Channel, Condition, Conditions, Owner, SUPERMULTIFRAME, Scrambler, Speech, Streams,
    alignment_bit, owner,
};
use crate::line::ds1::{FRAME_BITS, sf_bit};
use crate::system::bch;
use crate::system::g711::Law;

#[derive(Clone, Debug, Default)]
pub struct Transmitter {
    frames: usize,
    announced: Conditions,
    in_force: Conditions,
    message: u8,
    /// The video is taken at the rate of the line, as the hardware takes it.
    video: VecDeque<bool>,
    bch: bch::Framer,
    pub scrambler: Scrambler,
}

impl Transmitter {
    /// The next frame. `wanted` is read at the start of a supermultiframe, and is in force from
    /// the start of the one after.
    pub fn frame(&mut self, wanted: Conditions, streams: &mut Streams) -> [bool; FRAME_BITS] {
        let frame = self.frames % SUPERMULTIFRAME;
        if frame == 0 {
            self.in_force = self.announced;
            self.announced = [
                Condition::Capable4x384,
                Condition::SystemM,
                Condition::Working4x384,
            ]
            .into_iter()
            .fold(wanted, |set, always| set.with(always, true));
        }
        let mut bits = [sf_bit(self.frames); FRAME_BITS];
        self.video.extend(streams.video.pop_front());
        for (slot, bits) in (1..).zip(bits[1..].chunks_mut(8)) {
            let octet = match owner(slot, frame, self.in_force) {
                Owner::Speech => match streams.speech.pop_front().unwrap_or(Speech::Linear(0)) {
                    Speech::Linear(sample) => Law::A.encode(sample),
                    Speech::Alaw(octet) => octet,
                },
                Owner::CodecToCodec => self.codec_to_codec(frame, streams),
                Owner::Data(channel) => {
                    streams.octets[channel as usize].pop_front().unwrap_or(0xFF)
                }
                Owner::Nobody => 0xFF,
                Owner::Video => {
                    for bit in bits {
                        *bit = self.bch.send(&mut self.video);
                        self.video.extend(streams.video.pop_front());
                    }
                    continue;
                }
            };
            for (at, bit) in bits.iter_mut().enumerate() {
                *bit = octet << at & 0x80 != 0;
                self.video.extend(streams.video.pop_front());
            }
        }
        self.frames += 1;
        std::array::from_fn(|index| self.scrambler.push(bits[index], index, frame % 2 == 1))
    }

    /// Whether a BCH frame of video is being sent, or a whole one waits.
    pub fn is_sending_video(&self) -> bool {
        self.bch.is_coded() || self.video.len() >= bch::VIDEO_BITS
    }

    fn codec_to_codec(&mut self, frame: usize, streams: &mut Streams) -> u8 {
        let place = frame % 16 / 2;
        if place == 0 {
            self.message = streams.octets[Channel::Message as usize]
                .pop_front()
                .unwrap_or(0);
        }
        let bit_3 = self
            .announced
            .bit(if place == 0 { frame / 16 } else { 8 + place });
        u8::from(bit_3) << 5
            | u8::from(self.announced.bit(16 + place)) << 4
            | (self.message >> (7 - place) & 1) << 3
            | u8::from(alignment_bit(frame).unwrap_or(true))
    }
}
