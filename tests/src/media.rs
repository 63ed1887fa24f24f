//! Small inputs, and ways to look at outputs, that share no code with the host's readers.

use std::f64::consts::TAU;
use std::io::Cursor;

use videotrunk::Log;
use videotrunk::media::{Input, VideoOptions, VideoReader};
use videotrunk::system::ds3_video::engine::{Frame, SoundSample};

/// Y', Cb and Cr of the 75 % colour bars, as BT.601 gives them.
pub const BARS: [[u8; 3]; 7] = [
    [180, 128, 128],
    [162, 44, 142],
    [131, 156, 44],
    [112, 72, 58],
    [84, 184, 198],
    [65, 100, 212],
    [35, 212, 114],
];

/// Bars, over a strip whose brightness tells the frame's number. `x` and `y` run from 0 to 1.
pub fn scene(frame: usize, x: f64, y: f64) -> [u8; 3] {
    if y < 0.75 {
        BARS[((7.0 * x) as usize).min(6)]
    } else {
        [(40 + 12 * (frame % 16)) as u8, 128, 128]
    }
}

/// A y4m file of [`scene`]. `tags` follow the size, and its `C` tag sets the layout.
pub fn y4m(width: usize, height: usize, tags: &str, frames: usize) -> Vec<u8> {
    let has = |tag: &str| tags.contains(tag);
    let chroma = if has("C444") {
        (1, 1)
    } else if has("C422") {
        (2, 1)
    } else {
        (2, 2)
    };
    let mut bytes = format!("YUV4MPEG2 W{width} H{height} {tags}\n").into_bytes();
    for frame in 0..frames {
        bytes.extend(b"FRAME\n");
        for plane in 0..if has("Cmono") { 1 } else { 3 } {
            let (across, down) = if plane == 0 { (1, 1) } else { chroma };
            let place = |n: usize, step: usize, length: usize| {
                (n as f64 + 0.5) * step as f64 / length as f64
            };
            for y in 0..height.div_ceil(down) {
                for x in 0..width.div_ceil(across) {
                    let level =
                        scene(frame, place(x, across, width), place(y, down, height))[plane];
                    if has("p10") {
                        bytes.extend((4 * u16::from(level)).to_le_bytes())
                    } else {
                        bytes.push(level)
                    }
                }
            }
        }
    }
    bytes
}

/// A 4:3 y4m file of [`scene`] at NTSC's rate.
pub fn plain_y4m(frames: usize) -> Vec<u8> {
    y4m(224, 168, "F30000:1001 Ip A1:1 C444", frames)
}

/// The frames that the host reads from a file called `name`.
pub fn read_frames(name: &str, bytes: Vec<u8>) -> Vec<Frame> {
    let input = Input::from_reader(name, Cursor::new(bytes));
    let mut reader =
        VideoReader::from_input(input, &VideoOptions::default(), &Log::default()).unwrap();
    let pels: Vec<u16> = std::iter::from_fn(|| reader.next_frame().unwrap())
        .flat_map(|frame| frame.to_vec())
        .collect();
    pels.as_chunks().0.to_vec()
}

/// [`scene`] as NTSC.
pub fn ntsc(frames: usize) -> Vec<Frame> {
    read_frames("scene.y4m", plain_y4m(frames))
}

pub fn to_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub fn to_words(bytes: &[u8]) -> Vec<u16> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_le_bytes(pair))
        .collect()
}

/// The fields of a `.tbc` with its sync edge at column 1, as from ld-decode.
pub fn tbc_fields(frames: &[Frame]) -> Vec<Vec<u8>> {
    let field = |pels: &[u16]| {
        to_bytes(
            &pels
                .iter()
                .chain([&120; 929])
                .take(263 * 910)
                .map(|pel| pel << 7)
                .collect::<Vec<_>>(),
        )
    };
    frames
        .iter()
        .flat_map(|frame| [field(&frame[19..]), field(&frame[263 * 910 + 19..])])
        .collect()
}

/// A tone on each channel, near full scale. None repeats within a second.
pub fn tones(count: usize, rate: f64) -> Vec<SoundSample> {
    (0..count)
        .map(|n| {
            [997.0, 1499.0, 3001.0, 7001.0]
                .map(|hertz| (30_000.0 * (TAU * hertz * n as f64 / rate).sin()).round() as i16)
        })
        .collect()
}

/// A WAV file of `sound`, whose channels repeat if there are more than four.
pub fn wav(
    sound: &[SoundSample],
    channels: u16,
    sample_rate: u32,
    bits_per_sample: u16,
    float: bool,
) -> Vec<u8> {
    let sample_format = if float {
        hound::SampleFormat::Float
    } else {
        hound::SampleFormat::Int
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(
        &mut bytes,
        hound::WavSpec {
            channels,
            sample_rate,
            bits_per_sample,
            sample_format,
        },
    )
    .unwrap();
    for &level in sound
        .iter()
        .flat_map(|sample| sample.iter().cycle().take(channels.into()))
    {
        match float {
            true => writer.write_sample(f32::from(level) / 32_768.0).unwrap(),
            false => writer
                .write_sample((i32::from(level) << 16) >> (32 - bits_per_sample))
                .unwrap(),
        }
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

/// A WAV file that the host wrote.
pub fn read_wav(bytes: &[u8]) -> Vec<SoundSample> {
    let mut reader = hound::WavReader::new(bytes).unwrap();
    assert_eq!(
        (reader.spec().channels, reader.spec().sample_rate),
        (4, 32_000)
    );
    reader
        .samples()
        .map(Result::unwrap)
        .collect::<Vec<i16>>()
        .as_chunks()
        .0
        .to_vec()
}

/// A y4m file that the host wrote.
pub struct Pictures {
    pub header: String,
    pub frames: Vec<Vec<u8>>,
}

impl Pictures {
    pub fn new(bytes: &[u8]) -> Self {
        let (header, frames) =
            bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap() + 1);
        let frames = frames
            .chunks(6 + 758 * 480 * 3 / 2)
            .map(|frame| frame.strip_prefix(b"FRAME\n").unwrap().to_vec());
        Self {
            header: String::from_utf8(header.to_vec()).unwrap(),
            frames: frames.collect(),
        }
    }

    /// The mean Y', Cb and Cr of 16 x 8 pels, at a place from 0 to 1 each way.
    pub fn colour(&self, frame: usize, x: f64, y: f64) -> [f64; 3] {
        [(0, 1), (758 * 480, 2), (758 * 600, 2)].map(|(start, step)| {
            let (left, top) = ((758.0 * x) as usize - 8, (480.0 * y) as usize - 4);
            let pel = |n: usize| {
                self.frames[frame]
                    [start + (top + n / 16) / step * (758 / step) + (left + n % 16) / step]
            };
            (0..128).map(|n| f64::from(pel(n))).sum::<f64>() / 128.0
        })
    }

    /// Checks the bars of a frame to within `tolerance` levels.
    #[track_caller]
    pub fn assert_bars(&self, frame: usize, tolerance: f64) {
        for (bar, wanted) in BARS.iter().enumerate() {
            let got = self.colour(frame, (bar as f64 + 0.5) / 7.0, 0.4);
            assert!(
                (0..3).all(|i| (got[i] - f64::from(wanted[i])).abs() <= tolerance),
                "frame {frame}: {got:?} for {wanted:?}"
            );
        }
    }

    /// The number of the source frame that each frame shows.
    pub fn numbers(&self) -> Vec<usize> {
        (0..self.frames.len())
            .map(|frame| ((self.colour(frame, 0.5, 0.82)[0] - 40.0) / 12.0).round() as usize)
            .collect()
    }
}
