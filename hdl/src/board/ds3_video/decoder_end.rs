use super::DecoderStreamer;
use super::coder_end::SOUND_RING;
use crate::board::link::{InputRing, OutputRing};
use crate::common::Resettable;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::Decoder;
use videotrunk_registers::protocol::channel;
use videotrunk_registers::register::decoder_stream;

/// The decoder, between either the board's line and its converters, or three rings of the link.
///
/// Its video and line rings have `2^RING` bytes. The settings may come from any clock.
#[derive(LogicBlock, Default)]
pub(super) struct DecoderEnd<const RING: usize> {
    pub host_clock: Signal<In, Clock>,
    pub holding: Signal<In, Bit>,
    pub channel: Signal<In, Bits<3>>,
    pub put_start: Signal<In, Bit>,
    pub put: Signal<In, Bit>,
    pub put_data: Signal<In, Bits<8>>,
    pub put_offset: Signal<In, Bits<16>>,
    pub commit: Signal<In, Bit>,
    pub fetch: Signal<In, Bit>,
    pub fetch_offset: Signal<In, Bits<16>>,
    pub fetched: Signal<Out, Bits<8>>,
    pub line_head: Signal<Out, Bits<16>>,
    pub line_tail: Signal<Out, Bits<16>>,
    pub video_head: Signal<Out, Bits<16>>,
    pub video_tail: Signal<In, Bits<16>>,
    pub sound_head: Signal<Out, Bits<16>>,
    pub sound_tail: Signal<In, Bits<16>>,
    pub can_run: Signal<Out, Bit>,
    pub stream: Signal<In, Bits<2>>,
    pub black_on_loss: Signal<In, Bit>,

    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub rails: Signal<In, Bits<2>>,
    pub is_streaming: Signal<Out, Bit>,
    pub video_valid: Signal<Out, Bit>,
    pub video: Signal<Out, Bits<9>>,
    pub sound_valid: Signal<Out, Bit>,
    pub sound: Signal<Out, Bits<64>>,
    pub x_valid: Signal<Out, Bit>,
    pub x_bit: Signal<Out, Bit>,
    pub slots_locked: Signal<Out, Bit>,
    pub video_live: Signal<Out, Bit>,
    pub sound_in_frame: Signal<Out, Bit>,
    pub sound_ais: Signal<Out, Bit>,
    pub last_slot: Signal<Out, Bits<10>>,
    /// A pulse for each code violation, framing error and parity error, from bit 0 up.
    pub line_errors: Signal<Out, Bits<3>>,
    /// The same for each corrected flag, missed flag, DS1 CRC error, sound parity error, frame,
    /// sound slip and video slip.
    pub events: Signal<Out, Bits<7>>,

    line_ring: InputRing<RING>,
    video_ring: OutputRing<RING>,
    sound_ring: OutputRing<SOUND_RING>,
    mode: Synchroniser<Bits<2>>,
    black: Synchroniser<Bit>,
    streamer: Resettable<DecoderStreamer>,
    decoder: Resettable<Decoder>,
    streaming: DFF<Bit>,
    streamer_reset: DFF<Bit>,
    decoder_reset: DFF<Bit>,
    good_slot: DFF<Bits<10>>,
    line_in: Const<3, { channel::LINE_IN as u64 }>,
    video_out: Const<3, { channel::VIDEO_OUT as u64 }>,
    sound_out: Const<3, { channel::SOUND_OUT as u64 }>,
    off: Const<2, { decoder_stream.code("off") }>,
    as_bits: Const<2, { decoder_stream.code("bits") }>,
}

