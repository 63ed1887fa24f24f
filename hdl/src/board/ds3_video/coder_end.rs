use super::CoderStreamer;
use super::clocks::RunIn;
use super::run_control::StreamMode;
use super::status::CoderStatusOut;
use crate::board::converters::MediaIn;
use crate::board::link::{BusIn, InputRing, OutputRing, RingOut, SettingsIn, WritesIn};
use crate::common::Resettable;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::Coder;
use videotrunk_registers::protocol::{SOUND_RING_BYTES, channel};
use videotrunk_registers::register::coder_stream;

pub(super) const SOUND_RING: usize = SOUND_RING_BYTES.ilog2() as usize;

/// The coder, between either the board's sources and its line, or three rings of the link.
///
/// Its video and line rings have `2^RING` bytes. The settings may come from any clock. Latency: the
/// coder's.
#[derive(LogicBlock, Default)]
pub(super) struct CoderEnd<const RING: usize> {
    pub host_clock: Signal<In, Clock>,
    pub run: RunIn,
    pub bus: BusIn,
    pub settings: SettingsIn,
    pub fetched: Signal<Out, Bits<8>>,

    pub clock: Signal<In, Clock>,
    pub media: MediaIn,
    pub x_bit: Signal<In, Bit>,
    pub rails: Signal<Out, Bits<2>>,
    pub status: CoderStatusOut,

    video_ring: InputRing<RING>,
    sound_ring: InputRing<SOUND_RING>,
    line_ring: OutputRing<RING>,
    mode: StreamMode,
    delay: Synchroniser<Bits<8>>,
    rule: Synchroniser<Bit>,
    streamer: Resettable<CoderStreamer>,
    coder: Resettable<Coder>,
    video_in: Const<3, { channel::VIDEO_IN as u64 }>,
    sound_in: Const<3, { channel::SOUND_IN as u64 }>,
    line_out: Const<3, { channel::LINE_OUT as u64 }>,
    as_rails: Const<2, { coder_stream.code("rails") }>,
}

impl<const RING: usize> Logic for CoderEnd<RING> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, video_ring, sound_ring, line_ring);
        clock!(self, clock, mode, delay, rule, streamer, coder);
        self.mode.stream.next = self.settings.coder_stream.val();
        self.delay.level.next = self.settings.lip_sync.val();
        self.rule.level.next = self.settings.block_rule.val().any();
        self.mode.reset.next = self.run.reset.val();
        self.mode.going.next = self.streamer.going.val();

        self.video_ring.clear.next = self.run.holding.val();
        self.video_ring.selected.next = self.bus.channel.val() == self.video_in.val();
        WritesIn::link(&mut self.bus.writes, &mut self.video_ring.writes);
        self.video_ring.core_clock.next = self.clock.val();
        self.video_ring.core_reset.next = self.mode.streamer_reset.val();
        RingOut::join(&mut self.video_ring.bytes, &mut self.streamer.video_bytes);
        self.status.video_head.next = self.video_ring.head.val();
        self.status.video_tail.next = self.video_ring.tail.val();

        self.sound_ring.clear.next = self.run.holding.val();
        self.sound_ring.selected.next = self.bus.channel.val() == self.sound_in.val();
        WritesIn::link(&mut self.bus.writes, &mut self.sound_ring.writes);
        self.sound_ring.core_clock.next = self.clock.val();
        self.sound_ring.core_reset.next = self.mode.streamer_reset.val();
        RingOut::join(&mut self.sound_ring.bytes, &mut self.streamer.sound_bytes);
        self.status.sound_head.next = self.sound_ring.head.val();
        self.status.sound_tail.next = self.sound_ring.tail.val();

        self.line_ring.selected.next = self.bus.channel.val() == self.line_out.val();
        FlowIn::<Bits<16>>::link(&mut self.bus.fetch, &mut self.line_ring.fetch);
        self.line_ring.tail.next = self.settings.line_out_tail.val();
        self.line_ring.core_clock.next = self.clock.val();
        self.line_ring.core_reset.next = self.mode.streamer_reset.val();
        FlowOut::<Bits<8>>::join(&mut self.streamer.line_bytes, &mut self.line_ring.bytes);
        self.fetched.next = self.line_ring.fetched.val();
        self.status.line_head.next = self.line_ring.head.val();
        self.run.can_run.next = self.video_ring.can_run.val()
            && self.sound_ring.can_run.val()
            && self.line_ring.can_run.val();

        self.rails.next = (bit_cast::<2, 1>(self.coder.neg.val().into()) << 1)
            | bit_cast::<2, 1>(self.coder.pos.val().into());
        self.streamer.reset.next = self.mode.streamer_reset.val();
        // These two change only in reset, so they need no synchroniser.
        self.streamer.video_step.next = self.settings.video_step.val();
        self.streamer.sound_step.next = self.settings.sound_step.val();
        self.streamer.as_rails.next = self.mode.synced.val() == self.as_rails.val();
        self.streamer.nrz.next = self.coder.nrz.val();
        self.streamer.rails.next = self.rails.val();

        if self.mode.streaming.val() {
            self.coder.video_valid.next = self.streamer.media.video.valid.val();
            self.coder.video.next = self.streamer.media.video.data.val();
            self.coder.sound_valid.next = self.streamer.media.sound.valid.val();
            self.coder.sound.next = self.streamer.media.sound.data.val();
        } else {
            self.coder.video_valid.next = self.media.video.valid.val();
            self.coder.video.next = self.media.video.data.val();
            self.coder.sound_valid.next = self.media.sound.valid.val();
            self.coder.sound.next = self.media.sound.data.val();
        }
        self.coder.reset.next = self.mode.core_reset.val();
        self.coder.x_bit.next = self.x_bit.val() || self.mode.streaming.val();
        self.coder.lip_sync.next = self.delay.synced.val();
        self.coder.example_rule.next = self.rule.synced.val();
        self.coder.outside_ds1.next = false;
        self.coder.ds1_valid.next = false;
        self.coder.ds1_data.next = false;
        self.coder.carry_data.next = false;
        self.coder.data_octet.next = 0.into();
        self.coder.send_ais.next = false;
        self.status.x_taken.next = self.coder.x_taken.val();
        self.status.video_locked.next = self.coder.video_locked.val();
        self.status.slips.next = bits::<2>(0)
            .replace_bit(0, self.coder.sound_slip.val())
            .replace_bit(1, self.coder.video_slip.val());
    }
}
