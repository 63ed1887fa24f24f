//! Tells a source that keeps its own time, such as a camera, from one that waits for the line.
//!
//! Both come down a pipe. The first gives its frames at about the line's rate and so never fills the
//! queue, and must lose one when it gets ahead. The second must lose none.

use std::collections::VecDeque;
use std::time::Instant;

use crate::media::picture::FRAME_RATE;

/// The frames over which the rate is measured, and how far it may be from the line's.
const MEASURED_FRAMES: usize = 30;
const TOLERANCE: f64 = 0.12;
/// After five seconds in time, a full queue is taken for this computer's fault.
const FRAMES_TO_BE_SURE: u32 = 150;

#[derive(Default)]
pub struct SourceClock {
    arrivals: VecDeque<Instant>,
    has_waited: bool,
    frames_in_time: u32,
}

impl SourceClock {
    /// A frame was read at `time`, and has perhaps filled the queue.
    pub fn see(&mut self, time: Instant, fills_queue: bool) {
        self.has_waited |= fills_queue;
        self.arrivals.push_back(time);
        if self.arrivals.len() > MEASURED_FRAMES
            && let Some(first) = self.arrivals.pop_front()
            && self.frames_in_time < FRAMES_TO_BE_SURE
        {
            let rate = MEASURED_FRAMES as f64 / (time - first).as_secs_f64();
            let is_in_time = !self.has_waited && (rate / FRAME_RATE - 1.0).abs() < TOLERANCE;
            self.frames_in_time = if is_in_time {
                self.frames_in_time + 1
            } else {
                0
            };
        }
    }

    pub fn keeps_own_time(&self) -> bool {
        self.frames_in_time > 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    /// Each stretch is a count of frames, their rate, and whether they fill the queue.
    fn keeps_own_time(stretches: &[(u32, f64, bool)]) -> bool {
        let (mut clock, mut time) = (SourceClock::default(), Instant::now());
        for &(frames, rate, fills_queue) in stretches {
            for _ in 0..frames {
                time += Duration::from_secs_f64(1.0 / rate);
                clock.see(time, fills_queue);
            }
        }
        clock.keeps_own_time()
    }

    #[test]
    fn only_a_source_that_is_never_kept_waiting_has_a_clock_of_its_own() {
        assert!(keeps_own_time(&[(40, 31.0, false)]));
        assert!(keeps_own_time(&[(8, 500.0, false), (40, 29.0, false)]));
        assert!(!keeps_own_time(&[(40, 40.0, false)]));
        assert!(!keeps_own_time(&[
            (24, 200.0, false),
            (9, 30.0, true),
            (400, 30.0, false)
        ]));
        assert!(keeps_own_time(&[(200, 30.0, false), (60, 500.0, true)]));
    }
}
