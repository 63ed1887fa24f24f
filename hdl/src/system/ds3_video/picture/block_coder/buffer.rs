use crate::prelude::*;

/// Gathers errors into blocks of nine, and holds each while the next fills.
///
/// Latency: `starting` begins two clocks after a block's last error, and `size` a clock after
/// `read`.
#[derive(LogicBlock, Default)]
pub(super) struct BlockBuffer {
    pub clock: Signal<In, Clock>,
    pub align: Signal<In, Bit>,
    pub errors: FlowIn<Bits<10>>,
    /// One-hot: the clocks since a block was complete.
    pub starting: Signal<Out, Bits<3>>,
    /// As `starting` begins: the largest size in the block.
    pub largest: Signal<Out, Bits<9>>,
    pub read: Signal<In, Bit>,
    pub cursor: Signal<In, Bits<4>>,
    pub size: Signal<Out, Bits<9>>,
    pub is_negative: Signal<Out, Bit>,
    /// Two blocks of sign and magnitude: one filling, one being coded.
    memory: Ram<5, 10>,
    arrived: DFF<Bit>,
    magnitude: DFF<Bits<9>>,
    negative: DFF<Bit>,
    filled: DFF<Bits<4>>,
    bank: DFF<Bit>,
    running_largest: DFF<Bits<9>>,
    since_whole: DFF<Bits<3>>,
    opposite: Signal<Local, Bits<10>>,
}

impl Logic for BlockBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, since_whole, arrived, magnitude, negative);
        dff_setup!(self, clock, filled, bank, running_largest);
        clock!(self, clock, memory);
        self.opposite.next = !self.errors.data.val() + 1;
        self.arrived.d.next = self.errors.valid.val();
        if self.errors.valid.val() {
            self.negative.d.next = self.errors.data.val().get_bit(9);
            if self.errors.data.val().get_bit(9) {
                self.magnitude.d.next = self.opposite.val().get_bits::<9>(0);
            } else {
                self.magnitude.d.next = self.errors.data.val().get_bits::<9>(0);
            }
        }
        self.memory.write_enable.next = self.arrived.q.val();
        self.memory.write_address.next = (bit_cast::<5, 1>(self.bank.q.val().into()) << 4)
            | bit_cast::<5, 4>(self.filled.q.val());
        self.memory.write_data.next = (bit_cast::<10, 1>(self.negative.q.val().into()) << 9)
            | bit_cast::<10, 9>(self.magnitude.q.val());
        self.starting.next = self.since_whole.q.val();
        self.since_whole.d.next = self.since_whole.q.val() << 1;
        if self.align.val() {
            self.filled.d.next = 0.into();
        } else if self.arrived.q.val() {
            if self.filled.q.val() == 0 || self.magnitude.q.val() > self.running_largest.q.val() {
                self.running_largest.d.next = self.magnitude.q.val();
            }
            self.filled.d.next = self.filled.q.val() + 1;
            if self.filled.q.val() == 8 {
                self.filled.d.next = 0.into();
                self.bank.d.next = !self.bank.q.val();
                self.since_whole.d.next = 1.into();
            }
        }

        self.largest.next = self.running_largest.q.val();
        self.memory.read_enable.next = self.read.val();
        self.memory.read_address.next = ((bit_cast::<5, 1>(self.bank.q.val().into()) << 4)
            | bit_cast::<5, 4>(self.cursor.val()))
            ^ 16;
        self.size.next = self.memory.read_data.val().get_bits::<9>(0);
        self.is_negative.next = self.memory.read_data.val().get_bit(9);
    }
}
