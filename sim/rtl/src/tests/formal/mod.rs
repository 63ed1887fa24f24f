//! Unbounded proofs on the emitted Verilog. Each must also fail once a bug is planted in that Verilog.

use crate::equivalence::run;
use rust_hdl::prelude::Block;
use videotrunk_compiler::verilog;
use videotrunk_hdl::{line, primitives, video};

/// ABC's property-directed reachability, which finds the inductive invariant itself.
const REACHABILITY: &str = "fold; strash; pdr -T 300";

#[derive(Clone, Copy)]
enum Engine {
    /// Yosys's `sat`, with k-induction.
    Induction,
    Reachability,
}

struct Proof {
    design: String,
    properties: &'static str,
    /// Macros for `read_verilog`, and parameters for `hierarchy`.
    defines: String,
    parameters: String,
    engine: Engine,
}

impl Proof {
    fn new(properties: &'static str, engine: Engine, modules: &[(&str, &dyn Block)]) -> Self {
        let design = modules
            .iter()
            .map(|(name, block)| verilog(*block, name))
            .collect();
        Self {
            design,
            properties,
            defines: String::new(),
            parameters: String::new(),
            engine,
        }
    }

    /// True for a proof and false for a counterexample. Anything else panics.
    fn holds(&self, design: &str) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        std::fs::write(folder.join("design.v"), design).unwrap();
        std::fs::write(folder.join("proof.sv"), self.properties).unwrap();
        let load = format!(
            "read_verilog design.v; read_verilog -sv -formal {} proof.sv; hierarchy -check -top proof {}; \
             proc; flatten; memory; opt -keepdc; dffunmap",
            self.defines, self.parameters
        );
        let (log, proved, refuted) = match self.engine {
            Engine::Induction => {
                let script =
                    format!("{load}; sat -tempinduct -prove-asserts -set-assumes -maxsteps 40");
                (
                    run(folder, "yosys", &["-p", &script]),
                    "Induction step proven: SUCCESS!",
                    "model found for base case: FAIL!",
                )
            }
            Engine::Reachability => {
                let script = format!(
                    "{load}; techmap; setundef -undriven -anyseq; aigmap; opt_clean; write_aiger -zinit proof.aig"
                );
                run(folder, "yosys", &["-q", "-p", &script]);
                let log = run(
                    folder,
                    "yosys-abc",
                    &["-c", &format!("read proof.aig; {REACHABILITY}")],
                );
                (log, "Property proved", "was asserted in frame")
            }
        };
        assert_ne!(
            log.contains(proved),
            log.contains(refuted),
            "no verdict:\n{log}"
        );
        log.contains(proved)
    }

    /// The bug replaces each `right` in the Verilog with `wrong`.
    fn check(&self, bugs: &[(&str, &str)]) {
        assert!(self.holds(&self.design), "there is a counterexample");
        for (right, wrong) in bugs {
            assert!(
                self.design.contains(right),
                "the Verilog has no `{right}` to plant a bug in"
            );
            assert!(
                !self.holds(&self.design.replace(right, wrong)),
                "the proof misses `{wrong}` for `{right}`"
            );
        }
    }
}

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

#[test]
#[ignore = "needs Yosys"]
fn the_fifo_loses_and_reorders_nothing() {
    let fifo = primitives::Fifo::<3, 2>::default();
    Proof::new(
        include_str!("fifo.sv"),
        Engine::Reachability,
        &[("fifo", &fifo)],
    )
    .check(&[
        ("write && ~full", "write"),
        ("tail$q + 32'h1", "tail$q + 32'h3"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn no_video_word_is_the_flag() {
    Proof::new(
        include_str!("flag_word.sv"),
        Engine::Induction,
        &[("word_coder", &video::WordCoder::default())],
    )
    .check(&[
        ("7'd1: data = 6'h1;", "7'd1: data = 6'h3f;"),
        ("largest_word = 6'b111110", "largest_word = 6'b111111"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn the_decoders_loop_tracks_the_coders() {
    let modules: [(_, &dyn Block); 2] = [
        ("dpcm_encoder", &video::DpcmEncoder::default()),
        ("dpcm_decoder", &video::DpcmDecoder::default()),
    ];
    // Without its clip, the coder can overflow the word.
    Proof::new(include_str!("dpcm_loop.sv"), Engine::Induction, &modules).check(&[
        ("code$q - predictor$c2", "code$q + predictor$c2"),
        ("clipped$d = clip$clipped;", "clipped$d = pel;"),
    ]);
}

#[test]
#[ignore = "needs Yosys"]
fn the_t1_scrambler_never_sends_16_zeros() {
    let scrambler = videotrunk_hdl::h130::H130Scrambler::default();
    // The second bug is the rule as the standard misprints it, with no shorter run before an F bit.
    Proof::new(
        include_str!("h130_zeros.sv"),
        Engine::Reachability,
        &[("scrambler", &scrambler)],
    )
    .check(&[
        ("first_stage | stages$is_b", "first_stage"),
        (" && before_overhead", " && 1'b0"),
    ]);
}
