//! The coder wired straight to the decoder, watched on every clock.

use videotrunk_sim::cores::{Coder, Decoder};
use videotrunk_types::ntsc::{FRAME_PELS, black_frame};

const FRAME_CLOCKS: u64 = 1_492_691;
const LINE_CLOCKS: f64 = 2843.22;
/// The first frame whose first pel is timed from end to end. A click goes in with it.
const TIMED_FRAME: usize = 3;

#[derive(Debug, Default)]
pub struct Observed {
    pub slips: u64,
    pub lowest_level: u16,
    pub highest_level: u16,
    /// Bit n is set if two samples left n clocks apart.
    pub sample_gaps: u64,
    pub raster_breaks: u64,
    pub frames: u64,
    pub sound_gaps: (u64, u64),
    pub picture_delay: u64,
    pub last_picture_delay: u64,
    pub sound_delay: u64,
}

impl Observed {
    /// The picture's delay from end to end.
    pub fn picture_lines(&self) -> f64 {
        self.picture_delay as f64 / LINE_CLOCKS
    }

    /// How long after its picture the sound leaves.
    pub fn sound_skew_ms(&self) -> f64 {
        (self.sound_delay as f64 - self.picture_delay as f64) / 44_736.0
    }
}

/// Runs black, and silence with one click, at these offsets from the line's clock.
pub fn observe(frames: u64, video_ppm: f64, sound_ppm: f64) -> Observed {
    let step = |hz: f64, ppm: f64| (hz * (1.0 + ppm * 1e-6) / 44.736e6 * 2_f64.powi(32)) as u32;
    let (video_step, sound_step) = (step(315e6 / 22.0, video_ppm), step(32e3, sound_ppm));
    let (mut coder, mut decoder) = (Box::<Coder>::default(), Box::<Decoder>::default());
    (coder.lip_sync, coder.x_bit) = (65, true);
    let black = black_frame();
    let mut seen = Observed {
        lowest_level: u16::MAX,
        sound_gaps: (u64::MAX, 0),
        ..Observed::default()
    };
    let (mut video_phase, mut sound_phase, mut samples_in) = (0_u32, 0_u32, 0);
    let (mut picture_in, mut click_in) = (None, None);
    let (mut last_sample, mut last_set) = (None, 0);
    for clock in 0..frames * FRAME_CLOCKS {
        (video_phase, coder.video_valid) = video_phase.overflowing_add(video_step);
        (sound_phase, coder.sound_valid) = sound_phase.overflowing_add(sound_step);
        if coder.video_valid {
            coder.video = black[samples_in % FRAME_PELS];
            if samples_in >= TIMED_FRAME * FRAME_PELS && samples_in % FRAME_PELS == 0 {
                picture_in = Some(clock);
            }
            samples_in += 1;
        }
        if coder.sound_valid {
            let clicks = picture_in.is_some() && click_in.is_none();
            coder.sound = if clicks { 20_000 } else { 0 };
            click_in = click_in.or(clicks.then_some(clock));
        }
        coder.tick();
        (decoder.pos, decoder.neg) = (coder.pos(), coder.neg());
        decoder.tick();
        if clock < 2 * FRAME_CLOCKS {
            last_set = if decoder.sound_valid() {
                clock
            } else {
                last_set
            };
            continue;
        }

        seen.slips += u64::from(
            coder.video_slip() | coder.sound_slip() | decoder.video_slip() | decoder.sound_slip(),
        );
        seen.lowest_level = seen.lowest_level.min(coder.fifo_level());
        seen.highest_level = seen.highest_level.max(coder.fifo_level());
        if decoder.video_valid() {
            let place =
                (usize::from(decoder.video_line()) - 1) * 910 + usize::from(decoder.video_pel());
            if let Some((then, before)) = last_sample.replace((clock, place)) {
                seen.sample_gaps |= 1 << (clock - then).min(63);
                seen.raster_breaks += u64::from(place != (before + 1) % FRAME_PELS);
            }
            seen.frames += u64::from(place == 0);
            if let (0, Some(then)) = (place, picture_in) {
                seen.last_picture_delay = clock - then;
                if seen.picture_delay == 0 {
                    seen.picture_delay = clock - then;
                }
            }
        }
        if decoder.sound_valid() {
            let gap = clock - std::mem::replace(&mut last_set, clock);
            seen.sound_gaps = (seen.sound_gaps.0.min(gap), seen.sound_gaps.1.max(gap));
            if let (10_000.., Some(then)) = (decoder.sound() as i16, click_in) {
                seen.sound_delay = clock - then;
            }
        }
    }
    seen
}
