use crate::common::Persistence;
use crate::prelude::*;

/// The remote alarm of a DS2 or DS3: set by X = 0 in four M-frames in a row, and cleared by X = 1 in
/// four. It outlasts a loss of frame of up to 31 M-frames, and then ends. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(crate) struct RemoteAlarm {
    pub clock: Signal<In, Clock>,
    /// High for a clock in each M-frame's time, in frame or not.
    pub each_frame: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    /// Takes `is_sent`, once in each M-frame that is in frame.
    pub sample: Signal<In, Bit>,
    pub is_sent: Signal<In, Bit>,
    pub active: Signal<Out, Bit>,
    frames: Persistence<3, 4>,
    lost_for: DFF<Bits<5>>,
}

impl Logic for RemoteAlarm {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lost_for);
        clock!(self, clock, frames);
        self.frames.sample.next = self.sample.val()
            || (self.each_frame.val() && !self.in_frame.val() && self.lost_for.q.val().all());
        self.frames.condition.next = self.sample.val() && self.is_sent.val();
        self.active.next = self.frames.active.val();
        if self.each_frame.val() {
            if self.in_frame.val() {
                self.lost_for.d.next = 0.into();
            } else if !self.lost_for.q.val().all() {
                self.lost_for.d.next = self.lost_for.q.val() + 1;
            }
        }
    }
}
