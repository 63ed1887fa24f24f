//! The top level of the ULX3S with an ECP5-85F.

use crate::ecp5::{CLOCK_SWITCH, ClockSwitch, ECP5};
use videotrunk_hdl::board::converters::{AnalogOut, ConverterPins, SoundJack};
use videotrunk_hdl::prelude::*;
use videotrunk_registers::protocol::UART_BAUD;
use videotrunk_shell::{ConverterPads, LinePins, ModulePins, Shell};

/// Both ends, with rings of 8 KiB, on the board's USB serial port.
#[derive(LogicBlock)]
pub struct Ulx3s {
    pub clk25: Signal<In, Clock>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub line: LinePins,
    pub converters: ConverterPins,
    pub modules: ModulePins,
    /// The ADC's clock on a clock pin, for use in place of `converters.adc_clock`.
    pub adc_clock: Signal<In, Clock>,
    /// Jumpers: take `adc_clock`, and sample on the falling edge.
    pub adc_jumpers: Signal<In, Bits<2>>,
    pub left: Signal<Out, Bits<4>>,
    pub right: Signal<Out, Bits<4>>,
    /// The ESP32's GPIO0 and EN. They are ports only so that the pads pull them up.
    pub esp32: Signal<In, Bits<2>>,
    shell: Shell<1, 1, 13>,
    adc_switch: ClockSwitch,
    converter_pads: ConverterPads,
    jack: SoundJack,
}

impl Default for Ulx3s {
    fn default() -> Self {
        Self {
            clk25: Signal::default(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            leds: Signal::default(),
            line: LinePins::default(),
            converters: ConverterPins::default(),
            modules: ModulePins::default(),
            adc_clock: Signal::default(),
            adc_jumpers: Signal::default(),
            left: Signal::default(),
            right: Signal::default(),
            esp32: Signal::default(),
            shell: Shell::new(&ECP5, 25_000_000, UART_BAUD),
            adc_switch: ClockSwitch::new(CLOCK_SWITCH),
            converter_pads: ConverterPads::new(&ECP5),
            jack: SoundJack::default(),
        }
    }
}

impl Logic for Ulx3s {
    #[hdl_gen]
    fn update(&mut self) {
        LinePins::link(&mut self.line, &mut self.shell.line);
        self.shell.reference.next = self.clk25.val();
        self.shell.host_clock.next = self.clk25.val();
        self.shell.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.shell.uart_tx.val();
        self.leds.next = self.shell.leds.val();
        self.shell.pipe_in_write.next = false;
        self.shell.pipe_in_data.next = 0.into();
        self.shell.pipe_out_read.next = false;

        ConverterPins::link(&mut self.converters, &mut self.converter_pads.pins);
        ModulePins::link(&mut self.modules, &mut self.converter_pads.modules);
        ConverterPins::join(&mut self.shell.converters, &mut self.converter_pads.socket);
        AnalogOut::join(&mut self.shell.analog, &mut self.converter_pads.analog);
        self.converter_pads.rx_clock.next = self.shell.rx_clock.val();
        self.converter_pads.edge_jumper.next = self.adc_jumpers.val().get_bit(1);
        self.adc_switch.first.next = self.converter_pads.adc_source.val();
        self.adc_switch.second.next = self.adc_clock.val();
        self.adc_switch.takes_second.next =
            self.adc_jumpers.val().get_bit(0) & !self.shell.analog.gives_adc_clock.val();
        self.converter_pads.adc_clock.next = self.adc_switch.chosen.val();

        clock!(self, clk25, jack);
        self.jack.bit_clock.next = self.shell.converters.i2s_out_bit_clock.val();
        self.jack.word_clock.next = self.shell.converters.i2s_out_word_clock.val();
        self.jack.data.next = self.shell.converters.i2s_out.val();
        self.left.next = self.jack.left.val();
        self.right.next = self.jack.right.val();
    }
}
