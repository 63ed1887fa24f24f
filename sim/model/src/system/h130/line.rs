//! AMI and B8ZS on a line that has no end.

use std::collections::VecDeque;

use crate::line::code::Ds1Code;

/// 000VB0VB after a positive pulse.
const SUBSTITUTION: [i8; 8] = [0, 0, 0, 1, -1, 0, -1, 1];
/// Zeros that set LOS, and healthy symbols that clear it.
const LOS_SYMBOLS: u32 = 192;

fn window(code: Ds1Code) -> usize {
    if code == Ds1Code::B8zs { 8 } else { 1 }
}

#[derive(Clone, Debug)]
pub struct LineEncoder {
    code: Ds1Code,
    waiting: VecDeque<i8>,
    last: i8,
}

impl LineEncoder {
    pub fn new(code: Ds1Code) -> Self {
        Self {
            code,
            waiting: VecDeque::new(),
            last: 1,
        }
    }

    /// B8ZS holds back seven symbols.
    pub fn push(&mut self, bit: bool) -> Option<i8> {
        self.last = if bit { -self.last } else { self.last };
        self.waiting.push_back(self.last * i8::from(bit));
        if self.waiting == [0; 8] {
            self.waiting = SUBSTITUTION.map(|symbol| symbol * self.last).into();
        }
        let is_full = self.waiting.len() == window(self.code);
        self.waiting.pop_front_if(|_| is_full)
    }
}

#[derive(Clone, Debug)]
pub struct LineDecoder {
    code: Ds1Code,
    waiting: VecDeque<i8>,
    /// The last pulse that has left `waiting`.
    last: Option<i8>,
    zeros: u32,
    healthy: u32,
    pub los: bool,
    pub code_violations: u64,
}

impl LineDecoder {
    pub fn new(code: Ds1Code) -> Self {
        Self {
            code,
            waiting: VecDeque::new(),
            last: None,
            zeros: 0,
            healthy: 0,
            los: false,
            code_violations: 0,
        }
    }

    /// B8ZS holds back seven bits.
    pub fn push(&mut self, symbol: i8) -> Option<bool> {
        let too_many = if self.code == Ds1Code::B8zs { 8 } else { 16 };
        self.zeros = self.zeros.saturating_add(1) * u32::from(symbol == 0);
        self.code_violations += u64::from(self.zeros == too_many);
        self.healthy = (self.healthy + 1) * u32::from(self.los && self.zeros < too_many);
        self.los = self.zeros >= LOS_SYMBOLS || (self.los && self.healthy < LOS_SYMBOLS);

        self.waiting.push_back(symbol);
        let before = self.last.unwrap_or(1);
        if self.waiting == SUBSTITUTION.map(|symbol| symbol * before) {
            (self.waiting, self.last) = ([0; 8].into(), Some(before));
        }
        let is_full = self.waiting.len() == window(self.code);
        let oldest = self.waiting.pop_front_if(|_| is_full)?;
        self.code_violations += u64::from(oldest != 0 && self.last.replace(oldest) == Some(oldest));
        Some(oldest != 0)
    }
}
