//! Proofs of the line codes.

use crate::harness::{Engine, Proof};
use rust_hdl::prelude::Block;
use videotrunk_hdl::line;

fn line_code<E: Block + Default, D: Block + Default>(
    property: &str,
    [delay, zeros, balance]: [u32; 3],
) -> Proof {
    let modules: [(_, &dyn Block); 2] = [("encoder", &E::default()), ("decoder", &D::default())];
    Proof {
        defines: format!("-D{property}"),
        parameters: format!(
            "-chparam DELAY {delay} -chparam ZEROS {zeros} -chparam BALANCE {balance}"
        ),
        ..Proof::new(include_str!("line_code.sv"), Engine::Reachability, &modules)
    }
}

/// Every pulse gets the same polarity.
const NO_ALTERNATION: (&str, &str) = ("was_negative$d = negative;", "was_negative$d = 0;");

#[test]
#[ignore = "needs Yosys"]
fn ami() {
    let proof = |property| line_code::<line::AmiEncoder, line::AmiDecoder>(property, [0, 0, 1]);
    proof("ROUND_TRIP").check(&[("pulse = pos | neg;", "pulse = pos;")]);
    proof("DC_BALANCE").check(&[NO_ALTERNATION]);
}

#[test]
#[ignore = "needs Yosys"]
fn b3zs() {
    let proof = |property| line_code::<line::B3zsEncoder, line::B3zsDecoder>(property, [2, 3, 2]);
    proof("ROUND_TRIP").check(&[(" & ~is_v;", ";")]);
    proof("ZERO_RUN").check(&[("data | substitute", "data")]);
    proof("DC_BALANCE").check(&[("substitute & even$q", "1'b0")]);
}

#[test]
#[ignore = "needs Yosys"]
fn b8zs() {
    let proof = |property| line_code::<line::B8zsEncoder, line::B8zsDecoder>(property, [7, 8, 2]);
    proof("ROUND_TRIP").check(&[("repeats$q == 32'h9", "repeats$q == 32'h8")]);
    proof("ZERO_RUN").check(&[("pulses$d = 32'h1b;", "pulses$d = 32'h0;")]);
    proof("DC_BALANCE").check(&[("violations$d = 32'h12;", "violations$d = 32'h10;")]);
}
