use super::ports::{DATA_STEP, SerialOut, VIDEO_STEP};
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::h130::H130Receiver;

/// From the line to the serial and speech ports, on the receive clock. The ports are as on
/// [`super::H130Gateware`]. Latency: the receiver's, and the ports' queues.
#[derive(LogicBlock, Default)]
pub(super) struct Listener {
    pub clock: Signal<In, Clock>,
    pub serial_clock: Signal<In, Clock>,
    pub ami: Signal<In, Bit>,
    pub rpos: Signal<In, Bit>,
    pub rneg: Signal<In, Bit>,
    pub video_out: Signal<Out, Bit>,
    pub data_out: Signal<Out, Bits<4>>,
    pub speech_out_sync: Signal<Out, Bit>,
    pub speech_out: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    receiver: H130Receiver,
    rx_ami: Synchroniser<Bit>,
    video_return: SerialOut<VIDEO_STEP>,
    data_returns: [SerialOut<DATA_STEP>; 4],
    rx_pos: DFF<Bit>,
    rx_neg: DFF<Bit>,
    loudspeaker: DFF<Bits<16>>,
    video_octet: DFF<Bits<8>>,
    bits_received: DFF<Bits<3>>,
    glow: DFF<Bits<18>>,
    gathered: Signal<Local, Bits<8>>,
    rx_channel: Signal<Local, Bits<4>>,
}

impl Logic for Listener {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rx_pos, rx_neg, loudspeaker, video_octet);
        dff_setup!(self, clock, bits_received, glow);
        clock!(self, clock, receiver, rx_ami, video_return);
        self.rx_ami.level.next = self.ami.val();
        self.rx_pos.d.next = self.rpos.val();
        self.rx_neg.d.next = self.rneg.val();
        self.receiver.enable.next = true;
        self.receiver.b8zs.next = !self.rx_ami.synced.val();
        self.receiver.pos.next = self.rx_pos.q.val();
        self.receiver.neg.next = self.rx_neg.q.val();
        self.speech_out_sync.next = self.receiver.speech_valid.val();
        self.speech_out.next = self.loudspeaker.q.val().get_bit(15);
        self.loudspeaker.d.next = self.loudspeaker.q.val() << 1;
        if self.receiver.speech_valid.val() {
            self.loudspeaker.d.next = self.receiver.speech.val();
        }

        self.gathered.next =
            (self.video_octet.q.val() << 1).replace_bit(0, self.receiver.video.val());
        if self.receiver.video_valid.val() {
            self.video_octet.d.next = self.gathered.val();
            self.bits_received.d.next = self.bits_received.q.val() + 1;
        }
        self.video_return.serial_clock.next = self.serial_clock.val();
        self.video_return.valid.next =
            self.receiver.video_valid.val() && self.bits_received.q.val().all();
        self.video_return.octet.next = self.gathered.val();
        self.video_out.next = self.video_return.line.val();

        self.rx_channel.next = bits::<4>(1) << self.receiver.channel.val();
        self.data_out.next = 0.into();
        for port in 0..4 {
            self.data_returns[port].clock.next = self.clock.val();
            self.data_returns[port].serial_clock.next = self.serial_clock.val();
            self.data_returns[port].valid.next =
                self.receiver.octet_valid.val() && self.rx_channel.val().get_bit(port);
            self.data_returns[port].octet.next = self.receiver.octet.val();
            self.data_out.next =
                (self.data_out.val() >> 1).replace_bit(3, self.data_returns[port].line.val());
        }

        if self.receiver.code_violation.val()
            || self.receiver.f_error.val()
            || self.receiver.corrected.val()
            || self.receiver.uncorrectable.val()
        {
            self.glow.d.next = 1.into();
        } else if self.glow.q.val().any() {
            self.glow.d.next = self.glow.q.val() + 1;
        }
        self.leds.next = bit_cast::<8, 1>(self.receiver.los.val().into())
            .replace_bit(1, self.receiver.ais.val())
            .replace_bit(2, self.receiver.in_frame.val())
            .replace_bit(3, self.receiver.aligned.val())
            .replace_bit(4, self.receiver.video_locked.val())
            .replace_bit(7, self.glow.q.val().any());
    }
}
