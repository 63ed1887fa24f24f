use super::{DECODER_UNIT, LOOPBACK, XbitDeframer};
use crate::common::EventCounter;
use crate::prelude::*;

/// X-bit channel receiver (BellSouth DS3 video, section 7.3): the loopback request and both databases.
///
/// It keeps the far end's last good databases. One whose unit name starts with D is the
/// decoder's, and any other the coder's. A bad packet is counted and changes nothing.
///
/// Latency: two clocks after a packet's last bit, and one from `address` to `points`.
#[derive(LogicBlock, Default)]
pub struct XbitReceiver {
    pub clock: Signal<In, Clock>,
    /// Takes `x_bit`.
    pub x_valid: Signal<In, Bit>,
    /// An M-frame's X bit.
    pub x_bit: Signal<In, Bit>,
    /// When low, the channel is ignored, and the request and the databases are forgotten.
    pub on: Signal<In, Bit>,
    /// Restarts the counters.
    pub clear: Signal<In, Bit>,
    /// A byte of the coder's database (0 to 31) or of the decoder's (32 to 63).
    pub address: Signal<In, Bits<6>>,
    /// Its eight points, first in bit 0.
    pub points: Signal<Out, Bits<8>>,
    /// Bit 0: a coder's database has come. Bit 1: a decoder's has.
    pub known: Signal<Out, Bits<2>>,
    /// The far end's last request.
    pub loopback: Signal<Out, Bit>,
    /// How many packets have arrived whole.
    pub good_packets: Signal<Out, Bits<16>>,
    /// How many have arrived damaged.
    pub bad_packets: Signal<Out, Bits<16>>,
    deframer: XbitDeframer,
    /// Two copies of each database: one to read, and one that fills until its CRC is known.
    databases: Ram<7, 8>,
    good_count: EventCounter<16>,
    bad_count: EventCounter<16>,
    loopback_byte: Const<8, LOOPBACK>,
    decoder_letter: Const<8, { DECODER_UNIT[0] as u64 }>,
    /// For each database, the copy to read.
    shown: DFF<Bits<2>>,
    received: DFF<Bits<2>>,
    is_request: DFF<Bit>,
    is_decoder: DFF<Bit>,
    looping: DFF<Bit>,
    unit: Signal<Local, Bits<2>>,
    hidden: Signal<Local, Bit>,
    offset: Signal<Local, Bits<5>>,
}

impl Logic for XbitReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shown, received, is_request, is_decoder);
        dff_setup!(self, clock, looping);
        clock!(self, clock, deframer, databases, good_count, bad_count);
        self.deframer.x_valid.next = self.x_valid.val() && self.on.val();
        self.deframer.x_bit.next = self.x_bit.val();
        self.good_count.pulse.next = self.deframer.good.val();
        self.good_count.clear.next = self.clear.val();
        self.bad_count.pulse.next = self.deframer.bad.val();
        self.bad_count.clear.next = self.clear.val();
        self.good_packets.next = self.good_count.count.val();
        self.bad_packets.next = self.bad_count.count.val();
        self.known.next = self.received.q.val();
        self.loopback.next = self.looping.q.val();

        self.unit.next = 0b01.into();
        if self.is_decoder.q.val() {
            self.unit.next = 0b10.into();
        }
        self.hidden.next = (self.shown.q.val() & self.unit.val()) == 0;
        self.offset.next = self.deframer.index.val().get_bits::<5>(0) - 4;
        self.databases.write_enable.next =
            self.deframer.valid.val() && self.deframer.index.val() >= 4;
        self.databases.write_address.next = bit_cast::<7, 5>(self.offset.val())
            .replace_bit(5, self.is_decoder.q.val())
            .replace_bit(6, self.hidden.val());
        self.databases.write_data.next = self.deframer.data.val();
        self.databases.read_enable.next = true;
        self.databases.read_address.next = bit_cast::<7, 6>(self.address.val()).replace_bit(
            6,
            self.shown
                .q
                .val()
                .get_bit(self.address.val().get_bits::<1>(5).index()),
        );
        self.points.next = self.databases.read_data.val();

        if self.deframer.valid.val() && self.deframer.index.val() == 0 {
            self.is_request.d.next = self.deframer.data.val() == self.loopback_byte.val();
            self.is_decoder.d.next = self.deframer.data.val() == self.decoder_letter.val();
        }
        if !self.on.val() {
            self.looping.d.next = false;
            self.received.d.next = 0.into();
        } else if self.deframer.good.val() {
            if self.is_request.q.val() && self.deframer.index.val() == 1 {
                self.looping.d.next = self.deframer.data.val().get_bit(0);
            } else if !self.is_request.q.val() && self.deframer.index.val() == 35 {
                self.shown.d.next = self.shown.q.val() ^ self.unit.val();
                self.received.d.next = self.received.q.val() | self.unit.val();
            }
        }
    }
}
