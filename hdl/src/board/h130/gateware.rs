use super::{listener::Listener, sender::Sender};
use crate::prelude::*;

/// A whole T1 videoconference terminal for a board, with a serial port for each stream.
///
/// The three clocks are unrelated. Speech is 16 bits, MSB first, from the clock after a sync pulse,
/// on the line clock of its own direction. Latency: the ports' queues, and that of the H.130
/// transmitter and receiver.
#[derive(LogicBlock, Default)]
pub struct H130Gateware {
    /// 25 MHz.
    pub clock: Signal<In, Clock>,
    /// 1544 kHz.
    pub tx_clock: Signal<In, Clock>,
    pub rx_clock: Signal<In, Clock>,
    pub tpos: Signal<Out, Bit>,
    pub tneg: Signal<Out, Bit>,
    pub rpos: Signal<In, Bit>,
    pub rneg: Signal<In, Bit>,
    /// From bit 0 up: TS2, TS16 and TS17 are data, and the line code is AMI.
    pub switches: Signal<In, Bits<4>>,
    /// H.261 at 3 Mbaud. What is received may be shifted by some bits, which a decoder allows.
    pub video_in: Signal<In, Bit>,
    pub video_out: Signal<Out, Bit>,
    /// 32 KiB of H.261 are waiting, of the 64 that fit.
    pub video_hold_off: Signal<Out, Bit>,
    /// TS2, TS16, TS17 and the message channel, at 115,200 baud.
    pub data_in: Signal<In, Bits<4>>,
    pub data_out: Signal<Out, Bits<4>>,
    /// 1 KiB is waiting, of the 2 that fit.
    pub data_hold_off: Signal<Out, Bits<4>>,
    pub speech_in_sync: Signal<Out, Bit>,
    pub speech_in: Signal<In, Bit>,
    pub speech_out_sync: Signal<Out, Bit>,
    pub speech_out: Signal<Out, Bit>,
    /// From bit 0 up: LOS, AIS, in frame, aligned, video locked, sending video, the video's
    /// hold-off, and a line error in the last 0.17 s.
    pub leds: Signal<Out, Bits<8>>,
    sender: Sender,
    listener: Listener,
}

impl Logic for H130Gateware {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, tx_clock, sender);
        clock!(self, rx_clock, listener);
        self.sender.serial_clock.next = self.clock.val();
        self.sender.switches.next = self.switches.val();
        self.sender.video_in.next = self.video_in.val();
        self.video_hold_off.next = self.sender.video_hold_off.val();
        self.sender.data_in.next = self.data_in.val();
        self.data_hold_off.next = self.sender.data_hold_off.val();
        self.speech_in_sync.next = self.sender.speech_in_sync.val();
        self.sender.speech_in.next = self.speech_in.val();
        self.tpos.next = self.sender.tpos.val();
        self.tneg.next = self.sender.tneg.val();

        self.listener.serial_clock.next = self.clock.val();
        self.listener.ami.next = self.switches.val().get_bit(3);
        self.listener.rpos.next = self.rpos.val();
        self.listener.rneg.next = self.rneg.val();
        self.video_out.next = self.listener.video_out.val();
        self.data_out.next = self.listener.data_out.val();
        self.speech_out_sync.next = self.listener.speech_out_sync.val();
        self.speech_out.next = self.listener.speech_out.val();
        self.leds.next = self
            .listener
            .leds
            .val()
            .replace_bit(5, self.sender.video_busy.val())
            .replace_bit(6, self.sender.video_hold_off.val());
    }
}
