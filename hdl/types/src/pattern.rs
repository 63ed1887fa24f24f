//! The test patterns and loop codes, by the numbers that the cores give them.

/// A test pattern. Its number is the value of a core's `pattern` port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// 2^15-1 of ITU-T O.150.
    Prbs15,
    /// 2^23-1 of ITU-T O.150.
    Prbs23,
    /// The quasi-random signal, 2^20-1 with at most 14 zeros in a row.
    Qrss,
    /// 2^11-1 of ITU-T O.150.
    Prbs11,
    /// Three ones in 24 bits, with 15 zeros in a row.
    ThreeIn24,
    /// One one in eight bits.
    OneIn8,
    /// Two ones in eight bits.
    TwoIn8,
    /// Nothing but ones.
    AllOnes,
    /// Nothing but zeros.
    AllZeros,
    /// A one and a zero in turn.
    Alternating,
    /// The code that asks a CSU to loop the line.
    LoopUp,
    /// The code that asks it to stop.
    LoopDown,
    /// The code that asks a network interface unit to loop the line.
    NiuLoopUp,
    /// The code that asks it to stop.
    NiuLoopDown,
}

impl Pattern {
    /// Every pattern, in the order of their numbers.
    pub const ALL: &[Self] = &[
        Self::Prbs15,
        Self::Prbs23,
        Self::Qrss,
        Self::Prbs11,
        Self::ThreeIn24,
        Self::OneIn8,
        Self::TwoIn8,
        Self::AllOnes,
        Self::AllZeros,
        Self::Alternating,
        Self::LoopUp,
        Self::LoopDown,
        Self::NiuLoopUp,
        Self::NiuLoopDown,
    ];

    /// The name that reports use.
    pub fn name(self) -> &'static str {
        self.spellings().0
    }

    /// The word that a flag takes.
    pub fn keyword(self) -> &'static str {
        self.spellings().1
    }

    /// The pattern that has this keyword.
    pub fn from_keyword(word: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|pattern| pattern.keyword() == word)
    }

    /// Whether it is an in-band loop code, which only a DS1 has.
    pub fn is_loop_code(self) -> bool {
        self as u8 >= Self::LoopUp as u8
    }

    fn spellings(self) -> (&'static str, &'static str) {
        match self {
            Self::Prbs15 => ("2^15-1", "prbs15"),
            Self::Prbs23 => ("2^23-1", "prbs23"),
            Self::Qrss => ("QRSS", "qrss"),
            Self::Prbs11 => ("2^11-1", "prbs11"),
            Self::ThreeIn24 => ("3 in 24", "3-in-24"),
            Self::OneIn8 => ("1 in 8", "1-in-8"),
            Self::TwoIn8 => ("2 in 8", "2-in-8"),
            Self::AllOnes => ("all ones", "all-ones"),
            Self::AllZeros => ("all zeros", "all-zeros"),
            Self::Alternating => ("alternating", "alternating"),
            Self::LoopUp => ("loop up", "loop-up"),
            Self::LoopDown => ("loop down", "loop-down"),
            Self::NiuLoopUp => ("NIU loop up", "niu-loop-up"),
            Self::NiuLoopDown => ("NIU loop down", "niu-loop-down"),
        }
    }
}
