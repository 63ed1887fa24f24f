//! The places in the frame, and in the codec-to-codec channel (ITU-T H.130, section 2).

use crate::prelude::*;

constants! {
    /// Bits count from the F bit, and frames from the start of a supermultiframe.
    pub(super) struct Frame {
        f_bit: Bits<8> = 0,
        /// In odd frames, the scrambler's control bit and then the alignment bit.
        ts2_bit_6: Bits<8> = 14,
        ts2_bit_7: Bits<8> = 15,
        ts2_bit_8: Bits<8> = 16,
        ts3_bit_1: Bits<8> = 17,
        last_bit: Bits<8> = 192,
        /// Within a multiframe, the first and last frames that have a codec-to-codec octet.
        first_odd: Bits<4> = 1,
        last_odd: Bits<4> = 15,
        /// The frames that end each alignment word, and the one whose alignment bit is undefined.
        multiframe_word_ends: Bits<7> = 13,
        supermultiframe_word_ends: Bits<7> = 111,
        last_frame: Bits<7> = 127,
    }

    /// The numbers on a `channel` port.
    pub(super) struct Channel {
        ts2: Bits<2> = 0,
        ts16: Bits<2> = 1,
        ts17: Bits<2> = 2,
        message: Bits<2> = 3,
    }

    /// Where each signal is in [`ConditionsOut`].
    pub(super) struct Signals {
        // In `octet`, whose bit 1 is on top.
        clock_justification: usize = 7,
        buffer_state: usize = 6,
        bit_3: usize = 5,
        bit_4: usize = 4,
        message: usize = 3,
        encryption_data: usize = 2,
        alignment: usize = 0,
        // Bit 3.1.n is at n in `facilities`.
        graphics_mode_1: usize = 0,
        high_quality_speech: usize = 1,
        capable_4x384: usize = 2,
        encryption: usize = 3,
        system_m: usize = 4,
        // Bit 3.n is at n / 2 in `bits_3`.
        colour: usize = 1,
        fast_update: usize = 3,
        interruption: usize = 4,
        sound_power: usize = 5,
        data_distribution: usize = 6,
        // Bit 4.n is at n / 2 in `bits_4`.
        ts2_data: usize = 0,
        ts16_data: usize = 1,
        ts17_data: usize = 2,
        ts18_data: usize = 3,
        working_4x384: usize = 4,
        graphics: usize = 5,
        error_correction: usize = 6,
    }
}

interface! {
    /// Bits, each with its place in the supermultiframe.
    pub(super) struct PlacedOut joins PlacedIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bit>,
        bit_index: Signal<Out, Bits<8>>,
        frame: Signal<Out, Bits<7>>,
    }

    /// What the codec-to-codec channel says.
    pub(super) struct ConditionsOut joins ConditionsIn {
        /// For the bits that can change in every odd frame.
        octet: Signal<Out, Bits<8>>,
        facilities: Signal<Out, Bits<8>>,
        bits_3: Signal<Out, Bits<8>>,
        bits_4: Signal<Out, Bits<8>>,
        split_screen: Signal<Out, Bit>,
    }
}
