use super::ports::RasterOut;
use super::{TestCard, Tones};
use crate::board::converters::{MediaIn, MediaOut};
use crate::board::link::SettingsIn;
use crate::common::crossing::{PulseCrossing, SampleCrossing, Synchroniser};
use crate::prelude::*;

/// Picks the coder's picture and sound, and brings them to the transmit clock: the test signals,
/// the converters, or the decoder's output while the far end asks for a loopback. The choices
/// may come from any clock. Latency: none, but for the loopback's crossing.
#[derive(LogicBlock, Default)]
pub(super) struct Sources {
    pub clock: Signal<In, Clock>,
    pub settings: SettingsIn,
    pub from_decoder: Signal<In, Bit>,
    pub captured: MediaIn,
    pub rx_clock: Signal<In, Clock>,
    /// Its sound holds long after the strobe, so only the strobe needs to cross.
    pub decoded: MediaIn,
    pub chosen: MediaOut,
    pub raster: RasterOut,
    uses_adc: Synchroniser<Bit>,
    uses_i2s: Synchroniser<Bit>,
    uses_decoder: Synchroniser<Bit>,
    test_card: TestCard,
    tones: Tones,
    looped_video: SampleCrossing,
    looped_sound: PulseCrossing,
}

impl Logic for Sources {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, uses_adc, uses_i2s, uses_decoder, test_card);
        clock!(self, clock, tones, looped_video, looped_sound);
        self.uses_adc.level.next = self.settings.video_source.val().any();
        self.uses_i2s.level.next = self.settings.sound_source.val().any();
        self.uses_decoder.level.next = self.from_decoder.val();
        self.test_card.enable.next = !self.uses_adc.synced.val() || self.raster.is_wanted.val();
        self.tones.enable.next = !self.uses_i2s.synced.val() || self.raster.is_wanted.val();
        self.raster.video_due.next = self.test_card.valid.val();
        self.raster.black.next = self.test_card.black_sample.val();
        self.raster.starts_frame.next = self.test_card.starts_frame.val();
        self.raster.sound_due.next = self.tones.valid.val();
        self.looped_video.source_clock.next = self.rx_clock.val();
        self.looped_video.source_valid.next = self.decoded.video.valid.val();
        self.looped_video.source_sample.next = self.decoded.video.data.val();
        self.looped_sound.source_clock.next = self.rx_clock.val();
        self.looped_sound.pulse.next = self.decoded.sound.valid.val();

        if self.uses_decoder.synced.val() {
            self.chosen.video.valid.next = self.looped_video.valid.val();
            self.chosen.video.data.next = self.looped_video.sample.val();
        } else if self.uses_adc.synced.val() {
            self.chosen.video.valid.next = self.captured.video.valid.val();
            self.chosen.video.data.next = self.captured.video.data.val();
        } else {
            self.chosen.video.valid.next = self.test_card.valid.val();
            self.chosen.video.data.next = self.test_card.sample.val();
        }
        if self.uses_decoder.synced.val() {
            self.chosen.sound.valid.next = self.looped_sound.crossed.val();
            self.chosen.sound.data.next = self.decoded.sound.data.val();
        } else if self.uses_i2s.synced.val() {
            self.chosen.sound.valid.next = self.captured.sound.valid.val();
            self.chosen.sound.data.next = self.captured.sound.data.val();
        } else {
            self.chosen.sound.valid.next = self.tones.valid.val();
            self.chosen.sound.data.next = self.tones.sound.val();
        }
    }
}
