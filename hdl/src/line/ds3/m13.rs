use super::m12_stages::{M12Receivers, M12Senders};
use super::{M23Deframer, M23Multiplexer};
use crate::common::RateDivider;
use crate::prelude::*;
use videotrunk_types::{ds2, ds3};

/// Both line rates are multiples of this.
const COMMON_RATE: u64 = 24_000;

/// M13 multiplexer (ANSI T1.107): 28 DS1s, each at its own rate, into a DS3.
///
/// The seven DS2s inside run at exactly 263/1864 of the DS3 rate. A DS1 may be from
/// 2300 ppm under to 1100 ppm over its nominal share, and one with no enables is sent
/// as AIS. Bit 0 of each port is DS1 number 1, and DS1s 1 to 4 make the first DS2.
///
/// Latency: about ten DS1 bits.
#[derive(LogicBlock, Default)]
pub struct M13Multiplexer {
    pub clock: Signal<In, Clock>,
    /// Sends a DS3 bit: 44.736 million times a second.
    pub enable: Signal<In, Bit>,
    /// Takes that DS1's bit.
    pub ds1_enable: Signal<In, Bits<28>>,
    /// A bit of each DS1.
    pub ds1_data: Signal<In, Bits<28>>,
    /// Sends X = 0 in that DS2.
    pub send_ds2_rai: Signal<In, Bits<7>>,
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
    /// High for a clock when that DS1's store runs over or dry.
    pub slip: Signal<Out, Bits<28>>,
    m12: M12Senders,
    m23: M23Multiplexer,
    ds2_rate: RateDivider<12, { ds2::RATE / COMMON_RATE }, { ds3::RATE / COMMON_RATE }>,
}

impl Logic for M13Multiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, m12, m23, ds2_rate);
        self.ds2_rate.enable.next = self.enable.val();
        for i in 0..7 {
            self.m12.enable[i].next = self.ds2_rate.tick.val();
        }
        self.m12.ds1_enable.next = self.ds1_enable.val();
        self.m12.ds1_data.next = self.ds1_data.val();
        self.m12.send_rai.next = self.send_ds2_rai.val();
        self.slip.next = self.m12.slip.val();
        self.m23.ds2_enable.next = self.m12.valid.val();
        self.m23.ds2_data.next = self.m12.data.val();
        self.m23.enable.next = self.enable.val();
        self.m23.x_bit.next = self.x_bit.val();
        self.m23.send_ais.next = self.send_ais.val();
        self.m23.send_idle.next = self.send_idle.val();
        self.x_taken.next = self.m23.x_taken.val();
        self.valid.next = self.m23.valid.val();
        self.data.next = self.m23.data.val();
    }
}

/// M13 demultiplexer (ANSI T1.107): a DS3 into 28 DS1s, each with a smoothed enable.
///
/// A DS1 carries AIS while the DS3 or its DS2 is out of frame. The DS1s are timed
/// straight from the DS3, in steps of 0.035 of a bit. Bit 0 of each port is tributary number 1.
///
/// Latency: about 16 DS1 bits.
#[derive(LogicBlock, Default)]
pub struct M13Demultiplexer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. It also times the DS1s, so it should be even.
    pub enable: Signal<In, Bit>,
    /// A bit of the DS3.
    pub data: Signal<In, Bit>,
    /// High for a clock with each bit of that DS1.
    pub ds1_valid: Signal<Out, Bits<28>>,
    /// Each holds until its next bit.
    pub ds1_data: Signal<Out, Bits<28>>,
    /// High for a clock for each stuff bit that is removed from that DS1.
    pub ds1_stuffed: Signal<Out, Bits<28>>,
    /// High for a clock when that DS1's store runs over or dry.
    pub slip: Signal<Out, Bits<28>>,
    /// High for a clock for each stuff bit that is removed from that DS2.
    pub ds2_stuffed: Signal<Out, Bits<7>>,
    /// Low for that DS2's OOF alarm.
    pub ds2_in_frame: Signal<Out, Bits<7>>,
    /// That DS2's remote alarm.
    pub ds2_rai: Signal<Out, Bits<7>>,
    /// High for a clock for each wrong F or M bit of that DS2.
    pub ds2_frame_error: Signal<Out, Bits<7>>,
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
    m12: M12Receivers,
}

impl Logic for M13Demultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, deframer, m12);
        self.deframer.enable.next = self.enable.val();
        self.deframer.data.next = self.data.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.idle.next = self.deframer.idle.val();
        self.rai.next = self.deframer.rai.val();
        self.f_error.next = self.deframer.f_error.val();
        self.m_error.next = self.deframer.m_error.val();
        self.p_error.next = self.deframer.p_error.val();
        self.m12.enable.next = self.enable.val();
        self.m12.in_frame.next = self.deframer.in_frame.val();
        self.m12.valid.next = self.deframer.valid.val();
        self.m12.payload.next = self.deframer.payload.val();
        self.m12.tributary.next = self.deframer.tributary.val();
        self.m12.stuffed.next = self.deframer.stuffed.val();
        self.ds1_valid.next = self.m12.ds1_valid.val();
        self.ds1_data.next = self.m12.ds1_data.val();
        self.ds1_stuffed.next = self.m12.ds1_stuffed.val();
        self.slip.next = self.m12.slip.val();
        self.ds2_stuffed.next = self.m12.ds2_stuffed.val();
        self.ds2_in_frame.next = self.m12.ds2_in_frame.val();
        self.ds2_rai.next = self.m12.ds2_rai.val();
        self.ds2_frame_error.next = self.m12.ds2_frame_error.val();
    }
}
