use super::Ds1Framer;
use crate::line::CodeWordSender;
use crate::prelude::*;

/// ESF framer that sends code words on its data link (ANSI T1.403).
///
/// It is a DS1 framer whose link idles with 01111110, and carries each word that it takes ten
/// times. The remote alarm has priority: no word is taken during it, and one under way pauses.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct EsfFramer {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Sends a bit. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// Sends the remote alarm.
    pub send_rai: Signal<In, Bit>,
    /// The bit at `bit_index`. Sampled with `enable`, and ignored for the F bit.
    pub payload: Signal<In, Bit>,
    /// Offers `word`.
    pub word_valid: Signal<In, Bit>,
    /// The six x of 0xxxxxx0 11111111, as the standard prints them.
    pub word: Signal<In, Bits<6>>,
    /// High in a clock that takes an offered word. Combinational.
    pub word_ready: Signal<Out, Bit>,
    /// The bit that the next `enable` sends: 0 is the F bit, and 1 to 192 the DS0s, each MSB first.
    pub bit_index: Signal<Out, Bits<8>>,
    /// That bit's frame, 0 to 23.
    pub frame: Signal<Out, Bits<5>>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// The line. It holds until the next bit.
    pub data: Signal<Out, Bit>,
    framer: Ds1Framer,
    words: CodeWordSender,
    is_link: Signal<Local, Bit>,
    replaced: DFF<Bit>,
    link: DFF<Bit>,
}

impl Logic for EsfFramer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, replaced, link);
        clock!(self, clock, framer, words);
        self.framer.enable.next = self.enable.val();
        self.framer.esf.next = true;
        self.framer.send_rai.next = self.send_rai.val();
        self.framer.payload.next = self.payload.val();
        self.bit_index.next = self.framer.bit_index.val();
        self.frame.next = self.framer.frame.val();
        self.valid.next = self.framer.valid.val();
        self.is_link.next = self.framer.bit_index.val() == 0
            && !self.framer.frame.val().get_bit(0)
            && !self.send_rai.val();
        self.words.enable.next = self.enable.val() && self.is_link.val();
        self.words.word_valid.next = self.word_valid.val() && !self.send_rai.val();
        self.words.word.next = self.word.val();
        self.word_ready.next = self.words.word_ready.val() && !self.send_rai.val();

        // The CRC takes every F bit as 1, so the link can be changed after the framer.
        self.data.next = self.framer.data.val();
        if self.replaced.q.val() {
            self.data.next = self.link.q.val();
        }
        if self.enable.val() {
            self.replaced.d.next = self.is_link.val() && self.words.busy.val();
            self.link.d.next = self.words.data.val();
        }
    }
}
