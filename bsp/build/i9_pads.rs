//! The ECP5 primitives around the Colorlight i9's Ethernet PHY and its SDRAM.

use rust_hdl::prelude::*;
use videotrunk_shell::pad;

pad! {
    /// 125 MHz and 62.5 MHz, from 25.
    NetworkPll { reference: In, Clock; ethernet: Out, Clock; host: Out, Clock; }
}

pub const NETWORK_PLL: &str = r#"wire feedback;
(* FREQUENCY_PIN_CLKI="25", FREQUENCY_PIN_CLKOP="25", FREQUENCY_PIN_CLKOS="125", FREQUENCY_PIN_CLKOS2="62.5" *)
(* ICP_CURRENT="12", LPF_RESISTOR="8", MFG_ENABLE_FILTEROPAMP="1", MFG_GMCREF_SEL="2" *)
EHXPLLL #(
    .CLKI_DIV(1), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"),
    .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(25), .CLKOP_CPHASE(12),
    .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(5), .CLKOS_CPHASE(2),
    .CLKOS2_ENABLE("ENABLED"), .CLKOS2_DIV(10), .CLKOS2_CPHASE(5)
) pll (
    .CLKI(reference), .CLKFB(feedback), .CLKOP(feedback), .CLKOS(ethernet), .CLKOS2(host),
    .RST(1'b0), .STDBY(1'b0), .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1),
    .PHASESTEP(1'b1), .PHASELOADREG(1'b1), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
);"#;

pad! {
    /// Double-edge registers each way, and a delay before those that receive. The PHY delays both
    /// clocks itself, so ours leaves in step with its data.
    RgmiiPads {
        rx_clock: In, Clock; rx: In, Bits<5>; clear_delay: In, Bit; step_delay: In, Bit;
        rx_at_rise: Out, Bits<5>; rx_at_fall: Out, Bits<5>;
        tx_clock: In, Clock; tx_at_rise: In, Bits<5>; tx_at_fall: In, Bits<5>;
        txc: Out, Bit; tx: Out, Bits<5>;
    }
}

pub const RGMII_PADS: &str = r#"ODDRX1F clock_out (.SCLK(tx_clock), .RST(1'b0), .D0(1'b1), .D1(1'b0), .Q(txc));
genvar i;
for (i = 0; i < 5; i = i + 1) begin : lane
    wire delayed;
    DELAYF #(.DEL_MODE("USER_DEFINED"), .DEL_VALUE(0)) delay (
        .A(rx[i]), .LOADN(~clear_delay), .MOVE(step_delay), .DIRECTION(1'b0), .Z(delayed)
    );
    IDDRX1F in (.SCLK(rx_clock), .RST(1'b0), .D(delayed), .Q0(rx_at_rise[i]), .Q1(rx_at_fall[i]));
    ODDRX1F out (.SCLK(tx_clock), .RST(1'b0), .D0(tx_at_rise[i]), .D1(tx_at_fall[i]), .Q(tx[i]));
end"#;

pad! {
    /// A register for each output, both edges of each input, and the chip's clock half a period late.
    /// `control` is the command, the bank and the address.
    SdramPads {
        clock: In, Clock; control: In, Bits<16>; data: In, Bits<32>; drives: In, Bit;
        at_rise: Out, Bits<32>; at_fall: Out, Bits<32>;
        clock_pin: Out, Bit; control_pins: Out, Bits<16>; data_pins: InOut, Bits<32>;
    }
}

pub const SDRAM_PADS: &str = r#"ODDRX1F clock_out (.SCLK(clock), .RST(1'b0), .D0(1'b0), .D1(1'b1), .Q(clock_pin));
genvar i;
for (i = 0; i < 16; i = i + 1) begin : command
    OFS1P3BX out (.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(control[i]), .Q(control_pins[i]));
end
for (i = 0; i < 32; i = i + 1) begin : lane
    wire sent, floats, seen;
    OFS1P3BX out (.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(data[i]), .Q(sent));
    (* keep *) OFS1P3BX enable (.SCLK(clock), .SP(1'b1), .PD(1'b0), .D(~drives), .Q(floats));
    BB buffer (.I(sent), .T(floats), .O(seen), .B(data_pins[i]));
    IDDRX1F in (.SCLK(clock), .RST(1'b0), .D(seen), .Q0(at_rise[i]), .Q1(at_fall[i]));
end"#;
