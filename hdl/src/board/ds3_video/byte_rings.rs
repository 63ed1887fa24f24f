//! Each end's three rings of the serial and FrontPanel links. Those of video and line have `2^RING`
//! bytes. `clock` is the end's own.

use super::ports::{CoderPointersOut, DecodedIn, DecoderPointersOut, FeedOut, LineFeedOut};
use super::{CoderStreamer, DecoderStreamer};
use crate::board::converters::MediaOut;
use crate::board::link::{BusIn, InputRing, OutputRing, RingOut, SettingsIn, WritesIn};
use crate::common::Resettable;
use crate::prelude::*;
use videotrunk_registers::protocol::{SOUND_RING_BYTES, channel};
use videotrunk_registers::register::coder_stream;

const SOUND_RING: usize = SOUND_RING_BYTES.ilog2() as usize;

/// Video and sound in, and the line out. Latency: that of the streamer.
#[derive(LogicBlock, Default)]
pub(super) struct CoderRings<const RING: usize> {
    pub host_clock: Signal<In, Clock>,
    pub bus: BusIn,
    pub settings: SettingsIn,
    pub fetched: Signal<Out, Bits<8>>,
    pub pointers: CoderPointersOut,
    pub can_run: Signal<Out, Bit>,
    pub clock: Signal<In, Clock>,
    pub feed: FeedOut,
    video_ring: InputRing<RING>,
    sound_ring: InputRing<SOUND_RING>,
    line_ring: OutputRing<RING>,
    streamer: Resettable<CoderStreamer>,
    video_in: Const<3, { channel::VIDEO_IN as u64 }>,
    sound_in: Const<3, { channel::SOUND_IN as u64 }>,
    line_out: Const<3, { channel::LINE_OUT as u64 }>,
    hold: Const<2, { coder_stream.code("hold") }>,
}

impl<const RING: usize> Logic for CoderRings<RING> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, video_ring, sound_ring, line_ring);
        clock!(self, clock, streamer);
        self.video_ring.clear.next = self.settings.coder_stream.val() == self.hold.val();
        self.video_ring.selected.next = self.bus.channel.val() == self.video_in.val();
        WritesIn::link(&mut self.bus.writes, &mut self.video_ring.writes);
        self.video_ring.core_clock.next = self.clock.val();
        self.video_ring.core_reset.next = self.feed.reset.val();
        RingOut::join(&mut self.video_ring.bytes, &mut self.streamer.video_bytes);
        self.pointers.video_in_head.next = self.video_ring.head.val();
        self.pointers.video_in_tail.next = self.video_ring.tail.val();

        self.sound_ring.clear.next = self.settings.coder_stream.val() == self.hold.val();
        self.sound_ring.selected.next = self.bus.channel.val() == self.sound_in.val();
        WritesIn::link(&mut self.bus.writes, &mut self.sound_ring.writes);
        self.sound_ring.core_clock.next = self.clock.val();
        self.sound_ring.core_reset.next = self.feed.reset.val();
        RingOut::join(&mut self.sound_ring.bytes, &mut self.streamer.sound_bytes);
        self.pointers.sound_in_head.next = self.sound_ring.head.val();
        self.pointers.sound_in_tail.next = self.sound_ring.tail.val();

        self.line_ring.selected.next = self.bus.channel.val() == self.line_out.val();
        FlowIn::<Bits<16>>::link(&mut self.bus.fetch, &mut self.line_ring.fetch);
        self.line_ring.tail.next = self.settings.line_out_tail.val();
        self.line_ring.core_clock.next = self.clock.val();
        self.line_ring.core_reset.next = self.feed.reset.val();
        FlowOut::<Bits<8>>::join(&mut self.streamer.line_bytes, &mut self.line_ring.bytes);
        self.fetched.next = self.line_ring.fetched.val();
        self.pointers.line_out_head.next = self.line_ring.head.val();
        self.can_run.next = self.video_ring.can_run.val()
            && self.sound_ring.can_run.val()
            && self.line_ring.can_run.val();

        self.streamer.reset.next = self.feed.reset.val();
        // These two change only in reset, so they need no synchroniser.
        self.streamer.video_step.next = self.settings.video_step.val();
        self.streamer.sound_step.next = self.settings.sound_step.val();
        self.streamer.as_rails.next = self.feed.as_rails.val();
        self.streamer.nrz.next = self.feed.nrz.val();
        self.streamer.rails.next = self.feed.rails.val();
        self.feed.going.next = self.streamer.going.val();
        MediaOut::link(&mut self.feed.media, &mut self.streamer.media);
        self.feed.is_live.next = false;
        self.feed.has_line.next = false;
        self.feed.line.next = 0.into();
    }
}

