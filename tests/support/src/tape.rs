//! A core's ports in every cycle.
//!
//! A tape has millions of cycles, so its loops are here, where they are optimised.

use std::io::{self, Write};

use videotrunk_sim::{Core, Description};

pub struct Tape {
    core: &'static Description,
    /// For each cycle: the clock that rises, the inputs and the outputs, each in whole bytes, low byte first.
    rows: Vec<u8>,
    /// The bytes of each column.
    columns: Vec<usize>,
    length: usize,
    first_outputs: Vec<u64>,
    /// The cycle in which each output first differs from its value at the start.
    pub first_moves: Vec<Option<u64>>,
}

impl Tape {
    pub fn new(core: &'static Description) -> Self {
        let ports = core.inputs.iter().chain(core.outputs);
        let bytes = ports.map(|port| port.width.div_ceil(8) as usize);
        Self {
            core,
            rows: vec![],
            columns: [1].into_iter().chain(bytes).collect(),
            length: 0,
            first_outputs: vec![],
            first_moves: vec![None; core.outputs.len()],
        }
    }

    /// Adds a cycle, at the end of which `clock` rises.
    pub fn record(&mut self, core: &dyn Core, clock: usize) {
        let mut columns = self.columns.iter();
        let mut put = |value: u64| {
            self.rows
                .extend(&value.to_le_bytes()[..*columns.next().unwrap()])
        };
        put(clock as u64);
        for (index, port) in self.core.inputs.iter().enumerate() {
            put(core.input(index) & u64::MAX >> (64 - port.width));
        }
        for (index, moved) in self.first_moves.iter_mut().enumerate() {
            let value = core.output(index);
            put(value);
            if self.length == 0 {
                self.first_outputs.push(value);
            } else if value != self.first_outputs[index] {
                moved.get_or_insert(self.length as u64);
            }
        }
        self.length += 1;
    }

    /// Its cycles.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn truncate(&mut self, cycles: usize) {
        self.length = self.length.min(cycles);
    }

    /// A cycle's clock, inputs and outputs.
    pub fn cycle(&self, cycle: usize) -> (usize, Vec<u64>, Vec<u64>) {
        let mut row = &self.rows[cycle * (self.columns.iter().sum::<usize>())..];
        let mut values = self.columns.iter().map(|&bytes| {
            let field = row.split_off(..bytes).unwrap().iter().rev();
            field.fold(0, |value, &byte| value << 8 | u64::from(byte))
        });
        let clock = values.next().unwrap() as usize;
        let inputs = values.by_ref().take(self.core.inputs.len()).collect();
        (clock, inputs, values.collect())
    }

    /// Writes a line of hex numbers for each cycle: its clock and its inputs.
    pub fn write_inputs(&self, sink: &mut dyn Write) -> io::Result<()> {
        let mut sink = io::BufWriter::new(sink);
        for (clock, inputs, _) in (0..self.length).map(|cycle| self.cycle(cycle)) {
            write!(sink, "{clock:x}")?;
            inputs
                .iter()
                .try_for_each(|value| write!(sink, " {value:x}"))?;
            writeln!(sink)?;
        }
        sink.flush()
    }

    /// Panics unless `simulator` gave the outputs of `cycle`. `None` is an unknown value.
    pub fn compare(&self, simulator: &str, cycle: usize, other: &[Option<u64>]) {
        let (_, _, compiled) = self.cycle(cycle);
        assert_eq!(compiled.len(), other.len());
        for ((port, compiled), &other) in self.core.outputs.iter().zip(compiled).zip(other) {
            assert!(
                other == Some(compiled),
                "cycle {cycle}: {}.{} is {compiled} when compiled, and {} in {simulator}",
                self.core.name,
                port.name,
                other.map_or("X".into(), |value| value.to_string()),
            );
        }
    }

    /// The same for every cycle, from a line of hex numbers for each.
    pub fn compare_lines(&self, simulator: &str, source: &mut dyn io::Read) {
        let mut lines = io::BufRead::lines(io::BufReader::new(source));
        for cycle in 0..self.length {
            let line = lines
                .next()
                .unwrap_or_else(|| panic!("{simulator} stopped at cycle {cycle}"));
            let line = line.unwrap();
            let words = line.split_ascii_whitespace();
            let theirs: Vec<_> = words
                .map(|word| u64::from_str_radix(word, 16).ok())
                .collect();
            self.compare(simulator, cycle, &theirs);
        }
    }
}
