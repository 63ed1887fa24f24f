//! From the channels of a file, by what they mean, to the line's four or one.

use std::f32::consts::FRAC_1_SQRT_2 as HALF_POWER;

use super::CHANNELS;
use crate::media::film::Channels;

/// Gains into front left, front right, back left and back right.
type Gains = [f32; CHANNELS];

const LEFT: Gains = [1.0, 0.0, 0.0, 0.0];
const RIGHT: Gains = [0.0, 1.0, 0.0, 0.0];
const CENTRE: Gains = [HALF_POWER, HALF_POWER, 0.0, 0.0];
const BACK_LEFT: Gains = [0.0, 0.0, 1.0, 0.0];
const BACK_RIGHT: Gains = [0.0, 0.0, 0.0, 1.0];
const BACK_CENTRE: Gains = [0.0, 0.0, HALF_POWER, HALF_POWER];

/// ffmpeg's names, in the order of a WAV file's mask. As in BS.775, the LFE is left out.
#[rustfmt::skip]
const SPEAKERS: [(&str, Gains); 22] = [
    ("FL", LEFT), ("FR", RIGHT), ("FC", CENTRE), ("LFE", [0.0; 4]),
    ("BL", BACK_LEFT), ("BR", BACK_RIGHT), ("FLC", LEFT), ("FRC", RIGHT),
    ("BC", BACK_CENTRE), ("SL", BACK_LEFT), ("SR", BACK_RIGHT), ("TC", CENTRE),
    ("TFL", LEFT), ("TFC", CENTRE), ("TFR", RIGHT),
    ("TBL", BACK_LEFT), ("TBC", BACK_CENTRE), ("TBR", BACK_RIGHT),
    ("DL", LEFT), ("DR", RIGHT), ("WL", LEFT), ("WR", RIGHT),
];
/// The masks of 5.0, 5.1, 6.1 and 7.1, for a file of that many channels that does not say.
const USUAL_MASKS: [u32; 4] = [0x37, 0x3F, 0x70F, 0x63F];
/// ffmpeg's layouts of three and four channels that are not left, right and a back pair.
const SMALL_LAYOUTS: [(&str, u32); 3] = [("2.1", 0xB), ("3.0", 0x7), ("4.0", 0x107)];

/// With the back pair put into the front.
fn folded([left, right, back_left, back_right]: Gains) -> Gains {
    [
        left + HALF_POWER * back_left,
        right + HALF_POWER * back_right,
        0.0,
        0.0,
    ]
}

fn speakers(mask: u32) -> impl Iterator<Item = Gains> {
    let present = (0..18).filter(move |bit| mask >> bit & 1 == 1);
    present.map(|bit| SPEAKERS[bit].1)
}

/// ffmpeg's filter that keeps the first `count` channels as they are, and calls them `layout`.
pub fn pan_keeping(count: usize, layout: &str) -> String {
    // With gains of exactly 1, it would mix them again by the layout that they had.
    let kept: String = (0..count)
        .map(|row| format!("|c{row}=1.000000001*c{row}"))
        .collect();
    format!("pan={layout}{kept}")
}

/// What becomes of a file's channels.
pub struct Mix {
    /// Of the file.
    pub channels: usize,
    /// The rows that come of them.
    pub width: usize,
    is_by_layout: bool,
    /// For each channel, if the host is to mix them.
    gains: Vec<Gains>,
    /// What each row is, as a speaker.
    rows: [Gains; CHANNELS],
}

impl Mix {
    /// The first four stay as they are. `mask` says which speakers they are, or is 0.
    fn separate(channels: usize, mask: u32) -> Self {
        let mut rows = [LEFT, RIGHT, BACK_LEFT, BACK_RIGHT];
        // Some writers set a bit for each of any four channels, which would make the last an LFE.
        if channels > 2 && mask != 0xF {
            rows.iter_mut()
                .zip(speakers(mask))
                .for_each(|(row, speaker)| *row = speaker);
        }
        Self {
            channels,
            width: channels.min(CHANNELS),
            is_by_layout: false,
            gains: Vec::new(),
            rows,
        }
    }

