//! A line with faults. The same seed gives the same faults, however the line is cut into chunks.

use std::ops::Range;

use bitvec::prelude::{BitVec, Msb0};
use serde::Serialize;

use super::{LineChunk, Mark};

/// What goes wrong for a time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// This many bits are noise. The first and last are always wrong, so 1 is a single error.
    Burst(u64),
    /// This many zeros are added, or if it is negative this many bits are lost.
    Slip(i64),
    /// There is no signal for this many seconds.
    Dropout(f64),
}

/// A fault and its time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// What goes wrong.
    pub fault: Fault,
    /// Seconds from the start of the line.
    pub at: f64,
    /// Seconds after which it comes again.
    pub every: Option<f64>,
}

/// All that a channel does to a line.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Impairments {
    /// The chance that each bit is wrong. A wrong symbol is a pulse lost or gained.
    pub error_ratio: f64,
    /// The faults that come at set times.
    pub events: Vec<Event>,
    /// The same seed gives the same errors.
    pub seed: u64,
}

/// What a channel did.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChannelReport {
    /// Bits or symbols made wrong by random errors and bursts.
    pub errors: u64,
    /// Bursts that began.
    pub bursts: u64,
    /// Slips that began.
    pub slips: u64,
    /// Dropouts that began.
    pub dropouts: u64,
    /// When the random errors and events came.
    #[serde(skip)]
    pub(crate) marks: Vec<Mark>,
}

impl ChannelReport {
    /// Adds what another channel did.
    pub(crate) fn add(&mut self, other: &Self) {
        self.errors += other.errors;
        self.bursts += other.bursts;
        self.slips += other.slips;
        self.dropouts += other.dropouts;
        self.marks.extend_from_slice(&other.marks);
    }
}

/// Impairs bits, bytes or symbols, for any system.
pub struct Channel {
    impairments: Impairments,
    bit_rate: f64,
    /// Bit periods that have gone in.
    position: u64,
    next_error: u64,
    /// Bits short of a byte, after a slip.
    spare: BitVec<u8, Msb0>,
    report: ChannelReport,
}

/// Bits and symbols, as a channel sees them.
trait Medium: Default {
    fn upset(&mut self, at: usize, positive: bool);
    fn silence(&mut self, span: Range<usize>);
    fn append(&mut self, from: &Self, span: Range<usize>, zeros: usize);
}

impl Medium for Vec<i8> {
    fn upset(&mut self, at: usize, positive: bool) {
        let pulse = if positive { 1 } else { -1 };
        self[at] = if self[at] == 0 { pulse } else { 0 };
    }

    fn silence(&mut self, span: Range<usize>) {
        self[span].fill(0);
    }

    fn append(&mut self, from: &Self, span: Range<usize>, zeros: usize) {
        self.extend(&from[span]);
        self.resize(self.len() + zeros, 0);
    }
}

impl Medium for BitVec<u8, Msb0> {
    fn upset(&mut self, at: usize, _: bool) {
        let bit = self[at];
        self.set(at, !bit);
    }

    fn silence(&mut self, span: Range<usize>) {
        self[span].fill(false);
    }

    fn append(&mut self, from: &Self, span: Range<usize>, zeros: usize) {
        self.extend_from_bitslice(&from[span]);
        self.resize(self.len() + zeros, false);
    }
}

impl Channel {
    /// A channel for a line of `bit_rate` bits a second.
    pub fn new(impairments: &Impairments, bit_rate: f64) -> Self {
        let mut channel = Self {
            impairments: impairments.clone(),
            bit_rate,
            position: 0,
            next_error: 0,
            spare: BitVec::new(),
            report: ChannelReport::default(),
        };
        channel.next_error = channel.error_from(0);
        channel
    }

