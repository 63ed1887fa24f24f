use super::Player;
use super::ports::{FeedOut, RasterIn};
use super::streaming::{BatchTiming, LinePacker, LineUnpacker};
use crate::board::converters::MediaOut;
use crate::board::datagram::{HostStreamIn, WordKinds};
use crate::board::link::SettingsIn;
use crate::common::Resettable;
use crate::line::B3zsEncoder;
use crate::prelude::*;

/// The sending direction's stream, at the coder: video and sound to it, a line in its place, or a
/// batch through it. While a live stream has nothing to give, the coder sends black.
///
/// Latency: that of its parts.
#[derive(LogicBlock, Default)]
pub(super) struct SendEnd {
    pub clock: Signal<In, Clock>,
    pub settings: SettingsIn,
    pub stream: HostStreamIn,
    pub raster: RasterIn,
    pub feed: FeedOut,
    timing: Resettable<BatchTiming>,
    player: Resettable<Player>,
    packer: Resettable<LinePacker<24>>,
    unpacker: Resettable<LineUnpacker<24>>,
    line_code: B3zsEncoder,
    was_playing: DFF<Bit>,
    /// The host has begun, and has not said that it rests; and some of this frame was not its own.
    is_expected: DFF<Bit>,
    fell_short: DFF<Bit>,
    is_batch: Signal<Local, Bit>,
    is_held: Signal<Local, Bit>,
    is_line_word: Signal<Local, Bit>,
    playing: Signal<Local, Bit>,
    frame_starts: Signal<Local, Bit>,
    kinds: WordKinds,
}

impl Logic for SendEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_playing, is_expected, fell_short);
        clock!(self, clock, timing, player, packer, unpacker, line_code);
        self.is_batch.next = self.stream.mode.val().get_bit(2);
        self.is_held.next =
            self.stream.is_off.val() || (self.is_batch.val() && self.feed.reset.val());
        self.feed.is_live.next = !self.stream.is_off.val() && !self.is_batch.val();
        self.raster.is_wanted.next = self.feed.is_live.val();
        self.is_line_word.next = self.stream.mode.val().get_bits::<2>(1) == 1
            && self.stream.from_host.data.val().get_bits::<2>(30) == self.kinds.line;
        if self.is_held.val() {
            self.stream.from_host.ready.next = self.stream.is_off.val();
        } else if self.is_line_word.val() {
            self.stream.from_host.ready.next = self.unpacker.words.ready.val();
        } else {
            self.stream.from_host.ready.next = self.player.words.ready.val();
        }

        // The steps change only while there is no stream, so they need no synchroniser.
        self.timing.reset.next = self.is_held.val() || !self.is_batch.val();
        self.timing.video_step.next = self.settings.video_step.val();
        self.timing.sound_step.next = self.settings.sound_step.val();
        self.feed.going.next = self.timing.going.val();
        self.player.reset.next = self.is_held.val();
        self.player.is_batch.next = self.is_batch.val();
        self.player.words.valid.next = self.stream.from_host.valid.val();
        self.player.words.data.next = self.stream.from_host.data.val();
        self.player.is_primed.next = self.stream.is_primed.val();
        self.player.black.next = self.raster.black.val();
        self.player.starts_frame.next = self.raster.starts_frame.val();
        if self.is_batch.val() {
            self.player.video_due.next = self.timing.video_due.val();
            self.player.sound_due.next = self.timing.sound_due.val();
        } else {
            self.player.video_due.next = self.raster.video_due.val();
            self.player.sound_due.next = self.raster.sound_due.val();
        }
        MediaOut::link(&mut self.feed.media, &mut self.player.media);

        self.packer.reset.next = self.is_held.val();
        self.packer.enable.next = self.timing.has_line.val();
        self.packer.as_rails.next = self.feed.as_rails.val();
        self.packer.nrz.next = self.feed.nrz.val();
        self.packer.rails.next = self.feed.rails.val();
        self.stream.to_host_valid.next = self.packer.words.valid.val();
        self.stream.to_host.next = (bit_cast::<32, 2>(self.kinds.line) << 30)
            | bit_cast::<32, 24>(self.packer.words.data.val());

        self.unpacker.reset.next = self.is_held.val();
        self.unpacker.enable.next = self.unpacker.symbol.valid.val() || self.stream.is_primed.val();
        self.unpacker.as_rails.next = self.stream.mode.val().get_bit(0);
        self.unpacker.words.valid.next =
            self.stream.from_host.valid.val() && self.is_line_word.val();
        self.unpacker.words.data.next = self.stream.from_host.data.val().get_bits::<24>(0);
        self.line_code.enable.next = self.unpacker.symbol.valid.val();
        self.line_code.data.next = self.unpacker.symbol.data.val().get_bit(0);
        self.feed.has_line.next = self.unpacker.symbol.valid.val();
        self.feed.line.next = self.unpacker.symbol.data.val();
        if !self.stream.mode.val().get_bit(0) {
            self.feed.line.next = (bit_cast::<2, 1>(self.line_code.neg.val().into()) << 1)
                | bit_cast::<2, 1>(self.line_code.pos.val().into());
        }

        self.playing.next = self.player.playing.val() || self.feed.has_line.val();
        self.was_playing.d.next = self.playing.val();
        if self.player.rests.val() || !self.feed.is_live.val() {
            self.is_expected.d.next = false;
        } else if self.playing.val() && !self.was_playing.q.val() {
            self.is_expected.d.next = true;
        }
        self.frame_starts.next = self.raster.video_due.val() && self.raster.starts_frame.val();
        self.stream.starved.next = self.frame_starts.val() && self.fell_short.q.val();
        self.fell_short.d.next = self.feed.is_live.val()
            && !self.frame_starts.val()
            && (self.fell_short.q.val() || (self.is_expected.q.val() && !self.playing.val()));
    }
}
