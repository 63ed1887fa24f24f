use super::SlotFormat;
use super::format::{CODES, FLAG};
use crate::common::Fifo;
use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;
use crate::system::ds3_video::picture::run_starts;
use crate::system::ds3_video::sound::WORDS_PER_SLOT;
use crate::system::ds3_video::streams::WordsIn;

/// Section 6.2's rule 3 tops the FIFO up when it holds fewer words than this.
const LOW_LEVEL: u64 = 128;

/// Frames each line as a time slot, in the format that section 6.2 selects, and
/// holds the words in the FIFO that evens them out to the DS2 rate.
///
/// Latency: 0.15 to 1.2 lines, as the FIFO's level goes. `out_word` is ready a
/// clock after `read`. The FIFO fills to 128 words before the first read.
#[derive(LogicBlock, SmartDefault)]
pub struct SlotMultiplexer {
    pub clock: Signal<In, Clock>,
    pub words: WordsIn,
    pub sound_ready: Signal<In, Bit>,
    pub sound_read: Signal<Out, Bit>,
    pub sound_word: Signal<In, Bits<6>>,
    pub read: Signal<In, Bit>,
    pub out_word: Signal<Out, Bits<6>>,
    /// `out_word` is the fourth of slot 22 or 285, where the second channel starts.
    pub run_start: Signal<Out, Bit>,
    pub slot_start: Signal<Out, Bit>,
    pub slot_format: Signal<Out, SlotFormat>,
    pub level: Signal<Out, Bits<10>>,
    /// The FIFO ran dry or over.
    pub slip: Signal<Out, Bit>,
    fifo: Fifo<10, 7>,
    format: DFF<SlotFormat>,
    /// One-hot: the clocks in which the three flag words are queued.
    flag_stage: DFF<Bits<3>>,
    /// One-hot: a position's word waits here until the flag is in.
    word_stage: DFF<Bits<4>>,
    held_word: DFF<Bits<6>>,
    active: DFF<Bit>,
    sound_position: DFF<Bit>,
    starts_run: DFF<Bit>,
    writing: DFF<Bit>,
    written: DFF<Bits<7>>,
    flowing: DFF<Bit>,
    slipped: DFF<Bit>,
    sends_blanking: Signal<Local, Bit>,
    sends_sound: Signal<Local, Bit>,
    /// Rule 2, with line 267, which Table 4.1 has and the rule leaves out.
    #[default(Rom::within(&[4..=4, 10..=11, 264..=264, 267..=267, 273..=274]))]
    needs_blanking: Rom<10, Bit>,
    #[default(run_starts())]
    run_line: Rom<10, Bit>,
    #[default(CODES.map(|code| Constant::new(code[0].into())))]
    first_code: [Constant<Bits<7>>; 4],
    #[default(CODES.map(|code| Constant::new(code[1].into())))]
    second_code: [Constant<Bits<7>>; 4],
    flag: Const<7, FLAG>,
    low_level: Const<10, LOW_LEVEL>,
    ntsc: Ntsc,
    words_per_slot: Const<9, WORDS_PER_SLOT>,
}

impl Logic for SlotMultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, format, flag_stage, word_stage, held_word);
        dff_setup!(self, clock, active, sound_position, starts_run, writing);
        dff_setup!(self, clock, written, flowing, slipped);
        clock!(self, clock, fifo);
        self.slot_start.next = self.flag_stage.q.val().get_bit(0);
        self.slot_format.next = self.format.q.val();
        self.level.next = self.fifo.level.val();
        self.slip.next = self.slipped.q.val();
        self.needs_blanking.address.next = self.words.line.val();
        self.run_line.address.next = self.words.line.val();

        self.flag_stage.d.next = self.flag_stage.q.val() << 1;
        self.word_stage.d.next = self.word_stage.q.val() << 1;
        if self.words.valid.val() {
            self.word_stage.d.next = 1.into();
            self.held_word.d.next = self.words.data.val();
            self.active.d.next = self.words.position.val() >= self.ntsc.first_active_position;
            self.sound_position.d.next = self.words.position.val() < self.words_per_slot.val();
            if self.words.position.val() == 0 {
                self.flag_stage.d.next = 1.into();
                self.starts_run.d.next = self.run_line.data.val();
                if self.words.line.val() == 1 {
                    self.format.d.next = SlotFormat::Sof;
                } else if self.needs_blanking.data.val()
                    || self.fifo.level.val() < self.low_level.val()
                {
                    self.format.d.next = SlotFormat::Sync;
                } else if self.sound_ready.val() {
                    self.format.d.next = SlotFormat::Vidaux;
                } else {
                    self.format.d.next = SlotFormat::Video;
                }
            }
        }

        self.sends_blanking.next =
            self.format.q.val() == SlotFormat::Sof || self.format.q.val() == SlotFormat::Sync;
        self.sends_sound.next =
            self.format.q.val() == SlotFormat::Vidaux && self.sound_position.q.val();
        self.sound_read.next = self.word_stage.q.val().get_bit(1) && self.sends_sound.val();
        self.writing.d.next = self.flag_stage.q.val().any();
        if self.flag_stage.q.val().get_bit(0) {
            self.written.d.next = self.flag.val();
        } else if self.flag_stage.q.val().get_bit(1) {
            match self.format.q.val() {
                SlotFormat::Sof => self.written.d.next = self.first_code[0].val(),
                SlotFormat::Sync => self.written.d.next = self.first_code[1].val(),
                SlotFormat::Video => self.written.d.next = self.first_code[2].val(),
                SlotFormat::Vidaux => self.written.d.next = self.first_code[3].val(),
            }
        } else if self.flag_stage.q.val().get_bit(2) {
            match self.format.q.val() {
                SlotFormat::Sof => self.written.d.next = self.second_code[0].val(),
                SlotFormat::Sync => self.written.d.next = self.second_code[1].val(),
                SlotFormat::Video => self.written.d.next = self.second_code[2].val(),
                SlotFormat::Vidaux => self.written.d.next = self.second_code[3].val(),
            }
        }
        if self.word_stage.q.val().get_bit(2) && self.sends_sound.val() {
            self.held_word.d.next = self.sound_word.val();
        }
        if self.word_stage.q.val().get_bit(3)
            && (self.active.q.val() || self.sends_blanking.val() || self.sends_sound.val())
        {
            self.writing.d.next = true;
            self.written.d.next = (bit_cast::<7, 1>(self.starts_run.q.val().into()) << 6)
                | bit_cast::<7, 6>(self.held_word.q.val());
            self.starts_run.d.next = false;
        }

        self.fifo.write.next = self.writing.q.val();
        self.fifo.write_data.next = self.written.q.val();
        self.fifo.read.next = self.read.val()
            && (self.flowing.q.val() || self.fifo.level.val() >= self.low_level.val());
        self.slipped.d.next = self.writing.q.val() && self.fifo.full.val();
        if self.read.val() {
            if self.fifo.empty.val() {
                self.flowing.d.next = false;
                self.slipped.d.next = self.flowing.q.val();
            } else if self.fifo.level.val() >= self.low_level.val() {
                self.flowing.d.next = true;
            }
        }
        self.out_word.next = 0.into();
        self.run_start.next = false;
        if self.flowing.q.val() {
            self.out_word.next = self.fifo.read_data.val().get_bits::<6>(0);
            self.run_start.next = self.fifo.read_data.val().get_bit(6);
        }
    }
}
