use crate::prelude::*;

/// Holds coded blocks for about a line, and sends them a bit with each word, MSB
/// first, from the word marked `run_start` until they run out (section 6.3).
///
/// Latency: `data` is ready three clocks after `advance`.
#[derive(LogicBlock, Default)]
pub struct BlockSender {
    pub clock: Signal<In, Clock>,
    pub field_start: Signal<In, Bit>,
    pub coded: FlowIn<Bits<20>>,
    pub advance: Signal<In, Bit>,
    pub run_start: Signal<In, Bit>,
    pub data: Signal<Out, Bit>,
    blocks: Ram<6, 20>,
    head: DFF<Bits<6>>,
    tail: DFF<Bits<6>>,
    bits_left: DFF<Bits<5>>,
    running: DFF<Bit>,
    stage: DFF<Bits<2>>,
    shifter: DFF<Bits<20>>,
}

impl Logic for BlockSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail, bits_left, running, stage, shifter);
        clock!(self, clock, blocks);
        self.data.next = self.shifter.q.val().get_bit(19);
        self.blocks.write_enable.next = self.coded.valid.val();
        self.blocks.write_address.next = self.head.q.val();
        self.blocks.write_data.next = self.coded.data.val();
        self.blocks.read_enable.next = self.stage.q.val().get_bit(0);
        self.blocks.read_address.next = self.tail.q.val();
        if self.field_start.val() {
            self.head.d.next = 0.into();
        } else if self.coded.valid.val() {
            self.head.d.next = self.head.q.val() + 1;
        }

        self.stage.d.next = self.stage.q.val() << 1;
        if self.advance.val() {
            self.shifter.d.next = self.shifter.q.val() << 1;
            if self.run_start.val() {
                self.tail.d.next = 0.into();
                self.running.d.next = true;
                self.stage.d.next = 1.into();
            } else if self.bits_left.q.val().any() {
                self.bits_left.d.next = self.bits_left.q.val() - 1;
            } else if self.running.q.val() && self.tail.q.val() != self.head.q.val() {
                self.stage.d.next = 1.into();
            } else {
                self.running.d.next = false;
            }
        }
        if self.stage.q.val().get_bit(1) {
            self.shifter.d.next = self.blocks.read_data.val();
            self.bits_left.d.next = 19.into();
            self.tail.d.next = self.tail.q.val() + 1;
        }
    }
}
