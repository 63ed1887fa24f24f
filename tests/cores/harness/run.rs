//! A compiled core's inputs and outputs in every cycle, to be replayed elsewhere.

use super::{Described, Drive, Original, with_room};
use videotrunk_sim::Description;

/// What a compiled core was given and what it gave, cycle by cycle.
pub struct Run {
    pub(super) description: &'static Description,
    pub(super) exported: bool,
    pub(super) original: fn() -> Box<dyn Original>,
    /// For each cycle: the clock that rises, the inputs and the outputs, each in whole bytes, low byte first.
    rows: Vec<u8>,
    /// The bytes of each column.
    columns: Vec<usize>,
    /// The cycle in which each output first differs from its value at the start.
    first_moves: Vec<Option<u64>>,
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
        let ports = description.inputs.iter().chain(description.outputs);
        let columns: Vec<_> = [1]
            .into_iter()
            .chain(ports.map(|port| port.width.div_ceil(8) as usize))
            .collect();
        let mut drive = Drive::new();
        let (mut rows, mut first) = (vec![], vec![]);
        let mut first_moves = vec![None; description.outputs.len()];
        for cycle in 0..cycles {
            drive.cycle = cycle;
            stimulus(&mut core, &mut drive);
            let inputs = description.inputs.iter().enumerate();
            let inputs =
                inputs.map(|(index, port)| core.input(index) & u64::MAX >> (64 - port.width));
            let outputs: Vec<_> = (0..first_moves.len())
                .map(|index| core.output(index))
                .collect();
            for (value, &bytes) in [drive.clock as u64]
                .into_iter()
                .chain(inputs)
                .chain(outputs.clone())
                .zip(&columns)
            {
                rows.extend(&value.to_le_bytes()[..bytes]);
            }
            if cycle == 0 {
                first = outputs.clone();
            }
            for (index, moved) in first_moves.iter_mut().enumerate() {
                *moved = moved.or((outputs[index] != first[index]).then_some(cycle));
            }
            core.edge(drive.clock);
        }
        let run = Self {
            description,
            exported: C::EXPORTED,
            original: C::reference,
            rows,
            columns,
            first_moves,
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
        self.rows
            .truncate(cycles as usize * self.columns.iter().sum::<usize>());
        self
    }

    fn outputs_that_first_move(&self, when: impl Fn(Option<u64>) -> bool) -> Vec<&'static str> {
        let outputs = self.description.outputs.iter().zip(&self.first_moves);
        outputs
            .filter(|(_, cycle)| when(**cycle))
            .map(|(port, _)| port.name)
            .collect()
    }

    /// Each cycle's clock, inputs and outputs.
    pub(super) fn cycles(&self) -> impl Iterator<Item = (usize, Vec<u64>, Vec<u64>)> {
        self.rows.chunks(self.columns.iter().sum()).map(|mut row| {
            let mut values = self.columns.iter().map(|&bytes| {
                let field = row.split_off(..bytes).unwrap();
                field
                    .iter()
                    .rev()
                    .fold(0, |value, &byte| value << 8 | u64::from(byte))
            });
            let clock = values.next().unwrap() as usize;
            (
                clock,
                values
                    .by_ref()
                    .take(self.description.inputs.len())
                    .collect(),
                values.collect(),
            )
        })
    }

    pub(super) fn compare(
        &self,
        simulator: &str,
        cycle: usize,
        compiled: &[u64],
        other: &[Option<u64>],
    ) {
        assert_eq!(compiled.len(), other.len());
        for ((port, &compiled), &other) in self.description.outputs.iter().zip(compiled).zip(other)
        {
            assert!(
                other == Some(compiled),
                "cycle {cycle}: {}.{} is {compiled} when compiled, and {} in {simulator}",
                self.description.name,
                port.name,
                other.map_or("X".into(), |value| value.to_string()),
            );
        }
    }

    pub fn check_rust_hdl(&self) {
        with_room(|| {
            let mut original = (self.original)();
            for (cycle, (clock, inputs, outputs)) in self.cycles().enumerate() {
                let theirs: Vec<_> = original
                    .cycle(&inputs, clock)
                    .into_iter()
                    .map(Some)
                    .collect();
                self.compare("rust-hdl", cycle, &outputs, &theirs);
            }
        });
    }
}
