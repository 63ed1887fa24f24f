//! Which channels of a trace could be a clock, data or two rails, and when to look at them.

use std::path::Path;

use super::{Change, Trace};
use crate::line::capture::settings::given_or;
use crate::line::{Capture, Edge, Trunk};
use crate::{Error, Result};

/// Without flags, only so many of the busiest channels are tried, and so many wirings of them.
const MOST_TRIED: usize = 16;
const MOST_WIRINGS: usize = 128;
/// A channel that rises less often in the start of the trace is taken as unused.
const LEAST_RISES: usize = 4;

#[derive(Clone, Copy)]
pub enum Timing {
    /// The data is taken `delay` after each edge. With no delay, it is as it stood just before.
    Clock {
        channel: usize,
        edge: Edge,
        delay: f64,
    },
    /// The data is taken `offset` after the place where its pulses start.
    Recovered { offset: f64 },
}

#[derive(Clone)]
pub struct Wiring {
    /// One channel, or the positive rail and the negative.
    pub data: Vec<usize>,
    pub invert: bool,
    pub timing: Timing,
    /// Of a bit, in the trace's unit of time.
    pub period: f64,
}

impl Wiring {
    pub fn has_rails(&self) -> bool {
        self.data.len() == 2
    }

    /// Whether its rate is known, and is not that of `trunk`.
    pub fn is_far_from(&self, trunk: Trunk, seconds: Option<f64>) -> bool {
        seconds.is_some_and(|unit| (self.period * unit * trunk.bit_rate()).ln().abs() > 0.1)
    }

    pub fn describe(&self, trace: &Trace) -> String {
        let name = |at: usize| &trace.names[self.data[at]];
        let data = match (self.has_rails(), self.invert) {
            (true, false) => format!("on the rails {} and {}", name(0), name(1)),
            (true, true) => format!("on the rails {} and {}, with low pulses", name(0), name(1)),
            (false, false) => format!("on {}", name(0)),
            (false, true) => format!("on {}, inverted", name(0)),
        };
        let Timing::Clock {
            channel,
            edge,
            delay,
        } = self.timing
        else {
            return format!("{data}, with a recovered clock");
        };
        let when = if delay > 0.0 { "just after" } else { "at" };
        let edge = if edge == Edge::Rising {
            "rising"
        } else {
            "falling"
        };
        format!("{data}, {when} the {edge} edge of {}", trace.names[channel])
    }
}

/// The times at which one channel changes.
struct Edges {
    starts_high: bool,
    times: Vec<f64>,
}

impl Edges {
    fn of(head: &[Change], channel: usize) -> Self {
        let pairs = head
            .windows(2)
            .filter(|pair| (pair[0].levels ^ pair[1].levels) >> channel & 1 == 1);
        Self {
            starts_high: head
                .first()
                .is_some_and(|first| first.levels >> channel & 1 == 1),
            times: pairs.map(|pair| pair[1].time).collect(),
        }
    }

    /// The times at which it goes to `level`.
    fn to(&self, level: bool) -> impl Iterator<Item = f64> {
        self.times
            .iter()
            .copied()
            .skip(usize::from(self.starts_high == level))
            .step_by(2)
    }

    fn level_before(&self, time: f64) -> bool {
        self.starts_high ^ (self.times.partition_point(|&at| at < time) % 2 == 1)
    }

    /// The period of its rises, and whether nearly all of them keep it.
    fn period(&self) -> Option<(f64, bool)> {
        let gaps = gaps(&self.to(true).collect::<Vec<_>>());
        let median = *gaps.get(gaps.len() / 2)?;
        let even: Vec<_> = gaps
            .iter()
            .copied()
            .filter(|gap| (0.6..1.6).contains(&(gap / median)))
            .collect();
        Some((mean(&even), 10 * even.len() >= 9 * gaps.len()))
    }
}

/// The steps between these times, from the shortest, without those of no length.
fn gaps(times: &[f64]) -> Vec<f64> {
    let gaps = times.windows(2).map(|pair| pair[1] - pair[0]);
    let mut gaps: Vec<_> = gaps.filter(|gap| gap.is_normal()).collect();
    gaps.sort_by(f64::total_cmp);
    gaps
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The channels of the start of a trace.
struct Survey<'a> {
    head: &'a [Change],
    edges: Vec<Edges>,
    /// Those that are in use, in order, and those of them that could be a clock, from the fastest.
    busy: Vec<usize>,
    even: Vec<usize>,
}

/// The data's channels, and whether they are inverted.
type Signal = (Vec<usize>, bool);

impl<'a> Survey<'a> {
    fn of(head: &'a [Change], channels: usize) -> Self {
        let edges: Vec<_> = (0..channels).map(|at| Edges::of(head, at)).collect();
        let mut busy: Vec<_> = (0..channels)
            .filter(|&at| edges[at].times.len() >= 2 * LEAST_RISES)
            .collect();
        busy.sort_by_key(|&at| std::cmp::Reverse(edges[at].times.len()));
        busy.truncate(MOST_TRIED);
        let is_even = |at: &usize| edges[*at].period().is_some_and(|(_, is_even)| is_even);
        let even = busy.iter().copied().filter(is_even).collect();
        busy.sort_unstable();
        Self {
            head,
            edges,
            busy,
            even,
        }
    }

