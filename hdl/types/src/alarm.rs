//! Alarms, and a log of when they stood.

/// A fault that lasts for a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alarm {
    /// Loss of signal.
    Los,
    /// Out of frame.
    Oof,
    /// Alarm indication signal.
    Ais,
    /// The DS3 idle signal.
    Idle,
    /// Remote alarm indication.
    Rai,
    /// The decoder lost the time-slot flags.
    SlotLoss,
    /// The DS1 that carries the sound is out of frame.
    SoundOof,
    /// The coder found no sync in its video input.
    VideoLoss,
}

impl Alarm {
    /// The name that reports use.
    pub fn name(self) -> &'static str {
        match self {
            Self::Los => "LOS",
            Self::Oof => "OOF",
            Self::Ais => "AIS",
            Self::Idle => "IDLE",
            Self::Rai => "RAI",
            Self::SlotLoss => "SLOT_LOSS",
            Self::SoundOof => "SOUND_OOF",
            Self::VideoLoss => "VIDEO_LOSS",
        }
    }
}

/// One spell of an alarm, in seconds from the start of the line.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AlarmEvent {
    pub alarm: Alarm,
    pub start: f64,
    /// `None` if the alarm still stood when the line ended.
    pub end: Option<f64>,
}

/// Turns alarm levels into spells.
#[derive(Clone, Debug, Default)]
pub struct AlarmLog {
    events: Vec<AlarmEvent>,
    standing: Vec<usize>,
}

impl AlarmLog {
    /// Past this many spells, a new one extends the last of its kind, so that memory stays flat.
    pub const CAPACITY: usize = 10_000;

    /// Records the level of `alarm` at `seconds`. Only a change has any effect.
    pub fn set(&mut self, alarm: Alarm, raised: bool, seconds: f64) {
        let standing = self
            .standing
            .iter()
            .position(|&i| self.events[i].alarm == alarm);
        match (standing, raised) {
            (Some(at), false) => self.events[self.standing.swap_remove(at)].end = Some(seconds),
            (None, true) => self.raise(alarm, seconds),
            _ => {}
        }
    }

    fn raise(&mut self, alarm: Alarm, start: f64) {
        if self.events.len() >= Self::CAPACITY
            && let Some(last) = self.events.iter().rposition(|event| event.alarm == alarm)
        {
            self.events[last].end = None;
            self.standing.push(last);
        } else {
            self.standing.push(self.events.len());
            self.events.push(AlarmEvent {
                alarm,
                start,
                end: None,
            });
        }
    }

    /// The spells, in the order that they began.
    pub fn events(&self) -> &[AlarmEvent] {
        &self.events
    }
}
