use super::Ntsc;
use super::correction::CORRECTION_LEAD;
use super::raster::columns;
use super::reconstruction::GUESS_LAG;
use super::second_channel::{corrected_columns, correcting_lines, run_starts};
use super::tables::amplitude;
use crate::prelude::*;
use crate::system::ds3_video::streams::{RasterIn, SecondChannelIn};

/// Table 4.4: the three signs of a word, two bits each, the first on top. The
/// five words that the table leaves out correct nothing.
fn signs(word: u64) -> u64 {
    if word > 26 {
        0
    } else {
        ((word / 9) << 4) | ((word / 3 % 3) << 2) | (word % 3)
    }
}

/// Collects the second channel's blocks, and gives their corrections as the
/// picture needs them, about two lines later (sections 4.3.2.1 and 6.3).
///
/// Latency: `sent` is ready one position after its column is due.
#[derive(LogicBlock, SmartDefault)]
pub struct BlockDecoder {
    pub clock: Signal<In, Clock>,
    pub bits: SecondChannelIn,
    pub raster: RasterIn,
    /// A correction in two's complement, or zero where there is none.
    pub sent: Signal<Out, Bits<13>>,
    blocks: Ram<7, 20>,
    shifter: DFF<Bits<20>>,
    bits_held: DFF<Bits<5>>,
    complete: DFF<Bit>,
    head: DFF<Bits<7>>,
    tail: DFF<Bits<7>>,
    due: DFF<Bit>,
    word_in_block: DFF<Bits<2>>,
    sign_in_word: DFF<Bits<2>>,
    sign_word: DFF<Bits<5>>,
    code: DFF<Bits<5>>,
    sign: DFF<Bits<2>>,
    size: DFF<Bits<8>>,
    value: DFF<Bits<13>>,
    #[default(Rom::of(signs))]
    signs: Rom<5, Bits<6>>,
    #[default(Rom::of(amplitude))]
    amplitude: Rom<5, Bits<8>>,
    #[default(correcting_lines())]
    correcting_line: Rom<10, Bit>,
    #[default(run_starts())]
    starting_line: Rom<10, Bit>,
    #[default(columns(corrected_columns(), GUESS_LAG - CORRECTION_LEAD))]
    due_column: Rom<9, Bit>,
    ntsc: Ntsc,
}

impl Logic for BlockDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shifter, bits_held, complete, head, tail, due);
        dff_setup!(self, clock, word_in_block, sign_in_word, sign_word, code);
        dff_setup!(self, clock, sign, size, value);
        clock!(self, clock, blocks);
        self.sent.next = self.value.q.val();

        self.blocks.write_enable.next = self.complete.q.val();
        self.blocks.write_address.next = self.head.q.val();
        self.blocks.write_data.next = self.shifter.q.val();
        self.complete.d.next = false;
        if self.complete.q.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.bits.valid.val() {
            self.shifter.d.next =
                (self.shifter.q.val() << 1) | bit_cast::<20, 1>(self.bits.data.val().into());
            self.bits_held.d.next = self.bits_held.q.val() + 1;
            if self.bits.run_start.val() {
                self.bits_held.d.next = 1.into();
                self.head.d.next = 0.into();
            } else if self.bits_held.q.val() == 19 {
                self.bits_held.d.next = 0.into();
                self.complete.d.next = true;
            }
        }

        self.correcting_line.address.next = self.raster.line.val();
        self.starting_line.address.next = self.raster.line.val();
        self.due_column.address.next = self.raster.index.val();
        self.signs.address.next = self.sign_word.q.val();
        self.amplitude.address.next = self.code.q.val();
        self.blocks.read_enable.next = self.raster.phase.val().get_bit(1) && self.due.q.val();
        self.blocks.read_address.next = self.tail.q.val();
        if self.raster.phase.val().get_bit(0) {
            self.due.d.next = self.due_column.data.val() && self.correcting_line.data.val();
            self.value.d.next = 0.into();
            if self.raster.index.val() == self.ntsc.first_index && self.starting_line.data.val() {
                self.tail.d.next = 0.into();
                self.word_in_block.d.next = 0.into();
                self.sign_in_word.d.next = 0.into();
            }
        }
        if self.due.q.val() {
            if self.raster.phase.val().get_bit(2) {
                self.code.d.next = self.blocks.read_data.val().get_bits::<5>(0);
                if self.word_in_block.q.val() == 0 {
                    self.sign_word.d.next = self.blocks.read_data.val().get_bits::<5>(15);
                } else if self.word_in_block.q.val() == 1 {
                    self.sign_word.d.next = self.blocks.read_data.val().get_bits::<5>(10);
                } else {
                    self.sign_word.d.next = self.blocks.read_data.val().get_bits::<5>(5);
                }
            }
            if self.raster.phase.val().get_bit(3) {
                self.size.d.next = self.amplitude.data.val();
                self.sign_in_word.d.next = self.sign_in_word.q.val() + 1;
                if self.sign_in_word.q.val() == 0 {
                    self.sign.d.next = self.signs.data.val().get_bits::<2>(4);
                } else if self.sign_in_word.q.val() == 1 {
                    self.sign.d.next = self.signs.data.val().get_bits::<2>(2);
                } else {
                    self.sign.d.next = self.signs.data.val().get_bits::<2>(0);
                    self.sign_in_word.d.next = 0.into();
                    self.word_in_block.d.next = self.word_in_block.q.val() + 1;
                    if self.word_in_block.q.val() == 2 {
                        self.word_in_block.d.next = 0.into();
                        self.tail.d.next = self.tail.q.val() + 1;
                    }
                }
            }
            if self.raster.phase.val().get_bit(4) {
                if self.sign.q.val() == 1 {
                    self.value.d.next = bit_cast::<13, 8>(self.size.q.val());
                } else if self.sign.q.val() == 2 {
                    self.value.d.next = !bit_cast::<13, 8>(self.size.q.val()) + 1;
                }
            }
        }
    }
}
