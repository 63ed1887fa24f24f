//! The remote alarm of a DS2 or a DS3.

use crate::line::persistence::Persistent;

/// M-frames in a row that set it or clear it.
const FRAMES: u32 = 4;
/// It outlasts a loss of frame that is no longer than this.
const HOLD_FRAMES: u32 = 31;

#[derive(Clone, Debug, Default)]
pub struct RemoteAlarm {
    alarm: Persistent,
    lost_frames: u32,
}

impl RemoteAlarm {
    pub fn is_raised(&self) -> bool {
        self.alarm.level
    }

    /// Call it once in each M-frame's time, in frame or not.
    pub fn count_frame(&mut self, in_frame: bool) {
        if in_frame {
            self.lost_frames = 0;
        } else if self.lost_frames < HOLD_FRAMES {
            self.lost_frames += 1;
        } else {
            self.sample(false);
        }
    }

    /// Takes what the X bits of an M-frame say, in frame.
    pub fn sample(&mut self, is_sent: bool) {
        self.alarm.update(is_sent, FRAMES);
    }
}
