//! The registers of the genlock and the DAC driver. Gateware that has neither reads them as zero.

use crate::describe;

/// Calls the macro `$then` with them, as [`with_registers!`](crate::with_registers) does.
#[macro_export]
macro_rules! with_analog_registers {
    ($then:ident) => {
        $then! {
            readable {
                /// The parts that this build has.
                56 analog_ends: 2 ["genlock", "dac-driver"];
                /// What the genlock finds at the ADC.
                57 input_state: 7 [
                    "signal", "locked", "colour", "burst-locked", "pal", "progressive", "off-rate"
                ];
                /// The height of its sync, in 0.32 of a step of twelve bits.
                58 input_sync: 16 [];
                /// The gain in use, as `adc_gain` takes it.
                59 input_gain: 16 [];
            }
            writable {
                /// `4fsc` takes nine bits that are already clamped and locked. `genlock` gives the ADC a clock of 22.368 MHz, and takes any level.
                84 adc_mode: 1 = 0 ["4fsc", "genlock"];
                /// For the genlock: `inverted` if sync gives the highest codes.
                85 adc_polarity: 1 = 0 ["normal", "inverted"];
                /// For the genlock: how many of the top pins have their bits the other way round.
                86 adc_order: 2 = 0 ["normal", "reversed-8", "reversed-10", "reversed-12"];
                /// The edge of the ADC's clock on which the FPGA takes its data. The jumper swaps the two.
                87 adc_edge: 1 = 0 ["rising", "falling"];
                /// The genlock's gain, or 0 to set it by the height of sync.
                88 adc_gain: 16 = 0 [];
                /// `4fsc` drives nine bits on a VCXO's clock. `resampled` gives the DAC a clock of 44.736 MHz, and drives ten bits and the jack on it.
                89 dac_mode: 1 = 0 ["4fsc", "resampled"];
                /// For a resampled DAC: `inverted` if its highest code is its lowest voltage.
                90 dac_polarity: 1 = 0 ["normal", "inverted"];
                /// For a resampled DAC: how many of the top pins have their bits the other way round.
                91 dac_order: 2 = 0 ["normal", "reversed-8", "reversed-10"];
                /// The edge of its clock on which a resampled DAC takes its data.
                92 dac_edge: 1 = 0 ["rising", "falling"];
            }
        }
    };
}
with_analog_registers!(describe);

/// The rate of the ADC under the genlock: half of the transmit clock's.
pub const ADC_RATE: f64 = 22.368e6;
