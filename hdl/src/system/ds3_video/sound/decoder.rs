use super::{FIRST_DATA_BIT, player::SetPlayer};
use crate::line::ds1::Ds1Deframer;
use crate::prelude::*;
use crate::system::ds3_video::streams::Ds1In;

/// After a break the deframer needs some framing bits to notice that it is lost.
/// The sound stays muted for this many frames, 10 ms, meanwhile.
const QUARANTINE_FRAMES: u64 = 80;

/// Takes four sound channels out of an ESF DS1 (section 5).
///
/// A set leaves every quarter of a frame, and is zero while the DS1 is out of
/// frame. Bits must be at least eight clocks apart. Latency: five sets.
#[derive(LogicBlock, SmartDefault)]
pub struct SoundDecoder {
    pub clock: Signal<In, Clock>,
    /// `mark` and `broken` must hold from one bit to the next.
    pub ds1: Ds1In<Bit>,
    /// DS0s 19 to 24 carry data, so the fourth channel is muted.
    pub carry_data: Signal<In, Bit>,
    pub sound_valid: Signal<Out, Bit>,
    pub sound: Signal<Out, Bits<64>>,
    /// With `sound_valid`: the set starts the first multiframe since `mark` rose.
    pub sound_mark: Signal<Out, Bit>,
    /// `data_octet` is DS0 19 + `data_ds0`.
    pub data_valid: Signal<Out, Bit>,
    pub data_ds0: Signal<Out, Bits<3>>,
    pub data_octet: Signal<Out, Bits<8>>,
    pub in_frame: Signal<Out, Bit>,
    pub ais: Signal<Out, Bit>,
    pub crc_error: Signal<Out, Bit>,
    pub parity_error: Signal<Out, Bit>,
    deframer: Ds1Deframer,
    player: SetPlayer,
    /// Two frames, by channel and then by age: one filling, one being played.
    words: Ram<5, 12>,
    shifter: DFF<Bits<12>>,
    bits_held: DFF<Bits<4>>,
    word_index: DFF<Bits<4>>,
    word_complete: DFF<Bit>,
    octet_complete: DFF<Bit>,
    octet_ds0: DFF<Bits<3>>,
    bank: DFF<Bit>,
    quarantine: DFF<Bits<7>>,
    filling_whole: DFF<Bit>,
    playing_whole: DFF<Bit>,
    marked_before: DFF<Bit>,
    /// The mark, on its way through the filling frame, the playing one and the concealment.
    marks: DFF<Bits<3>>,
    set: DFF<Bits<2>>,
    channel: DFF<Bits<2>>,
    /// A channel is read, then expanded.
    fetching: DFF<Bit>,
    fetched: DFF<Bit>,
    #[default(Rom::new(|bit| bit % 48 == 0 && bit < 192))]
    quarter_start: Rom<8, Bit>,
    first_data_bit: Const<8, FIRST_DATA_BIT>,
    quarantine_frames: Const<7, QUARANTINE_FRAMES>,
}

impl Logic for SoundDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shifter, bits_held, word_index, word_complete);
        dff_setup!(self, clock, octet_complete, octet_ds0, bank, quarantine);
        dff_setup!(self, clock, filling_whole, playing_whole, marked_before);
        dff_setup!(self, clock, marks, set, channel, fetching, fetched);
        clock!(self, clock, deframer, player, words);
        self.deframer.enable.next = self.ds1.valid.val();
        self.deframer.esf.next = true;
        self.deframer.data.next = self.ds1.data.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.crc_error.next = self.deframer.crc_error.val();
        self.data_valid.next = self.octet_complete.q.val();
        self.data_ds0.next = self.octet_ds0.q.val();
        self.data_octet.next = self.shifter.q.val().get_bits::<8>(0);
        self.sound_valid.next = self.player.sets.valid.val();
        self.sound.next = self.player.sets.data.val();
        self.sound_mark.next = self.marks.q.val().get_bit(2);

        // Play a set.
        self.words.read_enable.next = self.fetching.q.val();
        self.words.read_address.next = ((bit_cast::<5, 1>(self.bank.q.val().into()) << 4)
            | (bit_cast::<5, 2>(self.channel.q.val()) << 2)
            | bit_cast::<5, 2>(self.set.q.val()))
            ^ 16;
        self.fetched.d.next = self.fetching.q.val();
        if self.fetching.q.val() {
            self.channel.d.next = self.channel.q.val() + 1;
            if self.channel.q.val() == 3 {
                self.fetching.d.next = false;
                self.set.d.next = self.set.q.val() + 1;
            }
        }
        self.player.valid.next = self.fetched.q.val();
        self.player.word.next = self.words.read_data.val();
        self.player.whole.next = self.playing_whole.q.val();
        self.player.carry_data.next = self.carry_data.val();
        self.parity_error.next = self.player.parity_error.val();

        // Fill a frame.
        self.words.write_enable.next = self.word_complete.q.val();
        self.words.write_address.next = (bit_cast::<5, 1>(self.bank.q.val().into()) << 4)
            | bit_cast::<5, 4>(self.word_index.q.val());
        self.words.write_data.next = self.shifter.q.val();
        self.quarter_start.address.next = self.deframer.bit_index.val();
        self.word_complete.d.next = false;
        self.octet_complete.d.next = false;
        if self.word_complete.q.val() {
            self.word_index.d.next = self.word_index.q.val() + 1;
        }
        if self.deframer.valid.val() {
            self.shifter.d.next =
                (self.shifter.q.val() << 1) | bit_cast::<12, 1>(self.deframer.payload.val().into());
            self.bits_held.d.next = self.bits_held.q.val() + 1;
            if self.bits_held.q.val() == 11 {
                self.bits_held.d.next = 0.into();
                self.word_complete.d.next = true;
            }
            self.octet_ds0.d.next = self.deframer.bit_index.val().get_bits::<3>(3) - 3;
            self.octet_complete.d.next = self.deframer.bit_index.val() > self.first_data_bit.val()
                && self.deframer.bit_index.val().get_bits::<3>(0) == 0
                && self.filling_whole.q.val();
            if self.quarter_start.data.val() {
                self.fetching.d.next = true;
                self.marks.d.next = (self.marks.q.val() & 1) | ((self.marks.q.val() & 0b10) << 1);
            }

            if self.deframer.bit_index.val() == 0 {
                self.bits_held.d.next = 0.into();
                self.word_complete.d.next = false;
                self.word_index.d.next = 0.into();
                self.set.d.next = 0.into();
                self.bank.d.next = !self.bank.q.val();
                self.playing_whole.d.next = self.filling_whole.q.val();
                self.filling_whole.d.next = !self.quarantine.q.val().any();
                if self.quarantine.q.val().any() {
                    self.quarantine.d.next = self.quarantine.q.val() - 1;
                }
                self.marks.d.next = (self.marks.q.val() & 1) << 1;
                if self.deframer.frame.val() == 0 {
                    self.marked_before.d.next = self.ds1.mark.val();
                    if self.ds1.mark.val() && !self.marked_before.q.val() {
                        self.marks.d.next = 1.into();
                    }
                }
            }
            if self.ds1.broken.val() || !self.deframer.in_frame.val() {
                self.filling_whole.d.next = false;
            }
            if self.ds1.broken.val() {
                self.quarantine.d.next = self.quarantine_frames.val();
            }
        }
    }
}
