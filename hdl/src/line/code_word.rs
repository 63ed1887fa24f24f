//! The code words of an ESF's data link (ANSI T1.403) and of a DS3's FEAC channel (ANSI T1.107).
//!
//! Both print a word as `0xxxxxx0 11111111`, and send its rightmost bit first.

use crate::prelude::*;

/// Sends the code words of an ESF data link or a DS3 FEAC channel (ANSI T1.403, T1.107).
///
/// Each word that it takes is sent ten times. Hold `word_valid` to send it for longer. The next
/// follows with no gap, as the two words of a loopback request must.
///
/// Latency: one clock from a word to its first bit.
#[derive(LogicBlock, Default)]
pub struct CodeWordSender {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// The channel takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// Offers `word`.
    pub word_valid: Signal<In, Bit>,
    /// The six x of 0xxxxxx0 11111111, as the standards print them.
    pub word: Signal<In, Bits<6>>,
    /// High in a clock that takes an offered word. Combinational.
    pub word_ready: Signal<Out, Bit>,
    /// `data` is part of a word.
    pub busy: Signal<Out, Bit>,
    /// The bit that the next `enable` takes. It is 1 between words.
    pub data: Signal<Out, Bit>,
    held: DFF<Bits<6>>,
    place: DFF<Bits<4>>,
    repeats: DFF<Bits<4>>,
    whole: Signal<Local, Bits<16>>,
}

impl Logic for CodeWordSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, place, repeats);
        self.whole.next = (bit_cast::<16, 6>(self.held.q.val()) << 9) | 0xFF;
        self.data.next = self.whole.val().get_bit(self.place.q.val().index());
        self.busy.next = self.repeats.q.val().any();
        self.word_ready.next = !self.busy.val()
            || (self.enable.val() && self.repeats.q.val() == 1 && self.place.q.val().all());
        if self.enable.val() && self.busy.val() {
            self.place.d.next = self.place.q.val() + 1;
            if self.place.q.val().all() {
                self.repeats.d.next = self.repeats.q.val() - 1;
            }
        }
        if self.word_valid.val() && self.word_ready.val() {
            self.held.d.next = self.word.val();
            self.repeats.d.next = 10.into();
        }
    }
}

/// Detects the code words of an ESF data link or a DS3 FEAC channel (ANSI T1.403, T1.107).
///
/// It takes a word that comes three times in a row, and drops it after two misses. An ESF's link is
/// the F bit of each even `frame` of a DS1 deframer.
///
/// Latency: one clock from the last bit of the third word.
#[derive(LogicBlock, Default)]
pub struct CodeWordDetector {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A bit of the channel.
    pub data: Signal<In, Bit>,
    /// `word` is being sent.
    pub present: Signal<Out, Bit>,
    /// The six x of 0xxxxxx0 11111111. It holds until another word is taken.
    pub word: Signal<Out, Bits<6>>,
    /// High for a clock each time that `word` comes, from the third on.
    pub heard: Signal<Out, Bit>,
    /// The newest bit is at the top, so that a word reads as it is printed.
    history: DFF<Bits<15>>,
    is_word: Signal<Local, Bit>,
    latest: Signal<Local, Bits<6>>,
    candidate: DFF<Bits<6>>,
    /// How many times in a row it has come, up to two, and the bits since.
    run: DFF<Bits<2>>,
    age: DFF<Bits<4>>,
    taken: DFF<Bits<6>>,
    standing: DFF<Bit>,
    /// The bits since the word that was taken last came.
    quiet: DFF<Bits<5>>,
    came: DFF<Bit>,
}

impl Logic for CodeWordDetector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, history, candidate, run, age, taken, standing);
        dff_setup!(self, clock, quiet, came);
        self.present.next = self.standing.q.val();
        self.word.next = self.taken.q.val();
        self.heard.next = self.came.q.val();
        self.is_word.next = self.history.q.val().get_bits::<9>(0) == 0xFF && !self.data.val();
        self.latest.next = self.history.q.val().get_bits::<6>(9);

        self.came.d.next = false;
        if self.enable.val() {
            self.history.d.next = (self.history.q.val() >> 1).replace_bit(14, self.data.val());
            self.age.d.next = self.age.q.val() + 1;
            self.quiet.d.next = self.quiet.q.val() + 1;
            if self.quiet.q.val().all() {
                self.standing.d.next = false;
            }
            if self.is_word.val() {
                self.candidate.d.next = self.latest.val();
                self.age.d.next = 0.into();
                self.run.d.next = 1.into();
                if self.run.q.val().any() && self.latest.val() == self.candidate.q.val() {
                    self.run.d.next = 2.into();
                }
                if (self.run.q.val() == 2 && self.latest.val() == self.candidate.q.val())
                    || (self.standing.q.val() && self.latest.val() == self.taken.q.val())
                {
                    self.taken.d.next = self.latest.val();
                    self.standing.d.next = true;
                    self.quiet.d.next = 0.into();
                    self.came.d.next = true;
                }
            } else if self.age.q.val().all() {
                self.run.d.next = 0.into();
            }
        }
    }
}
