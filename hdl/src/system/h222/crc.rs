use crate::prelude::*;

const POLYNOMIAL: u64 = 0x04C1_1DB7;

fn remainder(bit: usize) -> Constant<Bits<32>> {
    let shift = |crc: u64, _| (crc << 1 & 0xFFFF_FFFF) ^ ((crc >> 31) * POLYNOMIAL);
    Constant::new((0..8).fold(1 << (24 + bit), shift).into())
}

/// The CRC-32 of a section (H.222.0 annex A), a byte at a time. After a whole
/// section, its CRC included, it is zero. Latency: one clock.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct SectionCrc {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub crc: Signal<Out, Bits<32>>,
    inverted: DFF<Bits<32>>,
    #[default(std::array::from_fn(remainder))]
    remainders: [Constant<Bits<32>>; 8],
    feedback: Signal<Local, Bits<8>>,
    sum: Signal<Local, Bits<32>>,
}

impl Logic for SectionCrc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, inverted);
        self.crc.next = !self.inverted.q.val();
        self.feedback.next = self.crc.val().get_bits::<8>(24) ^ self.data.val();
        self.sum.next = self.crc.val() << 8;
        for i in 0..8 {
            if self.feedback.val().get_bit(i) {
                self.sum.next = self.sum.val() ^ self.remainders[i].val();
            }
        }
        if self.restart.val() {
            self.inverted.d.next = 0.into();
        } else if self.valid.val() {
            self.inverted.d.next = !self.sum.val();
        }
    }
}
