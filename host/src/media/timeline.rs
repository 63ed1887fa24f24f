//! Puts the time stamps of a picture and its sound on one time line.
//!
//! Where the stamps start again, as between two files that were joined, a new part begins. Each
//! part has one offset for both tracks, so the lips stay in sync however many parts there are.

use std::sync::Arc;

use crate::Result;

/// In a broadcast, a longer step forwards is a join and not a pause. All times are in seconds.
pub const BROADCAST_GAP: f64 = 10.0;
/// The same for a file whose clock cannot start again.
pub const FILE_GAP: f64 = 3600.0;
/// A stamp may be this much earlier than the one before it.
const JITTER: f64 = 0.1;
/// A step forwards that needs no other stamp to bear it out.
const USUAL_STEP: f64 = 0.5;
/// Sound that outlasts a part's picture by less is only the padding of its last packet.
const PADDING: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Track {
    Video,
    Sound,
}

#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    /// These rise through a track, even if its pictures are out of order.
    pub decoded: f64,
    pub shown: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Damaged,
    First,
    Follows,
    Forwards,
    Backwards,
}

/// Tells a jump in one track's stamps from a stamp that is damaged.
#[derive(Clone, Copy)]
struct Judge {
    longest_gap: f64,
    last: Option<f64>,
    /// Zero until a part has two stamps.
    last_step: f64,
}

impl Judge {
    fn new(longest_gap: f64) -> Self {
        Self {
            longest_gap,
            last: None,
            last_step: 0.0,
        }
    }

    fn step(&mut self, time: f64, next: Option<f64>) -> Step {
        let Some(last) = self.last else {
            if next.is_some_and(|next| next < time - JITTER) {
                return Step::Damaged;
            }
            self.last = Some(time);
            return Step::First;
        };
        let (step, gap) = (time - last, self.longest_gap);
        let is_within = |step: f64, most: f64| (-JITTER..=most).contains(&step);
        let is_damaged = next.is_some_and(|next| {
            let usual = USUAL_STEP.max(1.5 * self.last_step);
            let is_between = step >= -JITTER && time <= next + JITTER;
            // Around a part of two stamps, the neighbours of a true one can seem to follow on.
            let is_by_short_part = match step {
                0.0.. => step <= usual && self.last_step == 0.0,
                _ => is_within(next - time, usual) && next - last < self.last_step,
            };
            let is_passed_over = is_within(next - last, gap) && !is_between && !is_by_short_part;
            let is_borne_out = is_within(next - time, gap.max(3.0 * step));
            is_passed_over || !(is_within(step, usual) || is_borne_out)
        });
        if is_damaged || step == 0.0 {
            return Step::Damaged;
        }
        let follows = is_within(step, gap);
        (self.last, self.last_step) = (Some(time), if follows { step } else { 0.0 });
        match step {
            _ if follows => Step::Follows,
            0.0.. => Step::Forwards,
            _ => Step::Backwards,
        }
    }
}

/// The stamps of one track in one part.
#[derive(Clone, Copy)]
struct Span {
    start: f64,
    last_shown: f64,
    last_decoded: f64,
    /// The shortest step, and the longest wait from decoding to showing.
    period: Option<f64>,
    delay: f64,
}

impl Span {
    fn add(span: &mut Option<Self>, Stamp { decoded, shown }: Stamp) {
        let span = span.get_or_insert(Self {
            start: shown,
            last_shown: shown,
            last_decoded: decoded,
            period: None,
            delay: 0.0,
        });
        let step = decoded - std::mem::replace(&mut span.last_decoded, decoded);
        if step > 1e-3 && span.period.is_none_or(|period| step < period) {
            span.period = Some(step);
        }
        (span.start, span.last_shown) = (span.start.min(shown), span.last_shown.max(shown));
        span.delay = span.delay.max(shown - decoded);
    }

    /// When its last picture leaves the screen. A program stream need not stamp that one.
    fn picture_end(&self) -> f64 {
        let period = self.period.unwrap_or(0.04);
        self.last_shown
            .max(self.last_decoded + self.delay.min(period))
            + period
    }

    fn is_near(&self, time: f64, margin: f64) -> bool {
        (self.start - margin..=self.last_shown + margin).contains(&time)
    }
}

#[derive(Clone, Default)]
struct Part {
    /// By [`Track`].
    spans: [Option<Span>; 2],
    offset: f64,
}

impl Part {
    fn has(&self, track: usize, time: f64, margin: f64) -> bool {
        self.spans[track].is_some_and(|span| span.is_near(time, margin))
    }
}

