use super::{CbitDeframer, framer::CbitFramer};
use crate::line::ds3::m12_stages::{M12Receivers, M12Senders};
use crate::prelude::*;

/// C-bit parity multiplexer (ANSI T1.107): 28 DS1s, each at its own rate, into a DS3, with FEBE and FEAC.
///
/// The seven DS2s inside run at 671/4760 of the DS3 rate. So a DS1 may be from 3200 ppm under to
/// 250 ppm over its nominal share, and one with no enables is sent as AIS. The data link idles with
/// flags. Bit 0 of each port is DS1 number 1, and DS1s 1 to 4 make the first DS2.
///
/// Latency: about eight DS1 bits.
#[derive(LogicBlock, Default)]
pub struct CbitMultiplexer {
    /// The one clock.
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
    /// Sends AIS. Overrides `send_idle`.
    pub send_ais: Signal<In, Bit>,
    /// Sends the idle signal.
    pub send_idle: Signal<In, Bit>,
    /// Each one-clock pulse makes one M-frame report a far-end block error. Up to 15 can wait.
    pub send_febe: Signal<In, Bit>,
    /// The receiver beside this has no frame, so every M-frame reports an error.
    pub out_of_frame: Signal<In, Bit>,
    /// Offers `feac`. A word that is taken is sent ten times.
    pub feac_valid: Signal<In, Bit>,
    /// The six x of the FEAC word 0xxxxxx0 11111111.
    pub feac: Signal<In, Bits<6>>,
    /// High in a clock that takes an offered word. Combinational.
    pub feac_ready: Signal<Out, Bit>,
    /// High in a clock that samples `x_bit`, `send_ais`, `send_idle` and `out_of_frame`: the start of an M-frame.
    pub x_taken: Signal<Out, Bit>,
    /// High for a clock with each DS3 bit.
    pub valid: Signal<Out, Bit>,
    /// The line. It holds until the next bit.
    pub data: Signal<Out, Bit>,
    /// High for a clock when that DS1's store runs over or dry.
    pub slip: Signal<Out, Bits<28>>,
    m12: M12Senders,
    framer: CbitFramer,
    ds2s: Signal<Local, Bits<8>>,
}

impl Logic for CbitMultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, m12, framer);
        self.m12.ds1_enable.next = self.ds1_enable.val();
        self.m12.ds1_data.next = self.ds1_data.val();
        self.m12.send_rai.next = self.send_ds2_rai.val();
        self.slip.next = self.m12.slip.val();
        // The DS3 times the DS2s, so they need no stores: each makes a bit as its last is taken.
        for i in 0..7 {
            self.m12.enable[i].next =
                self.framer.take.val() && self.framer.tributary.val().index() == i;
        }
        self.ds2s.next = bit_cast::<8, 7>(self.m12.data.val());
        self.framer.payload.next = self.ds2s.val().get_bit(self.framer.tributary.val().index());
        self.framer.enable.next = self.enable.val();
        self.framer.x_bit.next = self.x_bit.val();
        self.framer.send_ais.next = self.send_ais.val();
        self.framer.send_idle.next = self.send_idle.val();
        self.framer.send_febe.next = self.send_febe.val();
        self.framer.out_of_frame.next = self.out_of_frame.val();
        self.framer.feac_valid.next = self.feac_valid.val();
        self.framer.feac.next = self.feac.val();
        self.feac_ready.next = self.framer.feac_ready.val();
        self.x_taken.next = self.framer.x_taken.val();
        self.valid.next = self.framer.valid.val();
        self.data.next = self.framer.data.val();
    }
}

/// Demultiplexer for C-bit parity and M13 (ANSI T1.107): a DS3 of either kind into 28 DS1s.
///
/// It is an M13 demultiplexer behind a C-bit parity deframer, which follows the mode that the line
/// announces. A DS1 carries AIS while the DS3 or its DS2 is out of frame. Bit 0 of each port is
/// tributary number 1.
///
/// Latency: about 16 DS1 bits.
#[derive(LogicBlock, Default)]
pub struct CbitDemultiplexer {
    /// The one clock.
    pub clock: Signal<In, Clock>,
    /// Takes `data`. It also times the DS1s, so it should be even.
    pub enable: Signal<In, Bit>,
    /// A bit of the line.
    pub data: Signal<In, Bit>,
    /// High for a clock with each bit of that DS1.
    pub ds1_valid: Signal<Out, Bits<28>>,
    /// A bit of each DS1, which holds until its next.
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
    /// Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// The alarm indication signal, framed or as plain ones.
    pub ais: Signal<Out, Bit>,
    /// The idle signal.
    pub idle: Signal<Out, Bit>,
    /// The remote alarm.
    pub rai: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong M bit.
    pub m_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame in which either P bit is wrong.
    pub p_error: Signal<Out, Bit>,
    /// The line announces C-bit parity. Low for M23.
    pub c_bit: Signal<Out, Bit>,
    /// High for a clock for each M-frame in which most of the path parity bits are wrong.
    pub cp_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame that reports a far-end block error.
    pub febe: Signal<Out, Bit>,
    /// High for a clock after each M-frame with a wrong F or M bit or path parity. It drives a multiplexer's `send_febe`.
    pub block_error: Signal<Out, Bit>,
    /// `feac` is being sent.
    pub feac_present: Signal<Out, Bit>,
    /// The six x of the FEAC word 0xxxxxx0 11111111. It holds until another is taken.
    pub feac: Signal<Out, Bits<6>>,
    /// High for a clock each time that the word comes, from the third on.
    pub feac_heard: Signal<Out, Bit>,
    deframer: CbitDeframer,
    m12: M12Receivers,
}

impl Logic for CbitDemultiplexer {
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
        self.c_bit.next = self.deframer.c_bit.val();
        self.cp_error.next = self.deframer.cp_error.val();
        self.febe.next = self.deframer.febe.val();
        self.block_error.next = self.deframer.block_error.val();
        self.feac_present.next = self.deframer.feac_present.val();
        self.feac.next = self.deframer.feac.val();
        self.feac_heard.next = self.deframer.feac_heard.val();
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
