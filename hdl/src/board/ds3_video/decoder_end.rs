use super::ports::{DecodedOut, LineFeedIn};
use super::run_control::StreamMode;
use super::status::DecoderStatusOut;
use crate::board::converters::MediaOut;
use crate::board::link::SettingsIn;
use crate::common::Resettable;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::Decoder;
use videotrunk_registers::register::decoder_stream;

/// The decoder, fed by the board's line or by the host.
///
/// The settings and `stream` may come from any clock. Latency: the decoder's.
#[derive(LogicBlock, Default)]
pub(super) struct DecoderEnd {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub settings: SettingsIn,
    pub stream: Signal<In, Bits<2>>,
    pub line_feed: LineFeedIn,
    pub rails: Signal<In, Bits<2>>,
    pub status: DecoderStatusOut,
    pub media: MediaOut,
    pub decoded: DecodedOut,
    mode: StreamMode,
    black: Synchroniser<Bit>,
    decoder: Resettable<Decoder>,
    good_slot: DFF<Bits<10>>,
    line: Signal<Local, Bits<2>>,
    frame_starts: Signal<Local, Bit>,
    as_bits: Const<2, { decoder_stream.code("bits") }>,
}

impl Logic for DecoderEnd {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, black, decoder);
        dff_setup!(self, clock, good_slot);
        self.mode.stream.next = self.stream.val();
        self.black.level.next = self.settings.on_loss.val().any();
        self.status.is_streaming.next = self.mode.streaming.val();
        self.mode.reset.next = self.reset.val();
        self.mode.going.next = self.line_feed.going.val();
        self.line_feed.reset.next = self.mode.streamer_reset.val();
        self.line_feed.as_rails.next = self.mode.synced.val() != self.as_bits.val();

        self.decoded.video.valid.next = self.decoder.video_valid.val();
        self.decoded.video.data.next = self.decoder.video.val();
        self.decoded.line.next = self.decoder.video_line.val();
        self.decoded.pel.next = self.decoder.video_pel.val();
        self.decoded.sound.valid.next = self.decoder.sound_valid.val();
        self.decoded.sound.data.next = self.decoder.sound.val();
        self.decoded.sound_mark.next = self.decoder.sound_mark.val();
        self.decoded.alarms.next = bits::<7>(0)
            .replace_bit(0, self.decoder.los.val())
            .replace_bit(1, !self.decoder.in_frame.val())
            .replace_bit(2, self.decoder.ais.val())
            .replace_bit(3, self.decoder.rai.val())
            .replace_bit(4, !self.decoder.slots_locked.val())
            .replace_bit(5, !self.decoder.ds1_in_frame.val())
            .replace_bit(6, !self.decoder.video_live.val());
        self.line.next = self.rails.val();
        if self.mode.streaming.val() {
            self.line.next = self.line_feed.rails.val();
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