impl<const RING: usize> Logic for DecoderEnd<RING> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, line_ring, video_ring, sound_ring);
        clock!(self, clock, mode, black, streamer, decoder);
        dff_setup!(self, clock, streaming, streamer_reset, decoder_reset);
        dff_setup!(self, clock, good_slot);
        self.mode.level.next = self.stream.val();
        self.black.level.next = self.black_on_loss.val();
        self.streaming.d.next = self.mode.synced.val() != self.off.val();
        self.is_streaming.next = self.streaming.q.val();
        self.streamer_reset.d.next = self.reset.val() || !self.streaming.q.val();
        self.decoder_reset.d.next =
            self.reset.val() || (self.streaming.q.val() && !self.streamer.going.val());

        self.line_ring.clear.next = self.holding.val();
        self.line_ring.selected.next = self.channel.val() == self.line_in.val();
        self.line_ring.put_start.next = self.put_start.val();
        self.line_ring.put.next = self.put.val();
        self.line_ring.put_data.next = self.put_data.val();
        self.line_ring.offset.next = self.put_offset.val();
        self.line_ring.commit.next = self.commit.val();
        self.line_ring.core_clock.next = self.clock.val();
        self.line_ring.core_reset.next = self.streamer_reset.q.val();
        self.line_ring.read.next = self.streamer.line_read.val();
        self.line_head.next = self.line_ring.head.val();
        self.line_tail.next = self.line_ring.tail.val();

        self.video_ring.fetch.next = self.fetch.val() && self.channel.val() == self.video_out.val();
        self.video_ring.offset.next = self.fetch_offset.val();
        self.video_ring.tail.next = self.video_tail.val();
        self.video_ring.core_clock.next = self.clock.val();
        self.video_ring.core_reset.next = self.streamer_reset.q.val();
        self.video_ring.write.next = self.streamer.video_write.val();
        self.video_ring.data.next = self.streamer.video_byte.val();
        self.video_head.next = self.video_ring.head.val();

        self.sound_ring.fetch.next = self.fetch.val() && self.channel.val() == self.sound_out.val();
        self.sound_ring.offset.next = self.fetch_offset.val();
        self.sound_ring.tail.next = self.sound_tail.val();
        self.sound_ring.core_clock.next = self.clock.val();
        self.sound_ring.core_reset.next = self.streamer_reset.q.val();
        self.sound_ring.write.next = self.streamer.sound_write.val();
        self.sound_ring.data.next = self.streamer.sound_byte.val();
        self.sound_head.next = self.sound_ring.head.val();
        if self.channel.val() == self.video_out.val() {
            self.fetched.next = self.video_ring.fetched.val();
        } else {
            self.fetched.next = self.sound_ring.fetched.val();
        }
        self.can_run.next = self.line_ring.can_run.val()
            && self.video_ring.can_run.val()
            && self.sound_ring.can_run.val();

        self.streamer.reset.next = self.streamer_reset.q.val();
        self.streamer.as_rails.next = self.mode.synced.val() != self.as_bits.val();
        self.streamer.line_byte.next = self.line_ring.data.val();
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

        if self.streaming.q.val() {
            self.decoder.pos.next = self.streamer.rails.val().get_bit(0);
            self.decoder.neg.next = self.streamer.rails.val().get_bit(1);
        } else {
            self.decoder.pos.next = self.rails.val().get_bit(0);
            self.decoder.neg.next = self.rails.val().get_bit(1);
        }
        self.decoder.reset.next = self.decoder_reset.q.val();
        self.decoder.nrz.next = self.mode.synced.val() == self.as_bits.val();
        self.decoder.black_on_loss.next = self.black.synced.val();
        self.decoder.carry_data.next = false;
        self.video_valid.next = self.decoder.video_valid.val();
        self.video.next = self.decoder.video.val();
        self.sound_valid.next = self.decoder.sound_valid.val();
        self.sound.next = self.decoder.sound.val();
        self.x_valid.next = self.decoder.x_valid.val();
        self.x_bit.next = self.decoder.x_bit.val();
        self.slots_locked.next = self.decoder.slots_locked.val();
        self.video_live.next = self.decoder.video_live.val();
        self.sound_in_frame.next = self.decoder.ds1_in_frame.val();
        self.sound_ais.next = self.decoder.ds1_ais.val();
        self.line_errors.next = bits::<3>(0)
            .replace_bit(0, self.decoder.code_violation.val())
            .replace_bit(1, self.decoder.f_error.val() || self.decoder.m_error.val())
            .replace_bit(2, self.decoder.p_error.val());
        self.events.next = bits::<7>(0)
            .replace_bit(0, self.decoder.flag_corrected.val())
            .replace_bit(1, self.decoder.flag_missed.val())
            .replace_bit(2, self.decoder.sound_crc_error.val())
            .replace_bit(3, self.decoder.sound_parity_error.val())
            .replace_bit(
                4,
                self.decoder.video_valid.val()
                    && self.decoder.video_line.val() == 1
                    && self.decoder.video_pel.val() == 0,
            )
            .replace_bit(5, self.decoder.sound_slip.val())
            .replace_bit(6, self.decoder.video_slip.val());
        self.last_slot.next = self.good_slot.q.val();
        if self.decoder_reset.q.val() {
            self.good_slot.d.next = 0.into();
        } else if self.decoder.slot_start.val() && !self.decoder.flag_missed.val() {
            self.good_slot.d.next = self.decoder.slot_line.val();
        }
    }
}
