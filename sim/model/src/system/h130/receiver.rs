//! Takes the line apart, a bit at a time.

use std::collections::VecDeque;

use super::aligner::{BIT_8, FOUND_FRAME, Lock, MEMORY};
use super::scrambler::Descrambler;
use super::{Channel, Conditions, Event, Owner, SUPERMULTIFRAME, Status, owner, vote};
use crate::line::ds1::FRAME_BITS;
use crate::system::bch;
use crate::system::g711::Law;

const AIS_WINDOW: u32 = 24 * FRAME_BITS as u32;

#[derive(Clone, Debug, Default)]
pub struct Receiver {
    pub status: Status,
    /// The line, with the newest bit first.
    past: VecDeque<bool>,
    index: usize,
    frame: usize,
    lock: Option<Lock>,
    /// Bits and zeros in the window for AIS.
    window: (u32, u32),
    descrambler: Descrambler,
    bch: bch::Deframer,
    octet: u8,
    message: u8,
    /// The codec-to-codec octets of the last supermultiframe, with the newest first.
    signalling: VecDeque<u8>,
    in_force: Conditions,
}

impl Receiver {
    pub fn push(&mut self, bit: bool, events: &mut Vec<Event>) {
        self.window = (self.window.0 + 1, self.window.1 + u32::from(!bit));
        if self.window.0 == AIS_WINDOW {
            let most_zeros = if self.status.ais { 23 } else { 5 };
            self.status.ais = self.window.1 <= most_zeros && self.lock.is_none();
            self.window = (0, 0);
        }
        let plain = self.descrambler.push(bit, self.index, self.frame % 2 == 1);
        self.demultiplex(plain, events);
        self.past.push_front(bit);
        self.past.truncate(MEMORY);
        self.lock = match self.lock.take() {
            Some(lock) => lock.check(bit, self.index, &mut self.frame, &mut self.status),
            None => self.search(),
        };
        self.index = (self.index + 1) % FRAME_BITS;
        self.frame = (self.frame + usize::from(self.index == 0)) % SUPERMULTIFRAME;
        self.status.in_frame = self.lock.is_some();
        self.status.video_locked = self.status.aligned && self.bch.is_locked();
    }

    fn search(&mut self) -> Option<Lock> {
        let lock = Lock::search(|back| self.past.get(back) == Some(&true))?;
        (self.index, self.frame) = (BIT_8, FOUND_FRAME);
        Some(lock)
    }

    fn demultiplex(&mut self, bit: bool, events: &mut Vec<Event>) {
        let frame = (self.frame + SUPERMULTIFRAME - 2) % SUPERMULTIFRAME;
        let owner = (self.index > 0).then(|| owner(self.index.div_ceil(8), frame, self.in_force));
        let was_aligned = self.status.aligned;
        if !self.lock.as_ref().is_some_and(Lock::is_numbered) {
            self.status.aligned = false;
        } else if (self.index, frame) == (0, 0) {
            (self.status.aligned, self.in_force) = (true, vote(&self.signalling));
            events.push(Event::Boundary(self.in_force));
        }
        if !was_aligned {
            self.bch.push(false);
            self.bch.counts = bch::Counts::default();
        } else if owner == Some(Owner::Video) {
            let video = self.bch.push(bit).filter(|_| self.status.aligned);
            events.extend(video.map(Event::Video));
            let counts = std::mem::take(&mut self.bch.counts);
            self.status.corrected_bits += counts.corrected_bits;
            self.status.uncorrectable_frames += counts.uncorrectable_frames;
        }
        self.octet = self.octet << 1 | u8::from(bit);
        match owner.filter(|_| self.index.is_multiple_of(8)) {
            Some(Owner::Speech) => {
                let octet = if was_aligned {
                    self.octet
                } else {
                    Law::A.silence()
                };
                events.push(Event::Speech {
                    octet,
                    sample: Law::A.decode(octet),
                });
            }
            Some(Owner::Data(channel)) if was_aligned => {
                events.push(Event::Octet(channel, self.octet))
            }
            Some(Owner::CodecToCodec) => {
                self.signalling.push_front(self.octet);
                self.signalling.truncate(SUPERMULTIFRAME / 2);
                self.message = self.message << 1 | self.octet >> 3 & 1;
                if was_aligned && frame % 16 == 15 {
                    events.push(Event::Octet(Channel::Message, self.message));
                }
            }
            _ => {}
        }
    }
}