    /// Every pair that could be rails, and then every single channel.
    fn signals(&self, inversions: &[bool]) -> [Vec<Signal>; 2] {
        let busy = &self.busy;
        let pairs = busy.iter().flat_map(|&a| {
            busy.iter()
                .filter(move |&&b| a < b)
                .map(move |&b| vec![a, b])
        });
        let mut singles = busy.clone();
        // Beside a lone clock, the data may be AIS and never change.
        if let ([only], [_]) = (&busy[..], &self.even[..]) {
            let still = (0..self.edges.len()).filter(|at| at != only);
            let edges = |at: usize| &self.edges[at];
            singles.extend(
                still.min_by_key(|&at| (edges(at).times.is_empty(), !edges(at).starts_high)),
            );
        }
        let mut rails = each_way(pairs, inversions);
        rails.retain(|(data, invert)| are_rails(self.head, data, *invert, true));
        [
            rails,
            each_way(singles.into_iter().map(|at| vec![at]), inversions),
        ]
    }
}

fn each_way(all: impl Iterator<Item = Vec<usize>>, inversions: &[bool]) -> Vec<Signal> {
    all.flat_map(|data| inversions.iter().map(move |&invert| (data.clone(), invert)))
        .collect()
}

/// Every wiring that the trace and the flags allow, with the likeliest first. There is at least one.
pub fn candidates(
    head: &[Change],
    trace: &Trace,
    capture: &Capture,
    trunks: &[Trunk],
    name: &Path,
) -> Result<Vec<Wiring>> {
    let survey = Survey::of(head, trace.names.len());
    let find = |wanted: &String| channel(&trace.names, wanted, name);
    let given = capture
        .data_channels
        .iter()
        .map(find)
        .collect::<Result<Vec<_>>>()?;
    let found = survey.even.iter().copied().map(Some);
    let clocks: Vec<_> = match &capture.clock_channel {
        Some(none) if none == "none" => vec![None],
        Some(wanted) => vec![Some(find(wanted)?)],
        None => found
            .chain(capture.clock_edge.is_none().then_some(None))
            .collect(),
    };
    let inversions = given_or(capture.invert, &[false, true]);
    let groups = if given.is_empty() {
        survey.signals(&inversions)
    } else {
        let mut signals = each_way([given.clone()].into_iter(), &inversions);
        signals.retain(|(data, invert)| {
            data.len() == 1 || capture.invert.is_some() || are_rails(head, data, *invert, false)
        });
        [signals, vec![]]
    };

    let wire = |clock: Option<usize>, (data, invert): &Signal| {
        let channels: Vec<_> = data.iter().map(|&at| &survey.edges[at]).collect();
        let (timing, period) = match clock {
            Some(at) if data.contains(&at) => None,
            Some(at) => clocked(
                at,
                &survey.edges[at],
                &channels,
                *invert,
                capture.clock_edge,
            ),
            // A clock with nothing beside it is no line.
            None if given.is_empty() && data.len() == 1 && survey.even.contains(&data[0]) => None,
            None => recovered(&channels, *invert, trunks, trace.seconds),
        }?;
        Some(Wiring {
            data: data.clone(),
            invert: *invert,
            timing,
            period,
        })
    };
    let timed = groups
        .iter()
        .flat_map(|group| clocks.iter().map(move |&clock| (clock, group)));
    let all =
        timed.flat_map(|(clock, group)| group.iter().filter_map(move |signal| wire(clock, signal)));
    let all: Vec<_> = all.take(MOST_WIRINGS).collect();
    if all.is_empty() {
        let names = trace.names.join(", ");
        return Err(Error::input(
            name,
            format!("it has no clock and data, and no two rails, among its channels: {names}"),
        ));
    }
    Ok(all)
}

/// The channel with this name, or with this as the last part of its name.
fn channel(names: &[String], wanted: &str, file: &Path) -> Result<usize> {
    let whole = names.iter().position(|name| name == wanted);
    let found = whole.or_else(|| names.iter().position(|name| is_called(name, wanted)));
    found.ok_or_else(|| {
        let (file, names) = (file.display(), names.join(", "));
        Error::Usage(format!(
            "{file} has no channel called {wanted}: it has {names}"
        ))
    })
}

pub fn is_called(name: &str, wanted: &str) -> bool {
    let (name, wanted) = (name.to_lowercase(), wanted.to_lowercase());
    name == wanted || name.ends_with(&format!(".{wanted}"))
}

