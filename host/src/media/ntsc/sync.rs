//! Finds lines, fields and levels from the sync pulses.

use super::{BLANKING, Frame, HALF_LINE, LINE_PELS, LINES, SYNC_EDGE, SYNC_TIP, median};

/// How far a frame's sync edge may be from its place, in pels.
pub const EDGE_TOLERANCE: usize = 3;
const SLICE: f32 = (SYNC_TIP + BLANKING) / 2.0;

/// The timing and levels of a run of lines.
#[derive(Clone, Copy, Debug)]
pub struct LineSync {
    /// The half-way point of the leading edge, from -0.6 to a line less that.
    pub edge: f32,
    pub tip: f32,
    pub blanking: f32,
}

impl LineSync {
    /// The sample to put at pel 20. The bias keeps a square edge on its first low sample.
    pub fn edge_sample(&self) -> usize {
        (self.edge + 0.6) as usize
    }

    /// The level on the codec's scale.
    pub fn gain_and_offset(&self) -> (f32, f32) {
        let gain = (BLANKING - SYNC_TIP) / (self.blanking - self.tip);
        (gain, BLANKING - gain * self.blanking)
    }
}

fn mean<T: Copy + Into<f32>>(samples: &[T]) -> f32 {
    samples.iter().map(|&sample| sample.into()).sum::<f32>() / samples.len() as f32
}

/// Looks for line sync every `period` samples, at any gain and offset.
pub fn find_lines<T: Copy + Into<f32>>(samples: &[T], period: usize) -> Option<LineSync> {
    let lines = (samples.len() / period)
        .checked_sub(2)
        .filter(|&lines| lines >= 32)?
        .min(LINES);
    let scaled = |pels: usize| pels * period / LINE_PELS;
    let mut profile = vec![0.0; period];
    for line in samples.chunks_exact(period).take(lines) {
        profile
            .iter_mut()
            .zip(line)
            .for_each(|(sum, &sample)| *sum += sample.into());
    }
    profile.extend_from_within(..);
    let depth = |start: &usize| mean(&profile[*start..][..scaled(67)]);
    // One line in, so that the front porch is there too.
    let start = period + (0..period).min_by(|a, b| depth(a).total_cmp(&depth(b)))?;

    let each_line = |at: usize, width: usize| {
        (0..lines - 1).map(move |line| mean(&samples[line * period + at..][..width]))
    };
    let tips = || each_line(start + scaled(8), scaled(20));
    let (tip, blanking) = (median(tips()), median(each_line(start + scaled(80), 28)));
    let noise = median(tips().map(|level| (level - tip).abs()));
    let front_porch = median(each_line(start - scaled(12), 8));
    if blanking - tip <= 8.0 * noise || (front_porch - blanking).abs() > 0.3 * (blanking - tip) {
        return None;
    }
    let slice = (tip + blanking) / 2.0;
    let level = |at: usize| median(each_line(at, 1));
    let low = (start - 6..start + 6).find(|&at| level(at) <= slice && level(at - 1) > slice)?;
    let edge = low as f32 - (slice - level(low)) / (level(low - 1) - level(low));
    Some(LineSync {
        edge: (edge + 0.6).rem_euclid(period as f32) - 0.6,
        tip,
        blanking,
    })
}

/// Whether half line `half` of `pels`, which start at pel 0, is one of vertical sync's broad pulses.
fn is_broad(pels: &[u16], half: usize) -> bool {
    pels.get(half * HALF_LINE + 140..half * HALF_LINE + 380)
        .is_some_and(|middle| mean(middle) < SLICE)
}

/// Whether exactly six broad pulses start at half line `first`.
fn broad_pulses_at(pels: &[u16], first: usize) -> bool {
    (first - 1..first + 7).all(|half| is_broad(pels, half) == (first..first + 6).contains(&half))
}

/// Whether `pels` start at line 1.
pub fn starts_first_field(pels: &[u16]) -> bool {
    broad_pulses_at(pels, 6)
}

/// Whether `pels` start at line 264.
pub fn starts_second_field(pels: &[u16]) -> bool {
    broad_pulses_at(pels, 5)
}

/// Whether nearly every line of a frame has its sync edge in place.
pub fn has_line_sync(frame: &Frame) -> bool {
    let in_place = |line: &&[u16]| {
        let (before, after) = (SYNC_EDGE - EDGE_TOLERANCE, SYNC_EDGE + EDGE_TOLERANCE + 1);
        mean(&line[before - 4..before]) > SLICE && mean(&line[after..after + 4]) < SLICE
    };
    frame.chunks(LINE_PELS).filter(in_place).count() >= LINES * 9 / 10
}

/// Whether a frame has line and field sync where the coder expects them.
pub fn is_in_sync(frame: &Frame) -> bool {
    has_line_sync(frame)
        && (starts_first_field(frame) || starts_second_field(&frame[263 * LINE_PELS..]))
}