/// Finds the parts, from the stamps of both tracks in the order of the file.
pub struct Survey {
    parts: Vec<Part>,
    /// Of each track: its judge, its part, and the stamp that waits for the next.
    tracks: [(Judge, usize, Option<Stamp>); 2],
}

impl Survey {
    pub fn new(longest_gap: f64) -> Self {
        Self {
            parts: vec![Part::default()],
            tracks: [(Judge::new(longest_gap), 0, None); 2],
        }
    }

    pub fn push(&mut self, track: Track, stamp: Stamp) {
        self.advance(track as usize, Some(stamp));
    }

    fn advance(&mut self, track: usize, next: Option<Stamp>) {
        let (judge, part, waiting) = &mut self.tracks[track];
        let Some(stamp) = std::mem::replace(waiting, next) else {
            return;
        };
        let (newest, gap) = (self.parts.len() - 1, judge.longest_gap);
        let has_other = |part: usize| self.parts[part].has(1 - track, stamp.shown, gap);
        *part = match judge.step(stamp.decoded, next.map(|next| next.decoded)) {
            Step::Damaged => return,
            Step::First => newest,
            Step::Follows => *part,
            // The other track has gone on through the pause.
            Step::Forwards if has_other(*part) => *part,
            _ if *part < newest && has_other(newest) => newest,
            _ => {
                self.parts.push(Part::default());
                newest + 1
            }
        };
        Span::add(&mut self.parts[*part].spans[track], stamp);
    }

    /// Each part follows the pictures of the one before, or its sound if that is longer.
    pub fn finish(mut self) -> Timeline {
        (0..2).for_each(|track| self.advance(track, None));
        let mut latest: [Option<(Span, f64)>; 2] = [None; 2];
        for part in &mut self.parts {
            let picture_end = latest[0].map(|(span, offset)| span.picture_end() + offset);
            let sound_end = latest[1].map(|(span, offset)| span.last_shown + offset);
            part.offset = match (part.spans, latest[0]) {
                ([Some(video), sound], _) => {
                    let outlasts =
                        |&end: &f64| picture_end.is_none_or(|other| end > other + PADDING);
                    let end = sound.and(sound_end).filter(outlasts).or(picture_end);
                    end.map_or(0.0, |end| end - video.start)
                }
                // The sound alone has jumped, and to where the picture is.
                ([_, Some(sound)], Some((video, offset))) if video.is_near(sound.start, 0.0) => {
                    offset
                }
                ([_, sound], _) => sound_end
                    .zip(sound)
                    .map_or(0.0, |(end, sound)| end - sound.start),
            };
            for (latest, span) in latest.iter_mut().zip(part.spans) {
                *latest = span.map(|span| (span, part.offset)).or(*latest);
            }
        }
        Timeline { parts: self.parts }
    }
}

/// The parts of a file. The first keeps the file's own times.
pub struct Timeline {
    parts: Vec<Part>,
}

impl Timeline {
    /// When a track starts and ends.
    pub fn extent(&self, track: Track) -> Option<(f64, f64)> {
        let extent = |part: &Part| {
            let span = part.spans[track as usize]?;
            Some((span.start + part.offset, span.picture_end() + part.offset))
        };
        let extents = self.parts.iter().filter_map(extent);
        extents.reduce(|first, last| (first.0, last.1))
    }

    pub fn has_joins(&self) -> bool {
        self.parts
            .iter()
            .filter(|part| part.spans[0].is_some())
            .count()
            > 1
    }
}

/// What a user is told of a file with more parts than one.
pub const JOINED: &str =
    "its time stamps start again, as where files were joined, and the parts play in turn";

/// Gives the time line. A [`Clock`] asks for it only at a jump, so most files are never surveyed.
pub type Lookup = Arc<dyn Fn() -> Result<Arc<Timeline>> + Send + Sync>;

/// Follows one track along the time line.
pub struct Clock {
    track: usize,
    judge: Judge,
    timeline: Option<Lookup>,
    part: usize,
    offset: f64,
}

impl Clock {
    /// With no `timeline`, the stamps are on one already.
    pub fn new(track: Track, longest_gap: f64, timeline: Option<Lookup>) -> Self {
        Self {
            track: track as usize,
            judge: Judge::new(longest_gap),
            timeline,
            part: 0,
            offset: 0.0,
        }
    }

    /// For a time line that is known already, in which the track may start in any part.
    pub fn on(timeline: &Arc<Timeline>, track: Track, longest_gap: f64) -> Self {
        let has_track = |part: &Part| part.spans[track as usize].is_some();
        let part = timeline.parts.iter().position(has_track).unwrap_or(0);
        let (offset, timeline) = (timeline.parts[part].offset, timeline.clone());
        Self {
            part,
            offset,
            ..Self::new(
                track,
                longest_gap,
                Some(Arc::new(move || Ok(timeline.clone()))),
            )
        }
    }

