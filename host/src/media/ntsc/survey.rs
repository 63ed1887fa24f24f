//! What kind of signal some samples hold, at any rate, gain and offset.

use super::{LINE_RATE, median};

/// Sync is looked for in the means of this many samples, which are `HOP` apart.
const BOX: usize = 32;
const HOP: usize = 8;
/// The rates of cxadc cards and of common ADC modules, in MS/s.
const USUAL_RATES: [f64; 9] = [
    13.5, 14.318, 17.898, 20.0, 22.368, 27.0, 28.636, 35.795, 40.0,
];

/// Regular line sync.
#[derive(Clone, Copy, Debug)]
pub struct Lines {
    /// The samples in a line.
    pub period: f64,
    /// If there were two field syncs.
    pub in_field: Option<f64>,
    pub tip: f32,
    pub blanking: f32,
}

impl Lines {
    /// The pulses are looked for below the picture.
    pub fn find(samples: &[f32]) -> Option<Self> {
        let mean = |samples: &[f32]| samples.iter().sum::<f32>() / BOX as f32;
        let means: Vec<_> = samples.windows(BOX).step_by(HOP).map(mean).collect();
        let pulses = pulses(&means);
        if pulses.len() < 64 {
            return None;
        }
        let gaps = || {
            pulses
                .windows(2)
                .map(|pair| (pair[0], (pair[1].0 - pair[0].0) as f32))
        };
        let usual = median(gaps().map(|(_, gap)| gap));
        let is_line = |&((_, width), gap): &((usize, usize), f32)| {
            (gap - usual).abs() <= 0.02 * usual && (0.03..0.12).contains(&(width as f32 / usual))
        };
        let lines: Vec<_> = gaps().filter(is_line).collect();
        let covered: f64 = lines.iter().map(|&(_, gap)| f64::from(gap)).sum();
        if covered < 0.6 * means.len() as f64 {
            return None;
        }
        let period = covered / lines.len() as f64;
        let is_broad = |&&(_, width): &&(usize, usize)| width as f64 > 0.3 * period;
        let mut broad = pulses
            .iter()
            .filter(is_broad)
            .map(|&(start, _)| start as f64 / period);
        let in_field = broad.next().and_then(|first| {
            // The first may be the end of a field sync that began before the samples did.
            let first = if first < 4.0 {
                broad.find(|&at| at > 100.0)?
            } else {
                first
            };
            Some(broad.find(|&at| at > first + 100.0)? - first)
        });
        let level = |share: f64| {
            median(
                lines
                    .iter()
                    .map(|&((start, _), _)| means[start + (share * period) as usize]),
            )
        };
        Some(Self {
            period: period * HOP as f64,
            in_field,
            tip: level(0.03),
            blanking: level(0.11),
        })
    }

    /// Samples a second, if they are NTSC's lines.
    pub fn rate(&self) -> f64 {
        self.period * LINE_RATE
    }

    /// The same as it should be typed.
    pub fn flag(&self) -> String {
        let millions = self.rate() / 1e6;
        let is_near = |usual: &f64| (millions / usual - 1.0).abs() < 5e-4;
        match USUAL_RATES.into_iter().find(is_near) {
            Some(usual) => format!("--sample-rate {usual}M"),
            None => format!("--sample-rate {millions:.3}M"),
        }
    }

    /// Whether a field has 312.5 lines, as in PAL and SECAM.
    pub fn has_625(&self) -> bool {
        self.in_field
            .is_some_and(|lines| (lines - 312.5).abs() < 4.0)
    }
}

/// The start and the width of each dip to the lowest 3/16 of the signal's range nearby.
fn pulses(means: &[f32]) -> Vec<(usize, usize)> {
    let (mut pulses, mut start) = (Vec::new(), None);
    for (number, chunk) in means.chunks(2048).enumerate() {
        let range = |(least, most): (f32, f32), &mean: &f32| (least.min(mean), most.max(mean));
        let (least, most) = chunk.iter().fold((f32::MAX, f32::MIN), range);
        for (at, &mean) in (2048 * number..).zip(chunk) {
            if mean < least + (most - least) * 3.0 / 16.0 {
                start.get_or_insert(at);
            } else if mean > least + (most - least) * 7.0 / 32.0
                && let Some(start) = start.take()
            {
                pulses.push((start, at - start));
            }
        }
    }
    pulses
}

/// Whether they are mostly one carrier of a few MHz, as a tape's or a disc's FM signal is.
pub fn is_carrier(samples: &[f32]) -> bool {
    let samples = &samples[..samples.len().min(1 << 16)];
    let mean = samples.iter().map(|&sample| f64::from(sample)).sum::<f64>() / samples.len() as f64;
    let likeness = |lag: usize| -> f64 {
        let pairs = samples.iter().zip(samples.iter().skip(lag));
        pairs
            .map(|(&a, &b)| (f64::from(a) - mean) * (f64::from(b) - mean))
            .sum()
    };
    let power = likeness(0);
    (1..8).any(|lag| likeness(lag) < -0.5 * power)
}