/// The line in, and video and sound out. Latency: that of the streamer.
#[derive(LogicBlock, Default)]
pub(super) struct DecoderRings<const RING: usize> {
    pub host_clock: Signal<In, Clock>,
    pub bus: BusIn,
    pub settings: SettingsIn,
    pub fetched: Signal<Out, Bits<8>>,
    pub pointers: DecoderPointersOut,
    pub can_run: Signal<Out, Bit>,
    pub clock: Signal<In, Clock>,
    pub line_feed: LineFeedOut,
    pub decoded: DecodedIn,
    line_ring: InputRing<RING>,
    video_ring: OutputRing<RING>,
    sound_ring: OutputRing<SOUND_RING>,
    streamer: Resettable<DecoderStreamer>,
    line_in: Const<3, { channel::LINE_IN as u64 }>,
    video_out: Const<3, { channel::VIDEO_OUT as u64 }>,
    sound_out: Const<3, { channel::SOUND_OUT as u64 }>,
    hold: Const<2, { coder_stream.code("hold") }>,
}

impl<const RING: usize> Logic for DecoderRings<RING> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, line_ring, video_ring, sound_ring);
        clock!(self, clock, streamer);
        self.line_ring.clear.next = self.settings.decoder_stream.val() == self.hold.val();
        self.line_ring.selected.next = self.bus.channel.val() == self.line_in.val();
        WritesIn::link(&mut self.bus.writes, &mut self.line_ring.writes);
        self.line_ring.core_clock.next = self.clock.val();
        self.line_ring.core_reset.next = self.line_feed.reset.val();
        RingOut::join(&mut self.line_ring.bytes, &mut self.streamer.line_bytes);
        self.pointers.line_in_head.next = self.line_ring.head.val();
        self.pointers.line_in_tail.next = self.line_ring.tail.val();

        self.video_ring.selected.next = self.bus.channel.val() == self.video_out.val();
        FlowIn::<Bits<16>>::link(&mut self.bus.fetch, &mut self.video_ring.fetch);
        self.video_ring.tail.next = self.settings.video_out_tail.val();
        self.video_ring.core_clock.next = self.clock.val();
        self.video_ring.core_reset.next = self.line_feed.reset.val();
        FlowOut::<Bits<8>>::join(&mut self.streamer.video_bytes, &mut self.video_ring.bytes);
        self.pointers.video_out_head.next = self.video_ring.head.val();

        self.sound_ring.selected.next = self.bus.channel.val() == self.sound_out.val();
        FlowIn::<Bits<16>>::link(&mut self.bus.fetch, &mut self.sound_ring.fetch);
        self.sound_ring.tail.next = self.settings.sound_out_tail.val();
        self.sound_ring.core_clock.next = self.clock.val();
        self.sound_ring.core_reset.next = self.line_feed.reset.val();
        FlowOut::<Bits<8>>::join(&mut self.streamer.sound_bytes, &mut self.sound_ring.bytes);
        self.pointers.sound_out_head.next = self.sound_ring.head.val();
        self.fetched.next = self.sound_ring.fetched.val();
        if self.bus.channel.val() == self.video_out.val() {
            self.fetched.next = self.video_ring.fetched.val();
        }
        self.can_run.next = self.line_ring.can_run.val()
            && self.video_ring.can_run.val()
            && self.sound_ring.can_run.val();

        self.streamer.reset.next = self.line_feed.reset.val();
        self.streamer.as_rails.next = self.line_feed.as_rails.val();
        self.line_feed.going.next = self.streamer.going.val();
        self.line_feed.rails.next = self.streamer.rails.val();
        DecodedIn::link(&mut self.decoded, &mut self.streamer.decoded);
    }
}
