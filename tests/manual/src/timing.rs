//! Runs a compiled core, and draws its ports over a few clocks.

use std::collections::VecDeque;

use videotrunk_sim::Core;

use crate::svg::{BLUE, FAINT, INK, Svg};

const CLOCKS: usize = 24;
const CLOCK_WIDTH: usize = 30;
const ROW_HEIGHT: usize = 28;
const LEFT: usize = 116;
/// The clocks that are shown before the one of interest.
const LEAD: usize = 6;

/// The value and the width of a port.
fn read(core: &dyn Core, name: &str) -> (u64, u32) {
    let (inputs, outputs) = (core.description().inputs, core.description().outputs);
    let place = |ports: &[videotrunk_sim::Port]| ports.iter().position(|port| port.name == name);
    match (place(inputs), place(outputs)) {
        (Some(at), _) => (core.input(at), inputs[at].width),
        (_, Some(at)) => (core.output(at), outputs[at].width),
        _ => panic!("{} has no port {name}", core.description().name),
    }
}

/// Draws the `ports` around the first clock in which `drive`, which sets the inputs, returns true.
///
/// A name that ends in `#` is shown in hexadecimal, and `pos-neg` is the pulse on those two rails.
pub fn diagram<C: Core + Default>(
    ports: &str,
    mut drive: impl FnMut(&mut C, usize) -> bool,
) -> String {
    let names: Vec<_> = ports.split(' ').collect();
    let sample = |core: &C, name: &str| match name.split_once('-') {
        Some((pos, neg)) => (1 + read(core, pos).0 - read(core, neg).0, 0),
        None => read(core, name.trim_end_matches('#')),
    };
    let (mut core, mut clocks, mut is_found) = (Box::<C>::default(), VecDeque::new(), false);
    for clock in 0..10_000_000 {
        is_found |= drive(&mut core, clock);
        clocks.push_back(Vec::from_iter(names.iter().map(|name| sample(&core, name))));
        if !is_found && clocks.len() > LEAD {
            clocks.pop_front();
        } else if clocks.len() == CLOCKS {
            return draw(core.description().name, &names, clocks.make_contiguous());
        }
        core.edge(0);
    }
    panic!("{} never got there", core.description().name)
}

fn draw(title: &str, names: &[&str], clocks: &[Vec<(u64, u32)>]) -> String {
    let height = ROW_HEIGHT * (names.len() + 1) + 16;
    let mut svg = Svg::new(title, LEFT + CLOCKS * CLOCK_WIDTH + 12, height);
    let edge = |clock: usize| format!("M{} 8V{}", LEFT + clock * CLOCK_WIDTH, height - 8);
    svg.path(&String::from_iter((0..=CLOCKS).map(edge)), FAINT);
    svg.text((LEFT - 8, 22), "end", "clock");
    let cycle = format!("v-16h{0}v16h{0}", CLOCK_WIDTH / 2);
    svg.path(&format!("M{LEFT} 30{}", cycle.repeat(CLOCKS)), INK);
    for (row, name) in names.iter().enumerate() {
        let (bottom, width) = (30 + ROW_HEIGHT * (row + 1), clocks[0][row].1);
        let label = if width == 0 {
            "the line"
        } else {
            name.trim_end_matches('#')
        };
        svg.text((LEFT - 8, bottom - 8), "end", label);
        let (mut path, mut left) = (String::new(), LEFT);
        for run in clocks.chunk_by(|a, b| a[row] == b[row]) {
            let (value, length) = (run[0][row].0, run.len() * CLOCK_WIDTH);
            if width > 1 {
                let flat = length - 6;
                path += &format!("M{left} {}l3-8h{flat}l3 8l-3 8h-{flat}z", bottom - 8);
                let text = match name.ends_with('#') {
                    true => format!("{value:0digits$X}", digits = width.div_ceil(4) as usize),
                    false => value.to_string(),
                };
                svg.text((left + length / 2, bottom - 8), "middle", &text);
            } else {
                let y = bottom - value as usize * if width == 0 { 9 } else { 16 };
                let verb = if left == LEFT { 'M' } else { 'L' };
                path += &format!("{verb}{left} {y}h{length}");
            }
            left += length;
        }
        svg.path(&path, BLUE);
    }
    svg.finish()
}
