use crate::prelude::*;

/// Holds each one-clock pulse for 2048 to 4096 M-frames, so that a database packet must catch it.
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct PulseHold<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub frame_start: Signal<In, Bit>,
    pub pulses: Signal<In, Bits<N>>,
    pub held: Signal<Out, Bits<N>>,
    frames: DFF<Bits<11>>,
    newer: DFF<Bits<N>>,
    older: DFF<Bits<N>>,
}

impl<const N: usize> Logic for PulseHold<N> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frames, newer, older);
        self.held.next = self.newer.q.val() | self.older.q.val();
        self.newer.d.next = self.newer.q.val() | self.pulses.val();
        if self.frame_start.val() {
            self.frames.d.next = self.frames.q.val() + 1;
            if self.frames.q.val().all() {
                self.older.d.next = self.newer.q.val();
                self.newer.d.next = self.pulses.val();
            }
        }
    }
}
