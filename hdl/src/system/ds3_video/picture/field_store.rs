use super::Ntsc;
use super::ntsc::{LINES, SECOND_FIELD, SPLIT_LINE, TEST_LINES, field_before};
use super::raster::FIRST_ACTIVE_POSITION;
use crate::prelude::*;
use crate::system::ds3_video::streams::RasterIn;

/// A line's 379 words fill 127 rows. The spare row saves a multiplier.
const ROWS_PER_LINE: usize = 128;
const FIRST_LINE: u64 = *TEST_LINES[0].start();

fn is_stored(line: u64) -> bool {
    (FIRST_LINE..=SPLIT_LINE).contains(&line) || (SPLIT_LINE + FIRST_LINE..=LINES).contains(&line)
}

/// What to add to the current line's number for the place of the line that
/// a tap reads. Bit 2 of `selector` is the field, and bits 1 and 0 the tap.
fn place_offset(selector: u64) -> u64 {
    let current = if selector & 4 == 0 { 100 } else { 400 };
    let line = (0..selector & 3).fold(current, |line, _| field_before(line));
    let place = line + 1
        - if line > SPLIT_LINE {
            2 * FIRST_LINE
        } else {
            FIRST_LINE + 1
        };
    place.wrapping_sub(current) % 512
}

/// Two fields of DPCM words, from the first test line of each, three words to a row.
///
/// It gives the words of the current line and of those 262 and 524 before it
/// (Figure 4). Keeping words, and decoding them again, takes two thirds of the
/// memory that pels would. Latency: one position.
#[derive(LogicBlock, SmartDefault)]
pub struct FieldStore {
    pub clock: Signal<In, Clock>,
    pub raster: RasterIn,
    pub word: Signal<In, Bits<6>>,
    /// Low to ignore `word`, and replay the line that is stored in its place.
    pub fresh: Signal<In, Bit>,
    pub after: Signal<Out, Bits<6>>,
    pub middle: Signal<Out, Bits<6>>,
    pub earlier: Signal<Out, Bits<6>>,
    #[default(Ram::with_depth((LINES + 2 - 2 * FIRST_LINE) as usize * ROWS_PER_LINE))]
    memory: Ram<16, 18>,
    address: DFF<Bits<16>>,
    writing: DFF<Bit>,
    reading: DFF<Bit>,
    packed_row: DFF<Bits<18>>,
    fetched_row: DFF<Bits<18>>,
    row: DFF<Bits<7>>,
    third: DFF<Bits<2>>,
    active: DFF<Bit>,
    /// The field in bit 2 and the tap in bits 1 and 0.
    selector: DFF<Bits<3>>,
    after_word: DFF<Bits<6>>,
    middle_word: DFF<Bits<6>>,
    earlier_word: DFF<Bits<6>>,
    picture_word: Signal<Local, Bits<6>>,
    fetched_word: Signal<Local, Bits<6>>,
    place: Signal<Local, Bits<9>>,
    #[default(Rom::of(place_offset))]
    offset: Rom<3, Bits<9>>,
    #[default(Rom::new(is_stored))]
    after_stored: Rom<10, Bit>,
    #[default(Rom::new(|line| is_stored(field_before(line)) && is_numbered(line)))]
    middle_stored: Rom<10, Bit>,
    #[default(Rom::new(|line| is_stored(line + 1)))]
    earlier_stored: Rom<10, Bit>,
    #[default(Rom::within(&[SECOND_FIELD]))]
    second_field: Rom<10, Bit>,
    before_active: Const<9, { FIRST_ACTIVE_POSITION - 1 }>,
    ntsc: Ntsc,
}

fn is_numbered(line: u64) -> bool {
    (1..=LINES).contains(&line)
}

