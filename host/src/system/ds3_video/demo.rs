//! The demonstration: a test card and four tones round the loop, with no file to bring.

use std::path::Path;

use super::{finish, record_loop, start};
use crate::job::{Summary, Work};
use crate::media::picture::card::TestCard;
use crate::media::picture::{Look, still};
use crate::media::sound::tone;
use crate::media::{Programme, VideoReader, ntsc};
use crate::system::Job;
use crate::{Error, Log, Result};

const FRAMES: u64 = 30;
/// A chord of A major.
const TONES: [f64; 4] = [440.0, 550.0, 660.0, 880.0];

/// Loops a test card and four tones with the settings of `job`, and writes the results in `folder`.
pub fn demo(folder: &Path, job: &Job, log: &Log) -> Result<Summary> {
    job.check(&job.ds3)?;
    std::fs::create_dir_all(folder).map_err(Error::writing(folder))?;
    let job = Job {
        input: "the test card".into(),
        output: folder.join("picture.y4m"),
        output_format: None,
        audio_out: Some(folder.join("sound.wav")),
        report: Some(folder.join("report.html")),
        ..job.clone()
    };
    let (card, mut numbers) = (TestCard::new(), 0..);
    let pictures = Box::new(move || Ok(numbers.next().map(|number| card.frame(number))));
    let look = Look {
        interlaced: false,
        ..Look::default()
    };
    let video = VideoReader::from_pictures(&job.input, pictures, look, job.setup);
    let sound = |n| TONES.map(|hertz| tone(hertz, 0.5, n));

    let (mut session, mut link) = start(&job, Work::Loop, log)?;
    let programme = Programme::made(video, sound, job.frames.unwrap_or(FRAMES));
    record_loop(&mut session, &mut link, programme)?;
    let shown = &link.outcome.shown;
    let halves = [(&shown.source, "SOURCE"), (&shown.result, "DECODED")]
        .into_iter()
        .filter_map(|(frame, label)| {
            let mut picture = ntsc::Decoder::new(job.setup).decode(frame.as_deref()?);
            picture.rectangle((250.0, 448.0), (390.0, 474.0), |_| [0.0; 3]);
            picture.text(label, (320.0, 461.0), 14.0, [1.0; 3]);
            Some(picture)
        });
    session.outputs.write(
        &folder.join("before-and-after.png"),
        &still::side_by_side(&halves.collect::<Vec<_>>()),
    )?;
    finish(session, link)
}