    /// What comes out for the next chunk that goes in.
    pub fn pass(&mut self, chunk: LineChunk) -> LineChunk {
        let periods = chunk.periods();
        match chunk {
            LineChunk::Symbols(symbols) => LineChunk::Symbols(self.impair(symbols, periods)),
            LineChunk::Bits(bytes) => {
                let mut bits = self.impair(BitVec::from_vec(bytes), periods);
                if !self.spare.is_empty() {
                    self.spare.extend_from_bitslice(&bits);
                    bits = std::mem::take(&mut self.spare);
                }
                self.spare.extend_from_bitslice(&bits[bits.len() / 8 * 8..]);
                bits.truncate(bits.len() / 8 * 8);
                LineChunk::Bits(bits.into_vec())
            }
        }
    }

    /// Rounds each slip up to whole bytes, and says whether that changed any.
    pub(crate) fn round_slips_to_bytes(&mut self) -> bool {
        let mut has_changed = false;
        for event in &mut self.impairments.events {
            if let Fault::Slip(bits) = &mut event.fault {
                has_changed |= *bits % 8 != 0;
                *bits = bits.signum() * bits.unsigned_abs().next_multiple_of(8) as i64;
            }
        }
        has_changed
    }

    /// What has been done so far.
    pub fn report(&self) -> &ChannelReport {
        &self.report
    }

