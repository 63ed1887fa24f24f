//! A demultiplexer's elastic store, and the first-order PLL that reads it.
//!
//! The PLL's phase grows in each clock by a step plus the store's level, and a bit is read as it
//! overflows. That decides how much AIS a loss of frame leaves, so the model keeps the phase exactly.
//! It goes from one read or write to the next, and not from clock to clock.

use crate::line::bits::{Bits, Queue};

/// The level after an alarm or a slip.
const HALF_FULL: i64 = 16;
/// The store holds one fewer.
const TOO_FULL: i64 = 32;
/// The writes that fit a word together with a full store.
const BATCH: usize = 32;

/// A DS1 that has come out of a multiplex, from the first bit that was in frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tributary {
    /// The taker may clear these.
    pub bits: Bits,
    /// All the bits so far, and those of them that were AIS for a lost frame.
    pub length: u64,
    pub lost: u64,
}

impl Tributary {
    /// Takes the bits that `give` appends.
    pub(in crate::line) fn receive(&mut self, is_lost: bool, give: impl FnOnce(&mut Bits)) {
        let before = self.bits.len();
        give(&mut self.bits);
        if is_lost && self.length == 0 {
            self.bits.resize(before);
        }
        let count = (self.bits.len() - before) as u64;
        self.length += count;
        self.lost += u64::from(is_lost) * count;
    }
}

/// The constants of a PLL.
#[derive(Clone, Copy, Debug)]
pub struct Pace {
    pub step: i64,
    /// A whole turn of the phase, and about the clocks that it takes.
    pub turn: i64,
    period: i64,
}

impl Pace {
    /// For `rate` bits in every so many `clocks`, from a phase of `width` bits.
    pub const fn new(rate: u64, clocks: u64, width: u32) -> Self {
        let (turn, nominal) = (1 << width, (((rate << width) + clocks / 2) / clocks) as i64);
        Self {
            step: nominal - HALF_FULL,
            turn,
            period: (turn + nominal / 2) / nominal,
        }
    }
}

/// A store between two clocks. A phase of a turn or more has overflowed, so the next clock reads.
#[derive(Clone, Copy, Debug)]
pub struct Registers {
    pub phase: i64,
    pub level: i64,
}

#[derive(Clone, Copy, Debug)]
struct Pll {
    /// The step plus the level.
    rate: i64,
    /// If that holds: the clock of the next read, and the phase after the overflow just before it.
    due: i64,
    phase: i64,
}

impl Pll {
    /// The level changes by `change` in `clock`, which is before the next read.
    #[inline]
    fn steer(&mut self, change: i64, clock: i64) {
        let clocks = self.due - 1 - clock;
        self.rate += change;
        self.phase += change * clocks;
        if self.phase < 0 {
            (self.due, self.phase) = (self.due + 1, self.phase + self.rate);
        } else if self.phase >= self.rate && clocks > 0 {
            (self.due, self.phase) = (self.due - 1, self.phase - self.rate);
        }
    }

    /// Takes a bit from the store. The next overflow is within one clock of `period` away.
    #[inline]
    fn read(&mut self, period: i64, turn: i64) {
        let clock = self.due;
        self.phase += period * self.rate - turn;
        self.due += period;
        self.steer(-1, clock);
    }

    /// Lets `count` reads go by at a steady level.
    fn skip(&mut self, count: i64, turn: i64) {
        let clocks = (count * turn - self.phase + self.rate - 1) / self.rate;
        self.due += clocks;
        self.phase += clocks * self.rate - count * turn;
    }

    /// As it stands before the clock `now`.
    fn of(registers: Registers, now: i64, pace: Pace) -> Self {
        let mut pll = Self {
            rate: pace.step + registers.level,
            due: now,
            phase: registers.phase - pace.turn,
        };
        if pll.phase < 0 {
            pll.phase += pace.turn;
            pll.skip(1, pace.turn);
        }
        pll
    }

    fn registers(self, now: i64, pace: Pace) -> Registers {
        Registers {
            phase: self.phase + pace.turn - (self.due - now) * self.rate,
            level: self.rate - pace.step,
        }
    }
}

/// A copy of a store's PLL, which follows many writes in the hope that it never slips.
pub struct Trial {
    pll: Pll,
    pace: Pace,
    is_safe: bool,
}

impl Trial {
    /// Writes in the clock after every `stride`th of `clocks`.
    #[inline]
    pub fn write(&mut self, clocks: &[i64], stride: usize) {
        let (mut pll, Pace { turn, period, .. }) = (self.pll, self.pace);
        let (mut gain, mut at) = (period * pll.rate - turn, 0);
        while at < clocks.len() {
            let lag = clocks[at] + 1 - pll.due;
            let phase = pll.phase + gain - lag;
            // Most writes follow just one read, and leave the next a whole period after it.
            if (lag as u64) < (period - 1) as u64 && (phase as u64) < pll.rate as u64 {
                (pll.due, pll.phase) = (pll.due + period, phase);
            } else {
                self.read_before(&mut pll, clocks[at] + 2);
                pll.steer(1, clocks[at] + 1);
                gain = period * pll.rate - turn;
            }
            at += stride;
        }
        self.pll = pll;
    }