    pub fn part(&self) -> usize {
        self.part
    }

    /// What must be added to a stamp, or `None` if it cannot be believed.
    pub fn offset(&mut self, stamp: Stamp, next: Option<Stamp>) -> Result<Option<f64>> {
        let before = self.judge;
        let earliest = match self
            .judge
            .step(stamp.decoded, next.map(|next| next.decoded))
        {
            Step::Damaged => return Ok(None),
            Step::First | Step::Follows => return Ok(Some(self.offset)),
            Step::Forwards => self.part,
            Step::Backwards => self.part + 1,
        };
        let Some(timeline) = self
            .timeline
            .as_ref()
            .map(|look_up| look_up())
            .transpose()?
        else {
            return Ok(Some(0.0));
        };
        let mut parts = timeline.parts.iter().enumerate().skip(earliest);
        let found = parts.find(|(_, part)| part.has(self.track, stamp.shown, USUAL_STEP));
        match found {
            Some((number, part)) => (self.part, self.offset) = (number, part.offset),
            None => self.judge = before,
        }
        Ok(found.map(|_| self.offset))
    }

    /// The time of a frame that has been decoded, and so is in order.
    pub fn time(&mut self, stamp: Option<f64>, next: Option<f64>) -> Result<Option<f64>> {
        let in_order = |time| Stamp {
            decoded: time,
            shown: time,
        };
        let Some(stamp) = stamp else { return Ok(None) };
        let offset = self.offset(in_order(stamp), next.map(in_order))?;
        Ok(offset.map(|offset| stamp + offset))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times of a video's and a sound's stamps, in tenths of a second. A stamp is a track's
    /// letter and its tenths, and one that is not believed gives -1.
    fn placed(file: &str) -> [Vec<i32>; 2] {
        let (mut survey, mut stamps) = (Survey::new(BROADCAST_GAP), [vec![], vec![]]);
        for word in file.split(' ') {
            let track = if word.starts_with('v') {
                Track::Video
            } else {
                Track::Sound
            };
            let time = word[1..].parse::<f64>().unwrap() / 10.0;
            survey.push(
                track,
                Stamp {
                    decoded: time,
                    shown: time,
                },
            );
            stamps[track as usize].push(time);
        }
        let timeline = Arc::new(survey.finish());
        [Track::Video, Track::Sound].map(|track| {
            let (stamps, mut clock) = (
                &stamps[track as usize],
                Clock::on(&timeline, track, BROADCAST_GAP),
            );
            let time = |at: usize| clock.time(Some(stamps[at]), stamps.get(at + 1).copied());
            let tenths = |time: Option<f64>| time.map_or(-1, |time| (10.0 * time).round() as i32);
            (0..stamps.len())
                .map(time)
                .map(Result::unwrap)
                .map(tenths)
                .collect()
        })
    }

    #[test]
    fn a_join_moves_both_tracks_alike() {
        let [video, sound] = placed("v10 s11 v12 s13 v14 s2 v0 v2 s4 v4 v900 s901 v902 s903");
        assert_eq!(video, [10, 12, 14, 16, 18, 20, 22, 24]);
        assert_eq!(sound, [11, 13, 18, 20, 23, 25]);
    }

    #[test]
    fn a_part_may_have_only_two_stamps() {
        let [_, sound] = placed("v0 s0 v2 v4 s4 v6 v0 s0 v2 v4 s4 v6");
        assert_eq!(sound, [0, 4, 8, 12]);
    }

    #[test]
    fn a_picture_waits_for_the_sound_of_its_part() {
        let [video, sound] = placed("v0 s0 v2 s3 v4 s6 s9 v0 s1 v2 s3");
        assert_eq!(
            [video, sound],
            [vec![0, 2, 4, 9, 11], vec![0, 3, 6, 9, 10, 12]]
        );
    }

    #[test]
    fn a_long_pause_is_kept_while_the_other_track_goes_on() {
        let [video, _] = placed("v0 s0 s80 s160 v200 s240 s320 v400 s400");
        assert_eq!(video, [0, 200, 400]);
    }

    #[test]
    fn damaged_stamps_move_nothing() {
        let [video, _] = placed("v7000 v12 v14 v66 v18 v0 v22 v74 v9000 v28 v30");
        assert_eq!(video, [-1, 12, 14, -1, 18, -1, 22, -1, -1, 28, 30]);
    }
}
