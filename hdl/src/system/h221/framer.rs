use super::bas::{Code, is_allocation, parity, shuffled};
use super::{
    FRAME_WORD, Frame, MULTIFRAME_WORD, MultiframeBit, NEUTRAL, crc::Crc4, layout::Layout,
};
use crate::prelude::*;

/// Framer for one videophone channel (draft H.221 of 1988), at any bit rate.
///
/// It starts at a multiframe, in the neutral allocation. `bas` is sampled at `boundary` and sent
/// in that sub-multiframe. If it is an allocation, it is in force from the next. An unframed mode
/// lasts until `bas` changes. Then 40 neutral sub-multiframes let the far end find the frame.
///
/// Latency: none. `data` is the bit that the next `enable` sends.
#[derive(LogicBlock, SmartDefault)]
pub struct H221Framer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// The attribute in the top three bits, and the value in the other five.
    pub bas: Signal<In, Bits<8>>,
    /// Bits of an octet that low-rate speech takes: 1 to 4.
    pub speech_bits: Signal<In, Bits<3>>,
    /// L3 to L1: 1 for the first channel of a call.
    pub channel_number: Signal<In, Bits<3>>,
    /// The receiver at this end is out of multiframe alignment.
    pub a_bit: Signal<In, Bit>,
    /// The last block that it received failed its CRC.
    pub e_bit: Signal<In, Bit>,
    /// The terminal equipment alarm.
    pub tea: Signal<In, Bit>,
    /// Sends ones in place of the CRC-4, and 0 for E.
    pub no_crc: Signal<In, Bit>,
    /// Who owns the next bit: 0 nobody, 1 video, 2 low-rate speech, 3 G.711 or G.722, 4 data at
    /// 56 or 64 kbit/s, 5 low-speed data, 6 the application channel, 7 C&I.
    pub stream: Signal<Out, Bits<3>>,
    /// That stream's bit.
    pub payload: Signal<In, Bit>,
    /// The bit that `enable` sends.
    pub data: Signal<Out, Bit>,
    /// The next bit starts a sub-multiframe.
    pub boundary: Signal<Out, Bit>,
    /// The code that this sub-multiframe sends, from its second bit.
    pub announced: Signal<Out, Bits<8>>,
    layout: Layout,
    crc: Crc4,
    #[default(Rom::new(is_allocation))]
    allocations: Rom<8, Bit>,
    #[default(Rom::of(shuffled))]
    order: Rom<8, Bits<8>>,
    #[default(Rom::of(parity))]
    parities: Rom<8, Bits<8>>,
    neutral: Const<8, NEUTRAL>,
    frame_word: Const<16, { FRAME_WORD << 8 }>,
    /// With N5, which says that the multiframes are numbered.
    multiframe_word: Const<16, { MULTIFRAME_WORD << 4 | 0x80 }>,
    at: Frame,
    m: MultiframeBit,
    code: Code,
    column: DFF<Bits<3>>,
    row: DFF<Bits<7>>,
    /// The multiframe, and the frame in it.
    frame: DFF<Bits<8>>,
    sending: DFF<Bits<8>>,
    in_force: DFF<Bits<8>>,
    /// Sub-multiframes of the way back that are still to announce nothing.
    returning: DFF<Bits<6>>,
    allocation: Signal<Local, Bits<8>>,
    leaves: Signal<Local, Bit>,
    odd: Signal<Local, Bit>,
    number: Signal<Local, Bits<4>>,
    m_bits: Signal<Local, Bits<16>>,
    check: Signal<Local, Bits<4>>,
    reports: Signal<Local, Bit>,
    service: Signal<Local, Bits<16>>,
    weight: Signal<Local, Bits<4>>,
}

