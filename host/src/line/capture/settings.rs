//! What a user may say about a capture, in place of what would be found.

use std::fmt;

use clap::ValueEnum;
use videotrunk_types::{ds1, ds3};

use crate::line::{Code, Format};
use crate::{Error, Result};

/// How to read a DS1 or DS3. Whatever is not given is found from the file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Capture {
    /// Which line it is.
    pub line: Option<Trunk>,
    /// Whether ones and zeros are swapped. On two rails, whether a pulse is low.
    pub invert: Option<bool>,
    /// How a file of bits holds them.
    pub packing: Option<Packing>,
    /// Which bit of each byte comes first.
    pub bit_order: Option<BitOrder>,
    /// The name of a logic analyser's channel that has the clock, or `none` to recover it.
    pub clock_channel: Option<String>,
    /// The name of its channel that has the data, or of the two that have the rails.
    pub data_channels: Vec<String>,
    /// The edge of the clock that takes the data.
    pub clock_edge: Option<Edge>,
    /// The line code on a DS1's rails.
    pub rail_code: Option<RailCode>,
}

impl Capture {
    /// Refuses what this kind of file would ignore.
    pub(super) fn check(&self, is_analysers: bool) -> Result<()> {
        let has_wiring = self.clock_channel.is_some()
            || !self.data_channels.is_empty()
            || self.clock_edge.is_some()
            || self.rail_code.is_some();
        let problem = if is_analysers && (self.packing.is_some() || self.bit_order.is_some()) {
            "--packing and --bit-order are for a file of bits, not a logic analyser's"
        } else if !is_analysers && has_wiring {
            "channels, edges and rails are for a logic analyser's file: .csv, .vcd or .sr"
        } else if self.data_channels.len() > 2 {
            "--data-channel takes one channel, or the two rails"
        } else {
            return Ok(());
        };
        Err(Error::Usage(problem.into()))
    }
}

/// One value if it is given, and else all that there are.
pub(super) fn given_or<T: Copy>(given: Option<T>, all: &[T]) -> Vec<T> {
    given.map_or(all.to_vec(), |value| vec![value])
}

/// A kind of line that a capture may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Trunk {
    /// 1.544 Mbit/s
    #[value(alias = "t1")]
    Ds1,
    /// 44.736 Mbit/s
    #[value(alias = "t3")]
    Ds3,
}

impl Trunk {
    /// The format of its plain bits.
    pub(super) fn bits(self) -> Format {
        self.coded(None)
    }

    pub(super) fn coded(self, code: Option<Code>) -> Format {
        let formats = match self {
            Self::Ds1 => Format::DS1,
            Self::Ds3 => Format::DS3,
        };
        let format = formats.iter().find(|format| format.code == code);
        *format.expect("the code is one of this line's")
    }

    pub(super) fn of_bits(format: Format) -> Option<Self> {
        let mut all = [Self::Ds1, Self::Ds3].into_iter();
        all.find(|trunk| trunk.bits() == format)
    }

    pub(super) fn bit_rate(self) -> f64 {
        match self {
            Self::Ds1 => ds1::BIT_RATE,
            Self::Ds3 => ds3::BIT_RATE,
        }
    }

    pub(super) fn flag(self) -> String {
        format!("--line {self}").to_lowercase()
    }
}

impl fmt::Display for Trunk {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Ds1 => "DS1",
            Self::Ds3 => "DS3",
        })
    }
}

/// How a file holds a line's bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Packing {
    /// Eight bits in each byte
    Packed,
    /// Bytes of 0 and 1
    BitAByte,
    /// The digits 0 and 1, with any white space
    Ascii,
    /// A DS1's 24 octets a frame, with no F bit
    Slots,
}

/// Which bit of a byte was first on the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum BitOrder {
    /// The most significant
    Msb,
    /// The least significant
    Lsb,
}

/// An edge of a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Edge {
    /// From low to high
    Rising,
    /// From high to low
    Falling,
}

/// The line code of a DS1's two rails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum RailCode {
    /// Alternate mark inversion
    Ami,
    /// The same, with a code for eight zeros
    B8zs,
}
