//! YUV4MPEG2. The reader gives pictures on the NTSC raster at NTSC's rate, whatever the file has.

use std::ops::Range;

use super::scale::{Axis, Scaler};
use super::{FRAME_RATE, Fit, HEIGHT, Look, Picture, WIDTH};
use crate::files::{Input, limits};
use crate::{Log, Result};

/// The layout of a frame, from the `C` tag.
#[derive(Clone, Copy)]
struct Sampling {
    planes: usize,
    /// Luma samples for each chroma sample, across and down.
    ratio: (usize, usize),
    /// Whether chroma lies on the first luma sample across, and not between them.
    cosited: bool,
    bits: u32,
}

impl Sampling {
    fn parse(tag: &str) -> Option<Self> {
        let kinds = [
            ("mono", 1, (1, 1)),
            ("444alpha", 4, (1, 1)),
            ("444", 3, (1, 1)),
            ("422", 3, (2, 1)),
            ("420", 3, (2, 2)),
            ("411", 3, (4, 1)),
        ];
        let (rest, planes, ratio) = kinds
            .into_iter()
            .find_map(|(name, planes, ratio)| Some((tag.strip_prefix(name)?, planes, ratio)))?;
        let bits = match rest {
            "" | "jpeg" | "mpeg2" | "paldv" => 8,
            _ => rest.trim_start_matches('p').parse().ok()?,
        };
        if !(8..=16).contains(&bits) {
            return None;
        }
        Some(Self {
            planes,
            ratio,
            cosited: ratio.1 == 1 || matches!(rest, "mpeg2" | "paldv"),
            bits,
        })
    }
}

struct Header {
    size: (usize, usize),
    rate: f64,
    pel_aspect: (u64, u64),
    first_field: Option<usize>,
    sampling: Sampling,
    full_range: bool,
}

impl Header {
    fn read(input: &mut Input, log: &Log) -> Result<Self> {
        input.refuse_empty()?;
        if input.bytes(9)? != b"YUV4MPEG2" {
            return Err(input.fault("it is not a y4m file: it does not start with YUV4MPEG2"));
        }
        let line = header_line(input)?;
        let line = String::from_utf8_lossy(&line);
        let tag = |letter: char| {
            line.split_ascii_whitespace()
                .rev()
                .find_map(|word| word.strip_prefix(letter))
        };
        let bad = |letter: char| {
            input.fault(format!(
                "its header's {letter} tag is missing or cannot be used"
            ))
        };
        let side = |letter: char| -> Result<usize> {
            let side = tag(letter).and_then(|text| text.parse().ok());
            let side = side.ok_or_else(|| bad(letter))?;
            Ok(limits::PICTURE_SIDE.check(side, input.name())? as usize)
        };
        // A ratio with a zero in it means "not known".
        let ratio = |letter: char| {
            let terms = tag(letter).unwrap_or("0:0").split_once(':');
            let term = |text: &str| text.parse::<u32>().ok().map(u64::from);
            let terms = terms.and_then(|(over, under)| term(over).zip(term(under)));
            let (over, under) = terms.ok_or_else(|| bad(letter))?;
            Result::<_>::Ok((over > 0 && under > 0).then_some((over, under)))
        };
        let size = (side('W')?, side('H')?);
        let rate = ratio('F')?
            .map(|(over, under)| over as f64 / under as f64)
            .unwrap_or_else(|| {
                log.warn(input.remark("it gives no frame rate, so it is taken to have NTSC's"));
                FRAME_RATE
            });
        Ok(Self {
            size,
            rate: limits::FRAME_RATE.check(rate, input.name())?,
            pel_aspect: ratio('A')?.unwrap_or((1, 1)),
            first_field: ["t", "b"].iter().position(|&order| tag('I') == Some(order)),
            sampling: Sampling::parse(tag('C').unwrap_or("420")).ok_or_else(|| bad('C'))?,
            full_range: line.contains("XCOLORRANGE=FULL"),
        })
    }

    fn plane_size(&self, plane: usize) -> (usize, usize) {
        let (across, down) = self.ratio(plane);
        (self.size.0.div_ceil(across), self.size.1.div_ceil(down))
    }

