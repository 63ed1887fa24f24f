use crate::common::prelude::*;

const POLYNOMIAL: u64 = 0xEDB8_8320;

/// The remainder of a frame and its own CRC, kept inverted as [`Crc32Step`] keeps it.
pub(crate) const RESIDUE: u64 = 0x2144_DF1C;

fn remainder(bit: usize) -> Constant<Bits<32>> {
    let shift = |crc: u64, _| (crc >> 1) ^ ((crc & 1) * POLYNOMIAL);
    Constant::new((0..8).fold(1 << bit, shift).into())
}

/// One byte of IEEE 802.3's CRC-32. The register is kept inverted, so that it
/// starts at zero and is sent as it stands. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Crc32Step {
    pub crc: Signal<In, Bits<32>>,
    pub data: Signal<In, Bits<8>>,
    pub next_crc: Signal<Out, Bits<32>>,
    #[default(std::array::from_fn(remainder))]
    remainders: [Constant<Bits<32>>; 8],
    feedback: Signal<Local, Bits<8>>,
    sum: Signal<Local, Bits<32>>,
    ones_shifted_in: Const<32, 0xFF00_0000>,
}

impl Logic for Crc32Step {
    #[hdl_gen]
    fn update(&mut self) {
        self.feedback.next = !self.crc.val().get_bits::<8>(0) ^ self.data.val();
        self.sum.next = (self.crc.val() >> 8) | self.ones_shifted_in.val();
        for i in 0..8 {
            if self.feedback.val().get_bit(i) {
                self.sum.next = self.sum.val() ^ self.remainders[i].val();
            }
        }
        self.next_crc.next = self.sum.val();
    }
}
