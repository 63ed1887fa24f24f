use super::Ntsc;
use super::dpcm::InputClip;
use super::ntsc::{LINES, SPLIT_LINE};
use super::raster::{FIRST_ACTIVE_POSITION, SECOND_HALF_POSITION};
use super::{DpcmEncoder, Phases};
use crate::prelude::*;
use crate::system::ds3_video::streams::{SamplesIn, WordsOut};

/// The largest PCM word: one more would be the flag.
const LARGEST_WORD: u64 = 0x3E;

/// The first channel: quincunx subsampling (section 4.2.2), PCM or DPCM for each
/// kept pel (section 4.3.1), and the time stamp (section 4.1.5).
///
/// Latency: a word comes seven clocks after a position's second pel, and the
/// other outputs hold until the next.
#[derive(LogicBlock, SmartDefault)]
pub struct WordCoder {
    pub clock: Signal<In, Clock>,
    pub samples: SamplesIn,
    pub words: WordsOut,
    /// The dropped pel of the position, clipped as the kept one is.
    pub dropped: Signal<Out, Bits<9>>,
    phases: Phases,
    dpcm: DpcmEncoder,
    clip: InputClip,
    even_pel: DFF<Bits<9>>,
    has_even_pel: DFF<Bit>,
    keeps_odd: DFF<Bit>,
    paired: DFF<Bit>,
    pair_line: DFF<Bits<10>>,
    pair_position: DFF<Bits<9>>,
    kept: DFF<Bits<9>>,
    pair_dropped: DFF<Bits<9>>,
    is_dpcm: DFF<Bit>,
    coded: DFF<Bits<6>>,
    /// Bit 1 is the lowest bit of a count of half-DS3 periods.
    clocks: DFF<Bits<2>>,
    count_at_line_end: DFF<Bit>,
    done: DFF<Bit>,
    done_line: DFF<Bits<10>>,
    done_position: DFF<Bits<9>>,
    done_word: DFF<Bits<6>>,
    done_dropped: DFF<Bits<9>>,
    stamp: Signal<Local, Bit>,
    #[default(Rom::within(&[10..=SPLIT_LINE, 273..=LINES]))]
    dpcm_line: Rom<10, Bit>,
    ntsc: Ntsc,
    split_pel: Const<10, { 2 * SECOND_HALF_POSITION }>,
    after_restart: Const<9, { FIRST_ACTIVE_POSITION + 2 }>,
    largest_word: Const<6, LARGEST_WORD>,
}

impl Logic for WordCoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, even_pel, has_even_pel, keeps_odd, paired);
        dff_setup!(self, clock, pair_line, pair_position, kept, pair_dropped);
        dff_setup!(self, clock, is_dpcm, coded, clocks, count_at_line_end, done);
        dff_setup!(self, clock, done_line, done_position, done_word);
        dff_setup!(self, clock, done_dropped);
        clock!(self, clock, phases, dpcm);
        self.words.valid.next = self.done.q.val();
        self.words.line.next = self.done_line.q.val();
        self.words.position.next = self.done_position.q.val();
        self.words.data.next = self.done_word.q.val();
        self.dropped.next = self.done_dropped.q.val();

        self.paired.d.next = false;
        if self.samples.valid.val() {
            self.has_even_pel.d.next = !self.samples.pel.val().get_bit(0);
            if !self.samples.pel.val().get_bit(0) {
                self.even_pel.d.next = self.samples.data.val();
                self.keeps_odd.d.next = self.samples.line.val() > self.ntsc.split_line
                    || (self.samples.line.val() == self.ntsc.split_line
                        && self.samples.pel.val() >= self.split_pel.val());
            } else if self.has_even_pel.q.val() {
                self.paired.d.next = true;
                self.pair_line.d.next = self.samples.line.val();
                self.pair_position.d.next = self.samples.pel.val().get_bits::<9>(1);
                if self.keeps_odd.q.val() {
                    self.kept.d.next = self.samples.data.val();
                    self.pair_dropped.d.next = self.even_pel.q.val();
                } else {
                    self.kept.d.next = self.even_pel.q.val();
                    self.pair_dropped.d.next = self.samples.data.val();
                }
            }
        }

        self.phases.step.next = self.paired.q.val();
        self.dpcm.phase.next = self.phases.phase.val();
        self.dpcm.restart.next = self.pair_position.q.val() < self.after_restart.val();
        self.dpcm.pel.next = self.kept.q.val();
        self.clip.pel.next = self.pair_dropped.q.val();
        self.dpcm_line.address.next = self.pair_line.q.val();
        self.clocks.d.next = self.clocks.q.val() + 1;
        self.stamp.next = self.clocks.q.val().get_bit(1) ^ self.count_at_line_end.q.val();

        if self.phases.phase.val().get_bit(0) {
            self.is_dpcm.d.next = self.dpcm_line.data.val()
                && self.pair_position.q.val() >= self.ntsc.first_active_position
                && (self.pair_line.q.val() != self.ntsc.split_line
                    || self.pair_position.q.val() < self.ntsc.second_half_position);
        }
        if self.phases.phase.val().get_bit(4) {
            if self.is_dpcm.q.val() {
                self.coded.d.next = self.dpcm.word.val();
            } else if self.kept.q.val().get_bit(8) || self.kept.q.val().get_bits::<6>(2).all() {
                self.coded.d.next = self.largest_word.val();
            } else {
                self.coded.d.next = self.kept.q.val().get_bits::<6>(2);
            }
        }
        self.done.d.next = self.phases.phase.val().get_bit(5);
        if self.phases.phase.val().get_bit(5) {
            self.done_line.d.next = self.pair_line.q.val();
            self.done_position.d.next = self.pair_position.q.val();
            self.done_dropped.d.next = self.clip.clipped.val();
            self.done_word.d.next = self.coded.q.val();
            if self.pair_position.q.val() == self.ntsc.last_position {
                self.count_at_line_end.d.next = self.clocks.q.val().get_bit(1);
                // 0x3E gives way whatever the stamp, so that the picture never depends on it.
                if self.coded.q.val() == self.largest_word.val() {
                    self.done_word.d.next = bit_cast::<6, 1>(self.stamp.val().into()) | 0x3C;
                } else {
                    self.done_word.d.next =
                        bit_cast::<6, 1>(self.stamp.val().into()) | (self.coded.q.val() & 0x3E);
                }
            }
        }
    }
}
