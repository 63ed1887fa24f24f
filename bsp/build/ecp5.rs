//! The Lattice ECP5's primitives.

use videotrunk_shell::Family;

pub const ECP5: Family = Family {
    // 25 MHz / 2 x 43 / 12 is 44.792 MHz, the nearest that one PLL comes.
    pll: r#"wire feedback;
(* FREQUENCY_PIN_CLKI="25", FREQUENCY_PIN_CLKOP="12.5", FREQUENCY_PIN_CLKOS="44.7917" *)
(* ICP_CURRENT="12", LPF_RESISTOR="8", MFG_ENABLE_FILTEROPAMP="1", MFG_GMCREF_SEL="2" *)
EHXPLLL #(
    .CLKI_DIV(2), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"),
    .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(43), .CLKOP_CPHASE(21),
    .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(12), .CLKOS_CPHASE(6)
) pll (
    .CLKI(reference), .CLKFB(feedback), .CLKOP(feedback), .CLKOS(line_rate),
    .RST(1'b0), .STDBY(1'b0), .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1),
    .PHASESTEP(1'b1), .PHASELOADREG(1'b1), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
);"#,
    clock_buffer: "DCCA buffer (.CLKI(source), .CE(enable), .CLKO(buffered));",
    clock_output: "ODDRX1F register (.SCLK(clock), .RST(1'b0), .D0(~invert), .D1(invert), .Q(pin));",
    double_edge_input: "IDDRX1F register (.SCLK(clock), .RST(1'b0), .D(pin), .Q0(at_rise), .Q1(at_fall));",
};
