//! A logic analyser's file: its channels as changes in time, and the line that some of them carry.

mod csv;
mod sigrok;
mod slicer;
mod vcd;
mod wiring;

use std::path::{Path, PathBuf};

use slicer::Slicer;
use wiring::Wiring;

use super::judge::{Judge, fitting};
use super::{Capture, Packer, RailCode, Reading, Trunk};
use crate::files::Input;
use crate::line::codes::Decoder;
use crate::line::{Code, LineChunk, LineEngine, LineReader};
use crate::{Error, Log, Result};

/// The changes from which the wiring is found. With a clock, that is some 100,000 bits.
const HEAD_CHANGES: usize = 300_000;
/// The most bit periods of them that a wiring is tried on.
const TRIAL_PERIODS: usize = 300_000;
const BLOCK_PERIODS: usize = 1 << 16;
const MOST_CHANNELS: usize = 64;

/// From `time` on the channels have these levels, with the first in bit 0.
#[derive(Clone, Copy, Default)]
struct Change {
    time: f64,
    levels: u64,
}

/// Gives each change in turn. Times never fall.
type Changes = Box<dyn FnMut() -> Result<Option<Change>> + Send>;

/// What any of the containers holds.
struct Trace {
    names: Vec<String>,
    /// The unit of its times, if the file says.
    seconds: Option<f64>,
    changes: Changes,
}

/// One way to read a trace.
struct Trial {
    wiring: Wiring,
    code: Option<Code>,
    judge: Judge,
}

pub fn open(
    input: Input,
    format: &str,
    capture: &Capture,
    trunks: &[Trunk],
    engine: LineEngine,
    log: &Log,
) -> Result<LineReader> {
    let name = input.name().to_owned();
    let mut trace = match format {
        "csv" => csv::open(input, log)?,
        "vcd" => vcd::open(input, capture, log)?,
        _ => sigrok::open(input)?,
    };
    let mut head = Vec::new();
    while head.len() < HEAD_CHANGES
        && let Some(change) = (trace.changes)()?
    {
        head.push(change);
    }

    let mut trials = Vec::new();
    for wiring in wiring::candidates(&head, &trace, capture, trunks, &name)? {
        let (mut changes, mut symbols) = (head.iter(), Vec::new());
        let mut next = || Ok(changes.next().copied());
        Slicer::new(&wiring, &name).fill(&mut next, &mut symbols, TRIAL_PERIODS)?;
        let mut trunks = trunks.to_vec();
        trunks.sort_by_key(|&trunk| wiring.is_far_from(trunk, trace.seconds));
        trials.extend(
            trunks
                .iter()
                .map(|&trunk| Trial::new(wiring.clone(), trunk, &symbols, capture, engine)),
        );
    }
    let mut fits = fitting(&trials.iter().map(|trial| &trial.judge).collect::<Vec<_>>());
    if fits.is_empty() {
        // With no frame to go by, the likeliest wiring stands, and only its rate tells the line.
        let is_possible = |&at: &usize| {
            at == 0
                || trials[at]
                    .wiring
                    .is_far_from(trials[at].judge.trunk, trace.seconds)
                    == trials[0]
                        .wiring
                        .is_far_from(trials[0].judge.trunk, trace.seconds)
        };
        fits = (0..trunks.len()).filter(is_possible).collect();
    }

    let chosen = &trials[fits[0]];
    // Another line in the same trace is worth naming, even if it is in worse health.
    let is_another = |&at: &usize| {
        let shares = |channel| chosen.wiring.data.contains(channel);
        trials[at].judge.score() > 0 && !trials[at].wiring.data.iter().any(shares)
    };
    fits.extend((0..trials.len()).filter(is_another));
    let mut reading = Reading {
        description: chosen.describe(&trace),
        ..Reading::default()
    };
    for flags in fits
        .iter()
        .filter_map(|&at| trials[at].flags(chosen, &trace.names))
    {
        if !reading.also_fits.contains(&flags) {
            reading.also_fits.push(flags);
        }
    }
    let mut input = stream(head, trace.changes, &chosen.wiring, name);
    if input.has_ended()? {
        return Err(input.fault("it has fewer than eight bits"));
    }
    Ok(LineReader::of_capture(
        input,
        chosen.judge.trunk.coded(chosen.code),
        reading,
    ))
}

