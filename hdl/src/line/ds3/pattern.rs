use crate::common::Persistence;
use crate::prelude::*;

/// Detects AIS or idle: 1024 blocks in a row, each within three bits of the pattern and with the
/// right C bits. As many in a row that are not clear it. Latency: a clock from the last of them.
#[derive(LogicBlock, Default)]
pub(super) struct PatternWatch {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    /// This bit is overhead, so a block has ended.
    pub overhead: Signal<In, Bit>,
    /// This payload bit differs from the pattern.
    pub differs: Signal<In, Bit>,
    /// The frame, and the latest C bit that the signal fixes, allow it.
    pub plausible: Signal<In, Bit>,
    pub active: Signal<Out, Bit>,
    errors: DFF<Bits<3>>,
    blocks: Persistence<11, 1024>,
}

impl Logic for PatternWatch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, errors);
        clock!(self, clock, blocks);
        self.blocks.sample.next = self.enable.val() && self.overhead.val();
        self.blocks.condition.next = self.plausible.val() && !self.errors.q.val().get_bit(2);
        self.active.next = self.blocks.active.val();
        if self.enable.val() {
            if self.overhead.val() {
                // A block that cannot count is not watched.
                self.errors.d.next = bits::<3>(4);
                if self.plausible.val() {
                    self.errors.d.next = 0.into();
                }
            } else if !self.errors.q.val().get_bit(2) && self.differs.val() {
                self.errors.d.next = self.errors.q.val() + 1;
            }
        }
    }
}
