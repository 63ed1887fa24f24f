//! Writes the loop that takes one stage through a batch.
//!
//! Each usual value of the stage's own control registers is a spot in the code, which has a beat
//! for each usual value of what the stage takes. A beat knows which spots can follow it, and jumps
//! there with few tests or none. Any other clock goes through the general code, after which the
//! spot is looked up again.
//!
//! Rust has no `goto`, so a jump forwards breaks out of a labelled block, and a jump backwards sets
//! `spot` and goes round the loop.

use super::body::{Body, Places};
use super::{lines, literal};
use crate::batch::{Beat, Rhythm, Stage};
use crate::graph::{Binary, FALSE, Node, Op, TRUE, width_of};
use crate::netlist::Design;
use crate::schedule::{choices, schedule_beat};
use std::collections::BTreeSet;

/// A signal, and a value that it may have.
type Test = (Node, u64);

struct Spot {
    registers: Vec<Test>,
    beats: Vec<(Vec<Test>, Beat)>,
}

pub(super) struct StageLoop<'a> {
    design: &'a mut Design,
    stage: &'a Stage,
    places: Places,
    /// The registers that have one value in every beat.
    steady: Vec<Test>,
    /// The most common first.
    spots: Vec<Spot>,
    /// The spots in the order of the code.
    order: Vec<usize>,
    /// By lane: the constant that it is filled with first, which a beat then need not write.
    fills: Vec<Option<Node>>,
}

impl<'a> StageLoop<'a> {
    pub fn new(design: &'a mut Design, stage: &'a Stage, rhythm: Rhythm, places: Places) -> Self {
        let mut spots: Vec<Spot> = vec![];
        let mut fills = vec![None; stage.gives.len()];
        for (number, values) in rhythm.beats.iter().enumerate() {
            let mut beat = design.beat(stage, &rhythm.signals, values);
            let share = |(flag, tenths): &(Node, Vec<u64>)| (*flag, tenths[number] as f32 / 10.0);
            beat.shares = rhythm.flags.iter().map(share).collect();
            for (fill, &[strobe, value]) in fills.iter_mut().zip(&beat.lanes) {
                let is_constant = strobe == TRUE && design.graph.value(value).is_some();
                *fill = fill.or(is_constant.then_some(value));
            }
            let tests = rhythm.signals.iter().copied().zip(values.iter().copied());
            let (taken, registers) = tests.partition(|test| stage.takes.contains(&test.0));
            match spots.iter_mut().find(|spot| spot.registers == registers) {
                Some(spot) => spot.beats.push((taken, beat)),
                None => spots.push(Spot {
                    registers,
                    beats: vec![(taken, beat)],
                }),
            }
        }
        let mut steady = spots.first().map_or(vec![], |spot| spot.registers.clone());
        steady.retain(|test| spots.iter().all(|spot| spot.registers.contains(test)));
        (spots.iter_mut()).for_each(|spot| spot.registers.retain(|test| !steady.contains(test)));
        let mut this = Self {
            design,
            stage,
            places,
            steady,
            spots,
            order: vec![],
            fills,
        };
        let mut seen = BTreeSet::new();
        (0..this.spots.len()).for_each(|spot| this.visit(spot, &mut seen));
        this.order.reverse();
        this
    }

    /// Reverse postorder leaves few jumps backwards.
    fn visit(&mut self, spot: usize, seen: &mut BTreeSet<usize>) {
        if seen.insert(spot) {
            let beats = self.spots[spot].beats.iter();
            let next: Vec<_> = beats.flat_map(|(_, beat)| self.followers(beat)).collect();
            for (follower, _) in next {
                self.visit(follower, seen);
            }
            self.order.push(spot);
        }
    }

    /// The spots that can follow a beat, each with the tests that only the run can settle.
    fn followers(&self, beat: &Beat) -> Vec<(usize, Vec<Test>)> {
        let Design { graph, states, .. } = &*self.design;
        let tests = |spot: &Spot| {
            let mut tests = vec![];
            for &(register, value) in &spot.registers {
                let write = beat.writes.iter().find(|w| states[w.0].now == register);
                let next = write.map_or(beat.known[&register], |write| write.1);
                let can_be = |&choice: &Node| match graph.op(choice) {
                    Op::Const(constant) => constant == value,
                    Op::Mux(..) => false,
                    Op::Binary(Binary::Or, _, set)
                        if graph.value(set).is_some_and(|set| set & !value != 0) =>
                    {
                        false
                    }
                    _ => value & !graph.mask(choice) == 0,
                };
                if !choices(graph, next).iter().any(can_be) {
                    return None;
                }
                if graph.value(next).is_none() {
                    tests.push((register, value));
                }
            }
            Some(tests)
        };
        let spots = self.spots.iter().enumerate();
        (spots.filter_map(|(index, spot)| Some((index, tests(spot)?)))).collect()
    }

