use crate::prelude::*;

/// The place of the current bit in an M-frame.
///
/// There is a subframe for each tributary. A block is an overhead bit and twelve bits of each
/// tributary. It starts at the frame's first bit. Latency: none.
#[derive(LogicBlock, Default)]
pub(crate) struct FramePosition<const LAST_TRIBUTARY: u64, const LAST_BLOCK: u64> {
    pub clock: Signal<In, Clock>,
    /// Moves to the next bit.
    pub enable: Signal<In, Bit>,
    /// With `enable`: this bit is really the frame's last overhead bit.
    pub align: Signal<In, Bit>,
    pub overhead: Signal<Out, Bit>,
    pub subframe: Signal<Out, Bits<3>>,
    pub block: Signal<Out, Bits<3>>,
    pub tributary: Signal<Out, Bits<3>>,
    /// The bit that is stuffing if this subframe's C bits say so.
    pub opportunity: Signal<Out, Bit>,
    last_tributary: Const<3, LAST_TRIBUTARY>,
    last_block: Const<3, LAST_BLOCK>,
    in_payload: DFF<Bit>,
    lane: DFF<Bits<3>>,
    group: DFF<Bits<4>>,
    blocks: DFF<Bits<3>>,
    subframes: DFF<Bits<3>>,
    /// In the first group of a subframe's last block.
    stuff_group: DFF<Bit>,
}

impl<const LAST_TRIBUTARY: u64, const LAST_BLOCK: u64> Logic
    for FramePosition<LAST_TRIBUTARY, LAST_BLOCK>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_payload, lane, group, blocks, subframes);
        dff_setup!(self, clock, stuff_group);
        self.overhead.next = !self.in_payload.q.val();
        self.subframe.next = self.subframes.q.val();
        self.block.next = self.blocks.q.val();
        self.tributary.next = self.lane.q.val();
        self.opportunity.next =
            self.stuff_group.q.val() && self.lane.q.val() == self.subframes.q.val();

        if self.enable.val() {
            if self.align.val() {
                self.in_payload.d.next = true;
                self.stuff_group.d.next = true;
                self.lane.d.next = 0.into();
                self.group.d.next = 0.into();
                self.blocks.d.next = self.last_block.val();
                self.subframes.d.next = self.last_tributary.val();
            } else if !self.in_payload.q.val() {
                self.in_payload.d.next = true;
                self.stuff_group.d.next = self.blocks.q.val() == self.last_block.val();
            } else if self.lane.q.val() != self.last_tributary.val() {
                self.lane.d.next = self.lane.q.val() + 1;
            } else {
                self.lane.d.next = 0.into();
                self.stuff_group.d.next = false;
                self.group.d.next = self.group.q.val() + 1;
                if self.group.q.val() == 11 {
                    self.group.d.next = 0.into();
                    self.in_payload.d.next = false;
                    self.blocks.d.next = self.blocks.q.val() + 1;
                    if self.blocks.q.val() == self.last_block.val() {
                        self.blocks.d.next = 0.into();
                        self.subframes.d.next = self.subframes.q.val() + 1;
                        if self.subframes.q.val() == self.last_tributary.val() {
                            self.subframes.d.next = 0.into();
                        }
                    }
                }
            }
        }
    }
}
