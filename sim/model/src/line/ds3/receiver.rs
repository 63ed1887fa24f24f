//! Takes a DS3 of either mode apart, a block at a time.

use std::mem::take;
use std::ops::Range;

use multiversion::multiversion;

use super::aligner::Aligner;
use super::c_bit::CBits;
use super::hunter::Hunter;
use super::span::{Span, share};
use super::{BLOCK_BITS, C_MASK, Levels, PAYLOAD_BITS, Pulses, Stretch, TRIBUTARIES};
use crate::line::bits::Bits;
use crate::line::multiplex::RemoteAlarm;
use crate::line::persistence::Persistent;

const ALL_ONES: u128 = (1 << PAYLOAD_BITS) - 1;
/// The payloads of AIS, which is 1010.., and of the idle signal, which is 1100...
const AIS: u128 = ALL_ONES / 0xF * 0b1010;
const IDLE: u128 = ALL_ONES / 0xF * 0b1100;
/// The blocks that the X and P bits start.
const X1: usize = 0;
const X2: usize = 8;
const P1: usize = 16;
const P2: usize = 24;

/// What comes out of a DS3 while it is in frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Parts {
    /// With the stuff bits.
    pub payload: Bits,
    /// Without them.
    pub ds2s: [Bits; TRIBUTARIES],
}

impl Parts {
    pub fn gather(&mut self, spans: &[Span]) {
        for framed in spans.split(|span| !span.in_frame) {
            share(framed, &mut self.ds2s);
            for span in framed {
                let (bits, count) = (
                    span.bits >> (PAYLOAD_BITS - span.places.end),
                    span.places.len(),
                );
                self.payload
                    .push((bits >> 64) as u64, count.saturating_sub(64));
                self.payload.push(bits as u64, count.min(64));
            }
        }
    }
}

/// Detects AIS or idle: 1024 blocks in a row, each within three bits of its pattern.
#[derive(Clone, Debug, Default)]
struct PatternWatch {
    errors: u32,
    alarm: Persistent,
}

impl PatternWatch {
    const TOO_MANY: u32 = 4;

    #[inline(always)]
    fn count(&mut self, wrong: u128) {
        if self.errors < Self::TOO_MANY {
            self.errors += wrong.count_ones();
        }
    }

    /// The frame and the C bits must allow the signal at both ends of a block.
    fn end_block(&mut self, is_allowed: bool) -> bool {
        self.alarm
            .update(is_allowed && self.errors < Self::TOO_MANY, 1024);
        self.errors = if is_allowed { 0 } else { Self::TOO_MANY };
        self.alarm.level
    }
}

/// The twin of the C-bit parity deframer.
#[derive(Clone, Debug, Default)]
pub struct Receiver {
    position: u64,
    hunter: Hunter,
    aligner: Aligner,
    levels: Levels,
    /// What an overhead bit says, but which shows only with the bit after it.
    late: Pulses,
    ais: PatternWatch,
    idle: PatternWatch,
    rai: RemoteAlarm,
    c_bits: CBits,
    /// The latest C bits, with the newest in bit 0, and the latest of subframe 3.
    votes: u8,
    idle_c_bit: bool,
    /// The latest X1 or P1.
    lead: bool,
    /// This block's payload so far, and the latest 16 bits of any block's.
    payload: u128,
    recent: u16,
    /// Its parity is that of the M-frame's payload so far.
    sum: u128,
    last_parity: bool,
    is_parity_known: bool,
}

impl Receiver {
    /// Adds what it says of these bits to `stretches`, and their payload to `spans`.
    pub fn push(&mut self, bits: &Bits, stretches: &mut Vec<Stretch>, spans: &mut Vec<Span>) {
        let mut at = 0;
        while at < bits.len() {
            let found = (!self.aligner.aligned)
                .then(|| self.hunter.hunt(bits, at))
                .flatten();
            at = take_blocks(
                self,
                bits,
                at..found.map_or(bits.len(), |last| last + 1),
                stretches,
                spans,
            );
            if found.is_some() {
                self.aligner.align();
                self.payload = 0;
            }
        }
    }

    #[inline(always)]
    fn say(&self, length: usize, pulses: Pulses, stretches: &mut Vec<Stretch>) {
        let levels = self.levels;
        Stretch {
            length,
            levels,
            pulses,
        }
        .join(stretches);
    }

