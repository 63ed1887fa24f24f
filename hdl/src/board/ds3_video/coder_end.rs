use super::CoderStreamer;
use crate::board::link::{InputRing, OutputRing};
use crate::common::Resettable;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::Coder;
use videotrunk_registers::protocol::{SOUND_RING_BYTES, channel};
use videotrunk_registers::register::coder_stream;

pub(super) const SOUND_RING: usize = SOUND_RING_BYTES.ilog2() as usize;

/// The coder, between either the board's sources and its line, or three rings of the link.
///
/// Its video and line rings have `2^RING` bytes. The settings may come from any clock.
#[derive(LogicBlock, Default)]
pub(super) struct CoderEnd<const RING: usize> {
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
    pub video_head: Signal<Out, Bits<16>>,
    pub video_tail: Signal<Out, Bits<16>>,
    pub sound_head: Signal<Out, Bits<16>>,
    pub sound_tail: Signal<Out, Bits<16>>,
    pub line_head: Signal<Out, Bits<16>>,
    pub line_tail: Signal<In, Bits<16>>,
    pub can_run: Signal<Out, Bit>,
    pub stream: Signal<In, Bits<2>>,
    /// These two change only in reset, so they need no synchroniser.
    pub video_step: Signal<In, Bits<32>>,
    pub sound_step: Signal<In, Bits<32>>,
    pub lip_sync: Signal<In, Bits<8>>,
    pub example_rule: Signal<In, Bit>,

    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub video_valid: Signal<In, Bit>,
    pub video: Signal<In, Bits<9>>,
    pub sound_valid: Signal<In, Bit>,
    pub sound: Signal<In, Bits<64>>,
    pub x_bit: Signal<In, Bit>,
    pub x_taken: Signal<Out, Bit>,
    pub rails: Signal<Out, Bits<2>>,
    pub video_locked: Signal<Out, Bit>,
    /// Sound in bit 0, and video in bit 1.
    pub slips: Signal<Out, Bits<2>>,

    video_ring: InputRing<RING>,
    sound_ring: InputRing<SOUND_RING>,
    line_ring: OutputRing<RING>,
    mode: Synchroniser<Bits<2>>,
    delay: Synchroniser<Bits<8>>,
    rule: Synchroniser<Bit>,
    streamer: Resettable<CoderStreamer>,
    coder: Resettable<Coder>,
    streaming: DFF<Bit>,
    streamer_reset: DFF<Bit>,
    coder_reset: DFF<Bit>,
    video_in: Const<3, { channel::VIDEO_IN as u64 }>,
    sound_in: Const<3, { channel::SOUND_IN as u64 }>,
    line_out: Const<3, { channel::LINE_OUT as u64 }>,
    off: Const<2, { coder_stream.code("off") }>,
    as_rails: Const<2, { coder_stream.code("rails") }>,
}

impl<const RING: usize> Logic for CoderEnd<RING> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, video_ring, sound_ring, line_ring);
        clock!(self, clock, mode, delay, rule, streamer, coder, streaming);
        clock!(self, clock, streamer_reset, coder_reset);
        self.mode.level.next = self.stream.val();
        self.delay.level.next = self.lip_sync.val();
        self.rule.level.next = self.example_rule.val();
        self.streaming.d.next = self.mode.synced.val() != self.off.val();
        self.streamer_reset.d.next = self.reset.val() || !self.streaming.q.val();
        self.coder_reset.d.next =
            self.reset.val() || (self.streaming.q.val() && !self.streamer.going.val());

        self.video_ring.clear.next = self.holding.val();
        self.video_ring.selected.next = self.channel.val() == self.video_in.val();
        self.video_ring.put_start.next = self.put_start.val();
        self.video_ring.put.next = self.put.val();
        self.video_ring.put_data.next = self.put_data.val();
        self.video_ring.offset.next = self.put_offset.val();
        self.video_ring.commit.next = self.commit.val();
        self.video_ring.core_clock.next = self.clock.val();
        self.video_ring.core_reset.next = self.streamer_reset.q.val();
        self.video_ring.read.next = self.streamer.video_read.val();
        self.video_head.next = self.video_ring.head.val();
        self.video_tail.next = self.video_ring.tail.val();

        self.sound_ring.clear.next = self.holding.val();
        self.sound_ring.selected.next = self.channel.val() == self.sound_in.val();
        self.sound_ring.put_start.next = self.put_start.val();
        self.sound_ring.put.next = self.put.val();
        self.sound_ring.put_data.next = self.put_data.val();
        self.sound_ring.offset.next = self.put_offset.val();
        self.sound_ring.commit.next = self.commit.val();
        self.sound_ring.core_clock.next = self.clock.val();
        self.sound_ring.core_reset.next = self.streamer_reset.q.val();
        self.sound_ring.read.next = self.streamer.sound_read.val();
        self.sound_head.next = self.sound_ring.head.val();
        self.sound_tail.next = self.sound_ring.tail.val();

        self.line_ring.fetch.next = self.fetch.val() && self.channel.val() == self.line_out.val();
        self.line_ring.offset.next = self.fetch_offset.val();
        self.line_ring.tail.next = self.line_tail.val();
        self.line_ring.core_clock.next = self.clock.val();
        self.line_ring.core_reset.next = self.streamer_reset.q.val();
        self.line_ring.write.next = self.streamer.line_write.val();
        self.line_ring.data.next = self.streamer.line_byte.val();
        self.fetched.next = self.line_ring.fetched.val();
        self.line_head.next = self.line_ring.head.val();
        self.can_run.next = self.video_ring.can_run.val()
            && self.sound_ring.can_run.val()
            && self.line_ring.can_run.val();

        self.rails.next = (bit_cast::<2, 1>(self.coder.neg.val().into()) << 1)
            | bit_cast::<2, 1>(self.coder.pos.val().into());
        self.streamer.reset.next = self.streamer_reset.q.val();
        self.streamer.video_step.next = self.video_step.val();
        self.streamer.sound_step.next = self.sound_step.val();
        self.streamer.as_rails.next = self.mode.synced.val() == self.as_rails.val();
        self.streamer.video_byte.next = self.video_ring.data.val();
        self.streamer.sound_byte.next = self.sound_ring.data.val();
        self.streamer.nrz.next = self.coder.nrz.val();
        self.streamer.rails.next = self.rails.val();

        if self.streaming.q.val() {
            self.coder.video_valid.next = self.streamer.video_valid.val();
            self.coder.video.next = self.streamer.video.val();
            self.coder.sound_valid.next = self.streamer.sound_valid.val();
            self.coder.sound.next = self.streamer.sound.val();
        } else {
            self.coder.video_valid.next = self.video_valid.val();
            self.coder.video.next = self.video.val();
            self.coder.sound_valid.next = self.sound_valid.val();
            self.coder.sound.next = self.sound.val();
        }
        self.coder.reset.next = self.coder_reset.q.val();
        self.coder.x_bit.next = self.x_bit.val() || self.streaming.q.val();
        self.coder.lip_sync.next = self.delay.synced.val();
        self.coder.example_rule.next = self.rule.synced.val();
        self.coder.outside_ds1.next = false;
        self.coder.ds1_valid.next = false;
        self.coder.ds1_data.next = false;
        self.coder.carry_data.next = false;
        self.coder.data_octet.next = 0.into();
        self.coder.send_ais.next = false;
        self.x_taken.next = self.coder.x_taken.val();
        self.video_locked.next = self.coder.video_locked.val();
        self.slips.next = bits::<2>(0)
            .replace_bit(0, self.coder.sound_slip.val())
            .replace_bit(1, self.coder.video_slip.val());
    }
}