    fn condition(&self, tests: &[Test]) -> String {
        let body = Body::with_places(self.design, &self.places);
        let test = |&(signal, value): &Test| {
            let width = width_of(self.design.graph.mask(signal));
            format!("{} == {}", body.place(signal), literal(value, width))
        };
        let tests: Vec<_> = tests.iter().map(test).collect();
        if tests.is_empty() {
            "true".into()
        } else {
            tests.join(" && ")
        }
    }

    pub fn text(mut self) -> String {
        let mut text = "let clocks = clocks.min(crate::runtime::BATCH);\n".to_owned();
        for (lane, fill) in self.stage.gives.iter().zip(&self.fills) {
            if let Some(value) = fill.and_then(|fill| self.design.graph.value(fill)) {
                let value = literal(value, lane.width);
                text += &format!("lanes.{}[..clocks].fill({value});\n", lane.field());
            }
        }
        text += "let (mut at, mut spot) = (0, u8::MAX);\n'run: loop {\n'general: {\n";
        text += &lines(self.order.iter().rev(), |_, spot| format!("'to{spot}: {{"));
        text += &self.look_up();
        for spot in self.order.clone() {
            text += &format!("}}\n'again{spot}: loop {{\nif at >= clocks {{ break 'run; }}\n");
            for beat in 0..self.spots[spot].beats.len() {
                text += &self.beat(spot, beat);
            }
            text += "break 'general;\n}\n";
        }
        let general = self.design.beat(self.stage, &[], &[]);
        self.steady.clear();
        let body = self.clock(&general);
        text + "}\nif at >= clocks { break; }\ncrate::runtime::rare();\n"
            + &body
            + "spot = u8::MAX;\n}\n"
    }

    fn look_up(&self) -> String {
        format!(
            "match spot {{\n{}_ => {{}}\n}}\nif {} {{\n{}}}\nbreak 'general;\n",
            lines(&self.spots, |spot, _| format!("{spot} => break 'to{spot},")),
            self.condition(&self.steady),
            lines(&self.spots, |index, spot| {
                format!(
                    "if {} {{ break 'to{index}; }}",
                    self.condition(&spot.registers)
                )
            }),
        )
    }

    fn beat(&mut self, spot: usize, beat: usize) -> String {
        let (taken, beat) = &self.spots[spot].beats[beat].clone();
        let body = self.clock(beat);
        let place = |spot| self.order.iter().position(|&other| other == spot);
        let jumps = lines(self.followers(beat), |_, (next, tests)| {
            let jump = if next == spot {
                format!("continue 'again{spot};")
            } else if place(next) > place(spot) {
                format!("break 'to{next};")
            } else {
                format!("spot = {next}; continue 'run;")
            };
            format!("if {} {{ {jump} }}", self.condition(&tests))
        });
        format!(
            "if {} {{\nlet mut is_usual = true;\n{body}if is_usual {{\n{jumps}}}\nbreak 'general;\n}}\n",
            self.condition(taken)
        )
    }

    /// One clock: what the stage gives, and then the edge.
    fn clock(&mut self, beat: &Beat) -> String {
        let steps = schedule_beat(&mut self.design.graph, &self.design.states, beat);
        let mut body = Body::with_places(self.design, &self.places);
        body.steady = &self.steady;
        body.shares = beat.shares.clone();
        let lanes = self.stage.gives.iter().zip(&self.fills);
        for ((lane, &fill), &[strobe, value]) in lanes.zip(&beat.lanes) {
            if strobe != FALSE && fill != Some(value) {
                let place = format!("lanes.{}[at]", lane.field());
                body.assign_if(strobe, &place, value, lane.width);
            }
        }
        body.steps(&steps);
        body.text + "at += 1;\n"
    }
}
