//! The frame that a report shows.

use crate::media::elementary::Replay;
use crate::media::ntsc::{self, Frame};
use crate::media::picture::Picture;
use crate::media::{Fit, Source};
use crate::{Log, Result};

/// A frame as it went in, as it came out, or both. With both, it is the one that fared worst.
#[derive(Clone, Default)]
pub struct Shown {
    pub source: Option<Box<Frame>>,
    pub result: Option<Box<Frame>>,
    pub number: u64,
}

impl Shown {
    /// Plays a recording again, beside the job's input if it is a loop's and can be read twice.
    pub fn of_replay(replay: &Replay, input: &Source, is_loop: bool) -> Result<Self> {
        // Whatever there is to say about the files has been said.
        let log = Log::default();
        let input = Source {
            fit: None,
            ..input.clone()
        };
        // ffmpeg ignores the temporal references of bare H.261, so its frames would not pair up.
        let has_source = is_loop && input.path.is_file() && input.format_name()? != "h261";
        let source = has_source.then(|| input.video(Fit::Letterbox, &log));
        let (mut source, mut result) = (source.transpose()?, replay.video(input.setup, &log)?);
        if let Some(source) = source.as_mut().filter(|_| !result.look().interlaced) {
            source.make_progressive();
        }
        let mut decoder = ntsc::Decoder::new(input.setup);
        let (mut number, mut worst, mut kept) = (0, 0, None);
        while let Some((picture, _)) = result.next_picture(&mut decoder)? {
            let original = match &mut source {
                Some(source) => match source.next_picture(&mut decoder)? {
                    Some((original, _)) => Some(original),
                    None => break,
                },
                None => None,
            };
            let error = original.as_ref().map_or(0, |one| luma_error(one, &picture));
            if error >= worst {
                (worst, kept) = (error, Some((number, original, picture)));
            }
            number += 1;
        }
        let encode = |picture| ntsc::Encoder::new(input.setup).encode(&picture);
        Ok(
            kept.map_or_else(Self::default, |(number, source, result)| Self {
                source: source.map(encode),
                result: Some(encode(result)),
                number,
            }),
        )
    }
}

fn luma_error(one: &Picture, other: &Picture) -> u64 {
    let pairs = one.planes[0].iter().zip(&other.planes[0]);
    pairs.map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum()
}
