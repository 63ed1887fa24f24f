use super::syntax::PesPacket;
use crate::prelude::*;

/// What goes with each byte of an elementary stream into its PES packet's header.
#[derive(LogicInterface, Default)]
pub(super) struct Unit {
    pub stream_id: Signal<In, Bits<8>>,
    /// The byte starts an access unit, which has these two times.
    pub starts: Signal<In, Bit>,
    pub pts: Signal<In, Bits<33>>,
    pub dts: Signal<In, Bits<33>>,
    pub is_copy: Signal<In, Bit>,
}

/// Writes the header of one PES packet (H.222.0 2.4.3.6) while it notes the first times of the
/// next. It has `STAMPS` bytes of times or stuffing. Latency: `data` is ready a clock after `take`.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct PesHeader<const STAMPS: u64> {
    pub clock: Signal<In, Clock>,
    /// A byte joins the packet that is filling.
    pub fill: Signal<In, Bit>,
    pub unit: Unit,
    /// That packet is the next to leave, and from the next clock has `packet_bytes`.
    pub load: Signal<In, Bit>,
    pub packet_bytes: Signal<In, Bits<13>>,
    /// The bytes of the header that are still to be taken.
    pub left: Signal<Out, Bits<5>>,
    pub take: Signal<In, Bit>,
    pub data: Signal<Out, Bits<8>>,
    fill_timed: DFF<Bit>,
    fill_copy: DFF<Bit>,
    fill_pts: DFF<Bits<33>>,
    fill_dts: DFF<Bits<33>>,
    header_left: DFF<Bits<5>>,
    timed: DFF<Bit>,
    reordered: DFF<Bit>,
    copy: DFF<Bit>,
    stamp: DFF<Bits<33>>,
    second_stamp: DFF<Bits<33>>,
    header_byte: DFF<Bits<8>>,
    length: Signal<Local, Bits<16>>,
    at: Signal<Local, Bits<5>>,
    prefix: Signal<Local, Bits<8>>,
    original: Signal<Local, Bit>,
    stamps: Const<8, STAMPS>,
    #[default(Constant::new(bits(9 + STAMPS)))]
    header_bytes: Constant<Bits<5>>,
    pes: PesPacket<5>,
}

impl<const STAMPS: u64> Logic for PesHeader<STAMPS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fill_timed, fill_copy, fill_pts, fill_dts);
        dff_setup!(self, clock, header_left, timed, reordered, copy, stamp);
        dff_setup!(self, clock, second_stamp, header_byte);
        self.left.next = self.header_left.q.val();
        self.data.next = self.header_byte.q.val();
        if self.load.val() {
            self.fill_timed.d.next = false;
            self.header_left.d.next = self.header_bytes.val();
            self.timed.d.next = self.fill_timed.q.val();
            self.reordered.d.next =
                self.fill_timed.q.val() && self.fill_pts.q.val() != self.fill_dts.q.val();
            self.copy.d.next = self.fill_copy.q.val();
            self.stamp.d.next = self.fill_pts.q.val();
            self.second_stamp.d.next = self.fill_dts.q.val();
        }
        if self.fill.val() {
            self.fill_copy.d.next = self.unit.is_copy.val();
            if self.unit.starts.val() && !self.fill_timed.q.val() {
                self.fill_timed.d.next = true;
                self.fill_pts.d.next = self.unit.pts.val();
                self.fill_dts.d.next = self.unit.dts.val();
            }
        }

        self.length.next =
            bit_cast::<16, 13>(self.packet_bytes.val()) + bit_cast::<16, 8>(self.stamps.val()) + 3;
        self.at.next = self.header_bytes.val() - self.header_left.q.val();
        self.original.next = !self.copy.q.val();
        // The four bits before a time stamp, and its marker bit.
        if self.at.val() == self.pes.dts {
            self.prefix.next = 0x11.into();
        } else if self.reordered.q.val() {
            self.prefix.next = 0x31.into();
        } else {
            self.prefix.next = 0x21.into();
        }
        if self.take.val() && self.header_left.q.val().any() {
            self.header_left.d.next = self.header_left.q.val() - 1;
            if self.at.val() == 0 || self.at.val() == 1 {
                self.header_byte.d.next = 0.into();
            } else if self.at.val() == self.pes.start_code_ends {
                self.header_byte.d.next = 1.into();
            } else if self.at.val() == self.pes.stream_id {
                self.header_byte.d.next = self.unit.stream_id.val();
            } else if self.at.val() == self.pes.length_high {
                self.header_byte.d.next = self.length.val().get_bits::<8>(8);
            } else if self.at.val() == self.pes.length_low {
                self.header_byte.d.next = self.length.val().get_bits::<8>(0);
            } else if self.at.val() == self.pes.first_flags {
                self.header_byte.d.next =
                    bits::<8>(0x80).replace_bit(self.pes.original_or_copy, self.original.val());
            } else if self.at.val() == self.pes.second_flags {
                self.header_byte.d.next = bits::<8>(0)
                    .replace_bit(self.pes.pts_flag, self.timed.q.val())
                    .replace_bit(self.pes.dts_flag, self.reordered.q.val());
            } else if self.at.val() == self.pes.header_data_length {
                self.header_byte.d.next = self.stamps.val();
            } else {
                if !self.timed.q.val() || (self.at.val() >= self.pes.dts && !self.reordered.q.val())
                {
                    self.header_byte.d.next = 0xFF.into();
                } else if self.at.val() == self.pes.pts || self.at.val() == self.pes.dts {
                    self.header_byte.d.next = self.prefix.val()
                        | (bit_cast::<8, 3>(self.stamp.q.val().get_bits::<3>(30)) << 1);
                    self.stamp.d.next = self.stamp.q.val() << 3;
                } else if self.at.val().get_bit(0) ^ (self.at.val() > self.pes.dts) {
                    // A stamp's third and fifth bytes end in a marker bit.
                    self.header_byte.d.next = self.stamp.q.val().get_bits::<8>(25) | 1;
                    self.stamp.d.next = self.stamp.q.val() << 7;
                } else {
                    self.header_byte.d.next = self.stamp.q.val().get_bits::<8>(25);
                    self.stamp.d.next = self.stamp.q.val() << 8;
                }
                if self.at.val() == self.pes.pts_ends {
                    self.stamp.d.next = self.second_stamp.q.val();
                }
            }
        }
    }
}
