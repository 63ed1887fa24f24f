use crate::prelude::*;
use crate::system::ds3_video::streams::{WordsIn, WordsOut};

/// Delays the first channel by a line, so that each block of the second channel
/// is coded before its turn on the line comes (section 6.3).
///
/// Latency: one line and one clock. The outputs hold until the next word.
#[derive(LogicBlock, Default)]
pub struct LineDelay {
    pub clock: Signal<In, Clock>,
    pub newest: WordsIn,
    pub delayed: WordsOut,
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
        self.delayed.valid.next = self.stepped.q.val();
        self.delayed.line.next = self.delayed_line.q.val();
        self.delayed.position.next = self.held_position.q.val();
        self.delayed.data.next = self.words.read_data.val();
        self.words.read_enable.next = self.newest.valid.val();
        self.words.read_address.next = self.newest.position.val();
        self.words.write_enable.next = self.stepped.q.val();
        self.words.write_address.next = self.held_position.q.val();
        self.words.write_data.next = self.newest.data.val();

        self.stepped.d.next = self.newest.valid.val();
        if self.newest.valid.val() {
            self.held_position.d.next = self.newest.position.val();
            self.newest_line.d.next = self.newest.line.val();
            if self.newest.position.val() == 0 {
                self.delayed_line.d.next = self.newest_line.q.val();
            }
        }
    }
}
