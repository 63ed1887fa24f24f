use super::H221Framer;
use super::layout::Stream;
use super::pacer::{Pacer, Thinner};
use crate::prelude::*;
use crate::system::bch::BchFramer;

/// Videophone transmitter for one or two channels (draft H.221 of 1988), with H.261 in BCH framing.
///
/// Each channel is framed as by `h221_framer`. The video fills its bits of an octet in channel 0,
/// and then in channel 1. Give a channel that is not connected the neutral allocation, 0x0E.
/// Speech and low-speed data can each be held to a share of the sub-multiframes, for any lower
/// rate: give the wanted rate and the full one. With both at 0, they are in all.
///
/// Latency: a clock from `enable` to `valid`, and 17 for the first bit of an octet.
#[derive(LogicBlock, Default)]
pub struct H221Transmitter {
    pub clock: Signal<In, Clock>,
    /// Asks for a bit of each channel. Not again before `valid`.
    pub enable: Signal<In, Bit>,
    /// High for a clock when `data` is new.
    pub valid: Signal<Out, Bit>,
    /// A bit of that channel's line.
    pub data: [Signal<Out, Bit>; 2],
    /// The next `enable` starts a sub-multiframe. Hold `bas` and the shares until its `valid`.
    pub boundary: Signal<Out, Bit>,
    /// The code to send.
    pub bas: [Signal<In, Bits<8>>; 2],
    /// The code that is sent, after the shares and any return from an unframed mode.
    pub announced: [Signal<Out, Bits<8>>; 2],
    /// The receiver at this end is out of multiframe alignment.
    pub a_bit: [Signal<In, Bit>; 2],
    /// The last block that it received failed its CRC.
    pub e_bit: [Signal<In, Bit>; 2],
    /// The terminal equipment alarm.
    pub tea: Signal<In, Bit>,
    /// Sends ones in place of the CRC-4.
    pub no_crc: Signal<In, Bit>,
    /// Bits of an octet that low-rate speech takes: 1 to 4.
    pub speech_bits: Signal<In, Bits<3>>,
    /// Speech is on in `speech_share` of every `speech_period` sub-multiframes.
    pub speech_share: Signal<In, Bits<20>>,
    /// See `speech_share`.
    pub speech_period: Signal<In, Bits<20>>,
    /// The same for low-speed data and the application channel.
    pub data_share: Signal<In, Bits<20>>,
    /// See `data_share`.
    pub data_period: Signal<In, Bits<20>>,
    /// A bit of H.261, taken when `video_valid` and `video_ready` are both high.
    pub video: Signal<In, Bit>,
    /// `video` has a bit.
    pub video_valid: Signal<In, Bit>,
    /// The core can take a bit of video.
    pub video_ready: Signal<Out, Bit>,
    /// A BCH frame of video is being sent, or a whole one waits.
    pub video_busy: Signal<Out, Bit>,
    /// The channel that `audio_ready` or `payload_ready` is for.
    pub channel: Signal<Out, Bit>,
    /// This clock takes an octet of G.711 or G.722. The bits that other streams own are dropped.
    pub audio_ready: Signal<Out, Bit>,
    /// The octet that `audio_ready` takes.
    pub audio: Signal<In, Bits<8>>,
    /// This clock takes a bit of `stream`. Send ones when there is nothing to say.
    pub payload_ready: Signal<Out, Bit>,
    /// 2 low-rate speech, 4 data at 56 or 64 kbit/s, 5 low-speed data, 6 application, 7 C&I.
    pub stream: Signal<Out, Bits<3>>,
    /// The bit that `payload_ready` takes.
    pub payload: Signal<In, Bit>,
    framers: [H221Framer; 2],
    thinners: [Thinner; 2],
    speech_pacer: Pacer,
    data_pacer: Pacer,
    bch: BchFramer,
    streams: Stream,
    /// The bits of the octets that have been asked for.
    sent: DFF<Bits<3>>,
    building: DFF<Bit>,
    step: DFF<Bits<4>>,
    /// Channel 0's octet, over channel 1's.
    octets: DFF<Bits<16>>,
    sound: DFF<Bits<8>>,
    is_new: DFF<Bit>,
    sound_now: Signal<Local, Bits<8>>,
    chosen: Signal<Local, Bit>,
    framed: Signal<Local, Bit>,
    is_video: Signal<Local, Bit>,
    is_audio: Signal<Local, Bit>,
}

