use super::{DLE, ETX, STX, crc::Crc16};
use crate::prelude::*;

/// X-bit packet deframer (BellSouth DS3 video, section 7.2): DLE framing and CRC-16.
///
/// It hunts bit by bit for DLE STX. Every packet ends in `good` or `bad`, and its bytes
/// must be dropped unless that is `good`. A packet is bad for a wrong CRC, a stray DLE,
/// a new DLE STX, or a payload that is empty or over 256 bytes.
///
/// Latency: two bytes and a clock for `data`, and a clock after ETX for the verdict.
#[derive(LogicBlock, Default)]
pub struct XbitDeframer {
    pub clock: Signal<In, Clock>,
    /// Takes `x_bit`.
    pub x_valid: Signal<In, Bit>,
    /// An M-frame's X bit.
    pub x_bit: Signal<In, Bit>,
    /// High for a clock with each payload byte.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: the byte.
    pub data: Signal<Out, Bits<8>>,
    /// The place of that byte in the payload. With `good`, the place of the last.
    pub index: Signal<Out, Bits<8>>,
    /// High for a clock when a packet ends well.
    pub good: Signal<Out, Bit>,
    /// High for a clock when one does not.
    pub bad: Signal<Out, Bit>,
    crc: Crc16,
    dle: Const<8, DLE>,
    stx: Const<8, STX>,
    etx: Const<8, ETX>,
    opening: Const<16, { STX << 8 | DLE }>,
    /// The last 15 bits, with the newest at the top.
    recent: DFF<Bits<15>>,
    in_packet: DFF<Bit>,
    place: DFF<Bits<3>>,
    escaped: DFF<Bit>,
    /// The last two bytes, which are the CRC if the packet ends here. The newer is on top.
    held: DFF<Bits<16>>,
    count: DFF<Bits<9>>,
    octet: DFF<Bits<8>>,
    octet_index: DFF<Bits<8>>,
    /// `octet` enters the CRC while the next byte comes in.
    feeding: DFF<Bit>,
    ready: DFF<Bit>,
    ended_well: DFF<Bit>,
    ended_badly: DFF<Bit>,
    window: Signal<Local, Bits<16>>,
    newest: Signal<Local, Bits<8>>,
}

impl Logic for XbitDeframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, recent, in_packet, place, escaped, held, count);
        dff_setup!(self, clock, octet, octet_index, feeding, ready, ended_well);
        dff_setup!(self, clock, ended_badly);
        clock!(self, clock, crc);
        self.valid.next = self.ready.q.val();
        self.data.next = self.octet.q.val();
        self.index.next = self.octet_index.q.val();
        self.good.next = self.ended_well.q.val();
        self.bad.next = self.ended_badly.q.val();

        self.window.next =
            bit_cast::<16, 15>(self.recent.q.val()).replace_bit(15, self.x_bit.val());
        self.newest.next = self.window.val().get_bits::<8>(8);
        self.crc.restart.next = self.x_valid.val() && self.count.q.val() == 0;
        self.crc.enable.next = self.x_valid.val() && self.feeding.q.val();
        self.crc.data.next = self.octet.q.val().get_bit(self.place.q.val().index());

        self.ready.d.next = false;
        self.ended_well.d.next = false;
        self.ended_badly.d.next = false;
        if self.x_valid.val() {
            self.recent.d.next = self.window.val().get_bits::<15>(1);
            self.place.d.next = self.place.q.val() + 1;
            if !self.in_packet.q.val() {
                self.in_packet.d.next = self.window.val() == self.opening.val();
                self.place.d.next = 0.into();
                self.count.d.next = 0.into();
            } else if self.place.q.val().all() {
                self.feeding.d.next = false;
                self.escaped.d.next = false;
                if self.escaped.q.val() != (self.newest.val() == self.dle.val()) {
                    if !self.escaped.q.val() {
                        self.escaped.d.next = true;
                    } else if self.newest.val() == self.etx.val()
                        && self.count.q.val() > 2
                        && self.crc.check.val() == self.held.q.val()
                    {
                        self.ended_well.d.next = true;
                        self.in_packet.d.next = false;
                    } else {
                        self.ended_badly.d.next = true;
                        self.in_packet.d.next = self.newest.val() == self.stx.val();
                        self.count.d.next = 0.into();
                    }
                } else if self.count.q.val() == 258 {
                    self.ended_badly.d.next = true;
                    self.in_packet.d.next = false;
                } else {
                    self.held.d.next =
                        (self.held.q.val() >> 8) | (bit_cast::<16, 8>(self.newest.val()) << 8);
                    self.count.d.next = self.count.q.val() + 1;
                    if self.count.q.val() >= 2 {
                        self.octet.d.next = self.held.q.val().get_bits::<8>(0);
                        self.octet_index.d.next = self.count.q.val().get_bits::<8>(0) - 2;
                        self.feeding.d.next = true;
                        self.ready.d.next = true;
                    }
                }
            }
        }
    }
}
