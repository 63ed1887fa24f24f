use super::DecoderStreamer;
use super::clocks::RunIn;
use super::coder_end::SOUND_RING;
use super::run_control::StreamMode;
use super::status::DecoderStatusOut;
use crate::board::converters::MediaOut;
use crate::board::link::{BusIn, InputRing, OutputRing, RingOut, SettingsIn, WritesIn};
use crate::common::Resettable;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::Decoder;
use videotrunk_registers::protocol::channel;
use videotrunk_registers::register::decoder_stream;

/// The decoder, between either the board's line and its converters, or three rings of the link.
///
/// Its video and line rings have `2^RING` bytes. The settings may come from any clock. Latency: the
/// decoder's.
#[derive(LogicBlock, Default)]
pub(super) struct DecoderEnd<const RING: usize> {
    pub host_clock: Signal<In, Clock>,
    pub run: RunIn,
    pub bus: BusIn,
    pub settings: SettingsIn,
    pub fetched: Signal<Out, Bits<8>>,

    pub clock: Signal<In, Clock>,
    pub rails: Signal<In, Bits<2>>,
    pub status: DecoderStatusOut,
    pub media: MediaOut,

    line_ring: InputRing<RING>,
    video_ring: OutputRing<RING>,
    sound_ring: OutputRing<SOUND_RING>,
    mode: StreamMode,
    black: Synchroniser<Bit>,
    streamer: Resettable<DecoderStreamer>,
    decoder: Resettable<Decoder>,
    good_slot: DFF<Bits<10>>,
    line: Signal<Local, Bits<2>>,
    frame_starts: Signal<Local, Bit>,
    line_in: Const<3, { channel::LINE_IN as u64 }>,
    video_out: Const<3, { channel::VIDEO_OUT as u64 }>,
    sound_out: Const<3, { channel::SOUND_OUT as u64 }>,
    as_bits: Const<2, { decoder_stream.code("bits") }>,
}

