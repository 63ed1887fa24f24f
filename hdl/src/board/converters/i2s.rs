//! Four channels on two I2S data lines: channels 0 and 1 are the left and right of
//! line 0, and 2 and 3 those of line 1. Samples are MSB first, from the second bit
//! clock after the word clock changes, and the word clock is low for the left.

use crate::common::crossing::Synchroniser;
use crate::prelude::*;

/// 32 kHz over 44.736 MHz, in units of 2^-24.
const NOMINAL_STEP: u64 = 12_001;

/// Listens to converters that make their own clocks, and keeps the top 16 bits.
///
/// `clock` must be at least four times `bit_clock`. Latency: four clocks from the
/// 16th bit of the right channel.
#[derive(LogicBlock, Default)]
pub struct I2sReceiver {
    pub clock: Signal<In, Clock>,
    pub bit_clock: Signal<In, Bit>,
    pub word_clock: Signal<In, Bit>,
    pub data: Signal<In, Bits<2>>,
    pub valid: Signal<Out, Bit>,
    pub sound: Signal<Out, Bits<64>>,
    synced_bit_clock: Synchroniser<Bit>,
    synced_word_clock: Synchroniser<Bit>,
    synced_data: Synchroniser<Bits<2>>,
    bit_clock_was_high: DFF<Bit>,
    in_right: DFF<Bit>,
    bits_left: DFF<Bits<5>>,
    left: [DFF<Bits<16>>; 2],
    right: [DFF<Bits<16>>; 2],
    done: DFF<Bit>,
}

impl Logic for I2sReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bit_clock_was_high, in_right, bits_left, done);
        clock!(self, clock, synced_bit_clock, synced_word_clock);
        clock!(self, clock, synced_data);
        for i in 0..2 {
            self.left[i].clock.next = self.clock.val();
            self.left[i].d.next = self.left[i].q.val();
            self.right[i].clock.next = self.clock.val();
            self.right[i].d.next = self.right[i].q.val();
        }
        self.synced_bit_clock.level.next = self.bit_clock.val();
        self.synced_word_clock.level.next = self.word_clock.val();
        self.synced_data.level.next = self.data.val();
        self.valid.next = self.done.q.val();
        self.sound.next = bit_cast::<64, 16>(self.left[0].q.val())
            | (bit_cast::<64, 16>(self.right[0].q.val()) << 16)
            | (bit_cast::<64, 16>(self.left[1].q.val()) << 32)
            | (bit_cast::<64, 16>(self.right[1].q.val()) << 48);

        self.done.d.next = false;
        self.bit_clock_was_high.d.next = self.synced_bit_clock.synced.val();
        if self.synced_bit_clock.synced.val() && !self.bit_clock_was_high.q.val() {
            if self.bits_left.q.val().any() {
                self.bits_left.d.next = self.bits_left.q.val() - 1;
                self.done.d.next = self.in_right.q.val() && self.bits_left.q.val() == 1;
                for i in 0..2 {
                    if self.in_right.q.val() {
                        self.right[i].d.next = (self.right[i].q.val() << 1)
                            .replace_bit(0, self.synced_data.synced.val().get_bit(i));
                    } else {
                        self.left[i].d.next = (self.left[i].q.val() << 1)
                            .replace_bit(0, self.synced_data.synced.val().get_bit(i));
                    }
                }
            }
            if self.synced_word_clock.synced.val() ^ self.in_right.q.val() {
                self.in_right.d.next = self.synced_word_clock.synced.val();
                self.bits_left.d.next = 16.into();
            }
        }
    }
}

/// Sends sound with 64 even bit clocks a sample, from a loop that locks to `valid`.
///
/// `clock` is 44.736 MHz, and `sound` must hold for three quarters of a sample
/// after `valid`. Latency: half a sample.
#[derive(LogicBlock, Default)]
pub struct I2sTransmitter {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub sound: Signal<In, Bits<64>>,
    pub bit_clock: Signal<Out, Bit>,
    pub word_clock: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<2>>,
    /// One turn a sample. The loop holds `valid` at half a turn.
    phase: DFF<Bits<24>>,
    lateness: DFF<Bits<8>>,
    step: DFF<Bits<14>>,
    /// The word clock, the bit's number in five bits, and the bit clock.
    sent: DFF<Bits<7>>,
    lines: [DFF<Bits<32>>; 2],
    pins: DFF<Bits<2>>,
    slowest_step: Const<14, { NOMINAL_STEP - 128 }>,
}

impl Logic for I2sTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, lateness, step, sent, pins);
        for i in 0..2 {
            self.lines[i].clock.next = self.clock.val();
            self.lines[i].d.next = self.lines[i].q.val();
        }
        self.bit_clock.next = self.sent.q.val().get_bit(0);
        self.word_clock.next = self.sent.q.val().get_bit(6);
        self.data.next = self.pins.q.val();

        self.phase.d.next = self.phase.q.val() + bit_cast::<24, 14>(self.step.q.val());
        self.step.d.next = self.slowest_step.val() + bit_cast::<14, 8>(self.lateness.q.val());
        if self.valid.val() {
            self.lateness.d.next = !self.phase.q.val().get_bits::<8>(16);
        }

        self.sent.d.next = self.phase.q.val().get_bits::<7>(17);
        if self.sent.q.val().get_bit(0) && !self.phase.q.val().get_bit(17) {
            self.pins.d.next = 0.into();
            if self.sent.q.val().all() {
                self.lines[0].d.next = (bit_cast::<32, 16>(self.sound.val().get_bits::<16>(0))
                    << 16)
                    | bit_cast::<32, 16>(self.sound.val().get_bits::<16>(16));
                self.lines[1].d.next = (bit_cast::<32, 16>(self.sound.val().get_bits::<16>(32))
                    << 16)
                    | bit_cast::<32, 16>(self.sound.val().get_bits::<16>(48));
            } else if !self.sent.q.val().get_bit(5) {
                self.pins.d.next = (bit_cast::<2, 1>(self.lines[1].q.val().get_bits::<1>(31)) << 1)
                    | bit_cast::<2, 1>(self.lines[0].q.val().get_bits::<1>(31));
                for i in 0..2 {
                    self.lines[i].d.next = self.lines[i].q.val() << 1;
                }
            }
        }
    }
}
