use super::{M12Deframer, framer::M12Framer};
use crate::line::multiplex::{Desynchronisers, PayloadOut, Synchronisers, nominal_step};
use crate::prelude::*;
use videotrunk_types::{ds1, ds2};

/// M12 multiplexer (ANSI T1.107): four DS1s, each at its own rate, into a DS2.
///
/// Stuffing carries a DS1 from 2300 ppm under to 1100 ppm over its nominal share of
/// the DS2. A DS1 with no enables is sent as AIS. Bit 0 of each port is DS1 number 1.
///
/// Latency: about eight DS1 bits.
#[derive(LogicBlock, Default)]
pub struct M12Multiplexer {
    pub clock: Signal<In, Clock>,
    /// Sends a DS2 bit: 6.312 million times a second.
    pub enable: Signal<In, Bit>,
    /// Takes that DS1's bit.
    pub ds1_enable: Signal<In, Bits<4>>,
    /// A bit of each DS1.
    pub ds1_data: Signal<In, Bits<4>>,
    /// Sends X = 0.
    pub send_rai: Signal<In, Bit>,
    /// High for a clock with each DS2 bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    /// High for a clock when that DS1's store runs over or dry.
    pub slip: Signal<Out, Bits<4>>,
    stores: Synchronisers<4>,
    framer: M12Framer,
}

impl Logic for M12Multiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, stores, framer);
        self.stores.write.next = self.ds1_enable.val();
        self.stores.write_data.next = self.ds1_data.val();
        self.stores.take.next = self.framer.take.val();
        self.stores.tributary.next = self.framer.tributary.val();
        self.framer.enable.next = self.enable.val();
        self.framer.stuff.next = self.stores.stuff.val();
        self.framer.payload.next = self.stores.payload.val();
        self.framer.x_bit.next = !self.send_rai.val();
        self.valid.next = self.framer.valid.val();
        self.data.next = self.framer.data.val();
        self.slip.next = self.stores.slip.val();
    }
}

/// M12 demultiplexer (ANSI T1.107): a DS2 into four DS1s, each with a smoothed enable.
///
/// It frames within 1.5 ms, and loses the frame when 2 of 4 F bits or 2 of 4 M bits are
/// wrong. Out of frame, every DS1 carries AIS. Bit 0 of each port is DS1 number 1.
///
/// Latency: about 16 DS1 bits.
#[derive(LogicBlock, Default)]
pub struct M12Demultiplexer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. It also times the DS1s, so it should be even.
    pub enable: Signal<In, Bit>,
    /// A bit of the DS2.
    pub data: Signal<In, Bit>,
    /// High for a clock with each bit of that DS1.
    pub ds1_valid: Signal<Out, Bits<4>>,
    /// Each holds until its next bit.
    pub ds1_data: Signal<Out, Bits<4>>,
    /// High for a clock for each stuff bit that is removed.
    pub stuffed: Signal<Out, Bits<4>>,
    /// High for a clock when that DS1's store runs over or dry.
    pub slip: Signal<Out, Bits<4>>,
    /// Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// Remote alarm: set by X = 0 in four M-frames in a row, and cleared by X = 1 in four.
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each wrong F or M bit.
    pub frame_error: Signal<Out, Bit>,
    deframer: M12Deframer,
    stores: Desynchronisers<4, 15, { nominal_step(ds1::RATE, ds2::RATE, 14) }>,
}

impl Logic for M12Demultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, deframer, stores);
        self.deframer.enable.next = self.enable.val();
        self.deframer.data.next = self.data.val();
        self.stores.pace.next = self.enable.val();
        self.stores.alarm.next = !self.deframer.in_frame.val();
        PayloadOut::join(&mut self.deframer.payload, &mut self.stores.payload);
        self.ds1_valid.next = self.stores.valid.val();
        self.ds1_data.next = self.stores.data.val();
        self.slip.next = self.stores.slip.val();
        self.stuffed.next = self.deframer.stuffed.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.rai.next = self.deframer.rai.val();
        self.frame_error.next = self.deframer.frame_error.val();
    }
}
