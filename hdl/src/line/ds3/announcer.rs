use crate::prelude::*;

/// Keeps an M23 line from announcing C-bit parity, which a steady 1 in C11 does (ANSI T1.107).
///
/// It follows an M23 framer. Once tributary 1 has been stuffed in `RUN` M-frames in a row, C11
/// alternates for as long as that lasts. C12 and C13 still carry the vote. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct M23Announcer<const RUN: u64> {
    pub clock: Signal<In, Clock>,
    /// These three are the framer's ports.
    pub enable: Signal<In, Bit>,
    pub x_taken: Signal<In, Bit>,
    pub framed: Signal<In, Bit>,
    pub data: Signal<Out, Bit>,
    #[default(Constant::new(bits(RUN - 1)))]
    last_of_run: Constant<Bits<3>>,
    /// It is 1 while C11, two blocks after X1, is on the line.
    countdown: DFF<Bits<8>>,
    run: DFF<Bits<3>>,
    blanks: DFF<Bit>,
}

impl<const RUN: u64> Logic for M23Announcer<RUN> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, countdown, run, blanks);
        self.data.next = self.framed.val() & !(self.blanks.q.val() & (self.countdown.q.val() == 1));
        if self.x_taken.val() {
            self.countdown.d.next = 171.into();
        } else if self.enable.val() && self.countdown.q.val().any() {
            self.countdown.d.next = self.countdown.q.val() - 1;
            if self.countdown.q.val() == 1 {
                self.blanks.d.next = self.data.val() && self.run.q.val() == self.last_of_run.val();
                if !self.framed.val() {
                    self.run.d.next = 0.into();
                } else if self.run.q.val() != self.last_of_run.val() {
                    self.run.d.next = self.run.q.val() + 1;
                }
            }
        }
    }
}
