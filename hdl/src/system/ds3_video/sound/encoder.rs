use super::{Compressor, FIRST_DATA_BIT};
use crate::line::ds1::Ds1Framer;
use crate::prelude::*;

/// Makes an ESF DS1 of four sound channels, six DS0s each (section 5).
///
/// The samples set the DS1's rate: each set sends a quarter of a frame, a bit every
/// four clocks, so sets must be at least 256 clocks apart. The first set starts a
/// multiframe. Latency: three sets.
#[derive(LogicBlock, Default)]
pub struct SoundEncoder {
    pub clock: Signal<In, Clock>,
    pub sound_valid: Signal<In, Bit>,
    pub sound: Signal<In, Bits<64>>,
    /// Give DS0s 19 to 24 to `data_octet`, in place of the fourth channel.
    pub carry_data: Signal<In, Bit>,
    /// `data_octet` is taken for DS0 19 + `data_ds0`.
    pub data_take: Signal<Out, Bit>,
    pub data_ds0: Signal<Out, Bits<3>>,
    pub data_octet: Signal<In, Bits<8>>,
    pub ds1_valid: Signal<Out, Bit>,
    pub ds1_data: Signal<Out, Bit>,
    compressor: Compressor,
    framer: Ds1Framer,
    /// Two frames, by channel and then by age: one filling, one being sent.
    words: Ram<5, 12>,
    waiting: DFF<Bits<64>>,
    feeding: DFF<Bits<4>>,
    channel: DFF<Bits<2>>,
    /// The frame in bit 2, and the set within it.
    sets: DFF<Bits<3>>,
    primed: DFF<Bit>,
    bits_left: DFF<Bits<6>>,
    beat: DFF<Bits<2>>,
    word_index: DFF<Bits<4>>,
    bits_sent: DFF<Bits<4>>,
    shifter: DFF<Bits<12>>,
    in_data: DFF<Bit>,
    first_data_bit: Const<8, FIRST_DATA_BIT>,
}

impl Logic for SoundEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waiting, feeding, channel, sets, primed);
        dff_setup!(self, clock, bits_left, beat, word_index, bits_sent, shifter);
        dff_setup!(self, clock, in_data);
        clock!(self, clock, compressor, framer, words);
        self.ds1_valid.next = self.framer.valid.val();
        self.ds1_data.next = self.framer.data.val();

        self.compressor.sample_valid.next = self.feeding.q.val().get_bit(0);
        self.compressor.sample.next = self.waiting.q.val().get_bits::<16>(0);
        if self.sound_valid.val() {
            self.waiting.d.next = self.sound.val();
            self.feeding.d.next = 0b1111.into();
        } else if self.feeding.q.val().get_bit(0) {
            self.waiting.d.next = self.waiting.q.val() >> 16;
            self.feeding.d.next = self.feeding.q.val() >> 1;
        }
        self.words.write_enable.next = self.compressor.valid.val();
        self.words.write_address.next = (bit_cast::<5, 1>(self.sets.q.val().get_bits::<1>(2)) << 4)
            | (bit_cast::<5, 2>(self.channel.q.val()) << 2)
            | bit_cast::<5, 2>(self.sets.q.val().get_bits::<2>(0));
        self.words.write_data.next = self.compressor.word.val();

        // A bit takes four beats: fetch its word, load it, send, and let the framer count.
        self.words.read_enable.next = self.bits_left.q.val().any() && self.beat.q.val() == 0;
        self.words.read_address.next = ((bit_cast::<5, 1>(self.sets.q.val().get_bits::<1>(2))
            << 4)
            | bit_cast::<5, 4>(self.word_index.q.val()))
            ^ 16;
        self.data_take.next = self.beat.q.val() == 1
            && self.in_data.q.val()
            && self.framer.bit_index.val().get_bits::<3>(0) == 1;
        self.data_ds0.next = self.framer.bit_index.val().get_bits::<3>(3) - 2;
        self.framer.enable.next = self.beat.q.val() == 2;
        self.framer.esf.next = true;
        self.framer.send_rai.next = false;
        self.framer.payload.next = self.shifter.q.val().get_bit(11);
        if self.bits_left.q.val().any() {
            self.beat.d.next = self.beat.q.val() + 1;
            if self.beat.q.val() == 0 {
                self.in_data.d.next = self.carry_data.val()
                    && self.framer.bit_index.val() >= self.first_data_bit.val();
            } else if self.beat.q.val() == 1 {
                if self.data_take.val() {
                    self.shifter.d.next = bit_cast::<12, 8>(self.data_octet.val()) << 4;
                } else if self.bits_sent.q.val() == 0 && !self.in_data.q.val() {
                    self.shifter.d.next = self.words.read_data.val();
                }
            } else if self.beat.q.val() == 2 {
                self.shifter.d.next = self.shifter.q.val() << 1;
                self.bits_sent.d.next = self.bits_sent.q.val() + 1;
                if self.framer.bit_index.val() == 0 {
                    self.bits_sent.d.next = 0.into();
                    self.word_index.d.next = 0.into();
                } else if self.bits_sent.q.val() == 11 {
                    self.bits_sent.d.next = 0.into();
                    self.word_index.d.next = self.word_index.q.val() + 1;
                }
            } else {
                self.bits_left.d.next = self.bits_left.q.val() - 1;
            }
        }

        if self.compressor.valid.val() {
            self.channel.d.next = self.channel.q.val() + 1;
            if self.channel.q.val() == 3 {
                self.sets.d.next = self.sets.q.val() + 1;
                if self.sets.q.val().get_bits::<2>(0) == 3 {
                    // The first quarter has the framing bit too.
                    self.bits_left.d.next = 49.into();
                    self.primed.d.next = true;
                } else if self.primed.q.val() {
                    self.bits_left.d.next = 48.into();
                }
            }
        }
    }
}
