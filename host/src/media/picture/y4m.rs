//! YUV4MPEG2.

use multiversion::multiversion;

use super::layout::{Layout, Sampling};
use super::{FRAME_RATE, HEIGHT, Look, Matrix, Picture, Reel, Shot, WIDTH};
use crate::files::{Input, limits};
use crate::{Log, Result};

pub struct Reader {
    input: Input,
    log: Log,
    pub layout: Layout,
    /// Frames a second, if the header says.
    pub rate: Option<f64>,
    aspect: (u64, u64),
    /// The `I` tag. With `m`, each frame has its own.
    interlacing: Option<char>,
    frames: u64,
}

impl Reader {
    pub fn new(mut input: Input, log: &Log) -> Result<Self> {
        input.refuse_empty()?;
        if input.bytes(9)? != b"YUV4MPEG2" {
            return Err(input.fault("it is not a y4m file: it does not start with YUV4MPEG2"));
        }
        let line = header_line(&mut input)?;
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
        let pel_aspect = ratio('A')?.unwrap_or((1, 1));
        Ok(Self {
            log: log.clone(),
            rate: ratio('F')?.map(|(over, under)| over as f64 / under as f64),
            aspect: (size.0 as u64 * pel_aspect.0, size.1 as u64 * pel_aspect.1),
            interlacing: interlacing(&line),
            layout: Layout {
                size,
                sampling: Sampling::parse(tag('C').unwrap_or("420")).ok_or_else(|| bad('C'))?,
                full_range: line.contains("XCOLORRANGE=FULL"),
            },
            frames: 0,
            input,
        })
    }

    /// About how long the file lasts.
    pub fn seconds(&self) -> Option<f64> {
        let frames = self.input.size()? / (self.layout.frame_bytes() as u64 + 6);
        Some(frames as f64 / self.rate.unwrap_or(FRAME_RATE))
    }

    pub fn into_reel(mut self) -> Result<Reel> {
        let rate = self.rate.unwrap_or_else(|| {
            let text = "it gives no frame rate, so it is taken to have NTSC's";
            self.log.warn(self.input.remark(text));
            FRAME_RATE
        });
        Ok(Reel {
            name: self.input.name().into(),
            layout: self.layout,
            look: Look {
                aspect: self.aspect,
                interlaced: matches!(self.interlacing, Some('t' | 'b' | 'm')),
                ..Look::default()
            },
            periods: vec![limits::FRAME_RATE.check(rate, self.input.name())?.recip()],
            shots: Box::new(move || self.next()),
        })
    }

    pub fn next(&mut self) -> Result<Option<Shot>> {
        let mark = self.input.bytes(5)?;
        if mark.is_empty() {
            return Ok(None);
        } else if !b"FRAME".starts_with(&mark) {
            return Err(self.input.fault(format!(
                "frame {} does not start with FRAME: the file is damaged, or its header is wrong",
                self.frames
            )));
        }
        let tags = header_line(&mut self.input)?;
        let bytes = self.input.bytes(self.layout.frame_bytes())?;
        if bytes.len() < self.layout.frame_bytes() {
            self.log.warn(self.input.remark(format!(
                "it ends inside a frame, whose {} bytes were left out",
                bytes.len()
            )));
            return Ok(None);
        }
        self.frames += 1;
        let time = |frames: u64| frames as f64 / self.rate.unwrap_or(FRAME_RATE);
        Ok(Some(Shot {
            start: time(self.frames - 1),
            end: time(self.frames),
            first_field: match interlacing(&tags).or(self.interlacing) {
                Some('t' | 'T') => Some(0),
                Some('b' | 'B') => Some(1),
                _ => None,
            },
            aspect: self.aspect,
            matrix: Matrix::BT601,
            bytes,
        }))
    }
}

fn header_line(input: &mut Input) -> Result<String> {
    let line = input.line(limits::Y4M_HEADER.most() + 1)?;
    limits::Y4M_HEADER.check(line.len() as u64, input.name())?;
    Ok(String::from_utf8_lossy(&line).into_owned())
}

fn interlacing(tags: &str) -> Option<char> {
    let mut tags = tags.split_ascii_whitespace().rev();
    tags.find_map(|tag| tag.strip_prefix('I')?.chars().next())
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
            let rows = [near, far].map(|row| picture.row(row)[plane]);
            halve(rows, near_weight, &mut bytes);
        }
    }
    bytes
}

/// Adds the mean of each two pels of both rows, of which the first has `near_weight` quarters.
#[multiversion(targets("x86_64+avx2"))]
fn halve(rows: [&[u8]; 2], near_weight: u16, bytes: &mut Vec<u8>) {
    let [near, far] = rows.map(|row| &row.as_chunks::<2>().0[..WIDTH / 2]);
    let sum = |pair: [u8; 2]| {
        let word = u16::from_le_bytes(pair);
        (word & 0xFF).wrapping_add(word >> 8)
    };
    let mut means = [0; WIDTH / 2];
    for ((mean, &near), &far) in means.iter_mut().zip(near).zip(far) {
        let near = sum(near).wrapping_mul(near_weight);
        let far = sum(far).wrapping_mul(4_u16.wrapping_sub(near_weight));
        *mean = (near.wrapping_add(far).wrapping_add(4) >> 3) as u8;
    }
    bytes.extend(means);
}
