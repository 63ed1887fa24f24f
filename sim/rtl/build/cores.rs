//! The list of cores. Each becomes a struct in `videotrunk_sim::cores`.
//!
//! `core!(Name: Type)` compiles the type's default, and `core!(Name = expression)` any value.
//! `.export()` also offers its Verilog to users. `.for_tests()` keeps it out of all but this
//! crate's unit tests.

use crate::{Entry, core};
use videotrunk_hdl::*;

#[rustfmt::skip]
pub fn list() -> Vec<Entry> {
    vec![
        core!(AmiEncoder: line::AmiEncoder).export(),
        core!(AmiDecoder: line::AmiDecoder).export(),
        core!(B3zsEncoder: line::B3zsEncoder).export(),
        core!(B3zsDecoder: line::B3zsDecoder).export(),
        core!(B8zsEncoder: line::B8zsEncoder).export(),
        core!(B8zsDecoder: line::B8zsDecoder).export(),
        core!(Ds1Framer: ds1::Ds1Framer).export(),
        core!(Ds1Deframer: ds1::Ds1Deframer).export(),
        core!(M23Framer: ds3::M23Framer).export(),
        core!(M23Deframer: ds3::M23Deframer).export(),
        core!(SmallFifo: primitives::Fifo<3, 8>).for_tests(),
    ]
}
