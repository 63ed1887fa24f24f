//! A compiled core's inputs and outputs in every cycle, to be replayed elsewhere.

use super::{Described, Drive, Original, with_room};
use videotrunk_sim::Description;
use videotrunk_test_support::tape::Tape;

/// What a compiled core was given and what it gave, cycle by cycle.
pub struct Run {
    pub(super) description: &'static Description,
    pub(super) exported: bool,
    pub(super) original: fn() -> Box<dyn Original>,
    pub(super) tape: Tape,
}

impl Run {
    /// Runs the compiled core. Fails if some output never moves, as nothing would then test it.
    pub fn record<C: Described>(cycles: u64, stimulus: impl FnMut(&mut C, &mut Drive)) -> Self {
        Self::record_except(cycles, &[], stimulus)
    }

    /// The same, with the names of outputs that need not move.
    pub fn record_except<C: Described>(
        cycles: u64,
        still: &[&str],
        mut stimulus: impl FnMut(&mut C, &mut Drive),
    ) -> Self {
        let mut core = C::default();
        let description = core.description();
        let (mut drive, mut tape) = (Drive::new(), Tape::new(description));
        for cycle in 0..cycles {
            drive.cycle = cycle;
            stimulus(&mut core, &mut drive);
            tape.record(&core, drive.clock);
            core.edge(drive.clock);
        }
        let run = Self {
            description,
            exported: C::EXPORTED,
            original: C::reference,
            tape,
        };
        let mut stuck = run.outputs_that_first_move(|cycle| cycle.is_none());
        stuck.retain(|name| !still.contains(name));
        assert!(
            stuck.is_empty(),
            "the stimulus never moves {stuck:?} of {}",
            description.name
        );
        run
    }

    /// Its first `cycles`, for a slow simulator. `late` must name just the outputs that move only
    /// after those, so that a test says what it leaves to a faster one. An array is named once.
    pub fn first(mut self, cycles: u64, late: &str) -> Self {
        let mut found = self.outputs_that_first_move(|cycle| cycle >= Some(cycles));
        found.iter_mut().for_each(|name| {
            *name = name
                .trim_end_matches(['0', '1'])
                .strip_suffix('$')
                .unwrap_or(name)
        });
        found.dedup();
        let core = self.description.name;
        assert_eq!(
            found.join(" "),
            late,
            "the first {cycles} cycles of {core} never move these"
        );
        self.tape.truncate(cycles as usize);
        self
    }

    fn outputs_that_first_move(&self, when: impl Fn(Option<u64>) -> bool) -> Vec<&'static str> {
        let outputs = self.description.outputs.iter().zip(&self.tape.first_moves);
        outputs
            .filter(|(_, cycle)| when(**cycle))
            .map(|(port, _)| port.name)
            .collect()
    }

    pub fn check_rust_hdl(&self) {
        with_room(|| {
            let mut original = (self.original)();
            for cycle in 0..self.tape.length() {
                let (clock, inputs, _) = self.tape.cycle(cycle);
                let theirs: Vec<_> = original
                    .cycle(&inputs, clock)
                    .into_iter()
                    .map(Some)
                    .collect();
                self.tape.compare("rust-hdl", cycle, &theirs);
            }
        });
    }
}
