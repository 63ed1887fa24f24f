//! Unbounded proofs on the emitted Verilog. Each must also fail once a bug is planted in that Verilog.

use super::tool;
use rust_hdl::prelude::Block;
use videotrunk_compiler::verilog;

/// ABC's property-directed reachability, which finds the inductive invariant itself.
const REACHABILITY: &str = "fold; strash; pdr -T 300";

#[derive(Clone, Copy)]
pub enum Engine {
    /// Yosys's `sat`, with k-induction.
    Induction,
    Reachability,
}

pub struct Proof {
    pub design: String,
    pub properties: &'static str,
    /// Macros for `read_verilog`, and parameters for `hierarchy`.
    pub defines: String,
    pub parameters: String,
    pub engine: Engine,
}

impl Proof {
    pub fn new(properties: &'static str, engine: Engine, modules: &[(&str, &dyn Block)]) -> Self {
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
                    tool(folder, "yosys", &["-p", &script]),
                    "Induction step proven: SUCCESS!",
                    "model found for base case: FAIL!",
                )
            }
            Engine::Reachability => {
                let script = format!(
                    "{load}; techmap; setundef -undriven -anyseq; aigmap; opt_clean; write_aiger -zinit proof.aig"
                );
                tool(folder, "yosys", &["-q", "-p", &script]);
                let log = tool(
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
    pub fn check(&self, bugs: &[(&str, &str)]) {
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
