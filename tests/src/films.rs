//! Makes films with ffmpeg, and watches and listens to what comes of them.

use std::ops::Range;

use serde_json::Value;

use crate::Scratch;

pub const NTSC: &str = "30000/1001";
pub const FRAME: f64 = 1001.0 / 30_000.0;
pub const SYSTEMS: [&str; 4] = ["ds3", "t1", "h221", "ts"];
pub const H264: &str = "-c:v libx264 -preset ultrafast -pix_fmt yuv420p";
pub const H262: &str = "-c:v mpeg2video -q:v 3";

#[track_caller]
pub fn ffmpeg(folder: &Scratch, arguments: &str) {
    folder.shell(&format!("ffmpeg -nostdin -v error -y {arguments}"));
}

/// An input whose samples are these expressions, in which `T` is the time and `N` the frame.
pub fn pictures(size: &str, rate: &str, seconds: f64, levels: &str) -> String {
    format!("-f lavfi -i \"nullsrc=s={size}:r={rate}:d={seconds},format=yuv420p,geq={levels}:i=n\"")
}

/// An input that is white during `flash`, and black otherwise.
pub fn flashing(size: &str, rate: &str, seconds: f64, flash: Range<f64>) -> String {
    let (start, end) = (flash.start - 1e-4, flash.end - 1e-4);
    format!(
        "-f lavfi -i \"color=s={size}:r={rate}:d={seconds},drawbox=c=white:t=fill:enable='between(t,{start},{end})'\""
    )
}

/// An input with 1 kHz at half of full scale during `beep`, in these `speakers` of a `layout`.
pub fn beeping(layout: &str, speakers: &str, seconds: f64, beep: Range<f64>) -> String {
    let gains: String = speakers
        .split('+')
        .map(|name| format!("|{name}=0.999*c0"))
        .collect();
    let wave = format!("sin(2000*PI*t)/2*between(t,{},{})", beep.start, beep.end);
    format!("-f lavfi -i \"aevalsrc='{wave}':s=48000:d={seconds}:n=256,pan={layout}{gains}\"")
}

/// These `entries` of a file's first video, as ffprobe gives them.
#[track_caller]
pub fn probe(folder: &Scratch, name: &str, entries: &str) -> String {
    let options = "-v error -select_streams v:0 -count_frames -of default=nw=1:nk=1";
    let text = folder.shell(&format!(
        "ffprobe {options} -show_entries stream={entries} {name}"
    ));
    let values = text.split_whitespace().take(entries.split(',').count());
    values.collect::<Vec<_>>().join(" ")
}

/// Loops a film on the model, and gives the summary.
#[track_caller]
pub fn looped(folder: &Scratch, arguments: &str) -> Value {
    folder.json(&format!("loop {arguments} --engine model"))
}

/// The pictures of a file, at their own size.
pub struct Seen {
    pub header: String,
    pub size: (usize, usize),
    pub rate: f64,
    pub frames: Vec<Vec<u8>>,
}

impl Seen {
    #[track_caller]
    pub fn of(folder: &Scratch, mut name: &str) -> Self {
        if !name.ends_with(".y4m") {
            ffmpeg(folder, &format!("-i {name} -an seen.y4m"));
            name = "seen.y4m";
        }
        let bytes = folder.read(name);
        let (header, frames) =
            bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1);
        let header = String::from_utf8(header.into()).unwrap();
        assert!(header.contains(" C420"), "{header}");
        let tag = |letter| {
            header
                .split(' ')
                .find_map(|word| word.strip_prefix(letter))
                .unwrap()
        };
        let size: (usize, usize) = (tag('W').parse().unwrap(), tag('H').parse().unwrap());
        let (over, under) = tag('F').split_once(':').unwrap();
        let rate = over.parse::<f64>().unwrap() / under.parse::<f64>().unwrap();
        let frames = frames.chunks(6 + size.0 * size.1 * 3 / 2);
        let frames = frames.map(|frame| frame[6..].to_vec()).collect();
        Self {
            header,
            size,
            rate,
            frames,
        }
    }

    pub fn seconds(&self) -> f64 {
        self.frames.len() as f64 / self.rate
    }

    /// The luma near the middle of each field, top field first.
    pub fn fields(&self) -> Vec<f64> {
        let (width, height) = self.size;
        let mean = |frame: &[u8], row: usize| {
            let pels = &frame[row * width + width / 2 - 8..][..16];
            pels.iter().map(|&pel| f64::from(pel)).sum::<f64>() / 16.0
        };
        let both = |frame: &Vec<u8>| [0, 1].map(|field| mean(frame, height / 4 * 2 + field));
        self.frames.iter().flat_map(both).collect()
    }

    /// When the picture is bright.
    pub fn flashes(&self) -> Vec<Range<f64>> {
        spells(
            self.fields().into_iter().map(|luma| luma > 128.0),
            2.0 * self.rate,
        )
    }

    /// Y', Cb and Cr of the last frame, at a place from 0 to 1 each way.
    pub fn levels(&self, x: f64, y: f64) -> [f64; 3] {
        let ((width, height), frame) = (self.size, self.frames.last().unwrap());
        let (x, y, luma) = (
            (x * width as f64) as usize,
            (y * height as f64) as usize,
            width * height,
        );
        let chroma = y / 2 * (width / 2) + x / 2;
        [y * width + x, luma + chroma, luma * 5 / 4 + chroma].map(|at| frame[at].into())
    }
}

