use super::{CODER_UNIT, DECODER_UNIT, LOOPBACK, XbitFramer};
use crate::prelude::*;

/// X-bit channel sender (BellSouth DS3 video, section 7.3): the loopback request and both databases.
///
/// It repeats four packets: the request, the coder's database as unit CO01, the request,
/// and the decoder's as DE01. A database has 256 points, in sections that start at 0, 32,
/// 160 and 232. Each port holds a section's named points, first in bit 0, and the rest are 0.
///
/// Latency: under 55 ms for the request, and under 150 ms for a point.
#[derive(LogicBlock, SmartDefault)]
pub struct XbitSender {
    pub clock: Signal<In, Clock>,
    /// The DS3 framer has taken `x_bit`.
    pub x_taken: Signal<In, Bit>,
    /// When low, no new packet starts, and `x_bit` rests at 1.
    pub on: Signal<In, Bit>,
    /// Asks the far end to loop picture and sound.
    pub loopback_request: Signal<In, Bit>,
    /// From Audio_failure.
    pub coder_failures: Signal<In, Bits<16>>,
    /// From Loopback_sense.
    pub coder_status: Signal<In, Bits<32>>,
    /// From Digital_analog_control.
    pub coder_controls: Signal<In, Bits<16>>,
    /// From Unit_fail.
    pub coder_alarms: Signal<In, Bits<16>>,
    /// From Audio_chip_failure.
    pub decoder_failures: Signal<In, Bits<16>>,
    /// From Loopback_enable.
    pub decoder_status: Signal<In, Bits<32>>,
    /// From Loopback_control.
    pub decoder_controls: Signal<In, Bits<16>>,
    /// From Unit_fail_alarm.
    pub decoder_alarms: Signal<In, Bits<16>>,
    /// The X bit of the next M-frame.
    pub x_bit: Signal<Out, Bit>,
    framer: XbitFramer,
    #[default(Rom::of(|at| [CODER_UNIT, DECODER_UNIT].as_flattened()[at as usize].into()))]
    units: Rom<3, Bits<8>>,
    loopback: Const<8, LOOPBACK>,
    /// Odd for a database, and 3 for the decoder's.
    packet: DFF<Bits<2>>,
    index: DFF<Bits<6>>,
    failures: Signal<Local, Bits<16>>,
    status: Signal<Local, Bits<32>>,
    controls: Signal<Local, Bits<16>>,
    alarms: Signal<Local, Bits<16>>,
}

impl Logic for XbitSender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, packet, index);
        clock!(self, clock, framer);
        self.framer.x_taken.next = self.x_taken.val();
        self.framer.valid.next = self.on.val();
        self.x_bit.next = self.framer.x_bit.val();

        if self.packet.q.val().get_bit(1) {
            self.failures.next = self.decoder_failures.val();
            self.status.next = self.decoder_status.val();
            self.controls.next = self.decoder_controls.val();
            self.alarms.next = self.decoder_alarms.val();
        } else {
            self.failures.next = self.coder_failures.val();
            self.status.next = self.coder_status.val();
            self.controls.next = self.coder_controls.val();
            self.alarms.next = self.coder_alarms.val();
        }
        self.units.address.next = self
            .index
            .q
            .val()
            .get_bits::<3>(0)
            .replace_bit(2, self.packet.q.val().get_bit(1));

        if !self.packet.q.val().get_bit(0) {
            self.framer.last.next = self.index.q.val().get_bit(0);
            self.framer.data.next = self.loopback.val();
            if self.index.q.val().get_bit(0) {
                self.framer.data.next = bit_cast::<8, 1>(self.loopback_request.val().into());
            }
        } else {
            self.framer.last.next = self.index.q.val() == 35;
            // Point p is in byte 4 + p / 8.
            match self.index.q.val().index() {
                4 => self.framer.data.next = self.failures.val().get_bits::<8>(0),
                5 => self.framer.data.next = self.failures.val().get_bits::<8>(8),
                8 => self.framer.data.next = self.status.val().get_bits::<8>(0),
                9 => self.framer.data.next = self.status.val().get_bits::<8>(8),
                10 => self.framer.data.next = self.status.val().get_bits::<8>(16),
                11 => self.framer.data.next = self.status.val().get_bits::<8>(24),
                24 => self.framer.data.next = self.controls.val().get_bits::<8>(0),
                25 => self.framer.data.next = self.controls.val().get_bits::<8>(8),
                33 => self.framer.data.next = self.alarms.val().get_bits::<8>(0),
                34 => self.framer.data.next = self.alarms.val().get_bits::<8>(8),
                _ => self.framer.data.next = 0.into(),
            }
            if self.index.q.val() < 4 {
                self.framer.data.next = self.units.data.val();
            }
        }

        if self.framer.ready.val() {
            self.index.d.next = self.index.q.val() + 1;
            if self.framer.last.val() {
                self.index.d.next = 0.into();
                self.packet.d.next = self.packet.q.val() + 1;
            }
        }
    }
}
