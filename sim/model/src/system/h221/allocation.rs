//! The 20 video/speech and 22 audio/data allocations, as the proposal's tables draw them.

use std::fmt;

use super::{FRAME_OCTETS, LowSpeed, Stream};
use crate::system::g711::Law;

/// A BAS code that says what each bit carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    bas: u8,
    letters: &'static [u8; 8],
}

/// The proposal gives no attribute for video. This is the one that H.221 came to use.
const VIDEO: u8 = 0b010 << 5;

/// The tables' row for a code. `s` is video where the speech does not need it.
const fn letters(bas: u8) -> Option<&'static [u8; 8]> {
    Some(match (bas >> 5, bas & 0b11110) {
        (2, 0b00000) => b"VVVVVVVV",
        (2, 0b01000) => b"VVVVVVVd",
        (2, 0b01010) => b"VVVVVVVa",
        (2, 0b01100) => b"VVVVVVdd",
        (2, 0b01110) => b"VVVVVVaa",
        (2, 0b10000) => b"ssssVVVV",
        (2, 0b11000) => b"ssssVVVd",
        (2, 0b11010) => b"ssssVVVa",
        (2, 0b11100) => b"ssssVVdd",
        (2, 0b11110) => b"ssssVVaa",
        (0, 0b00000) => b"DDDDDDDN",
        (0, 0b00100) => b"PPPPPPPP",
        (0, 0b00110) if bas & 1 == 0 => b"HHLLLLLL",
        (0, 0b00110) => b"DDDDDDDD",
        (0, 0b01000) => b"DDDDDDDd",
        (0, 0b01010) => b"DDDDDDDa",
        (0, 0b01110) => b"NNNNNNNN",
        (0, 0b10000) => b"HHLLLLLL",
        (0, 0b11000) => b"HHLLLLLd",
        (0, 0b11010) => b"HHLLLLLa",
        (0, 0b11100) => b"HHLLLLdd",
        (0, 0b11110) => b"HHLLLLaa",
        _ => return None,
    })
}

impl Allocation {
    pub const NEUTRAL: Self = Self::known(0b01110);
    pub const UNFRAMED_G722: Self = Self::known(0b00110);

    pub const fn of(bas: u8) -> Option<Self> {
        match letters(bas) {
            Some(letters) => Some(Self { bas, letters }),
            None => None,
        }
    }

    const fn known(bas: u8) -> Self {
        Self::of(bas).expect("the tables have this code")
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..=255).filter_map(Self::of)
    }

    pub fn video(speech: bool, low_speed: LowSpeed) -> Self {
        Self::known(VIDEO | u8::from(speech) << 4 | low_speed as u8)
    }

    pub fn g722(low_speed: LowSpeed) -> Self {
        Self::known(0b10000 | low_speed as u8)
    }

    pub fn pcm(law: Law) -> Self {
        Self::known(0b00100 | u8::from(law == Law::Mu))
    }

    /// The same with the C&I channel on or off, unless it is unframed.
    pub fn with_control(self, control: bool) -> Self {
        match self.is_framed() {
            true => Self::known(self.bas & !1 | u8::from(control)),
            false => self,
        }
    }

    /// The same without its low-rate speech.
    pub(super) fn without_speech(self) -> Self {
        match self.letters[0] {
            b's' => Self::known(self.bas & !0b10000),
            _ => self,
        }
    }

    /// The same without its low-speed data or application channel.
    pub(super) fn without_data(self) -> Self {
        match self.letters[7] {
            b'd' | b'a' => Self::known(self.bas & !0b01110),
            _ => self,
        }
    }

    pub fn bas(self) -> u8 {
        self.bas
    }

    pub fn is_framed(self) -> bool {
        !(0b00100..=0b00111).contains(&self.bas)
    }

    /// The law of its audio, if that is G.711.
    pub fn law(self) -> Option<Law> {
        [Law::A, Law::Mu]
            .into_iter()
            .find(|&law| self == Self::pcm(law))
    }

    /// Who has a bit of an octet, both counted from 0. FAS, BAS and neutral bits are nobody's.
    pub fn owner(self, octet: usize, bit: usize, speech_bits: u8) -> Option<Stream> {
        if bit == 7 && self.is_framed() {
            match octet % FRAME_OCTETS {
                ..16 => return None,
                // The proposal leaves the size of the C&I channel open.
                16..32 if self.bas & 1 == 1 => return Some(Stream::Control),
                _ => {}
            }
        }
        match self.letters[bit] {
            b's' if bit < speech_bits.into() => Some(Stream::Speech),
            b's' | b'V' => Some(Stream::Video),
            b'P' | b'H' | b'L' => Some(Stream::Audio),
            b'D' => Some(Stream::FastData),
            b'd' => Some(Stream::Data),
            b'a' => Some(Stream::Application),
            _ => None,
        }
    }

    /// A stream's bits in a sub-multiframe.
    pub fn bits(self, stream: Stream, speech_bits: u8) -> usize {
        let is_its = |&at: &usize| self.owner(at / 8, at % 8, speech_bits) == Some(stream);
        2 * (0..8 * FRAME_OCTETS).filter(is_its).count()
    }
}

impl Default for Allocation {
    fn default() -> Self {
        Self::NEUTRAL
    }
}

impl fmt::Display for Allocation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match (self.letters[0], self.law()) {
            (_, Some(Law::A)) => "A-law",
            (_, Some(Law::Mu)) => "µ-law",
            (b'V', _) => "video",
            (b's', _) => "video, speech",
            (b'H', _) => "G.722",
            (b'D', _) => "fast data",
            _ => "neutral",
        })?;
        f.write_str(match &self.letters[6..] {
            b"dd" => ", wide data",
            b"aa" => ", wide application",
            [_, b'd'] => ", data",
            [_, b'a'] => ", application",
            _ => "",
        })?;
        f.write_str(match self.is_framed() {
            false => ", unframed",
            true if self.bas & 1 == 1 => ", C&I",
            true => "",
        })
    }
}