impl Trial {
    fn new(
        wiring: Wiring,
        trunk: Trunk,
        symbols: &[i8],
        capture: &Capture,
        engine: LineEngine,
    ) -> Self {
        let code = wiring
            .has_rails()
            .then(|| match (trunk, capture.rail_code) {
                (Trunk::Ds3, _) => Code::B3zs,
                (_, Some(RailCode::Ami)) => Code::Ami,
                (_, None) if is_ami(symbols) => Code::Ami,
                _ => Code::B8zs,
            });
        let mut judge = Judge::new(trunk, engine);
        judge.push(&Decoder::new(code, engine).decode(&LineChunk::Symbols(symbols.to_vec())));
        Self {
            wiring,
            code,
            judge,
        }
    }

    fn describe(&self, trace: &Trace) -> String {
        let code = match self.code {
            Some(Code::Ami) => " in AMI",
            Some(Code::B8zs) => " in B8ZS",
            Some(Code::B3zs) => " in B3ZS",
            None => "",
        };
        format!(
            "a {}{code} {}",
            self.judge.trunk,
            self.wiring.describe(trace)
        )
    }

    /// The flags that ask for this in place of `chosen`, unless it is the same line by another clock.
    fn flags(&self, chosen: &Self, names: &[String]) -> Option<String> {
        let (mine, theirs) = (&self.wiring, &chosen.wiring);
        let data: Vec<_> = mine.data.iter().map(|&at| &*names[at]).collect();
        let flags = [
            (self.judge.trunk != chosen.judge.trunk).then(|| self.judge.trunk.flag()),
            (mine.data != theirs.data).then(|| format!("--data-channel '{}'", data.join(","))),
            (mine.invert != theirs.invert).then(|| {
                if mine.invert {
                    "--invert"
                } else {
                    "--no-invert"
                }
                .into()
            }),
        ];
        let flags: Vec<_> = flags.into_iter().flatten().collect();
        (!flags.is_empty()).then(|| flags.join(" "))
    }
}

/// Whether the line has eight zeros in a row, and never the code that B8ZS sends for them.
fn is_ami(symbols: &[i8]) -> bool {
    let has = |eight: [i8; 8]| symbols.windows(8).any(|window| window == eight);
    has([0; 8]) && !has([0, 0, 0, 1, -1, 0, -1, 1]) && !has([0, 0, 0, -1, 1, 0, 1, -1])
}

/// The whole trace, as a file of symbols or of packed bits would hold it.
fn stream(head: Vec<Change>, mut rest: Changes, wiring: &Wiring, name: PathBuf) -> Input {
    let (mut slicer, mut packer) = (Slicer::new(wiring, &name), Packer::default());
    let (mut head, has_rails) = (head.into_iter(), wiring.has_rails());
    Input::from_blocks(name, move || {
        let mut next = || {
            head.next()
                .map_or_else(&mut rest, |change| Ok(Some(change)))
        };
        let (mut symbols, mut bytes) = (Vec::new(), Vec::new());
        slicer.fill(&mut next, &mut symbols, BLOCK_PERIODS)?;
        for &symbol in &symbols {
            match has_rails {
                true => bytes.push(symbol.cast_unsigned()),
                false => packer.push(symbol != 0, &mut bytes),
            }
        }
        Ok((!symbols.is_empty()).then_some(bytes))
    })
}

/// A fault at a line of a text file.
fn fault(name: &Path, line: u64, problem: impl std::fmt::Display) -> Error {
    Error::input(name, format!("line {line}: {problem}"))
}
