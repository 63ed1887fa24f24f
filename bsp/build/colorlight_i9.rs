//! The top level of the Colorlight i9, with an ECP5-45F.

use crate::ecp5::ECP5;
use crate::i9_pads::{NETWORK_PLL, NetworkPll, RGMII_PADS, RgmiiPads, SDRAM_PADS, SdramPads};
use videotrunk_hdl::board::converters::{AnalogOut, ConverterPins};
use videotrunk_hdl::board::ds3_video::{LineOut, NetworkGateware};
use videotrunk_hdl::prelude::*;
use videotrunk_registers::datagram::LEASE_MILLISECONDS;
use videotrunk_registers::protocol::SLOW_UART_BAUD;
use videotrunk_shell::{ConverterPads, LinePads, LinePins, ModulePins};

/// Both ends, on the first Ethernet port and the debugger's serial port.
#[derive(LogicBlock, SmartDefault)]
pub struct ColorlightI9 {
    pub clk25: Signal<In, Clock>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    /// It lights when low: steadily while the picture is live, and otherwise in flashes.
    pub led_n: Signal<Out, Bit>,
    pub phy_reset_n: Signal<Out, Bit>,
    pub rgmii_rxc: Signal<In, Clock>,
    /// Bit 4 of each is the control line.
    pub rgmii_rx: Signal<In, Bits<5>>,
    pub rgmii_txc: Signal<Out, Bit>,
    pub rgmii_tx: Signal<Out, Bits<5>>,
    pub sdram_clock: Signal<Out, Bit>,
    /// RAS, CAS, WE, the bank and the address, from the top.
    pub sdram_control: Signal<Out, Bits<16>>,
    pub sdram_data: Signal<InOut, Bits<32>>,
    pub line: LinePins,
    pub converters: ConverterPins,
    pub modules: ModulePins,
    /// A jumper: sample the ADC on the falling edge.
    pub adc_jumper: Signal<In, Bit>,
    #[default(NetworkGateware::new(SLOW_UART_BAUD, LEASE_MILLISECONDS))]
    gateware: NetworkGateware,
    #[default(NetworkPll::new(NETWORK_PLL))]
    pll: NetworkPll,
    #[default(RgmiiPads::new(RGMII_PADS))]
    rgmii: RgmiiPads,
    #[default(SdramPads::new(SDRAM_PADS))]
    sdram: SdramPads,
    #[default(LinePads::new(&ECP5))]
    pads: LinePads,
    #[default(ConverterPads::new(&ECP5))]
    converter_pads: ConverterPads,
}

impl Logic for ColorlightI9 {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.reference.next = self.clk25.val();
        self.gateware.host_clock.next = self.pll.host.val();
        self.gateware.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.gateware.uart_tx.val();
        self.led_n.next = (self.gateware.leds.val() & 0b1001) == 0;

        self.phy_reset_n.next = self.gateware.phy.reset_n.val();
        self.rgmii.clear_delay.next = self.gateware.phy.clear_delay.val();
        self.rgmii.step_delay.next = self.gateware.phy.step_delay.val();
        self.rgmii.rx_clock.next = self.rgmii_rxc.val();
        self.rgmii.rx.next = self.rgmii_rx.val();
        self.gateware.rgmii.rx_clock.next = self.rgmii_rxc.val();
        self.gateware.rgmii.rx_at_rise.next = self.rgmii.rx_at_rise.val();
        self.gateware.rgmii.rx_at_fall.next = self.rgmii.rx_at_fall.val();
        self.gateware.rgmii.tx_clock.next = self.pll.ethernet.val();
        self.rgmii.tx_clock.next = self.pll.ethernet.val();
        self.rgmii.tx_at_rise.next = self.gateware.rgmii.tx_at_rise.val();
        self.rgmii.tx_at_fall.next = self.gateware.rgmii.tx_at_fall.val();
        self.rgmii_txc.next = self.rgmii.txc.val();
        self.rgmii_tx.next = self.rgmii.tx.val();

        self.sdram.clock.next = self.pll.host.val();
        self.sdram.control.next = (bit_cast::<16, 3>(self.gateware.sdram.command.val()) << 13)
            | (bit_cast::<16, 2>(self.gateware.sdram.bank.val()) << 11)
            | bit_cast::<16, 11>(self.gateware.sdram.address.val());
        self.sdram.data.next = self.gateware.sdram.data.val();
        self.sdram.drives.next = self.gateware.sdram.drives.val();
        self.gateware.sdram.at_rise.next = self.sdram.at_rise.val();
        self.gateware.sdram.at_fall.next = self.sdram.at_fall.val();
        self.sdram_clock.next = self.sdram.clock_pin.val();
        self.sdram_control.next = self.sdram.control_pins.val();
        Signal::<InOut, Bits<32>>::link(&mut self.sdram_data, &mut self.sdram.data_pins);

        self.pads.reference.next = self.clk25.val();
        LinePins::link(&mut self.line, &mut self.pads.pins);
        LineOut::join(&mut self.gateware.line, &mut self.pads.line);
        self.gateware.rclk.next = self.line.rclk.val();
        self.gateware.tx_clock.next = self.pads.tx_clock.val();
        self.gateware.rx_clock.next = self.pads.rx_clock.val();

        ConverterPins::link(&mut self.converters, &mut self.converter_pads.pins);
        ModulePins::link(&mut self.modules, &mut self.converter_pads.modules);
        ConverterPins::join(
            &mut self.gateware.converters,
            &mut self.converter_pads.socket,
        );
        AnalogOut::join(&mut self.gateware.analog, &mut self.converter_pads.analog);
        self.converter_pads.rx_clock.next = self.pads.rx_clock.val();
        self.converter_pads.adc_clock.next = self.converter_pads.adc_source.val();
        self.converter_pads.edge_jumper.next = self.adc_jumper.val();
    }
}