    pub fn of_wav(channels: usize, mask: u32) -> Self {
        let usual = || USUAL_MASKS.get(channels.checked_sub(5)?).copied();
        let is_whole = |&mask: &u32| channels > CHANNELS && speakers(mask).count() == channels;
        let Some(mask) = Some(mask).filter(is_whole).or_else(usual) else {
            return Self::separate(channels, mask);
        };
        // No sum can pass full scale.
        let total = |row: usize| {
            speakers(mask)
                .map(|gains| gains[row])
                .sum::<f32>()
                .max(1e-3)
        };
        let scaled = |gains: Gains| std::array::from_fn(|row| gains[row] / total(row));
        Self {
            is_by_layout: true,
            gains: speakers(mask).map(scaled).collect(),
            ..Self::separate(channels, 0)
        }
    }

    /// For a track that starts with this `layout`. It comes with ffmpeg's filter that does the mixing,
    /// which scales the sums as [`Self::of_wav`] does, and again whenever the layout changes.
    pub fn of_track(channels: usize, layout: &str, wanted: Channels) -> (Self, String) {
        let is_named = !(matches!(layout, "" | "unknown")
            || layout.starts_with("ambisonic")
            || layout.ends_with(" channels"));
        let is_separate = match channels {
            3..=CHANNELS => !is_named || wanted == Channels::Separate,
            _ => !is_named && channels > 8,
        };
        if is_separate {
            let known = SMALL_LAYOUTS.iter().find(|known| known.0 == layout);
            let mix = Self::separate(channels, known.map_or(0, |known| known.1));
            let pan = pan_keeping(mix.width, &format!("{}c", mix.width));
            return (mix, pan);
        }
        let is_stereo = channels <= 2 || wanted == Channels::Stereo;
        let mix = Self {
            width: if is_stereo { 2 } else { CHANNELS },
            is_by_layout: channels > 2,
            ..Self::separate(channels, 0)
        };
        let mut pan = format!("pan={}", if is_stereo { "stereo" } else { "quad" });
        for (row, name) in ["FL", "FR", "BL", "BR"]
            .into_iter()
            .enumerate()
            .take(mix.width)
        {
            let term = |&(name, gains): &(&str, Gains)| {
                let gain = if is_stereo { folded(gains) } else { gains }[row];
                (gain > 0.0).then(|| format!("{gain}*{name}"))
            };
            let terms: Vec<_> = SPEAKERS.iter().filter_map(term).collect();
            pan += &format!("|{name}<{}", terms.join("+"));
        }
        (mix, pan)
    }

    /// The channels of a WAV file that [`Self::apply`] needs.
    pub fn inputs(&self) -> usize {
        self.gains.len().max(self.width)
    }

    pub fn apply(&self, channels: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
        if self.gains.is_empty() {
            return channels;
        }
        let mut rows = vec![vec![0.0; channels[0].len()]; CHANNELS];
        for (channel, gains) in channels.iter().zip(&self.gains) {
            for (row, gain) in rows.iter_mut().zip(gains).filter(|(_, gain)| **gain > 0.0) {
                row.iter_mut()
                    .zip(channel)
                    .for_each(|(sum, level)| *sum += gain * level);
            }
        }
        rows
    }

    /// The share of each row in the left and in the right of a pair.
    pub fn stereo_gains(&self) -> [Gains; 2] {
        [0, 1].map(|side| self.rows.map(|row| folded(row)[side]))
    }

    /// Whether the third row is a centre channel, and not the back left.
    pub fn has_centre(&self) -> bool {
        self.rows[2] == CENTRE
    }

    /// A note for the user, of a line with four channels or with `only_one`.
    pub fn describe(&self, only_one: bool) -> String {
        match (self.channels, only_one) {
            (0, _) => "its sound starts late".into(),
            (1, true) => "its one sound channel is sent".into(),
            (1, false) => "its one sound channel goes to channels 1 and 2".into(),
            (2, true) => "its left and right are mixed to one sound channel".into(),
            (2, false) => "its left and right go to sound channels 1 and 2".into(),
            (count, true) if self.is_by_layout || count <= CHANNELS => {
                format!("its {count} sound channels are mixed to one, without any LFE")
            }
            (count, false) if self.is_by_layout => format!(
                "its {count} sound channels are mixed by their layout, without any LFE: the front \
                 and the centre go to channels 1 and 2, and the surround to 3 and 4"
            ),
            (count @ ..=CHANNELS, _) => format!("its sound channels go to channels 1 to {count}"),
            (count, _) => format!(
                "its {count} sound channels have no layout, so the first 4 are used and the rest are left out"
            ),
        }
    }
}
