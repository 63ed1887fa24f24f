use super::{packet_reader::PayloadsIn, syntax::PesPacket};
use crate::prelude::*;

/// Takes the PES headers off one stream (H.222.0 section 2.4.3.6). After a gap it
/// gives nothing until the next PES packet. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct Depacketiser {
    pub clock: Signal<In, Clock>,
    /// The payload is this stream's.
    pub selected: Signal<In, Bit>,
    pub payload: PayloadsIn,
    /// The byte is the elementary stream's. The rest go with it.
    pub valid: Signal<Out, Bit>,
    pub first: Signal<Out, Bit>,
    pub has_pts: Signal<Out, Bit>,
    pub pts: Signal<Out, Bits<33>>,
    pub is_copy: Signal<Out, Bit>,
    open: DFF<Bit>,
    /// The bytes of the header so far, and its length once that is known.
    at: DFF<Bits<9>>,
    header_bytes: DFF<Bits<9>>,
    /// A length of zero means that the packet runs until the next.
    bytes_left: DFF<Bits<16>>,
    timed: DFF<Bit>,
    copy: DFF<Bit>,
    stamp: DFF<Bits<33>>,
    given: DFF<Bit>,
    began: DFF<Bits<2>>,
    pes: PesPacket<9>,
}

impl Logic for Depacketiser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, open, at, header_bytes, bytes_left, timed, copy);
        dff_setup!(self, clock, stamp, given, began);
        self.valid.next = self.given.q.val();
        self.first.next = !self.began.q.val().get_bit(1);
        self.has_pts.next = self.timed.q.val();
        self.pts.next = self.stamp.q.val();
        self.is_copy.next = self.copy.q.val();

        self.given.d.next = false;
        if self.selected.val() {
            if self.payload.unit_start.val() {
                self.open.d.next = self.payload.data.val() == 0;
                self.at.d.next = 1.into();
                self.header_bytes.d.next = self.pes.pts;
                self.began.d.next = 0.into();
            } else if self.payload.gap.val() {
                self.open.d.next = false;
            } else if self.open.q.val() {
                if self.at.q.val() > self.pes.length_low && self.bytes_left.q.val().any() {
                    self.bytes_left.d.next = self.bytes_left.q.val() - 1;
                    self.open.d.next = self.bytes_left.q.val() != 1;
                }
                if self.at.q.val() == self.header_bytes.q.val() {
                    self.given.d.next = true;
                    self.began.d.next = (self.began.q.val() << 1) | 1;
                } else {
                    self.at.d.next = self.at.q.val() + 1;
                    if self.at.q.val() < self.pes.stream_id {
                        self.open.d.next = self.payload.data.val()
                            == bit_cast::<8, 1>(self.at.q.val().get_bits::<1>(1));
                    } else if self.at.q.val() == self.pes.length_high
                        || self.at.q.val() == self.pes.length_low
                    {
                        self.bytes_left.d.next = (self.bytes_left.q.val() << 8)
                            | bit_cast::<16, 8>(self.payload.data.val());
                    } else if self.at.q.val() == self.pes.first_flags {
                        self.copy.d.next =
                            !self.payload.data.val().get_bit(self.pes.original_or_copy);
                    } else if self.at.q.val() == self.pes.second_flags {
                        self.timed.d.next = self.payload.data.val().get_bit(self.pes.pts_flag);
                    } else if self.at.q.val() == self.pes.header_data_length {
                        self.header_bytes.d.next =
                            bit_cast::<9, 8>(self.payload.data.val()) + self.pes.pts;
                    } else if self.at.q.val() == self.pes.pts + 1
                        || self.at.q.val() == self.pes.pts + 3
                    {
                        self.stamp.d.next =
                            (self.stamp.q.val() << 8) | bit_cast::<33, 8>(self.payload.data.val());
                    } else if self.at.q.val() >= self.pes.pts
                        && self.at.q.val() <= self.pes.pts_ends
                    {
                        self.stamp.d.next = (self.stamp.q.val() << 7)
                            | bit_cast::<33, 7>(self.payload.data.val().get_bits::<7>(1));
                    }
                }
            }
        }
    }
}
