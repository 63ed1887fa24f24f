//! The top level of the ULX3S with an ECP5-85F.

use crate::ecp5::ECP5;
use videotrunk_hdl::board::converters::ConverterPins;
use videotrunk_hdl::prelude::*;
use videotrunk_registers::protocol::UART_BAUD;
use videotrunk_shell::{LinePins, Shell};

/// Both ends, with rings of 8 KiB, on the board's USB serial port.
#[derive(LogicBlock)]
pub struct Ulx3s {
    pub clk25: Signal<In, Clock>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub line: LinePins,
    pub converters: ConverterPins,
    shell: Shell<1, 1, 13>,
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
            shell: Shell::new(&ECP5, 25_000_000, UART_BAUD),
        }
    }
}

impl Logic for Ulx3s {
    #[hdl_gen]
    fn update(&mut self) {
        LinePins::link(&mut self.line, &mut self.shell.line);
        ConverterPins::link(&mut self.converters, &mut self.shell.converters);
        self.shell.reference.next = self.clk25.val();
        self.shell.host_clock.next = self.clk25.val();
        self.shell.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.shell.uart_tx.val();
        self.leds.next = self.shell.leds.val();
        self.shell.pipe_in_write.next = false;
        self.shell.pipe_in_data.next = 0.into();
        self.shell.pipe_out_read.next = false;
    }
}