impl Logic for H221Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sent, building, step, octets, sound, is_new);
        clock!(self, clock, speech_pacer, data_pacer, bch);
        self.valid.next = self.is_new.q.val();
        self.data[0].next = self.octets.q.val().get_bit(15);
        self.data[1].next = self.octets.q.val().get_bit(7);
        self.boundary.next = self.sent.q.val() == 0 && self.framers[0].boundary.val();
        self.channel.next = self.step.q.val().get_bit(3);
        self.framers[0].enable.next = self.building.q.val() && !self.channel.val();
        self.framers[1].enable.next = self.building.q.val() && self.channel.val();
        self.framers[0].channel_number.next = 1.into();
        self.framers[1].channel_number.next = 2.into();

        self.speech_pacer.enable.next =
            self.building.q.val() && self.channel.val() && self.framers[1].boundary.val();
        self.speech_pacer.share.next = self.speech_share.val();
        self.speech_pacer.period.next = self.speech_period.val();
        self.data_pacer.enable.next =
            self.building.q.val() && self.channel.val() && self.framers[1].boundary.val();
        self.data_pacer.share.next = self.data_share.val();
        self.data_pacer.period.next = self.data_period.val();

        self.stream.next = self.framers[0].stream.val();
        if self.channel.val() {
            self.stream.next = self.framers[1].stream.val();
        }
        self.is_video.next = self.stream.val() == self.streams.video;
        self.is_audio.next = self.stream.val() == self.streams.audio;
        self.audio_ready.next =
            self.building.q.val() && self.is_audio.val() && self.step.q.val().get_bits::<3>(0) == 0;
        self.payload_ready.next = self.building.q.val()
            && self.stream.val().any()
            && !self.is_video.val()
            && !self.is_audio.val();
        self.bch.enable.next = self.building.q.val() && self.is_video.val();
        self.bch.video.next = self.video.val();
        self.bch.video_valid.next = self.video_valid.val();
        self.video_ready.next = self.bch.video_ready.val();
        self.video_busy.next = self.bch.busy.val();
        self.sound_now.next = self.sound.q.val();
        if self.audio_ready.val() {
            self.sound_now.next = self.audio.val();
        }
        self.chosen.next = self.payload.val();
        if self.is_video.val() {
            self.chosen.next = self.bch.data.val();
        } else if self.is_audio.val() {
            self.chosen.next = self.sound_now.val().get_bit(7);
        }

        for i in 0..2 {
            self.thinners[i].bas.next = self.bas[i].val();
            self.thinners[i].speech_due.next = self.speech_pacer.due.val();
            self.thinners[i].data_due.next = self.data_pacer.due.val();
            self.framers[i].clock.next = self.clock.val();
            self.framers[i].bas.next = self.thinners[i].thinned.val();
            self.framers[i].speech_bits.next = self.speech_bits.val();
            self.framers[i].a_bit.next = self.a_bit[i].val();
            self.framers[i].e_bit.next = self.e_bit[i].val();
            self.framers[i].tea.next = self.tea.val();
            self.framers[i].no_crc.next = self.no_crc.val();
            self.framers[i].payload.next = self.chosen.val();
            self.announced[i].next = self.framers[i].announced.val();
        }
        self.framed.next = self.framers[0].data.val();
        if self.channel.val() {
            self.framed.next = self.framers[1].data.val();
        }

        self.is_new.d.next = false;
        if self.building.q.val() {
            self.octets.d.next = (self.octets.q.val() << 1).replace_bit(0, self.framed.val());
            self.sound.d.next = self.sound_now.val() << 1;
            self.step.d.next = self.step.q.val() + 1;
            self.building.d.next = !self.step.q.val().all();
            self.is_new.d.next = self.step.q.val().all();
        } else if self.enable.val() {
            self.sent.d.next = self.sent.q.val() + 1;
            self.octets.d.next = self.octets.q.val() << 1;
            self.building.d.next = self.sent.q.val() == 0;
            self.is_new.d.next = self.sent.q.val().any();
        }
    }
}
