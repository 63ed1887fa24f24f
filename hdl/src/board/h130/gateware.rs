use super::ports::{SerialIn, SerialOut};
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::h130::{H130Receiver, H130Transmitter};

const fn uart_step(baud: u64) -> u64 {
    ((baud << 16) + 12_500_000) / 25_000_000
}

const VIDEO_STEP: u64 = uart_step(3_000_000);
const DATA_STEP: u64 = uart_step(115_200);

/// A whole T1 videoconference terminal for a board, with a serial port for each stream.
///
/// The three clocks are unrelated. Speech is 16 bits, MSB first, from the clock after a sync
/// pulse, on the line clock of its own direction.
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
    transmitter: H130Transmitter,
    receiver: H130Receiver,
    tx_switches: Synchroniser<Bits<4>>,
    rx_ami: Synchroniser<Bit>,
    video_port: SerialIn<16, VIDEO_STEP>,
    video_return: SerialOut<VIDEO_STEP>,
    data_ports: [SerialIn<11, DATA_STEP>; 4],
    data_returns: [SerialOut<DATA_STEP>; 4],
    sync: DFF<Bit>,
    microphone: DFF<Bits<16>>,
    bits_heard: DFF<Bits<5>>,
    /// The bits of the video's octet that have been sent.
    bits_sent: DFF<Bits<3>>,
    rx_pos: DFF<Bit>,
    rx_neg: DFF<Bit>,
    loudspeaker: DFF<Bits<16>>,
    video_octet: DFF<Bits<8>>,
    bits_received: DFF<Bits<3>>,
    glow: DFF<Bits<18>>,
    weight: Signal<Local, Bits<3>>,
    gathered: Signal<Local, Bits<8>>,
    /// One-hot.
    tx_channel: Signal<Local, Bits<4>>,
    rx_channel: Signal<Local, Bits<4>>,
    first: Const<4, 1>,
    lines: Signal<Local, Bits<4>>,
    full: Signal<Local, Bits<4>>,
}

impl Logic for H130Gateware {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, tx_clock, sync, microphone, bits_heard, bits_sent);
        dff_setup!(self, rx_clock, rx_pos, rx_neg, loudspeaker, video_octet);
        dff_setup!(self, rx_clock, bits_received, glow);
        clock!(self, tx_clock, transmitter, tx_switches, video_port);
        clock!(self, rx_clock, receiver, rx_ami, video_return);

        self.tx_switches.level.next = self.switches.val();
        self.transmitter.enable.next = true;
        self.transmitter.ts2_data.next = self.tx_switches.synced.val().get_bit(0);
        self.transmitter.ts16_data.next = self.tx_switches.synced.val().get_bit(1);
        self.transmitter.ts17_data.next = self.tx_switches.synced.val().get_bit(2);
        self.transmitter.b8zs.next = !self.tx_switches.synced.val().get_bit(3);
        self.transmitter.colour.next = true;
        self.transmitter.error_correction.next = true;
        self.transmitter.speech_is_alaw.next = false;
        self.transmitter.split_screen.next = false;
        self.transmitter.clock_justification.next = false;
        self.transmitter.buffer_state.next = false;
        self.transmitter.encryption_data.next = false;
        self.transmitter.graphics_mode_1.next = false;
        self.transmitter.high_quality_speech.next = false;
        self.transmitter.encryption.next = false;
        self.transmitter.fast_update.next = false;
        self.transmitter.interruption.next = false;
        self.transmitter.sound_power.next = false;
        self.transmitter.data_distribution.next = false;
        self.transmitter.graphics.next = false;
        self.tpos.next = self.transmitter.pos.val();
        self.tneg.next = self.transmitter.neg.val();

        self.sync.d.next = self.transmitter.speech_ready.val();
        self.speech_in_sync.next = self.sync.q.val();
        self.transmitter.speech.next = self.microphone.q.val();
        if self.sync.q.val() {
            self.bits_heard.d.next = 0.into();
        } else if self.bits_heard.q.val() != 16 {
            self.bits_heard.d.next = self.bits_heard.q.val() + 1;
            self.microphone.d.next =
                (self.microphone.q.val() << 1).replace_bit(0, self.speech_in.val());
        }

        self.video_port.serial_clock.next = self.clock.val();
        self.video_port.line.next = self.video_in.val();
        self.video_hold_off.next = self.video_port.hold_off.val();
        self.weight.next = !self.bits_sent.q.val();
        self.transmitter.video.next = self
            .video_port
            .octet
            .val()
            .get_bit(self.weight.val().index());
        self.transmitter.video_valid.next = self.video_port.valid.val();
        self.video_port.ready.next =
            self.transmitter.video_ready.val() && self.bits_sent.q.val().all();
        if self.video_port.valid.val() && self.transmitter.video_ready.val() {
            self.bits_sent.d.next = self.bits_sent.q.val() + 1;
        }

        self.rx_ami.level.next = self.switches.val().get_bit(3);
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
        self.video_return.serial_clock.next = self.clock.val();
        self.video_return.valid.next =
            self.receiver.video_valid.val() && self.bits_received.q.val().all();
        self.video_return.octet.next = self.gathered.val();
        self.video_out.next = self.video_return.line.val();

        self.tx_channel.next = self.first.val() << self.transmitter.channel.val();
        self.rx_channel.next = self.first.val() << self.receiver.channel.val();
        self.transmitter.octet.next = 0.into();
        self.transmitter.octet_valid.next = false;
        self.lines.next = 0.into();
        self.full.next = 0.into();
        for port in 0..4 {
            self.data_ports[port].clock.next = self.tx_clock.val();
            self.data_ports[port].serial_clock.next = self.clock.val();
            self.data_ports[port].line.next = self.data_in.val().get_bit(port);
            self.data_ports[port].ready.next = false;
            if self.tx_channel.val().get_bit(port) {
                self.data_ports[port].ready.next = self.transmitter.octet_ready.val();
                self.transmitter.octet.next = self.data_ports[port].octet.val();
                self.transmitter.octet_valid.next = self.data_ports[port].valid.val();
            }
            self.data_returns[port].clock.next = self.rx_clock.val();
            self.data_returns[port].serial_clock.next = self.clock.val();
            self.data_returns[port].valid.next =
                self.receiver.octet_valid.val() && self.rx_channel.val().get_bit(port);
            self.data_returns[port].octet.next = self.receiver.octet.val();
            self.lines.next =
                (self.lines.val() >> 1).replace_bit(3, self.data_returns[port].line.val());
            self.full.next =
                (self.full.val() >> 1).replace_bit(3, self.data_ports[port].hold_off.val());
        }
        self.data_out.next = self.lines.val();
        self.data_hold_off.next = self.full.val();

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
            .replace_bit(5, self.transmitter.video_busy.val())
            .replace_bit(6, self.video_port.hold_off.val())
            .replace_bit(7, self.glow.q.val().any());
    }
}