    /// SplitMix64 of a place on the line, with a stream for each use.
    fn random(&self, stream: u64, position: u64) -> u64 {
        let mix = |x: u64| {
            let x = x.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let x = (x ^ x >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let x = (x ^ x >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
            x ^ x >> 31
        };
        mix(mix(mix(self.impairments.seed) ^ stream).wrapping_add(position))
    }

    /// The first random error at or after `position`. The gaps are geometric.
    fn error_from(&self, position: u64) -> u64 {
        if self.impairments.error_ratio <= 0.0 {
            return u64::MAX;
        }
        let uniform = ((self.random(0, position) >> 11) as f64 + 0.5) / (1_u64 << 53) as f64;
        position.saturating_add((uniform.ln() / (-self.impairments.error_ratio).ln_1p()) as u64)
    }

    /// Each time that `event` touches `chunk`.
    fn spans(&self, event: Event, chunk: Range<u64>) -> impl Iterator<Item = Range<u64>> + use<> {
        let periods = |seconds: f64| (seconds * self.bit_rate).round() as u64;
        let length = match event.fault {
            Fault::Burst(bits) => bits,
            Fault::Slip(bits @ ..0) => bits.unsigned_abs(),
            Fault::Slip(_) => 1,
            Fault::Dropout(seconds) => periods(seconds),
        };
        // Repeats never overlap, and slips can at most double the line.
        let least = if let Fault::Slip(bits) = event.fault {
            bits.unsigned_abs()
        } else {
            length
        };
        let first = periods(event.at);
        let every = event
            .every
            .map_or(u64::MAX, |every| periods(every).max(least).max(1));
        let passed = chunk.start.saturating_sub(first) / every;
        std::iter::successors(Some(first + passed * every), move |start| {
            start.checked_add(every)
        })
        .take_while(move |&start| start < chunk.end)
        .map(move |start| start..start.saturating_add(length))
        .filter(move |span| span.end > chunk.start)
    }

    fn mark(&mut self, kind: &'static str, span: &Range<u64>) {
        let seconds = span.start as f64 / self.bit_rate..span.end as f64 / self.bit_rate;
        Mark { kind, seconds }.add_to(&mut self.report.marks);
    }

    fn upset(&mut self, line: &mut impl Medium, start: u64, at: u64) {
        line.upset((at - start) as usize, self.random(1, at) % 2 == 1);
        self.report.errors += 1;
    }

    fn impair<M: Medium>(&mut self, mut line: M, periods: u64) -> M {
        let chunk = self.position..self.position + periods;
        self.position = chunk.end;
        while self.next_error < chunk.end {
            self.upset(&mut line, chunk.start, self.next_error);
            self.mark("random errors", &(self.next_error..self.next_error + 1));
            self.next_error = self.error_from(self.next_error + 1);
        }
        let mut slips = Vec::new();
        for event in self.impairments.events.clone() {
            for span in self.spans(event, chunk.clone()) {
                let within = span.start.max(chunk.start)..span.end.min(chunk.end);
                let local =
                    (within.start - chunk.start) as usize..(within.end - chunk.start) as usize;
                let (kind, count) = match event.fault {
                    Fault::Burst(_) => {
                        for at in within {
                            if at == span.start || at == span.end - 1 || self.random(2, at) % 2 == 1
                            {
                                self.upset(&mut line, chunk.start, at);
                            }
                        }
                        ("bursts", &mut self.report.bursts)
                    }
                    Fault::Dropout(_) => {
                        line.silence(local);
                        ("dropouts", &mut self.report.dropouts)
                    }
                    Fault::Slip(bits) => {
                        slips.push(if bits < 0 {
                            (local, 0)
                        } else {
                            (local.start..local.start, bits as usize)
                        });
                        ("slips", &mut self.report.slips)
                    }
                };
                if span.start >= chunk.start {
                    *count += 1;
                    self.mark(kind, &span);
                }
            }
        }
        if slips.is_empty() {
            return line;
        }
        slips.sort_by_key(|(lost, _)| lost.start);
        let (mut slipped, mut from) = (M::default(), 0);
        for (lost, added) in slips {
            slipped.append(&line, from..lost.start.max(from), added);
            from = from.max(lost.end);
        }
        slipped.append(&line, from..periods as usize, 0);
        slipped
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ones through a channel of one bit a second.
    fn through(impairments: &Impairments, bytes: usize, chunk: usize) -> (Vec<u8>, ChannelReport) {
        let mut channel = Channel::new(impairments, 1.0);
        let pass = |part: &[u8]| channel.pass(LineChunk::Bits(part.to_vec())).into_bytes();
        (
            vec![0xFF; bytes].chunks(chunk).flat_map(pass).collect(),
            channel.report,
        )
    }

    fn one(fault: Fault, at: f64, every: Option<f64>) -> Impairments {
        Impairments {
            events: vec![Event { fault, at, every }],
            ..Default::default()
        }
    }

    #[test]
    fn random_errors_come_at_their_ratio() {
        for (error_ratio, expected) in [(0.0, 0.0), (1e-3, 8000.0), (0.5, 4e6_f64)] {
            let (bytes, report) = through(
                &Impairments {
                    error_ratio,
                    ..Default::default()
                },
                1_000_000,
                999,
            );
            assert_eq!(
                u64::from(bytes.iter().map(|byte| byte.count_zeros()).sum::<u32>()),
                report.errors
            );
            assert!((report.errors as f64 - expected).abs() <= 4.0 * expected.sqrt());
        }
    }

    #[test]
    fn events_fall_where_they_are_put() {
        assert_eq!(
            through(&one(Fault::Burst(1), 1.0, Some(9.0)), 3, 1).0,
            [0xBF, 0xDF, 0xEF]
        );
        assert_eq!(
            through(&one(Fault::Dropout(6.0), 6.0, None), 3, 1).0,
            [0xFC, 0x0F, 0xFF]
        );
        assert_eq!(
            through(&one(Fault::Slip(2), 4.0, None), 3, 1).0,
            [0xF3, 0xFF, 0xFF]
        );
        assert_eq!(through(&one(Fault::Slip(-9), 4.0, None), 3, 1).0, [0xFF]);
        let mut channel = Channel::new(&one(Fault::Slip(-1), 1.0, None), 1.0);
        assert_eq!(
            channel.pass(LineChunk::Symbols(vec![1, -1, 0, 1])),
            LineChunk::Symbols(vec![1, 0, 1])
        );
    }

    #[test]
    fn the_seed_alone_decides() {
        let faults = [
            Fault::Burst(50),
            Fault::Slip(3),
            Fault::Slip(-11),
            Fault::Dropout(20.0),
        ];
        let events = (1..).zip(faults).map(|(n, fault)| Event {
            fault,
            at: 100.0 * f64::from(n),
            every: Some(777.0),
        });
        let mut impairments = Impairments {
            error_ratio: 0.01,
            events: events.collect(),
            seed: 1,
        };
        let first = through(&impairments, 1000, 1000).0;
        assert_eq!(through(&impairments, 1000, 3).0, first);
        impairments.seed = 2;
        assert_ne!(through(&impairments, 1000, 1000).0, first);
    }
}
