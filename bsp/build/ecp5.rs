//! The Lattice ECP5's primitives.

use rust_hdl::prelude::*;
use videotrunk_shell::{Family, pad};

pub const ECP5: Family = Family {
    // 25 MHz / 2 x 37 / 6 / 7 x 65 / 16 is 3 ppm slow. One PLL comes no nearer than 1,244 ppm,
    // at which a television shows no colour.
    pll: r#"wire first_feedback, second_feedback, middle, locked;
(* FREQUENCY_PIN_CLKI="25", FREQUENCY_PIN_CLKOP="12.5", FREQUENCY_PIN_CLKOS="77.0833" *)
(* ICP_CURRENT="12", LPF_RESISTOR="8", MFG_ENABLE_FILTEROPAMP="1", MFG_GMCREF_SEL="2" *)
EHXPLLL #(
    .CLKI_DIV(2), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"),
    .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(37), .CLKOP_CPHASE(18),
    .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(6), .CLKOS_CPHASE(3)
) first (
    .CLKI(reference), .CLKFB(first_feedback), .CLKOP(first_feedback), .CLKOS(middle), .LOCK(locked),
    .RST(1'b0), .STDBY(1'b0), .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1),
    .PHASESTEP(1'b1), .PHASELOADREG(1'b1), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
);
(* FREQUENCY_PIN_CLKI="77.0833", FREQUENCY_PIN_CLKOP="11.0119", FREQUENCY_PIN_CLKOS="44.7359" *)
(* ICP_CURRENT="12", LPF_RESISTOR="8", MFG_ENABLE_FILTEROPAMP="1", MFG_GMCREF_SEL="2" *)
EHXPLLL #(
    .CLKI_DIV(7), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"), .PLLRST_ENA("ENABLED"),
    .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(65), .CLKOP_CPHASE(32),
    .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(16), .CLKOS_CPHASE(8)
) second (
    .CLKI(middle), .CLKFB(second_feedback), .CLKOP(second_feedback), .CLKOS(line_rate),
    .RST(~locked), .STDBY(1'b0), .PHASESEL0(1'b0), .PHASESEL1(1'b0), .PHASEDIR(1'b1),
    .PHASESTEP(1'b1), .PHASELOADREG(1'b1), .PLLWAKESYNC(1'b0), .ENCLKOP(1'b0)
);"#,
    // The enable changes only while the clock is low. The build checks that it arrives in time.
    clock_buffer: "reg passing = 1'b1;
always @(negedge source) passing <= enable;
DCCA buffer (.CLKI(source), .CE(passing), .CLKO(buffered));",
    clock_output: "ODDRX1F register (.SCLK(clock), .RST(1'b0), .D0(while_high), .D1(while_low), .Q(pin));",
    double_edge_input: "IDDRX1F register (.SCLK(clock), .RST(1'b0), .D(pin), .Q0(at_rise), .Q1(at_fall));",
};

/// The clock selector, in the mode that does not need both clocks to run.
pub const CLOCK_SWITCH: &str = "DCSC selector (
    .CLK0(first), .CLK1(second), .SEL0(~takes_second), .SEL1(takes_second), .MODESEL(1'b1), .DCSOUT(chosen)
);";

pad! {
    /// Picks one of two clocks, and leaves a clock pin its dedicated route.
    ClockSwitch { first: In, Clock; second: In, Clock; takes_second: In, Bit; chosen: Out, Clock; }
}
