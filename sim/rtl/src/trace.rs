//! Writes the signals of a core to a VCD file, for a window of cycles.

use crate::{Core, Probe};
use std::io::{self, Write};
use std::ops::Range;
use vcd::{IdCode, TimescaleUnit, Value, Writer};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraceError {
    #[error("no signal of {core} has `{filter}` in its name")]
    NoSignal { core: &'static str, filter: String },
    #[error("cannot write the waveform: {0}")]
    Io(#[from] io::Error),
}

/// A VCD recording of one core.
pub struct Trace<W: Write> {
    out: W,
    probe: Probe,
    /// Each recorded signal's index, its code in the file, and its last value.
    recorded: Vec<(usize, IdCode, Option<u64>)>,
    clocks: Vec<IdCode>,
    window: Range<u64>,
    period: u64,
    cycle: u64,
}

impl<W: Write> Trace<W> {
    /// Starts a recording of the cycles in `window`, each `period` picoseconds long.
    ///
    /// It holds the signals whose names contain one of the comma-separated parts of
    /// `filter`. An empty filter takes them all.
    pub fn new(
        mut out: W,
        core: &dyn Core,
        window: Range<u64>,
        filter: &str,
        period: u64,
    ) -> Result<Self, TraceError> {
        let (probe, description) = (Probe::new(core), core.description());
        let signals = probe.signals();
        let wanted = |&index: &usize| {
            filter
                .split(',')
                .any(|part| signals[index].name.contains(part))
        };
        let mut chosen: Vec<_> = (0..signals.len()).filter(wanted).collect();
        if chosen.is_empty() {
            return Err(TraceError::NoSignal {
                core: description.name,
                filter: filter.into(),
            });
        }
        let split = |index: usize| {
            let mut path: Vec<_> = signals[index].name.split('.').collect();
            let name = path.pop().unwrap_or_default();
            (path, name)
        };
        chosen.sort_by_cached_key(|&index| split(index).0);

        let mut writer = Writer::new(&mut out);
        writer.timescale(1, TimescaleUnit::PS)?;
        writer.add_module(description.name)?;
        let clocks = description
            .clocks
            .iter()
            .map(|clock| writer.add_wire(1, clock.name))
            .collect::<Result<_, _>>()?;
        let (mut open, mut recorded) = (vec![], vec![]);
        for index in chosen {
            let (path, name) = split(index);
            let common = open.iter().zip(&path).take_while(|(a, b)| a == b).count();
            (common..open.len()).try_for_each(|_| writer.upscope())?;
            path[common..]
                .iter()
                .try_for_each(|module| writer.add_module(module))?;
            open = path;
            recorded.push((index, writer.add_wire(signals[index].width, name)?, None));
        }
        (0..=open.len()).try_for_each(|_| writer.upscope())?;
        writer.enddefinitions()?;
        Ok(Self {
            out,
            probe,
            recorded,
            clocks,
            window,
            period,
            cycle: 0,
        })
    }

    /// Call this before every `tick` from the core's first, once the inputs are set.
    pub fn before_tick(&mut self, core: &mut dyn Core) -> io::Result<()> {
        self.before_edge(core, 0)
    }

    /// The same for a core with several clocks, where an edge of any of them counts as a cycle.
    pub fn before_edge(&mut self, core: &mut dyn Core, clock: usize) -> io::Result<()> {
        if self.is_done() {
            return Ok(());
        }
        if self.window.contains(&self.cycle) {
            self.record(core, clock)?;
        }
        core.edge_unobserved(clock);
        self.cycle += 1;
        Ok(())
    }

    /// Whether the window has passed.
    pub fn is_done(&self) -> bool {
        self.cycle >= self.window.end
    }

    /// Flushes the file, and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.flush()?;
        Ok(self.out)
    }

    /// Writes the values that the next edge samples, and that edge.
    fn record(&mut self, core: &dyn Core, clock: usize) -> io::Result<()> {
        let values = self.probe.values(core);
        let mut writer = Writer::new(&mut self.out);
        let start = self.cycle * self.period;
        if self.cycle == self.window.start {
            writer.timestamp(start)?;
        }
        for (index, code, last) in &mut self.recorded {
            let value = values[*index];
            if last.replace(value) != Some(value) {
                let width = self.probe.signals()[*index].width;
                let bits: Vec<_> = (0..width)
                    .rev()
                    .map(|bit| Value::from(value >> bit & 1 == 1))
                    .collect();
                match bits[..] {
                    [bit] => writer.change_scalar(*code, bit)?,
                    _ => writer.change_vector(*code, &bits)?,
                }
            }
        }
        writer.timestamp(start + self.period / 2)?;
        self.clocks
            .iter()
            .try_for_each(|&code| writer.change_scalar(code, false))?;
        writer.timestamp(start + self.period)?;
        self.clocks
            .get(clock)
            .map_or(Ok(()), |&code| writer.change_scalar(code, true))
    }
}
