use crate::prelude::*;

/// Delays the first channel by a line, so that each block of the second channel
/// is coded before its turn on the line comes (section 6.3).
///
/// Latency: one line and one clock. The outputs hold until the next `step`.
#[derive(LogicBlock, Default)]
pub struct LineDelay {
    pub clock: Signal<In, Clock>,
    pub in_step: Signal<In, Bit>,
    pub in_line: Signal<In, Bits<10>>,
    pub in_position: Signal<In, Bits<9>>,
    pub in_word: Signal<In, Bits<6>>,
    pub step: Signal<Out, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub position: Signal<Out, Bits<9>>,
    pub word: Signal<Out, Bits<6>>,
    words: Ram<9, 6>,
    stepped: DFF<Bit>,
    newest_line: DFF<Bits<10>>,
    delayed_line: DFF<Bits<10>>,
    held_position: DFF<Bits<9>>,
}

impl Logic for LineDelay {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stepped, newest_line, delayed_line);
        dff_setup!(self, clock, held_position);
        clock!(self, clock, words);
        self.step.next = self.stepped.q.val();
        self.line.next = self.delayed_line.q.val();
        self.position.next = self.held_position.q.val();
        self.word.next = self.words.read_data.val();
        self.words.read_enable.next = self.in_step.val();
        self.words.read_address.next = self.in_position.val();
        self.words.write_enable.next = self.stepped.q.val();
        self.words.write_address.next = self.held_position.q.val();
        self.words.write_data.next = self.in_word.val();

        self.stepped.d.next = self.in_step.val();
        if self.in_step.val() {
            self.held_position.d.next = self.in_position.val();
            self.newest_line.d.next = self.in_line.val();
            if self.in_position.val() == 0 {
                self.delayed_line.d.next = self.newest_line.q.val();
            }
        }
    }
}
