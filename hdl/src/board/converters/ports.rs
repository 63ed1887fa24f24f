use super::camera::CameraInput;
use super::television::TelevisionOutput;
use super::{I2sReceiver, I2sTransmitter, VideoOutput};
use crate::board::link::{AnalogReadingsOut, AnalogSettingsIn};
use crate::common::Optional;
use crate::common::crossing::{SampleCrossing, Synchroniser};
use crate::prelude::*;

interface! {
    /// 4fsc samples, and sets of four sound samples, channel 0 lowest.
    pub struct MediaOut joins MediaIn {
        video: FlowOut<Bits<9>>,
        sound: FlowOut<Bits<64>>,
    }

    /// What a board's pads add to [`ConverterPins`], for converters on the FPGA's own clocks.
    pub struct AnalogOut joins AnalogIn {
        /// The three bits below `adc`, and the one below `dac`.
        adc_low: Signal<In, Bits<3>>,
        dac_low: Signal<Out, Bit>,
        /// Half the transmit clock. While `gives_adc_clock`, it must also drive `adc_clock`.
        divided_clock: Signal<Out, Bit>,
        gives_adc_clock: Signal<Out, Bit>,
        adc_on_fall: Signal<Out, Bit>,
        /// The DAC's clock while the receive clock is high, in bit 0, and while it is low.
        dac_clock_halves: Signal<Out, Bits<2>>,
    }

    /// The pins of the video and sound converters.
    pub struct ConverterPins joins ConverterSocket {
        /// 4fsc, locked to the input's burst.
        adc_clock: Signal<In, Clock>,
        adc: Signal<In, Bits<9>>,
        /// 4fsc, from a VCXO that `dac_steer` pulls through a low-pass filter.
        dac_clock: Signal<In, Clock>,
        dac: Signal<Out, Bits<9>>,
        dac_steer: Signal<Out, Bit>,
        /// For a 4-bit resistor DAC.
        composite: Signal<Out, Bits<4>>,
        i2s_in_bit_clock: Signal<In, Bit>,
        i2s_in_word_clock: Signal<In, Bit>,
        i2s_in: Signal<In, Bits<2>>,
        i2s_out_bit_clock: Signal<Out, Bit>,
        i2s_out_word_clock: Signal<Out, Bit>,
        i2s_out: Signal<Out, Bits<2>>,
    }
}

/// Brings the converters' samples to the transmit clock, and sends them those of the receive clock.
///
/// Latency: that of each port.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Converters<const CODERS: usize, const DECODERS: usize> {
    pub pins: ConverterPins,
    pub analog: AnalogOut,
    pub host_clock: Signal<In, Clock>,
    pub settings: AnalogSettingsIn,
    pub readings: AnalogReadingsOut,
    pub tx_clock: Signal<In, Clock>,
    pub captured: MediaOut,
    pub rx_clock: Signal<In, Clock>,
    pub played: MediaIn,
    pub dac_running: Signal<Out, Bit>,
    adc: DFF<Bits<12>>,
    camera: Optional<CameraInput, CODERS>,
    television: Optional<TelevisionOutput, DECODERS>,
    input_state: Synchroniser<Bits<7>>,
    input_sync: Synchroniser<Bits<16>>,
    input_gain: Synchroniser<Bits<16>>,
    video_in: SampleCrossing,
    sound_in: I2sReceiver,
    video_out: VideoOutput,
    sound_out: I2sTransmitter,
    #[default(Constant::new(bits((CODERS + 2 * DECODERS) as u64)))]
    ends: Constant<Bits<2>>,
}

impl<const CODERS: usize, const DECODERS: usize> Logic for Converters<CODERS, DECODERS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, tx_clock, video_in, camera, sound_in);
        clock!(self, rx_clock, video_out, television, sound_out);
        clock!(self, host_clock, input_state, input_sync, input_gain);
        self.adc.clock.next = self.pins.adc_clock.val();
        self.adc.d.next = (bit_cast::<12, 9>(self.pins.adc.val()) << 3)
            | bit_cast::<12, 3>(self.analog.adc_low.val());
        self.video_in.source_clock.next = self.pins.adc_clock.val();
        self.video_in.source_valid.next = true;
        self.video_in.source_sample.next = self.adc.q.val().get_bits::<9>(3);
        AnalogSettingsIn::link(&mut self.settings, &mut self.camera.settings);
        self.camera.adc_clock.next = self.pins.adc_clock.val();
        self.camera.adc.next = self.adc.q.val();
        self.analog.divided_clock.next = self.camera.divided_clock.val();
        self.analog.gives_adc_clock.next = self.camera.is_on.val();
        self.analog.adc_on_fall.next = self.settings.adc_edge.val().any();
        if self.camera.is_on.val() {
            self.captured.video.valid.next = self.camera.video.valid.val();
            self.captured.video.data.next = self.camera.video.data.val();
        } else {
            self.captured.video.valid.next = self.video_in.valid.val();
            self.captured.video.data.next = self.video_in.sample.val();
        }
        self.input_state.level.next = self.camera.state.val();
        self.input_sync.level.next = self.camera.sync.val();
        self.input_gain.level.next = self.camera.gain.val();
        self.readings.analog_ends.next = self.ends.val();
        self.readings.input_state.next = self.input_state.synced.val();
        self.readings.input_sync.next = self.input_sync.synced.val();
        self.readings.input_gain.next = self.input_gain.synced.val();

        self.sound_in.bit_clock.next = self.pins.i2s_in_bit_clock.val();
        self.sound_in.word_clock.next = self.pins.i2s_in_word_clock.val();
        self.sound_in.data.next = self.pins.i2s_in.val();
        self.captured.sound.valid.next = self.sound_in.valid.val();
        self.captured.sound.data.next = self.sound_in.sound.val();

        self.video_out.valid.next = self.played.video.valid.val();
        self.video_out.sample.next = self.played.video.data.val();
        self.video_out.dac_clock.next = self.pins.dac_clock.val();
        self.pins.dac_steer.next = self.video_out.steer.val();
        AnalogSettingsIn::link(&mut self.settings, &mut self.television.settings);
        self.television.video.valid.next = self.played.video.valid.val();
        self.television.video.data.next = self.played.video.data.val();
        self.analog.dac_clock_halves.next = self.television.clock_halves.val();
        self.analog.dac_low.next =
            self.television.is_on.val() & self.television.dac.val().get_bit(0);
        if self.television.is_on.val() {
            self.pins.dac.next = self.television.dac.val().get_bits::<9>(1);
            self.pins.composite.next = self.television.ladder.val();
            self.dac_running.next = self.television.running.val();
        } else {
            self.pins.dac.next = self.video_out.dac.val();
            self.pins.composite.next = self.video_out.composite.val();
            self.dac_running.next = self.video_out.running.val();
        }

        self.sound_out.valid.next = self.played.sound.valid.val();
        self.sound_out.sound.next = self.played.sound.data.val();
        self.pins.i2s_out_bit_clock.next = self.sound_out.bit_clock.val();
        self.pins.i2s_out_word_clock.next = self.sound_out.word_clock.val();
        self.pins.i2s_out.next = self.sound_out.data.val();
    }
}
