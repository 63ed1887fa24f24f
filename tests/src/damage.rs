//! Damage to a line from the model's coder.

use videotrunk::line::{Channel, Event, Fault, Impairments, LineChunk};

pub const BIT_RATE: f64 = 44.736e6;
pub const FRAME_SECONDS: f64 = 1001.0 / 30_000.0;
/// The model's lead-in is 251 lines.
pub const FIRST_SOF: f64 = 251.0 / 525.0 * FRAME_SECONDS;

/// `at` counts in frames from the first SOF.
pub fn with_fault(line: &[LineChunk], fault: Fault, at: f64) -> Vec<LineChunk> {
    let mut impairments = Impairments::default();
    impairments.events.push(Event {
        fault,
        at: FIRST_SOF + at * FRAME_SECONDS,
        every: None,
    });
    impaired(line, &impairments)
}

pub fn impaired(line: &[LineChunk], impairments: &Impairments) -> Vec<LineChunk> {
    let mut channel = Channel::new(impairments, BIT_RATE);
    line.iter()
        .map(|chunk| channel.pass(chunk.clone()))
        .collect()
}