impl Logic for FieldStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, writing, reading, packed_row);
        dff_setup!(self, clock, fetched_row, row, third, active, selector);
        dff_setup!(self, clock, after_word, middle_word, earlier_word);
        clock!(self, clock, memory);
        self.after.next = self.after_word.q.val();
        self.middle.next = self.middle_word.q.val();
        self.earlier.next = self.earlier_word.q.val();
        self.memory.write_enable.next = self.writing.q.val();
        self.memory.write_address.next = self.address.q.val();
        self.memory.write_data.next = self.packed_row.q.val();
        self.memory.read_enable.next = self.reading.q.val();
        self.memory.read_address.next = self.address.q.val();
        self.offset.address.next = self.selector.q.val();
        self.after_stored.address.next = self.raster.line.val();
        self.middle_stored.address.next = self.raster.line.val();
        self.earlier_stored.address.next = self.raster.line.val();
        self.second_field.address.next = self.raster.line.val();

        self.place.next = self.raster.line.val().get_bits::<9>(0) + self.offset.data.val();
        self.picture_word.next = self.word.val();
        if self.raster.index.val() == self.ntsc.last_position {
            // Bit 0 is the time stamp.
            self.picture_word.next = self.word.val() & 0x3E;
        }
        if self.third.q.val() == 0 {
            self.fetched_word.next = self.fetched_row.q.val().get_bits::<6>(0);
        } else if self.third.q.val() == 1 {
            self.fetched_word.next = self.fetched_row.q.val().get_bits::<6>(6);
        } else {
            self.fetched_word.next = self.fetched_row.q.val().get_bits::<6>(12);
        }

        // The taps take turns, a clock apart: address, read, register the row, pick the word.
        self.writing.d.next = false;
        self.reading.d.next = false;
        if (self.raster.phase.val() & 0b111).any() {
            self.address.d.next =
                (bit_cast::<16, 9>(self.place.val()) << 7) | bit_cast::<16, 7>(self.row.q.val());
            self.selector.d.next = self.selector.q.val() + 1;
        }
        if (self.raster.phase.val() & 0b11100).any() {
            self.fetched_row.d.next = self.memory.read_data.val();
        }
        if self.raster.phase.val().get_bit(0) {
            if self.active.q.val() && self.after_stored.data.val() {
                self.writing.d.next = self.fresh.val();
                self.reading.d.next = !self.fresh.val();
            }
            self.after_word.d.next = self.picture_word.val();
            if self.third.q.val() == 0 {
                self.packed_row.d.next = bit_cast::<18, 6>(self.picture_word.val());
            } else if self.third.q.val() == 1 {
                self.packed_row.d.next = (self.packed_row.q.val() & 0x3F)
                    | (bit_cast::<18, 6>(self.picture_word.val()) << 6);
            } else {
                self.packed_row.d.next = (self.packed_row.q.val() & 0xFFF)
                    | (bit_cast::<18, 6>(self.picture_word.val()) << 12);
            }
        }
        if self.raster.phase.val().get_bit(1) {
            self.reading.d.next = self.active.q.val() && self.middle_stored.data.val();
        }
        if self.raster.phase.val().get_bit(2) {
            self.reading.d.next = self.active.q.val() && self.earlier_stored.data.val();
        }
        if self.raster.phase.val().get_bit(3) && !self.fresh.val() {
            self.after_word.d.next = self.fetched_word.val();
        }
        if self.raster.phase.val().get_bit(4) {
            self.middle_word.d.next = self.fetched_word.val();
        }
        if self.raster.phase.val().get_bit(5) {
            self.earlier_word.d.next = self.fetched_word.val();
            self.selector.d.next = bit_cast::<3, 1>(self.second_field.data.val().into()) << 2;
            self.third.d.next = self.third.q.val() + 1;
            if self.third.q.val() == 2 {
                self.third.d.next = 0.into();
                self.row.d.next = self.row.q.val() + 1;
            }
            if self.raster.index.val() == self.before_active.val() {
                self.active.d.next = true;
                self.third.d.next = 0.into();
                self.row.d.next = 0.into();
            } else if self.raster.index.val() == self.ntsc.last_position
                || self.raster.index.val() < self.before_active.val()
            {
                self.active.d.next = false;
            }
        }
    }
}
