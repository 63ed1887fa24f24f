//! The pads and clocks of the video and sound converters.

use crate::adc::AdcPads;
use crate::pads::{ClockOutput, Family};
use rust_hdl::prelude::*;
use videotrunk_hdl::board::converters::{AnalogIn, ConverterPins, ConverterSocket};

/// The pins that converter modules on the FPGA's own clocks add to [`ConverterPins`].
#[derive(LogicInterface, Default)]
pub struct ModulePins {
    pub adc_clock: Signal<Out, Bit>,
    /// The three bits below the ADC's top nine.
    pub adc_low: Signal<In, Bits<3>>,
    pub dac_clock: Signal<Out, Bit>,
    pub dac_low: Signal<Out, Bit>,
}

/// Joins a gateware to its converters' pins.
///
/// `adc_clock` must be `adc_source`, or come from a board's own switch that can choose it.
#[derive(LogicBlock)]
pub struct ConverterPads {
    pub pins: ConverterPins,
    pub modules: ModulePins,
    pub socket: ConverterSocket,
    pub analog: AnalogIn,
    pub rx_clock: Signal<In, Clock>,
    /// The clock that the FPGA gives the ADC, if it does, and otherwise the one from its pin.
    pub adc_source: Signal<Out, Clock>,
    pub adc_clock: Signal<In, Clock>,
    /// Swaps the edge on which the ADC's data is taken.
    pub edge_jumper: Signal<In, Bit>,
    adc: AdcPads,
    dac_clock: ClockOutput,
}

impl ConverterPads {
    pub fn new(family: &Family) -> Self {
        Self {
            pins: ConverterPins::default(),
            modules: ModulePins::default(),
            socket: ConverterSocket::default(),
            analog: AnalogIn::default(),
            rx_clock: Signal::default(),
            adc_source: Signal::default(),
            adc_clock: Signal::default(),
            edge_jumper: Signal::default(),
            adc: AdcPads::new(family),
            dac_clock: ClockOutput::new(family.clock_output),
        }
    }
}

impl Logic for ConverterPads {
    #[hdl_gen]
    fn update(&mut self) {
        self.modules.adc_clock.next = self.analog.divided_clock.val();
        if self.analog.gives_adc_clock.val() {
            self.adc_source.next = self.analog.divided_clock.val().into();
        } else {
            self.adc_source.next = self.pins.adc_clock.val();
        }
        self.adc.clock.next = self.adc_clock.val();
        self.adc.pins.next = (bit_cast::<12, 9>(self.pins.adc.val()) << 3)
            | bit_cast::<12, 3>(self.modules.adc_low.val());
        self.adc.on_fall.next = self.edge_jumper.val() ^ self.analog.adc_on_fall.val();
        self.socket.adc_clock.next = self.adc_clock.val();
        self.socket.adc.next = self.adc.sample.val().get_bits::<9>(3);
        self.analog.adc_low.next = self.adc.sample.val().get_bits::<3>(0);

        self.dac_clock.clock.next = self.rx_clock.val();
        self.dac_clock.while_high.next = self.analog.dac_clock_halves.val().get_bit(0);
        self.dac_clock.while_low.next = self.analog.dac_clock_halves.val().get_bit(1);
        self.modules.dac_clock.next = self.dac_clock.pin.val();
        self.modules.dac_low.next = self.analog.dac_low.val();
        self.socket.dac_clock.next = self.pins.dac_clock.val();
        self.pins.dac.next = self.socket.dac.val();
        self.pins.dac_steer.next = self.socket.dac_steer.val();
        self.pins.composite.next = self.socket.composite.val();

        self.socket.i2s_in_bit_clock.next = self.pins.i2s_in_bit_clock.val();
        self.socket.i2s_in_word_clock.next = self.pins.i2s_in_word_clock.val();
        self.socket.i2s_in.next = self.pins.i2s_in.val();
        self.pins.i2s_out_bit_clock.next = self.socket.i2s_out_bit_clock.val();
        self.pins.i2s_out_word_clock.next = self.socket.i2s_out_word_clock.val();
        self.pins.i2s_out.next = self.socket.i2s_out.val();
    }
}
