use super::{TestCard, Tones};
use crate::board::converters::I2sReceiver;
use crate::common::crossing::{PulseCrossing, SampleCrossing, Synchroniser};
use crate::prelude::*;

/// Picks the coder's picture and sound, and brings them to the transmit clock: the
/// test signals, the converters, or the decoder's output while the far end asks
/// for a loopback. The three choices may come from any clock.
#[derive(LogicBlock, Default)]
pub(super) struct Sources {
    pub clock: Signal<In, Clock>,
    pub from_adc: Signal<In, Bit>,
    pub from_i2s: Signal<In, Bit>,
    pub from_decoder: Signal<In, Bit>,
    pub adc_clock: Signal<In, Clock>,
    pub adc: Signal<In, Bits<9>>,
    pub i2s_bit_clock: Signal<In, Bit>,
    pub i2s_word_clock: Signal<In, Bit>,
    pub i2s_data: Signal<In, Bits<2>>,
    pub rx_clock: Signal<In, Clock>,
    pub decoded_video_valid: Signal<In, Bit>,
    pub decoded_video: Signal<In, Bits<9>>,
    pub decoded_sound_valid: Signal<In, Bit>,
    /// It holds long after its strobe, so only the strobe needs to cross.
    pub decoded_sound: Signal<In, Bits<64>>,
    pub video_valid: Signal<Out, Bit>,
    pub video: Signal<Out, Bits<9>>,
    pub sound_valid: Signal<Out, Bit>,
    pub sound: Signal<Out, Bits<64>>,
    uses_adc: Synchroniser<Bit>,
    uses_i2s: Synchroniser<Bit>,
    uses_decoder: Synchroniser<Bit>,
    test_card: TestCard,
    tones: Tones,
    adc_register: DFF<Bits<9>>,
    adc_video: SampleCrossing,
    i2s: I2sReceiver,
    looped_video: SampleCrossing,
    looped_sound: PulseCrossing,
}

impl Logic for Sources {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, uses_adc, uses_i2s, uses_decoder, test_card);
        clock!(self, clock, tones, adc_video, i2s, looped_video);
        clock!(self, clock, looped_sound);
        clock!(self, adc_clock, adc_register);
        self.uses_adc.level.next = self.from_adc.val();
        self.uses_i2s.level.next = self.from_i2s.val();
        self.uses_decoder.level.next = self.from_decoder.val();
        self.test_card.enable.next = !self.uses_adc.synced.val();
        self.tones.enable.next = !self.uses_i2s.synced.val();
        self.adc_register.d.next = self.adc.val();
        self.adc_video.source_clock.next = self.adc_clock.val();
        self.adc_video.source_valid.next = true;
        self.adc_video.source_sample.next = self.adc_register.q.val();
        self.i2s.bit_clock.next = self.i2s_bit_clock.val();
        self.i2s.word_clock.next = self.i2s_word_clock.val();
        self.i2s.data.next = self.i2s_data.val();
        self.looped_video.source_clock.next = self.rx_clock.val();
        self.looped_video.source_valid.next = self.decoded_video_valid.val();
        self.looped_video.source_sample.next = self.decoded_video.val();
        self.looped_sound.source_clock.next = self.rx_clock.val();
        self.looped_sound.pulse.next = self.decoded_sound_valid.val();

        if self.uses_decoder.synced.val() {
            self.video_valid.next = self.looped_video.valid.val();
            self.video.next = self.looped_video.sample.val();
        } else if self.uses_adc.synced.val() {
            self.video_valid.next = self.adc_video.valid.val();
            self.video.next = self.adc_video.sample.val();
        } else {
            self.video_valid.next = self.test_card.valid.val();
            self.video.next = self.test_card.sample.val();
        }
        if self.uses_decoder.synced.val() {
            self.sound_valid.next = self.looped_sound.crossed.val();
            self.sound.next = self.decoded_sound.val();
        } else if self.uses_i2s.synced.val() {
            self.sound_valid.next = self.i2s.valid.val();
            self.sound.next = self.i2s.sound.val();
        } else {
            self.sound_valid.next = self.tones.valid.val();
            self.sound.next = self.tones.sound.val();
        }
    }
}