    fn ratio(&self, plane: usize) -> (usize, usize) {
        if matches!(plane, 1 | 2) {
            self.sampling.ratio
        } else {
            (1, 1)
        }
    }

    fn plane_bytes(&self, plane: usize) -> usize {
        let (width, height) = self.plane_size(plane);
        width * height * self.sampling.bits.div_ceil(8) as usize
    }

    fn frame_bytes(&self) -> usize {
        (0..self.sampling.planes)
            .map(|plane| self.plane_bytes(plane))
            .sum()
    }

    fn aspect(&self) -> (u64, u64) {
        (
            self.size.0 as u64 * self.pel_aspect.0,
            self.size.1 as u64 * self.pel_aspect.1,
        )
    }

    fn scaler(&self, plane: usize, fit: Fit) -> Scaler {
        let wider = self.aspect().0 as f64 / self.aspect().1 as f64 * 0.75;
        // Within the few percent by which the standards' 4:3 rasters differ, bars would only annoy.
        let wider = if fit == Fit::Anamorphic || (0.97..1.03).contains(&wider) {
            1.0
        } else {
            wider
        };
        let centred = |length: usize, share: f64| -> Range<usize> {
            let bar = ((length as f64 * (1.0 - share.min(1.0)) / 2.0).round() as usize)
                .min(length / 2 - 1);
            bar..length - bar
        };
        let ((width, height), (across, down)) = (self.plane_size(plane), self.ratio(plane));
        let lead = if self.sampling.cosited {
            0.5 - 0.5 / across as f64
        } else {
            0.0
        };
        Scaler::new(
            Axis {
                count: width,
                extent: self.size.0 as f64 / across as f64,
                lead,
                target: centred(WIDTH, wider),
            },
            Axis {
                extent: self.size.1 as f64 / down as f64,
                ..Axis::plain(height, centred(HEIGHT, 1.0 / wider))
            },
            self.first_field,
        )
    }

    /// A plane at 8 bits and studio levels, unless it is so already.
    fn normalise(&self, plane: usize, bytes: &[u8]) -> Option<Vec<u8>> {
        let bits = self.sampling.bits;
        let (gain, offset) = match (self.full_range, plane) {
            (false, _) if bits == 8 => return None,
            (false, _) => (1.0 / (1 << (bits - 8)) as f32, 0.0),
            (true, 0) => (219.0 / ((1 << bits) - 1) as f32, 16.0),
            (true, _) => (
                224.0 / ((1 << bits) - 1) as f32,
                128.0 - 224.0 * (1 << (bits - 1)) as f32 / ((1 << bits) - 1) as f32,
            ),
        };
        let level = |value: u16| super::quantise(f32::from(value) * gain + offset, 255.0) as u8;
        let word = |&pair: &[u8; 2]| level(u16::from_le_bytes(pair));
        Some(match bits {
            8 => bytes.iter().map(|&byte| level(byte.into())).collect(),
            _ => bytes.as_chunks().0.iter().map(word).collect(),
        })
    }
}

fn header_line(input: &mut Input) -> Result<Vec<u8>> {
    let line = input.line(limits::Y4M_HEADER.most() + 1)?;
    limits::Y4M_HEADER.check(line.len() as u64, input.name())?;
    Ok(line)
}

pub struct Reader {
    input: Input,
    log: Log,
    header: Header,
    fit: Fit,
    scalers: Vec<Scaler>,
    frame: Vec<u8>,
    frames_read: u64,
    frames_given: u64,
}

impl Reader {
    pub fn new(mut input: Input, fit: Fit, log: &Log) -> Result<Self> {
        let header = Header::read(&mut input, log)?;
        let scalers = (0..header.sampling.planes.min(3))
            .map(|plane| header.scaler(plane, fit))
            .collect();
        Ok(Self {
            input,
            log: log.clone(),
            header,
            fit,
            scalers,
            frame: Vec::new(),
            frames_read: 0,
            frames_given: 0,
        })
    }

    pub fn look(&self) -> Look {
        let plain = Look {
            interlaced: self.header.first_field.is_some(),
            ..Look::default()
        };
        if self.fit == Fit::Anamorphic {
            Look {
                aspect: self.header.aspect(),
                ..plain
            }
        } else {
            plain
        }
    }

