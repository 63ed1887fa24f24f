//! The filter of section 4.1.2, in the two halves that both the genlock and the DAC driver have.
//!
//! A short kernel goes between 4fsc and the converter's rate, and takes out what lies above 10 MHz.
//! A filter at 4fsc does the rest, and undoes the kernel's droop.

mod kernel;
mod low_pass;

pub(super) use kernel::Kernel;
pub(super) use low_pass::LowPass;
