use super::{M23Announcer, M23Deframer, M23Framer};
use crate::line::multiplex::{Desynchronisers, Synchronisers, nominal_step};
use crate::prelude::*;
use videotrunk_types::{ds2, ds3};

/// M23 multiplexer (ANSI T1.107): seven DS2s, each at its own rate, into a DS3.
///
/// Stuffing carries a DS2 from 890 ppm under to 570 ppm over its nominal share of
/// the DS3. A DS2 with no enables is sent as AIS. Bit 0 of each port is DS2 number 1.
/// If that one is stuffed in eight M-frames in a row, C11 alternates, so as not to announce C-bit parity.
///
/// Latency: about eight DS2 bits.
#[derive(LogicBlock, Default)]
pub struct M23Multiplexer {
    pub clock: Signal<In, Clock>,
    /// Sends a DS3 bit: 44.736 million times a second.
    pub enable: Signal<In, Bit>,
    /// Takes that DS2's bit.
    pub ds2_enable: Signal<In, Bits<7>>,
    /// A bit of each DS2.
    pub ds2_data: Signal<In, Bits<7>>,
    /// Both X bits: 1 is normal, 0 the remote alarm.
    pub x_bit: Signal<In, Bit>,
    /// Overrides `send_idle`.
    pub send_ais: Signal<In, Bit>,
    /// Sends the idle signal.
    pub send_idle: Signal<In, Bit>,
    /// High in a clock that samples the three inputs above: the start of an M-frame.
    pub x_taken: Signal<Out, Bit>,
    /// High for a clock with each DS3 bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    /// High for a clock when that DS2's store runs over or dry.
    pub slip: Signal<Out, Bits<7>>,
    stores: Synchronisers<7>,
    framer: M23Framer,
    announcer: M23Announcer<8>,
}

impl Logic for M23Multiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stores, framer, announcer);
        self.stores.write.next = self.ds2_enable.val();
        self.stores.write_data.next = self.ds2_data.val();
        self.stores.take.next = self.framer.take.val();
        self.stores.tributary.next = self.framer.tributary.val();
        self.slip.next = self.stores.slip.val();
        self.framer.stuff.next = self.stores.stuff.val();
        self.framer.payload.next = self.stores.payload.val();
        self.framer.enable.next = self.enable.val();
        self.framer.x_bit.next = self.x_bit.val();
        self.framer.send_ais.next = self.send_ais.val();
        self.framer.send_idle.next = self.send_idle.val();
        self.x_taken.next = self.framer.x_taken.val();
        self.valid.next = self.framer.valid.val();
        self.announcer.enable.next = self.enable.val();
        self.announcer.x_taken.next = self.framer.x_taken.val();
        self.announcer.framed.next = self.framer.data.val();
        self.data.next = self.announcer.data.val();
    }
}

/// M23 demultiplexer (ANSI T1.107): a DS3 into seven DS2s, each with a smoothed enable.
///
/// Out of frame, and during AIS or idle, every DS2 carries AIS. Bit 0 of each port is DS2 number 1.
///
/// Latency: about 16 DS2 bits.
#[derive(LogicBlock, Default)]
pub struct M23Demultiplexer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. It also times the DS2s, so it should be even.
    pub enable: Signal<In, Bit>,
    /// A bit of the DS3.
    pub data: Signal<In, Bit>,
    /// High for a clock with each bit of that DS2.
    pub ds2_valid: Signal<Out, Bits<7>>,
    /// Each holds until its next bit.
    pub ds2_data: Signal<Out, Bits<7>>,
    /// High for a clock for each stuff bit that is removed.
    pub stuffed: Signal<Out, Bits<7>>,
    /// High for a clock when that DS2's store runs over or dry.
    pub slip: Signal<Out, Bits<7>>,
    /// Low for the OOF alarm. This and the rest are as in the M23 deframer.
    pub in_frame: Signal<Out, Bit>,
    /// The far end sends AIS.
    pub ais: Signal<Out, Bit>,
    /// The far end sends the idle signal.
    pub idle: Signal<Out, Bit>,
    /// The remote alarm.
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong M bit.
    pub m_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame with wrong parity.
    pub p_error: Signal<Out, Bit>,
    deframer: M23Deframer,
    stores: Desynchronisers<7, 16, { nominal_step(ds2::RATE, ds3::RATE, 15) }>,
}

impl Logic for M23Demultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, deframer, stores);
        self.deframer.enable.next = self.enable.val();
        self.deframer.data.next = self.data.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.idle.next = self.deframer.idle.val();
        self.rai.next = self.deframer.rai.val();
        self.f_error.next = self.deframer.f_error.val();
        self.m_error.next = self.deframer.m_error.val();
        self.p_error.next = self.deframer.p_error.val();
        self.stores.pace.next = self.enable.val();
        self.stores.alarm.next = !self.in_frame.val() | self.ais.val() | self.idle.val();
        self.stores.payload.valid.next = self.deframer.valid.val() && !self.deframer.stuffed.val();
        self.stores.payload.tributary.next = self.deframer.tributary.val();
        self.stores.payload.data.next = self.deframer.payload.val();
        self.ds2_valid.next = self.stores.valid.val();
        self.ds2_data.next = self.stores.data.val();
        self.slip.next = self.stores.slip.val();
        self.stuffed.next = 0.into();
        if self.deframer.valid.val() && self.deframer.stuffed.val() {
            self.stuffed.next = bits::<7>(1) << self.deframer.tributary.val();
        }
    }
}
