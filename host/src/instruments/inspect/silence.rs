//! Loss of signal in a file of bits. Zeros inside a good frame are none: a line code carried them.

use std::ops::Range;

use videotrunk_model::line::bits::Bits;
use videotrunk_types::{Alarm, AlarmEvent, AlarmLog};

use crate::line::LineKind;

/// Zeros that start a loss, and bits after them that end it.
const LOS_BITS: u64 = 192;

pub(super) struct Silence {
    /// A line code reports its own.
    is_watched: bool,
    bit_rate: f64,
    /// More zeros in a row than a frame with an error or two can hold.
    too_many: u64,
    zeros: u64,
    /// While the alarm stands, the bits since the zeros ended.
    since: Option<u64>,
    log: AlarmLog,
}

impl Silence {
    pub fn new(kind: LineKind, bit_rate: f64, too_many: u64) -> Self {
        Self {
            is_watched: kind == LineKind::Bits,
            bit_rate,
            too_many,
            zeros: 0,
            since: None,
            log: AlarmLog::default(),
        }
    }

    /// Takes the `range` of `bits`, which starts at `position`.
    #[inline]
    pub fn push(&mut self, bits: &Bits, range: Range<usize>, is_out_of_frame: bool, position: u64) {
        if self.is_watched {
            for ((number, count), position) in bits.numbers(range).zip((position..).step_by(64)) {
                self.push_number(number, count, is_out_of_frame, position);
            }
        }
    }

    fn push_number(&mut self, number: u64, count: usize, is_out_of_frame: bool, position: u64) {
        let most_zeros = self.zeros + count as u64;
        let is_steady = match self.since {
            None if is_out_of_frame => most_zeros < LOS_BITS,
            None => most_zeros < self.too_many,
            Some(since) => since == 0 && number == 0 && self.zeros >= LOS_BITS,
        };
        if !is_steady {
            for (at, position) in (0..count).rev().zip(position..) {
                self.push_bit(number >> at & 1 == 1, is_out_of_frame, position);
            }
        } else if number == 0 {
            self.zeros = most_zeros;
        } else {
            self.zeros = number.trailing_zeros().into();
        }
    }

    /// A loss is dated back, once the frame has gone with it.
    fn push_bit(&mut self, bit: bool, is_out_of_frame: bool, position: u64) {
        self.zeros = (self.zeros + 1) * u64::from(!bit);
        match &mut self.since {
            Some(since) => {
                *since = (*since + 1) * u64::from(self.zeros < LOS_BITS);
                if *since == LOS_BITS {
                    self.since = None;
                    self.log
                        .set(Alarm::Los, false, (position + 1) as f64 / self.bit_rate);
                }
            }
            None if self.zeros >= LOS_BITS && (is_out_of_frame || self.zeros >= self.too_many) => {
                self.since = Some(0);
                let start = position + 1 + LOS_BITS - self.zeros;
                self.log.set(Alarm::Los, true, start as f64 / self.bit_rate);
            }
            None => {}
        }
    }

    /// The spells. A line that never locked, and ends in zeros at `length`, has no frame to excuse them.
    pub fn finish(&mut self, has_locked: bool, length: u64) -> &[AlarmEvent] {
        if !has_locked && self.since.is_none() && self.zeros > 0 {
            self.zeros -= 1;
            self.push_bit(false, true, length - 1);
        }
        self.log.events()
    }
}