/// The left and right of a file's sound.
pub struct Heard {
    pub rate: f64,
    pub sides: [Vec<i16>; 2],
}

impl Heard {
    /// A WAV file gives its first channels, and any other is mixed as a player would.
    #[track_caller]
    pub fn of(folder: &Scratch, mut name: &str) -> Self {
        if !name.ends_with(".wav") {
            ffmpeg(folder, &format!("-i {name} -vn -ac 2 heard.wav"));
            name = "heard.wav";
        }
        let mut reader = hound::WavReader::open(folder.path(name)).unwrap();
        let (rate, channels) = (
            reader.spec().sample_rate.into(),
            usize::from(reader.spec().channels),
        );
        let samples: Vec<i16> = reader.samples().map(Result::unwrap).collect();
        let side = |side: usize| {
            samples
                .chunks(channels)
                .map(|all| all[side % channels])
                .collect()
        };
        Self {
            rate,
            sides: [side(0), side(1)],
        }
    }

    /// When a side is loud, to 2 ms.
    pub fn beeps(&self, side: usize) -> Vec<Range<f64>> {
        let length = (self.rate / 500.0) as usize;
        let is_loud = |samples: &[i16]| samples.iter().any(|level| level.unsigned_abs() > 1500);
        spells(
            self.sides[side].chunks(length).map(is_loud),
            self.rate / length as f64,
        )
    }
}

/// When `states`, which come at `rate`, are true. A break of under 50 ms does not count.
fn spells(states: impl Iterator<Item = bool>, rate: f64) -> Vec<Range<f64>> {
    let mut spells: Vec<Range<f64>> = Vec::new();
    for (at, _) in states.enumerate().filter(|state| state.1) {
        let spell = at as f64 / rate..(at + 1) as f64 / rate;
        match spells.last_mut() {
            Some(last) if spell.start - last.end < 0.05 => last.end = spell.end,
            _ => spells.push(spell),
        }
    }
    spells
}

/// Checks that `spells` start at the `wanted` times, to within `tolerance` seconds.
#[track_caller]
pub fn assert_starts(spells: &[Range<f64>], wanted: &[f64], tolerance: f64, what: &str) {
    let is_near = |(spell, wanted): (&Range<f64>, &f64)| (spell.start - wanted).abs() <= tolerance;
    assert!(
        spells.len() == wanted.len() && spells.iter().zip(wanted).all(is_near),
        "{what}: {spells:.3?} for {wanted:.3?}"
    );
}

/// Checks that there are `count` flashes, each within a frame of its beep.
#[track_caller]
pub fn assert_in_sync(seen: &Seen, heard: &Heard, count: usize, what: &str) {
    let flashes: Vec<_> = seen.flashes().iter().map(|flash| flash.start).collect();
    assert_eq!(flashes.len(), count, "{what}: {flashes:.3?}");
    assert_starts(&heard.beeps(0), &flashes, seen.rate.recip(), what);
}

/// A transport stream from the start of its video's PES packet `number`. ffmpeg's video has PID 0x100.
pub fn cut(stream: &[u8], number: usize) -> &[u8] {
    let starts = (0..stream.len()).step_by(188);
    let mut starts = starts.filter(|&at| stream[at + 1..at + 3] == [0x41, 0]);
    &stream[starts.nth(number).unwrap()..]
}
