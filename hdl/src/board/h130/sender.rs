use super::ports::{DATA_STEP, SerialIn, VIDEO_STEP};
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::h130::H130Transmitter;

/// From the serial and speech ports to the line, on the transmit clock. The ports are as on
/// [`super::H130Gateware`]. Latency: the ports' queues, and the transmitter's.
#[derive(LogicBlock, Default)]
pub(super) struct Sender {
    pub clock: Signal<In, Clock>,
    pub serial_clock: Signal<In, Clock>,
    pub switches: Signal<In, Bits<4>>,
    pub video_in: Signal<In, Bit>,
    pub video_hold_off: Signal<Out, Bit>,
    pub video_busy: Signal<Out, Bit>,
    pub data_in: Signal<In, Bits<4>>,
    pub data_hold_off: Signal<Out, Bits<4>>,
    pub speech_in_sync: Signal<Out, Bit>,
    pub speech_in: Signal<In, Bit>,
    pub tpos: Signal<Out, Bit>,
    pub tneg: Signal<Out, Bit>,
    transmitter: H130Transmitter,
    tx_switches: Synchroniser<Bits<4>>,
    video_port: SerialIn<16, VIDEO_STEP>,
    data_ports: [SerialIn<11, DATA_STEP>; 4],
    sync: DFF<Bit>,
    microphone: DFF<Bits<16>>,
    bits_heard: DFF<Bits<5>>,
    /// The bits of the video's octet that have been sent.
    bits_sent: DFF<Bits<3>>,
    weight: Signal<Local, Bits<3>>,
    /// One-hot.
    octet: Signal<Local, Bits<8>>,
    octet_valid: Signal<Local, Bit>,
    tx_channel: Signal<Local, Bits<4>>,
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sync, microphone, bits_heard, bits_sent);
        clock!(self, clock, transmitter, tx_switches, video_port);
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

        self.video_port.serial_clock.next = self.serial_clock.val();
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
        self.video_busy.next = self.transmitter.video_busy.val();

        self.tx_channel.next = bits::<4>(1) << self.transmitter.channel.val();
        self.octet.next = 0.into();
        self.octet_valid.next = false;
        self.data_hold_off.next = 0.into();
        for port in 0..4 {
            self.data_ports[port].clock.next = self.clock.val();
            self.data_ports[port].serial_clock.next = self.serial_clock.val();
            self.data_ports[port].line.next = self.data_in.val().get_bit(port);
            self.data_ports[port].ready.next =
                self.tx_channel.val().get_bit(port) && self.transmitter.octet_ready.val();
            if self.tx_channel.val().get_bit(port) {
                self.octet.next = self.data_ports[port].octet.val();
                self.octet_valid.next = self.data_ports[port].valid.val();
            }
            self.data_hold_off.next = (self.data_hold_off.val() >> 1)
                .replace_bit(3, self.data_ports[port].hold_off.val());
        }
        self.transmitter.octet.next = self.octet.val();
        self.transmitter.octet_valid.next = self.octet_valid.val();
    }
}
