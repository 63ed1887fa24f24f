//! Writes what takes a design through a batch of clocks, and the lanes that it works on.

use super::body::Body;
use super::stage::StageLoop;
use super::{Field, definition, field, lines, storage, zero};
use crate::batch::{BatchPlan, Lane};
use crate::graph::Node;
use crate::netlist::Design;
use std::collections::HashMap;

impl Lane {
    pub(super) fn field(&self) -> String {
        match &self.port {
            Some(port) => port.replace('$', "_"),
            None => format!("_{}", self.value),
        }
    }
}

impl Design {
    /// The source of `Batched` and of `NAMELanes`, to follow that of the struct `name`.
    pub(crate) fn batch_rust(&mut self, name: &str, plan: &BatchPlan) -> String {
        let (stages, streams) = (self.stages(plan), self.streams(plan));
        let lanes: Vec<&Lane> = stages.iter().flat_map(|stage| &stage.gives).collect();
        let inputs = streams.iter().map(|port| (port.node, field(port)));
        let wires = lanes.iter().filter(|lane| lane.port.is_none());
        let fields: HashMap<Node, String> =
            (wires.map(|lane| (lane.value, lane.field())).chain(inputs)).collect();

        let loops = lines(&stages, |_, stage| {
            let place = |&node| (node, format!("lanes.{}[at]", fields[&node]));
            let places = stage.takes.iter().map(place).collect();
            let rhythm = self.rhythm(stage, plan.profile);
            format!(
                "#[inline(never)]\nfn run_{}(&mut self, lanes: &mut {name}Lanes, clocks: usize) {{
#[cfg(not(clippy))] {{\n{}}}\n}}",
                stage.plan.name,
                StageLoop::new(self, stage, rhythm, places).text()
            )
        });
        let calls = lines(&stages, |_, stage| {
            format!("self.run_{}(lanes, clocks);", stage.plan.name)
        });
        let load = lines(&streams, |_, port| {
            format!("self.{0} = lanes.{0}[at];", field(port))
        });
        let outputs = || lanes.iter().filter(|lane| lane.port.is_some());
        let record = lines(outputs(), |_, lane| {
            let mut body = Body::new(self);
            let value = body.stored(lane.value, lane.width);
            format!(
                "lanes.{}[clocks] = {{\n{}{value}\n}};",
                lane.field(),
                body.text
            )
        });
        let getters = lines(outputs(), |_, lane| {
            format!(
                "#[inline]\npub fn {0}(&self) -> &[{1}] {{ &self.{0}[1..=self.clocks] }}",
                lane.field(),
                storage(lane.width)
            )
        });

        let array = |name, width| {
            let kind = format!("crate::runtime::Lane<{}>", storage(width));
            Field::private(name, kind, format!("[{}; _]", zero(width)))
        };
        let mut arrays = vec![Field::private("clocks".into(), "usize".into(), "0".into())];
        arrays.extend(streams.iter().map(|port| Field {
            visibility: "pub ",
            ..array(field(port), port.width)
        }));
        arrays.extend(lanes.iter().map(|lane| array(lane.field(), lane.width)));
        format!(
            "impl crate::runtime::Batched for {name} {{\ntype Lanes = {name}Lanes;
fn run(&mut self, lanes: &mut {name}Lanes, clocks: usize) {{
self.load(lanes, clocks - 1);\n{calls}self.record(lanes, clocks);\n}}
fn load(&mut self, lanes: &{name}Lanes, at: usize) {{\n{load}}}
fn record(&self, lanes: &mut {name}Lanes, clocks: usize) {{\n{record}lanes.clocks = clocks;\n}}\n}}
impl {name} {{\n{loops}}}
/// A field is an input before each edge of a batch, and a method is an output after each.
{}impl {name}Lanes {{\n{getters}}}\n",
            definition(&format!("{name}Lanes"), &arrays)
        )
    }
}