    #[inline]
    fn read_before(&mut self, pll: &mut Pll, end: i64) {
        while pll.due < end {
            pll.read(self.pace.period, self.pace.turn);
        }
        self.is_safe &= (1..TOO_FULL - 1).contains(&(pll.rate - self.pace.step));
    }

    /// The store before the clock `end`, unless it may have slipped.
    pub fn finish(mut self, end: i64) -> Option<Registers> {
        let mut pll = self.pll;
        self.read_before(&mut pll, end);
        self.is_safe.then(|| pll.registers(end, self.pace))
    }
}

#[derive(Clone, Debug)]
pub struct Desynchroniser {
    /// The bits that are still to be written, and the clock that writes each.
    pub waiting: Queue,
    pub clocks: Vec<i64>,
    pll: Pll,
    pace: Pace,
    /// The latest bits, with the newest in bit 0.
    cells: u64,
    /// The next clock.
    now: i64,
}

impl Desynchroniser {
    /// It starts in alarm, which takes the first clock to fill it.
    pub fn new(pace: Pace) -> Self {
        let first = Registers {
            phase: pace.step,
            level: HALF_FULL,
        };
        Self {
            waiting: Queue::default(),
            clocks: Vec::new(),
            pll: Pll::of(first, 1, pace),
            pace,
            cells: u64::MAX,
            now: 0,
        }
    }

    pub fn registers(&self) -> Registers {
        self.pll.registers(self.now, self.pace)
    }

    pub fn trial(&self) -> Trial {
        Trial {
            pll: self.pll,
            pace: self.pace,
            is_safe: self.registers().level > 1,
        }
    }

    /// Takes at least 64 bits at once. It is told how that leaves it before the clock `end`.
    pub fn jump(&mut self, bits: &Bits, after: Registers, end: i64, out: &mut Bits) {
        out.push(self.cells, self.registers().level as usize);
        out.push_range(bits, 0..bits.len() - after.level as usize);
        self.cells = bits.word(bits.len() - 64);
        (self.pll, self.now) = (Pll::of(after, end, self.pace), end);
    }

    /// Runs the clocks before `end`. An alarm drops what is written, and gives ones.
    pub fn run(&mut self, end: i64, has_alarm: bool, out: &mut Bits) {
        if self.now >= end {
            return;
        }
        if !has_alarm {
            return self.flow(end, out);
        }
        // The first clock of an alarm still reads the old contents.
        self.flow(self.now + 1, out);
        self.cells = u64::MAX;
        self.pll
            .steer(self.pace.step + HALF_FULL - self.pll.rate, self.now - 1);
        if self.pll.due < end {
            let count =
                (self.pll.phase + (end - 1 - self.pll.due) * self.pll.rate) / self.pace.turn + 1;
            self.pll.skip(count, self.pace.turn);
            out.push_ones(count as usize);
        }
        let dropped = self.clocks.partition_point(|&clock| clock < end);
        for batch in self.clocks[..dropped].chunks(BATCH) {
            self.waiting.take(batch.len());
        }
        self.clocks.drain(..dropped);
        self.now = end;
    }

    fn flow(&mut self, end: i64, out: &mut Bits) {
        let count = self.clocks.partition_point(|&clock| clock < end);
        let (mut pll, Pace { step, turn, period }) = (self.pll, self.pace);
        let mut batches = self.clocks[..count].chunks(BATCH);
        loop {
            // The last batch is empty, and has the reads after the last write.
            let batch = batches.next().unwrap_or_default();
            self.cells = self.cells << batch.len() | self.waiting.take(batch.len());
            let mut cells = Cells {
                bits: self.cells,
                unread: pll.rate - step + batch.len() as i64,
            };
            for (at, &clock) in batch.iter().enumerate() {
                let unwritten = (batch.len() - at) as i64;
                while pll.due <= clock {
                    let read = pll.due;
                    pll.read(period, turn);
                    if pll.rate == step && read < clock {
                        pll = cells.slip(pll, 0, unwritten, read, out);
                    }
                }
                pll.steer(1, clock);
                if pll.rate == step + TOO_FULL {
                    pll = cells.slip(pll, TOO_FULL, unwritten - 1, clock, out);
                }
            }
            while batch.is_empty() && pll.due < end {
                let read = pll.due;
                pll.read(period, turn);
                if pll.rate == step {
                    pll = cells.slip(pll, 0, 0, read, out);
                }
            }
            cells.give_all_but(pll.rate - step, out);
            if batch.is_empty() {
                break;
            }
        }
        self.clocks.drain(..count);
        (self.pll, self.now) = (pll, end);
    }
}

/// The store with a batch of writes already in it, so that the reads can be given together.
struct Cells {
    bits: u64,
    unread: i64,
}

impl Cells {
    #[inline]
    fn give_all_but(&self, kept: i64, out: &mut Bits) {
        out.push(self.bits >> kept, (self.unread - kept) as usize);
    }

    /// The store has run over or dry in `clock`, and goes back to half full.
    #[cold]
    fn slip(
        &mut self,
        mut pll: Pll,
        level: i64,
        unwritten: i64,
        clock: i64,
        out: &mut Bits,
    ) -> Pll {
        self.give_all_but(level + unwritten, out);
        self.unread = HALF_FULL + unwritten;
        pll.steer(HALF_FULL - level, clock);
        pll
    }
}