impl<const RING: usize> Logic for DecoderEnd<RING> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, line_ring, video_ring, sound_ring);
        clock!(self, clock, mode, black, streamer, decoder);
        dff_setup!(self, clock, good_slot);
        self.mode.stream.next = self.settings.decoder_stream.val();
        self.black.level.next = self.settings.on_loss.val().any();
        self.status.is_streaming.next = self.mode.streaming.val();
        self.mode.reset.next = self.run.reset.val();
        self.mode.going.next = self.streamer.going.val();
        self.line_ring.clear.next = self.run.holding.val();
        self.line_ring.selected.next = self.bus.channel.val() == self.line_in.val();
        WritesIn::link(&mut self.bus.writes, &mut self.line_ring.writes);
        self.line_ring.core_clock.next = self.clock.val();
        self.line_ring.core_reset.next = self.mode.streamer_reset.val();
        RingOut::join(&mut self.line_ring.bytes, &mut self.streamer.line_bytes);
        self.status.line_head.next = self.line_ring.head.val();
        self.status.line_tail.next = self.line_ring.tail.val();

        self.video_ring.selected.next = self.bus.channel.val() == self.video_out.val();
        FlowIn::<Bits<16>>::link(&mut self.bus.fetch, &mut self.video_ring.fetch);
        self.video_ring.tail.next = self.settings.video_out_tail.val();
        self.video_ring.core_clock.next = self.clock.val();
        self.video_ring.core_reset.next = self.mode.streamer_reset.val();
        FlowOut::<Bits<8>>::join(&mut self.streamer.video_bytes, &mut self.video_ring.bytes);
        self.status.video_head.next = self.video_ring.head.val();

        self.sound_ring.selected.next = self.bus.channel.val() == self.sound_out.val();
        FlowIn::<Bits<16>>::link(&mut self.bus.fetch, &mut self.sound_ring.fetch);
        self.sound_ring.tail.next = self.settings.sound_out_tail.val();
        self.sound_ring.core_clock.next = self.clock.val();
        self.sound_ring.core_reset.next = self.mode.streamer_reset.val();
        FlowOut::<Bits<8>>::join(&mut self.streamer.sound_bytes, &mut self.sound_ring.bytes);
        self.status.sound_head.next = self.sound_ring.head.val();
        self.fetched.next = self.sound_ring.fetched.val();
        if self.bus.channel.val() == self.video_out.val() {
            self.fetched.next = self.video_ring.fetched.val();
        }
        self.run.can_run.next = self.line_ring.can_run.val()
            && self.video_ring.can_run.val()
            && self.sound_ring.can_run.val();

        self.streamer.reset.next = self.mode.streamer_reset.val();
        self.streamer.as_rails.next = self.mode.synced.val() != self.as_bits.val();
        self.streamer.video_valid.next = self.decoder.video_valid.val();
        self.streamer.video.next = self.decoder.video.val();
        self.streamer.video_line.next = self.decoder.video_line.val();
        self.streamer.video_pel.next = self.decoder.video_pel.val();
        self.streamer.sound_valid.next = self.decoder.sound_valid.val();
        self.streamer.sound.next = self.decoder.sound.val();
        self.streamer.sound_mark.next = self.decoder.sound_mark.val();
        self.streamer.alarms.next = bits::<7>(0)
            .replace_bit(0, self.decoder.los.val())
            .replace_bit(1, !self.decoder.in_frame.val())
            .replace_bit(2, self.decoder.ais.val())
            .replace_bit(3, self.decoder.rai.val())
            .replace_bit(4, !self.decoder.slots_locked.val())
            .replace_bit(5, !self.decoder.ds1_in_frame.val())
            .replace_bit(6, !self.decoder.video_live.val());
        self.line.next = self.rails.val();
        if self.mode.streaming.val() {
            self.line.next = self.streamer.rails.val();
        }
        self.decoder.pos.next = self.line.val().get_bit(0);
        self.decoder.neg.next = self.line.val().get_bit(1);
        self.decoder.reset.next = self.mode.core_reset.val();
        self.decoder.nrz.next = self.mode.synced.val() == self.as_bits.val();
        self.decoder.black_on_loss.next = self.black.synced.val();
        self.decoder.carry_data.next = false;
        self.media.video.valid.next = self.decoder.video_valid.val();
        self.media.video.data.next = self.decoder.video.val();
        self.media.sound.valid.next = self.decoder.sound_valid.val();
        self.media.sound.data.next = self.decoder.sound.val();
        self.status.x_valid.next = self.decoder.x_valid.val();
        self.status.x_bit.next = self.decoder.x_bit.val();
        self.status.slots_locked.next = self.decoder.slots_locked.val();
        self.status.video_live.next = self.decoder.video_live.val();
        self.status.sound_in_frame.next = self.decoder.ds1_in_frame.val();
        self.status.sound_ais.next = self.decoder.ds1_ais.val();
        self.status.line_errors.next = bits::<3>(0)
            .replace_bit(0, self.decoder.code_violation.val())
            .replace_bit(1, self.decoder.f_error.val() || self.decoder.m_error.val())
            .replace_bit(2, self.decoder.p_error.val());
        self.frame_starts.next = self.decoder.video_valid.val()
            && self.decoder.video_line.val() == 1
            && self.decoder.video_pel.val() == 0;
        self.status.events.next = bits::<7>(0)
            .replace_bit(0, self.decoder.flag_corrected.val())
            .replace_bit(1, self.decoder.flag_missed.val())
            .replace_bit(2, self.decoder.sound_crc_error.val())
            .replace_bit(3, self.decoder.sound_parity_error.val())
            .replace_bit(4, self.frame_starts.val())
            .replace_bit(5, self.decoder.sound_slip.val())
            .replace_bit(6, self.decoder.video_slip.val());
        self.status.last_slot.next = self.good_slot.q.val();
        if self.mode.core_reset.val() {
            self.good_slot.d.next = 0.into();
        } else if self.decoder.slot_start.val() && !self.decoder.flag_missed.val() {
            self.good_slot.d.next = self.decoder.slot_line.val();
        }
    }
}
