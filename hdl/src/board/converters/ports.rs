use super::{I2sReceiver, I2sTransmitter, VideoOutput};
use crate::common::crossing::SampleCrossing;
use crate::prelude::*;

interface! {
    /// 4fsc samples, and sets of four sound samples, channel 0 lowest.
    pub struct MediaOut joins MediaIn {
        video: FlowOut<Bits<9>>,
        sound: FlowOut<Bits<64>>,
    }
}

/// The pins of the video and sound converters.
#[derive(LogicInterface, Default)]
pub struct ConverterPins {
    /// 4fsc, locked to the input's burst.
    pub adc_clock: Signal<In, Clock>,
    pub adc: Signal<In, Bits<9>>,
    /// 4fsc, from a VCXO that `dac_steer` pulls through a low-pass filter.
    pub dac_clock: Signal<In, Clock>,
    pub dac: Signal<Out, Bits<9>>,
    pub dac_steer: Signal<Out, Bit>,
    /// For a 4-bit resistor DAC.
    pub composite: Signal<Out, Bits<4>>,
    pub i2s_in_bit_clock: Signal<In, Bit>,
    pub i2s_in_word_clock: Signal<In, Bit>,
    pub i2s_in: Signal<In, Bits<2>>,
    pub i2s_out_bit_clock: Signal<Out, Bit>,
    pub i2s_out_word_clock: Signal<Out, Bit>,
    pub i2s_out: Signal<Out, Bits<2>>,
}

/// Brings the converters' samples to the transmit clock, and sends them those of the receive clock.
///
/// Latency: that of each port.
#[derive(LogicBlock, Default)]
pub struct Converters {
    pub pins: ConverterPins,
    pub tx_clock: Signal<In, Clock>,
    pub captured: MediaOut,
    pub rx_clock: Signal<In, Clock>,
    pub played: MediaIn,
    pub dac_running: Signal<Out, Bit>,
    adc: DFF<Bits<9>>,
    video_in: SampleCrossing,
    sound_in: I2sReceiver,
    video_out: VideoOutput,
    sound_out: I2sTransmitter,
}

impl Logic for Converters {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, tx_clock, video_in, sound_in);
        clock!(self, rx_clock, video_out, sound_out);
        self.adc.clock.next = self.pins.adc_clock.val();
        self.adc.d.next = self.pins.adc.val();
        self.video_in.source_clock.next = self.pins.adc_clock.val();
        self.video_in.source_valid.next = true;
        self.video_in.source_sample.next = self.adc.q.val();
        self.captured.video.valid.next = self.video_in.valid.val();
        self.captured.video.data.next = self.video_in.sample.val();

        self.sound_in.bit_clock.next = self.pins.i2s_in_bit_clock.val();
        self.sound_in.word_clock.next = self.pins.i2s_in_word_clock.val();
        self.sound_in.data.next = self.pins.i2s_in.val();
        self.captured.sound.valid.next = self.sound_in.valid.val();
        self.captured.sound.data.next = self.sound_in.sound.val();

        self.video_out.valid.next = self.played.video.valid.val();
        self.video_out.sample.next = self.played.video.data.val();
        self.video_out.dac_clock.next = self.pins.dac_clock.val();
        self.pins.dac.next = self.video_out.dac.val();
        self.pins.dac_steer.next = self.video_out.steer.val();
        self.pins.composite.next = self.video_out.composite.val();
        self.dac_running.next = self.video_out.running.val();

        self.sound_out.valid.next = self.played.sound.valid.val();
        self.sound_out.sound.next = self.played.sound.data.val();
        self.pins.i2s_out_bit_clock.next = self.sound_out.bit_clock.val();
        self.pins.i2s_out_word_clock.next = self.sound_out.word_clock.val();
        self.pins.i2s_out.next = self.sound_out.data.val();
    }
}
