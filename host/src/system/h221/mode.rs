//! How a videophone works for one call: its connection, its sound and its picture.

use std::fmt;

use clap::ValueEnum;
use videotrunk_model::system::g711::Law;
use videotrunk_types::h221::{BLOCK_BITS, BLOCK_OCTETS, Share};

/// The name by which the command line knows a value.
pub fn name(value: &impl ValueEnum) -> String {
    let name = value.to_possible_value();
    name.map(|name| name.get_name().into()).unwrap_or_default()
}

/// The reference connections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Connection {
    /// One channel of 56 kbit/s.
    #[value(name = "1x56", help = None)]
    One56,
    /// Two separate channels of 56 kbit/s.
    #[value(name = "2x56", help = None)]
    Two56,
    /// One channel of 64 kbit/s.
    #[value(name = "1x64", help = None)]
    #[default]
    One64,
    /// Two separate channels of 64 kbit/s.
    #[value(name = "2x64", help = None)]
    Two64,
    /// Two aligned channels of 64 kbit/s.
    #[value(name = "2x64-aligned", help = None)]
    Aligned2,
    /// Three aligned channels.
    #[value(name = "3x64", help = None)]
    Aligned3,
    /// Four aligned channels.
    #[value(name = "4x64", help = None)]
    Aligned4,
    /// Five aligned channels.
    #[value(name = "5x64", help = None)]
    Aligned5,
    /// Six aligned channels.
    #[value(name = "6x64", help = None)]
    Aligned6,
}

impl Connection {
    /// The rate of one of its channels, in bit/s.
    pub(crate) fn channel_rate(self) -> u32 {
        match self {
            Self::One56 | Self::Two56 => 56_000,
            _ => 64_000,
        }
    }

    pub(crate) fn channels(self) -> u32 {
        [1, 2, 1, 2, 2, 3, 4, 5, 6][self as usize]
    }

    /// Whether it is two calls, each with a delay of its own.
    pub(crate) fn is_two_calls(self) -> bool {
        matches!(self, Self::Two56 | Self::Two64)
    }

    /// A step of the simulation: one channel's sub-multiframe, in seconds.
    pub(crate) fn step(self) -> f64 {
        BLOCK_BITS as f64 / f64::from(self.channel_rate())
    }

    /// The steps in this many seconds, to the nearest.
    pub(crate) fn steps(self, seconds: f64) -> u64 {
        (seconds / self.step()).round() as u64
    }

    /// Why it cannot carry this sound beside a picture, if it cannot.
    pub(crate) fn objection(self, sound: Sound) -> Option<&'static str> {
        match (self.channel_rate(), sound.is_speech()) {
            (56_000, _) if sound != Sound::G726At16 => {
                Some("at 56 kbit/s the frame has room only for g726-16")
            }
            (_, false) if self.channels() == 1 => {
                Some("it fills a channel, and the picture needs another")
            }
            _ => None,
        }
    }
}

/// The sound coders. The first three are what a call negotiates, from the worst to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
#[non_exhaustive]
pub enum Sound {
    /// G.726 speech at 16 kbit/s.
    #[value(name = "g726-16", help = None)]
    G726At16,
    /// G.726 speech at 32 kbit/s.
    #[value(name = "g726-32", help = None)]
    G726At32,
    /// G.722, beside the frame.
    #[value(help = None)]
    G722,
    /// G.722 in a whole channel, with no frame.
    #[value(name = "g722-unframed", help = None)]
    G722Unframed,
    /// G.711 A-law in a whole channel.
    #[value(help = None)]
    Alaw,
    /// G.711 µ-law in a whole channel.
    #[value(help = None)]
    Ulaw,
}

impl Sound {
    /// Whether it is low-rate speech, which shares a channel with the video.
    pub(crate) fn is_speech(self) -> bool {
        self <= Self::G726At32
    }

    pub(crate) fn is_framed(self) -> bool {
        self <= Self::G722
    }

    pub(crate) fn law(self) -> Option<Law> {
        match self {
            Self::Alaw => Some(Law::A),
            Self::Ulaw => Some(Law::Mu),
            _ => None,
        }
    }

    /// The extension of a file of its octets.
    pub(crate) fn extension(self) -> Option<&'static str> {
        match self {
            Self::G726At16 | Self::G726At32 => None,
            Self::G722 | Self::G722Unframed => Some("g722"),
            Self::Alaw => Some("alaw"),
            Self::Ulaw => Some("ulaw"),
        }
    }

    /// An octet that is heard as silence.
    pub(crate) fn idle(self) -> u8 {
        self.law().map_or(0xFF, Law::silence)
    }
}

/// The proposal's two formats, each as the nearest size of H.261.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
#[non_exhaustive]
pub enum Picture {
    /// 176 x 144, for the required 180 x 144
    #[value(alias = "required")]
    Qcif,
    /// 352 x 288, for the optional 256 x 240
    #[value(alias = "optional")]
    Cif,
}

/// How many pictures are coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
#[non_exhaustive]
pub enum FrameRate {
    /// Every fourth NTSC frame.
    #[value(name = "7.5", help = None)]
    Quarter,
    /// Every third.
    #[value(name = "10", help = None)]
    Third,
    /// Every second.
    #[value(name = "15", help = None)]
    Half,
    /// Every frame.
    #[value(name = "30", help = None)]
    Full,
}

impl FrameRate {
    /// NTSC frames for each picture.
    pub(crate) fn step(self) -> u64 {
        4 - self as u64
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub connection: Connection,
    pub sound: Sound,
    pub picture: Picture,
    pub frame_rate: FrameRate,
    /// Aligned channels were set up with one of them apart, for the sound.
    pub is_split: bool,
}

impl Mode {
    /// For each port, the sub-multiframes that it sends in a step. 0 is no line.
    pub fn lines(self) -> [u32; 2] {
        match self.connection.channels() {
            _ if self.connection.is_two_calls() => [1, 1],
            channels if channels == 1 || !self.is_split => [channels, 0],
            channels => [1, channels - 1],
        }
    }

    /// In bit/s.
    pub fn line_rates(self) -> [u32; 2] {
        self.lines()
            .map(|blocks| blocks * self.connection.channel_rate())
    }

    /// The rate in bit/s of a stream that has `bits` in each of a port's sub-multiframes.
    pub fn rate_of(self, bits: usize, port: usize) -> u32 {
        (bits as u64 * u64::from(self.line_rates()[port]) / BLOCK_BITS as u64) as u32
    }

    /// The low-rate coder. It also stands in for G.722 when a call is down to one channel.
    pub fn speech(self) -> Sound {
        match self.sound {
            Sound::G726At32 => Sound::G726At32,
            _ => Sound::G726At16,
        }
    }

    /// The bits of an octet that the speech takes.
    pub fn speech_bits(self) -> u8 {
        self.speech_rate()
            .div_ceil(self.connection.channel_rate() / 8) as u8
    }

    /// The speech's own rate, and then the rate that its bits would give it.
    pub fn speech_share(self) -> Share {
        Share {
            share: self.speech_rate(),
            period: self.rate_of(usize::from(self.speech_bits()) * BLOCK_OCTETS, 0),
        }
    }

    pub fn speech_rate(self) -> u32 {
        match self.speech() {
            Sound::G726At32 => 32_000,
            _ => 16_000,
        }
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (connection, sound) = (name(&self.connection), name(&self.sound));
        let (picture, rate) = (name(&self.picture), name(&self.frame_rate));
        write!(f, "{connection}, {sound}, {picture} at {rate} Hz")
    }
}
