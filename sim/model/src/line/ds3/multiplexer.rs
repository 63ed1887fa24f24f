//! 28 DS1s into a DS3 of either mode, stuffed in the very frames in which the cores stuff them.
//!
//! Every clock is a steady one, so the level of each elastic store is worked out and not counted.

use super::{
    BLOCK_BITS, BLOCK_GROUPS, DS1S, FRAME_BITS, FRAME_GROUPS, LINE_GROUPS, RATE, TRIBUTARIES,
    stuff_group,
};
use crate::line::bits::Bits;
use crate::line::ds2;
use crate::line::multiplex::{Framer, Multiplex};

/// An M13's DS2s have this many bits in so many clocks.
const DS2_BITS: u64 = videotrunk_types::ds2::RATE / 24_000;
const DS2_CLOCKS: u64 = RATE / 24_000;
/// The data link of C-bit parity idles with these.
const FLAGS: u32 = 0x7E7E_7E7E;

/// A DS1's clock: what it adds to a 32-bit phase in each clock of the DS3. An overflow is a bit.
#[derive(Clone, Copy, Debug)]
pub struct Ds1Clock(pub u32);

impl Ds1Clock {
    /// The DS1's bits in the first so many clocks.
    #[inline]
    pub fn bits_in(self, clocks: u64) -> u64 {
        ((u128::from(clocks) * u128::from(self.0)) >> 32) as u64
    }
}

/// The twin of the M13 and C-bit parity multiplexers, with no alarm to send. Each DS1's rate must be
/// one that the stuffing can follow.
#[derive(Clone, Debug)]
pub struct M13Multiplexer {
    c_bit: bool,
    clocks: [Ds1Clock; DS1S],
    m12s: [Framer; TRIBUTARIES],
    m23: Framer,
    link: u32,
}

/// The clock in which a DS2's framer makes its `bit`.
fn ds2_clock(c_bit: bool, ds2: usize, bit: u64) -> u64 {
    if !c_bit {
        return (bit * DS2_CLOCKS).div_ceil(DS2_BITS) + 1;
    }
    // With C-bit parity it makes one as the DS3 takes the last.
    let group = (bit % FRAME_GROUPS as u64) as usize;
    let group = group + usize::from(group >= stuff_group(ds2));
    let place = group / BLOCK_GROUPS * BLOCK_BITS + 1 + group % BLOCK_GROUPS * TRIBUTARIES + ds2;
    bit / FRAME_GROUPS as u64 * FRAME_BITS as u64 + place as u64
}

/// The bits that each DS2 of an M13 has put in its store before `clock`.
fn ds2_bits(clock: u64) -> u64 {
    clock
        .checked_sub(3)
        .map_or(0, |clock| clock * DS2_BITS / DS2_CLOCKS + 1)
}

impl M13Multiplexer {
    /// A DS1 must be fed this many bits ahead of its clock at the end of the next M-frame.
    pub const LOOK_AHEAD: u64 = 256;

    pub fn new(c_bit: bool, clocks: [Ds1Clock; DS1S]) -> Self {
        let m12 = |ds2: usize| {
            let written =
                |ds1: usize, bit| clocks[ds2::DS1S * ds2 + ds1].bits_in(ds2_clock(c_bit, ds2, bit));
            Framer::new(Multiplex::M12, Some(&written))
        };
        let written: &dyn Fn(usize, u64) -> u64 = &|_, clock| ds2_bits(clock);
        let mut m23 = Framer::new(Multiplex::M23, (!c_bit).then_some(written));
        if c_bit {
            // The DS3 takes its first bit of each DS2 before one has been made.
            (0..TRIBUTARIES).for_each(|ds2| m23.queue(ds2).tail().push_bit(false));
        }
        Self {
            c_bit,
            clocks,
            m12s: std::array::from_fn(m12),
            m23,
            link: FLAGS,
        }
    }

    /// Takes more of a DS1, from 0.
    pub fn feed(&mut self, ds1: usize, bits: &Bits) {
        self.m12s[ds1 / ds2::DS1S]
            .queue(ds1 % ds2::DS1S)
            .tail()
            .append(bits);
    }

    /// Appends an M-frame.
    pub fn send(&mut self, line: &mut Bits) {
        for (ds2, m12) in self.m12s.iter_mut().enumerate() {
            let queue = self.m23.queue(ds2);
            while queue.waiting() < LINE_GROUPS {
                let clock = ds2_clock(self.c_bit, ds2, m12.position);
                let written = self.clocks[ds2::DS1S * ds2 + m12.subframe].bits_in(clock);
                let is_stuffed = m12.needs_stuffing(written);
                m12.send(is_stuffed, 0b111 * u8::from(is_stuffed), queue.tail());
            }
        }
        self.link = self.link.rotate_left(3);
        for subframe in 1..=TRIBUTARIES {
            let is_stuffed = self.c_bit || self.m23.needs_stuffing(ds2_bits(self.m23.position));
            let c_bits = match subframe {
                3 if self.c_bit => 0b111 * u8::from(self.m23.last_parity),
                5 if self.c_bit => self.link as u8 & 0b111,
                _ => 0b111 * u8::from(is_stuffed),
            };
            self.m23.send(is_stuffed, c_bits, line);
        }
    }
}
