use super::ports::FeedIn;
use super::run_control::StreamMode;
use super::status::CoderStatusOut;
use crate::board::converters::MediaIn;
use crate::board::link::SettingsIn;
use crate::common::Resettable;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::CoderCore;
use crate::system::ds3_video::picture::StoreOut;
use videotrunk_registers::register::coder_stream;

/// The coder, fed by the board's sources or by the host.
///
/// The settings and `stream` may come from any clock. Latency: the coder's.
#[derive(LogicBlock, Default)]
pub(super) struct CoderEnd {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub settings: SettingsIn,
    pub stream: Signal<In, Bits<2>>,
    pub feed: FeedIn,
    pub media: MediaIn,
    pub x_bit: Signal<In, Bit>,
    pub store: StoreOut,
    pub rails: Signal<Out, Bits<2>>,
    pub status: CoderStatusOut,
    mode: StreamMode,
    delay: Synchroniser<Bits<8>>,
    rule: Synchroniser<Bit>,
    coder: Resettable<CoderCore>,
    as_rails: Const<2, { coder_stream.code("rails") }>,
}

impl Logic for CoderEnd {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, delay, rule, coder);
        self.mode.stream.next = self.stream.val();
        self.delay.level.next = self.settings.lip_sync.val();
        self.rule.level.next = self.settings.block_rule.val().any();
        self.mode.reset.next = self.reset.val();
        self.mode.going.next = self.feed.going.val();
        self.feed.reset.next = self.mode.streamer_reset.val();
        self.feed.as_rails.next = self.mode.synced.val() == self.as_rails.val();
        self.feed.nrz.next = self.coder.nrz.val();
        self.feed.rails.next = (bit_cast::<2, 1>(self.coder.neg.val().into()) << 1)
            | bit_cast::<2, 1>(self.coder.pos.val().into());
        self.rails.next = self.feed.rails.val();
        if self.feed.has_line.val() {
            self.rails.next = self.feed.line.val();
        }
        StoreOut::link(&mut self.store, &mut self.coder.store);

        if self.mode.streaming.val() || self.feed.is_live.val() {
            self.coder.video_valid.next = self.feed.media.video.valid.val();
            self.coder.video.next = self.feed.media.video.data.val();
            self.coder.sound_valid.next = self.feed.media.sound.valid.val();
            self.coder.sound.next = self.feed.media.sound.data.val();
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