    #[inline(always)]
    fn take_overhead(&mut self, bit: bool, stretches: &mut Vec<Stretch>) {
        let (block, in_frame, mut pulses) =
            (self.aligner.block, self.aligner.in_frame, Pulses::default());
        self.levels.ais = self.ais.end_block(!in_frame || self.votes & 1 == 0);
        self.levels.idle = self.idle.end_block(in_frame && !self.idle_c_bit);
        self.aligner.check(bit, &mut pulses);
        self.levels.in_frame = self.aligner.in_frame;
        match block {
            X1 => {
                (pulses.frame_start, self.lead, self.is_parity_known) = (true, bit, in_frame);
                self.last_parity = take(&mut self.sum).count_ones() % 2 == 1;
            }
            X2 => pulses.x_bit = in_frame.then_some(self.lead),
            P1 => self.lead = bit,
            P2 => {
                let is_wrong = [self.lead, bit] != [self.last_parity; 2];
                pulses.p_error = in_frame && self.is_parity_known && is_wrong;
            }
            _ if C_MASK >> block & 1 == 1 => {
                self.votes = self.votes << 1 | u8::from(bit);
                self.idle_c_bit = if block / 8 == 2 { bit } else { self.idle_c_bit };
            }
            _ => {}
        }
        self.say(1, pulses, stretches);

        self.payload = 0;
        if block == X1 {
            self.rai.count_frame(self.levels.in_frame);
            self.c_bits.start_frame(self.levels.in_frame);
        } else {
            self.c_bits.push(
                bit,
                self.recent,
                self.last_parity,
                &mut self.levels,
                &mut self.late,
            );
        }
        if let Some(x1) = pulses.x_bit {
            // X bits that disagree count for neither side.
            self.rai
                .sample(if x1 == bit { !bit } else { self.levels.rai });
        }
        self.levels.rai = self.rai.is_raised();
    }

    #[inline(always)]
    fn take_payload(&mut self, bits: u128, count: usize, stretches: &mut Vec<Stretch>) -> Span {
        let Aligner {
            block,
            place,
            in_frame,
            ..
        } = self.aligner;
        let places = place - 1..place - 1 + count;
        self.recent = self.recent.unbounded_shl(count as u32) | bits as u16;
        self.sum ^= bits;
        let (bits, new) = match count {
            PAYLOAD_BITS => (bits, ALL_ONES),
            _ => (
                bits << (PAYLOAD_BITS - places.end),
                ALL_ONES >> places.start ^ ALL_ONES >> places.end,
            ),
        };
        self.payload |= bits;
        self.ais
            .count((bits ^ if in_frame { AIS } else { ALL_ONES }) & new);
        self.idle.count((bits ^ IDLE) & new);

        let is_stuffed = || (self.votes & 0b111).count_ones() >= 2 || self.c_bits.is_presumed();
        let opportunity = (block % 8 == 7).then(|| (block / 8, is_stuffed()));
        let (mut pulses, mut rest) = (take(&mut self.late), count);
        if let Some((ds2, is_stuffed)) =
            opportunity.filter(|(ds2, _)| in_frame && places.contains(ds2))
        {
            if ds2 > places.start {
                self.say(ds2 - places.start, take(&mut pulses), stretches);
            }
            (pulses.opportunity, rest) = (Some((ds2 as u8, is_stuffed)), places.end - ds2);
        }
        self.say(rest, pulses, stretches);
        Span {
            position: self.position,
            places,
            bits: self.payload,
            opportunity,
            in_frame,
        }
    }
}

/// Takes the `range` of `bits` until the frame is lost, and gives where it stopped.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn take_blocks(
    receiver: &mut Receiver,
    bits: &Bits,
    range: Range<usize>,
    stretches: &mut Vec<Stretch>,
    spans: &mut Vec<Span>,
) -> usize {
    let (mut at, was_aligned) = (range.start, receiver.aligner.aligned);
    while at < range.end && receiver.aligner.aligned == was_aligned {
        let mut count = 1;
        if receiver.aligner.place == 0 {
            receiver.take_overhead(bits.bit(at), stretches);
        } else {
            count = (range.end - at).min(BLOCK_BITS - receiver.aligner.place);
            let top = u128::from(bits.word(at)) << 64 | u128::from(bits.word(at + 64));
            spans.push(receiver.take_payload(top >> (128 - count), count, stretches));
        }
        receiver.aligner.advance(count);
        receiver.position += count as u64;
        at += count;
    }
    at
}