/// Rails hardly ever have pulses at once. To be `balanced`, they have about as many each.
fn are_rails(head: &[Change], data: &[usize], invert: bool, balanced: bool) -> bool {
    let pulses = |change: &Change| [0, 1].map(|at| (change.levels >> data[at] & 1 == 1) != invert);
    let (mut both, mut either, mut starts) = (0.0, 0.0, [0_usize; 2]);
    for pair in head.windows(2) {
        let ([a, b], next, time) = (
            pulses(&pair[0]),
            pulses(&pair[1]),
            pair[1].time - pair[0].time,
        );
        both += time * f64::from(a & b);
        either += time * f64::from(a | b);
        starts[0] += usize::from(!a & next[0]);
        starts[1] += usize::from(!b & next[1]);
    }
    both <= 0.1 * either && (!balanced || 4 * starts[0].abs_diff(starts[1]) < starts[0])
}

/// The edge at which the data is steady. Pulses that fill half the clock are steady only between edges.
fn clocked(
    channel: usize,
    clock: &Edges,
    data: &[&Edges],
    invert: bool,
    edge: Option<Edge>,
) -> Option<(Timing, f64)> {
    let (period, _) = clock.period()?;
    let mut choices = Vec::new();
    for delay in [0.0, period / 4.0] {
        for edge in given_or(edge, &[Edge::Rising, Edge::Falling]) {
            let (mut taken, mut pulses, mut unsteady) = (0_usize, 0_usize, 0_usize);
            for time in clock
                .to(edge == Edge::Rising)
                .take(20_000)
                .map(|time| time + delay)
            {
                let level = |lead: f64| {
                    data.iter()
                        .map(move |data| data.level_before(time + lead * period))
                };
                taken += 1;
                pulses += usize::from(level(0.0).any(|level| level != invert));
                unsteady += usize::from(level(-0.12).ne(level(0.12)));
            }
            let share = |count: usize| count as f64 / taken.max(1) as f64;
            choices.push((
                Timing::Clock {
                    channel,
                    edge,
                    delay,
                },
                share(pulses),
                share(unsteady),
            ));
        }
    }
    let worst = choices.iter().map(|choice| choice.2).fold(0.0, f64::max);
    let least = choices.iter().map(|choice| choice.2).fold(1.0, f64::min);
    choices
        .retain(|choice| choice.2 <= least + 0.02 * worst || (edge.is_some() && data.len() == 1));
    let most = choices.iter().map(|choice| choice.1).fold(0.0, f64::max);
    let best = choices.iter().find(|choice| choice.1 >= 0.8 * most)?;
    Some((best.0, period))
}

/// The period that the starts of the pulses keep to, which is a line's own if it can be.
fn recovered(
    data: &[&Edges],
    invert: bool,
    trunks: &[Trunk],
    seconds: Option<f64>,
) -> Option<(Timing, f64)> {
    let level = !invert || data.len() == 1;
    let mut times: Vec<_> = data.iter().flat_map(|edges| edges.to(level)).collect();
    let ends = |edges: &&Edges| {
        let ends = edges
            .times
            .iter()
            .skip(usize::from(edges.starts_high == level) + 1)
            .step_by(2);
        edges
            .to(level)
            .zip(ends)
            .map(|(start, end)| end - start)
            .collect::<Vec<_>>()
    };
    let widths: Vec<_> = data.iter().flat_map(ends).collect();
    times.sort_by(f64::total_cmp);
    let steps = gaps(&times);
    let keeps = |period: &f64| {
        let is_whole = |step: &&f64| {
            let periods = *step / period;
            periods > 0.6 && (periods - periods.round()).abs() < 0.36
        };
        10 * steps.iter().filter(is_whole).count() >= 9 * steps.len()
    };
    // Plain data rises no sooner than two bits after it last did.
    let own = own_period(&steps, if data.len() == 1 { 2.0 } else { 1.0 })?;
    let nominal = trunks
        .iter()
        .filter_map(|trunk| Some(1.0 / (trunk.bit_rate() * seconds?)));
    let is_near = |period: &f64| own < 30.0 * period;
    let period = nominal.filter(is_near).chain([own]).find(keeps)?;
    let short: Vec<_> = widths.iter().map(|width| width.min(period)).collect();
    let offset = if short.is_empty() {
        period
    } else {
        mean(&short)
    } / 2.0;
    period
        .is_normal()
        .then_some((Timing::Recovered { offset }, period))
}

/// The shortest `steps` are `least` periods long, and the longer ones then make that exact.
fn own_period(steps: &[f64], least: f64) -> Option<f64> {
    let shortest = *steps.get(steps.len() / 20)?;
    let count = steps.partition_point(|&step| step < shortest * (1.0 + 0.5 / least));
    let mut period = mean(&steps[..count]) / least;
    for most in [4.5, 16.5] {
        let short = steps.iter().filter(|&&step| step < most * period);
        let periods: f64 = short.clone().map(|step| (step / period).round()).sum();
        period = short.sum::<f64>() / periods;
    }
    period.is_normal().then_some(period)
}
