//! Any of the line codes back to bits, with each violation and loss of signal when the cores give it.

use multiversion::multiversion;

use super::Ds1Code;
use super::polarity::{Polarity, rails};
use crate::line::bits::{Bits, ones};

/// The symbols in a step. A word also has room for the longest run of zeros that a code forbids.
const STEP: usize = 48;
const ROOM: usize = 64 - STEP;
/// Zeros that set LOS, and healthy symbols that clear it.
const LOS_SYMBOLS: usize = 192;
/// The pulses of 000VB0VB, and its violations.
const B8ZS_PULSES: u64 = 0b1101_1000;
const B8ZS_VIOLATIONS: u64 = 0b0100_1000;

/// What a decoder adds to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decoded {
    pub bits: Bits,
    pub code_violations: u64,
    /// Each change of LOS: the symbols so far, and its new level.
    pub los_changes: Vec<(u64, bool)>,
}

/// In every word here the earliest symbol is in bit 0.
#[derive(Clone, Debug)]
pub struct Decoder {
    /// `None` is B3ZS.
    code: Option<Ds1Code>,
    /// The symbols that are held back, and the zeros in a row that are a violation.
    delay: usize,
    too_many: usize,
    position: u64,
    pulses: Polarity,
    violations: Polarity,
    /// Of the symbols that are held back: the ones, the repeats of a polarity, and the zeros too many.
    held: [u64; 3],
    /// A pulse has gone by. The polarity of the first proves nothing.
    has_begun: bool,
    zeros: usize,
    /// During a loss of signal, the healthy symbols in a row.
    healthy: Option<usize>,
}

impl Decoder {
    pub fn b3zs() -> Self {
        Self::new(None, 2, 3)
    }

    pub fn ds1(code: Ds1Code) -> Self {
        match code {
            Ds1Code::Ami => Self::new(Some(code), 0, 16),
            Ds1Code::B8zs => Self::new(Some(code), 7, 8),
        }
    }

    fn new(code: Option<Ds1Code>, delay: usize, too_many: usize) -> Self {
        Self {
            code,
            delay,
            too_many,
            position: 0,
            pulses: Polarity {
                last_positive: Some(true),
            },
            violations: Polarity::default(),
            held: [0; 3],
            has_begun: false,
            zeros: 0,
            healthy: None,
        }
    }

    pub fn push(&mut self, symbols: &[i8], out: &mut Decoded) {
        decode(self, symbols, out);
    }

    #[inline(always)]
    fn step(&mut self, symbols: &[i8; STEP], count: usize, out: &mut Decoded) {
        let (pulses, positive) = rails(symbols);
        let repeats = self.pulses.repeats(pulses, positive);
        let excess = self.excess(pulses) & ones(count);
        // At the start, so many of the symbols that are held back do not exist.
        let missing = (self.delay as u64).saturating_sub(self.position) as usize;
        let mut bits = self.held[0] | pulses << self.delay;
        let faults = if self.code.is_none() {
            let after_pulse = pulses << 1 | u64::from(self.zeros == 0 && self.position > 0);
            let vs = repeats & !after_pulse & !ones(missing);
            bits &= !(vs << 2 | vs);
            repeats & after_pulse | self.violations.repeats(vs, positive & vs) | excess
        } else {
            let mut repeats = self.held[1] | repeats << self.delay;
            let excess = self.held[2] | excess << self.delay;
            let mut begun = bits;
            if self.code == Some(Ds1Code::B8zs) {
                let starts = ones(count) & !ones(missing);
                begun |= clear_substitutions(starts, &mut bits, &mut repeats);
            }
            if !self.has_begun && begun & ones(count) != 0 {
                self.has_begun = true;
                repeats &= !(1 << begun.trailing_zeros());
            }
            (self.held[1], self.held[2]) = (repeats >> count, excess >> count);
            (repeats | excess) & ones(count)
        };
        self.held[0] = bits >> count;
        out.bits.push(
            bits.reverse_bits() >> (64 - count),
            count.saturating_sub(missing),
        );
        if faults != 0 {
            out.code_violations += u64::from(faults.count_ones());
        }
        self.watch_signal(pulses, count, out);
        self.position += count as u64;
    }

    /// The zeros that make a run too long.
    #[inline(always)]
    fn excess(&self, pulses: u64) -> u64 {
        let zeros = !pulses << ROOM | ones(ROOM) & !ones(ROOM.saturating_sub(self.zeros));
        let (mut ends, mut length) = (zeros, 1);
        while length < self.too_many {
            let more = length.min(self.too_many - length);
            ends &= ends << more;
            length += more;
        }
        (ends & !(zeros << self.too_many)) >> ROOM
    }

    #[inline(always)]
    fn watch_signal(&mut self, pulses: u64, count: usize, out: &mut Decoded) {
        let is_steady = match self.healthy {
            None => self.zeros + count < LOS_SYMBOLS,
            Some(healthy) => healthy == 0 && pulses == 0 && self.zeros >= self.too_many,
        };
        if is_steady {
            self.zeros = match pulses {
                0 => self.zeros.saturating_add(count),
                _ => count - 1 - pulses.ilog2() as usize,
            };
            return;
        }
        for at in 0..count {
            self.zeros = self.zeros.saturating_add(1) * usize::from(pulses >> at & 1 == 0);
            let healthy = match self.healthy {
                None => (self.zeros >= LOS_SYMBOLS).then_some(0),
                Some(_) if self.zeros >= self.too_many => Some(0),
                Some(healthy) => Some(healthy + 1).filter(|&healthy| healthy < LOS_SYMBOLS),
            };
            if healthy.is_some() != self.healthy.is_some() {
                let position = self.position + at as u64 + 1;
                out.los_changes.push((position, healthy.is_some()));
            }
            self.healthy = healthy;
        }
    }
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"))]
fn decode(decoder: &mut Decoder, symbols: &[i8], out: &mut Decoded) {
    let mut last = [0; STEP];
    for symbols in symbols.chunks(STEP) {
        let step = symbols.as_array().unwrap_or_else(|| {
            last[..symbols.len()].copy_from_slice(symbols);
            &last
        });
        decoder.step(step, symbols.len(), out);
    }
}

/// Turns each 000VB0VB that begins at one of `starts` into zeros, and gives where those began.
fn clear_substitutions(starts: u64, pulses: &mut u64, repeats: &mut u64) -> u64 {
    let (mut likely, mut found) = (starts & *repeats >> 3 & *repeats >> 6, 0);
    while likely != 0 {
        let at = likely.trailing_zeros();
        if (*pulses >> at & 0xFF, *repeats >> at & 0xFF) == (B8ZS_PULSES, B8ZS_VIOLATIONS) {
            *pulses &= !(0xFF << at);
            *repeats &= !(0xFF << at);
            found |= 1 << at;
        }
        likely &= likely - 1;
    }
    found
}