    /// About how long the file lasts.
    pub fn seconds(&self) -> Option<f64> {
        Some(
            (self.input.size()? / (self.header.frame_bytes() as u64 + 6)) as f64 / self.header.rate,
        )
    }

    /// The picture that the file shows in the middle of the next NTSC frame.
    pub fn next(&mut self) -> Result<Option<Picture>> {
        let wanted = ((self.frames_given as f64 + 0.5) / FRAME_RATE * self.header.rate) as u64;
        while self.frames_read <= wanted {
            if !self.read_frame()? {
                // A clip shorter than half a frame still gives one.
                if self.frames_given == 0 && self.frames_read > 0 {
                    break;
                }
                return Ok(None);
            }
        }
        self.frames_given += 1;
        let mut picture = Picture::black();
        let mut rest = self.frame.as_slice();
        for (plane, (scaler, output)) in self.scalers.iter().zip(&mut picture.planes).enumerate() {
            let bytes;
            (bytes, rest) = rest.split_at(self.header.plane_bytes(plane));
            let normalised = self.header.normalise(plane, bytes);
            scaler.scale(normalised.as_deref().unwrap_or(bytes), output, WIDTH);
        }
        Ok(Some(picture))
    }

    fn read_frame(&mut self) -> Result<bool> {
        let mark = self.input.bytes(5)?;
        if mark.is_empty() {
            return Ok(false);
        } else if !b"FRAME".starts_with(&mark) {
            return Err(self.input.fault(format!(
                "frame {} does not start with FRAME: the file is damaged, or its header is wrong",
                self.frames_read
            )));
        }
        header_line(&mut self.input)?;
        let frame = self.input.bytes(self.header.frame_bytes())?;
        if frame.len() < self.header.frame_bytes() {
            self.log.warn(self.input.remark(format!(
                "it ends inside a frame, whose {} bytes were left out",
                frame.len()
            )));
            return Ok(false);
        }
        self.frame = frame;
        self.frames_read += 1;
        Ok(true)
    }
}

/// The header of a stream of [`frame`]s.
pub fn header(look: Look) -> String {
    // Small terms, as containers have few bits for them.
    let shape = look.aspect.0 as f64 * HEIGHT as f64 / (look.aspect.1 as f64 * WIDTH as f64);
    let terms = |under: u32| {
        let under = f64::from(under);
        ((shape * under).round().clamp(1.0, 65_535.0), under)
    };
    let miss = |&(over, under): &(f64, f64)| ((over / under - shape).abs() * 1e12) as u64;
    let (over, under) = (1..=4096).map(terms).min_by_key(miss).unwrap_or((1.0, 1.0));
    let order = if look.interlaced { 't' } else { 'p' };
    format!(
        "YUV4MPEG2 W{WIDTH} H{HEIGHT} F30000:1001 I{order} A{over}:{under} C420jpeg XCOLORRANGE=LIMITED\n"
    )
}

/// A picture in 4:2:0. The chroma of an interlaced one stays within its field.
pub fn frame(picture: &Picture, look: Look) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(6 + WIDTH * HEIGHT * 3 / 2);
    bytes.extend(b"FRAME\n");
    bytes.extend(&picture.planes[0]);
    for plane in 1..3 {
        for row in 0..HEIGHT / 2 {
            let (near, far, near_weight) = match (look.interlaced, row % 2) {
                (false, _) => (2 * row, 2 * row + 1, 2),
                (true, 0) => (2 * row, 2 * row + 2, 3),
                (true, _) => (2 * row + 1, 2 * row - 1, 3),
            };
            let [near, far] = [near, far].map(|row| picture.row(row)[plane].as_chunks::<2>().0);
            let sum = |pair: &[u8; 2]| u16::from(pair[0]).wrapping_add(pair[1].into());
            let mean = |(near, far)| {
                sum(near)
                    .wrapping_mul(near_weight)
                    .wrapping_add(sum(far).wrapping_mul(4 - near_weight))
                    .wrapping_add(4)
                    >> 3
            };
            bytes.extend(near.iter().zip(far).map(|pairs| mean(pairs) as u8));
        }
    }
    bytes
}
