//! The top level of the XEM6010, and the Spartan-6's primitives.

use rust_hdl::prelude::*;
use rust_hdl_bsp_ok_xem6010::xem6010::XEM6010;
use rust_hdl_bsp_ok_xem6010::xem6010::pins::xem_6010_base_clock;
use rust_hdl_ok_core::core::prelude::*;
use videotrunk_hdl::board::converters::{AnalogOut, ConverterPins};
use videotrunk_registers::protocol::{PIPE_IN_ENDPOINT, PIPE_OUT_ENDPOINT, UART_BAUD};
use videotrunk_shell::{ConverterPads, Family, LinePins, ModulePins, Shell, pad};

/// FrontPanel's USB 2 interface clock.
const HOST_CLOCK_HZ: u32 = 48_000_000;

const SPARTAN6: Family = Family {
    // 100 MHz x 17 / 38 is 44.737 MHz.
    pll: "DCM_CLKGEN #(.CLKFX_MULTIPLY(17), .CLKFX_DIVIDE(38), .CLKIN_PERIOD(10.0)) dcm (
    .CLKIN(reference), .CLKFX(line_rate), .RST(1'b0), .FREEZEDCM(1'b0),
    .PROGCLK(1'b0), .PROGDATA(1'b0), .PROGEN(1'b0)
);",
    clock_buffer: "BUFGCE buffer (.I(source), .CE(enable), .O(buffered));",
    clock_output: "ODDR2 register (
    .C0(clock), .C1(~clock), .CE(1'b1), .R(1'b0), .S(1'b0), .D0(while_high), .D1(while_low), .Q(pin)
);",
    double_edge_input: r#"IDDR2 #(.DDR_ALIGNMENT("C0")) register (
    .C0(clock), .C1(~clock), .CE(1'b1), .R(1'b0), .S(1'b0), .D(pin), .Q0(at_rise), .Q1(at_fall)
);"#,
};

pad! {
    /// Pins that are left to their pull-ups. ISE would drop inputs that nothing reads.
    Released { pins: Out, Bits<2>; }
}

const RELEASED: &str = "OBUFT data (.I(1'b0), .T(1'b1), .O(pins[0]));
OBUFT clock (.I(1'b0), .T(1'b1), .O(pins[1]));";

#[derive(LogicBlock)]
pub struct Xem6010<const CODERS: usize, const DECODERS: usize, const RING: usize> {
    pub hi: OpalKellyHostInterface,
    pub clk1: Signal<In, Clock>,
    pub leds: Signal<Out, Bits<8>>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub line: LinePins,
    pub converters: ConverterPins,
    pub modules: ModulePins,
    /// SDA and SCL of the bus on which the USB chip sets the clock chip.
    pub i2c: Signal<Out, Bits<2>>,
    released: Released,
    converter_pads: ConverterPads,
    host: OpalKellyHost,
    pipe_in: BTPipeIn,
    pipe_out: BTPipeOut,
    shell: Shell<CODERS, DECODERS, RING>,
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Default
    for Xem6010<CODERS, DECODERS, RING>
{
    fn default() -> Self {
        Self {
            hi: XEM6010::hi(),
            clk1: xem_6010_base_clock(),
            leds: XEM6010::leds(),
            uart_rx: Signal::default(),
            uart_tx: Signal::default(),
            line: LinePins::default(),
            converters: ConverterPins::default(),
            modules: ModulePins::default(),
            i2c: Signal::default(),
            released: Released::new(RELEASED),
            converter_pads: ConverterPads::new(&SPARTAN6),
            host: XEM6010::ok_host(),
            pipe_in: BTPipeIn::new(PIPE_IN_ENDPOINT),
            pipe_out: BTPipeOut::new(PIPE_OUT_ENDPOINT),
            shell: Shell::new(&SPARTAN6, HOST_CLOCK_HZ, UART_BAUD),
        }
    }
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Logic
    for Xem6010<CODERS, DECODERS, RING>
{
    #[hdl_gen]
    fn update(&mut self) {
        OpalKellyHostInterface::link(&mut self.hi, &mut self.host.hi);
        LinePins::link(&mut self.line, &mut self.shell.line);
        ConverterPins::link(&mut self.converters, &mut self.converter_pads.pins);
        ModulePins::link(&mut self.modules, &mut self.converter_pads.modules);
        ConverterPins::join(&mut self.shell.converters, &mut self.converter_pads.socket);
        AnalogOut::join(&mut self.shell.analog, &mut self.converter_pads.analog);
        self.converter_pads.rx_clock.next = self.shell.rx_clock.val();
        self.converter_pads.adc_clock.next = self.converter_pads.adc_source.val();
        self.converter_pads.edge_jumper.next = false;
        self.shell.reference.next = self.clk1.val();
        self.shell.host_clock.next = self.host.ti_clk.val();
        self.shell.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.shell.uart_tx.val();
        self.i2c.next = self.released.pins.val();
        // The LEDs light when low.
        self.leds.next = !self.shell.leds.val();

        self.pipe_in.ok1.next = self.host.ok1.val();
        self.pipe_out.ok1.next = self.host.ok1.val();
        self.host.ok2.next = self.pipe_in.ok2.val() | self.pipe_out.ok2.val();
        self.shell.pipe_in_write.next = self.pipe_in.write.val();
        self.shell.pipe_in_data.next = self.pipe_in.dataout.val();
        self.pipe_in.ready.next = self.shell.pipe_in_ready.val();
        self.shell.pipe_out_read.next = self.pipe_out.read.val();
        self.pipe_out.datain.next = self.shell.pipe_out_data.val();
        self.pipe_out.ready.next = true;
    }
}