impl Logic for H221Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, column, row, frame, sending, in_force);
        dff_setup!(self, clock, returning);
        clock!(self, clock, crc);
        self.odd.next = self.frame.q.val().get_bit(0);
        self.boundary.next = self.column.q.val() == 0 && self.row.q.val() == 0 && !self.odd.val();
        self.announced.next = self.sending.q.val();
        self.allocation.next = self.in_force.q.val() ^ self.neutral.val();
        self.leaves.next = self.boundary.val()
            && self.allocation.val().get_bits::<6>(2) == self.code.unframed
            && self.bas.val() != self.allocation.val();
        if self.leaves.val() {
            self.allocation.next = self.neutral.val();
        }
        self.layout.allocation.next = self.allocation.val();
        self.layout.speech_bits.next = self.speech_bits.val();
        self.layout.column.next = self.column.q.val();
        self.layout.row.next = self.row.q.val();
        self.stream.next = self.layout.stream.val();

        // The multiframes are numbered downwards.
        self.number.next = !self.frame.q.val().get_bits::<4>(4) + 1;
        self.m_bits.next = self
            .multiframe_word
            .val()
            .replace_bit(self.m.n1, self.number.val().get_bit(0))
            .replace_bit(self.m.n2, self.number.val().get_bit(1))
            .replace_bit(self.m.n3, self.number.val().get_bit(2))
            .replace_bit(self.m.n4, self.number.val().get_bit(3))
            .replace_bit(self.m.l1, self.channel_number.val().get_bit(0))
            .replace_bit(self.m.l2, self.channel_number.val().get_bit(1))
            .replace_bit(self.m.l3, self.channel_number.val().get_bit(2))
            .replace_bit(self.m.tea, self.tea.val());
        self.check.next = self.crc.remainder.val();
        if self.no_crc.val() {
            self.check.next = 15.into();
        }
        self.reports.next = self.e_bit.val() && !self.no_crc.val();
        self.allocations.address.next = self.sending.q.val();
        self.order.address.next = self.sending.q.val();
        self.parities.address.next = self.sending.q.val();
        self.service.next = self.frame_word.val() | bit_cast::<16, 8>(self.order.data.val());
        if self.odd.val() {
            // Bits 2 to 4 are 1, A and E, and bits 5 to 8 are C1 to C4.
            self.service.next = ((bit_cast::<16, 4>(self.check.val()) << 8)
                | bit_cast::<16, 8>(self.parities.data.val())
                | 0x4000)
                .replace_bit(13, self.a_bit.val())
                .replace_bit(12, self.reports.val());
        }
        self.weight.next = !self.frame.q.val().get_bits::<4>(0);
        self.service.next = self
            .service
            .val()
            .replace_bit(15, self.m_bits.val().get_bit(self.weight.val().index()));
        self.weight.next = !self.row.q.val().get_bits::<4>(0);
        self.data.next = self.payload.val() | (self.layout.stream.val() == 0);
        if self.layout.is_service.val() {
            self.data.next = self.service.val().get_bit(self.weight.val().index());
        }
        self.crc.enable.next = self.enable.val();
        self.crc.data.next = self.data.val();
        self.crc.column.next = self.column.q.val();
        self.crc.row.next = self.row.q.val();
        self.crc.odd.next = self.odd.val();

        if self.enable.val() {
            self.column.d.next = self.column.q.val() + 1;
            if self.column.q.val() == self.at.bit_8 {
                self.row.d.next = self.row.q.val() + 1;
                if self.row.q.val() == self.at.last_row {
                    self.row.d.next = 0.into();
                    self.frame.d.next = self.frame.q.val() + 1;
                    if self.odd.val() && self.allocations.data.val() {
                        self.in_force.d.next = self.sending.q.val() ^ self.neutral.val();
                    }
                }
            }
            if self.leaves.val() {
                self.in_force.d.next = 0.into();
                self.sending.d.next = self.neutral.val();
                self.returning.d.next = 38.into();
            } else if self.boundary.val() {
                if self.returning.q.val().any() {
                    self.returning.d.next = self.returning.q.val() - 1;
                } else {
                    self.sending.d.next = self.bas.val();
                }
            }
        }
    }
}
