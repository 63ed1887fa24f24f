//! NTSC and four sound channels on a DS3. Its name in a job is `ds3`.

mod demo;
pub mod engine;
mod link;
mod live;
mod page;
mod receiver;
mod sender;
mod settings;

pub use demo::demo;
pub(crate) use link::Link;
pub use live::{Live, receive, send};
pub use settings::Settings;
pub use videotrunk_types::ds3_video::{BlockRule, CoderSettings, Concealment};

use videotrunk_types::ds3::BIT_RATE;

use super::{Job, System};
use crate::job::{Session, Summary, Work};
use crate::line::{Format, LineFile, LineInput, LineWriter};
use crate::media::picture::Look;
use crate::media::sound::SOUND_RATE;
use crate::media::{Fit, Programme, Recorder};
use crate::{Log, Result};

impl System for Settings {
    fn name(&self) -> &'static str {
        "ds3"
    }

    fn formats(&self) -> &'static [Format] {
        Format::DS3
    }

    fn encode(&self, job: &Job, line: LineFile, log: &Log) -> Result<Summary> {
        let (mut session, mut link) = start(job, Work::Encode, log)?;
        let mut writer = LineWriter::create(line, &mut session.outputs)?;
        let programme = session.source.programme(Fit::Letterbox, SOUND_RATE, log)?;
        link.encode(programme, line.format.kind(), &mut writer)?;
        writer.finish()?;
        finish(session, link)
    }

    fn decode(&self, job: &Job, line: LineInput, log: &Log) -> Result<Summary> {
        let (mut session, mut link) = start(job, Work::Decode, log)?;
        let mut recorder =
            Recorder::create(&session.destination, Look::default(), &mut session.outputs)?;
        link.decode(line.open(log)?, job.frames, &mut recorder)?;
        recorder.finish(log)?;
        finish(session, link)
    }

    fn run_loop(&self, job: &Job, log: &Log) -> Result<Summary> {
        let fit = job.destination().fit(false)?;
        let (mut session, mut link) = start(job, Work::Loop, log)?;
        let mut programme = session.source.programme(fit, SOUND_RATE, log)?;
        if !session.destination.has_fields() {
            programme.video.keep_progressive();
        }
        record_loop(&mut session, &mut link, programme)?;
        finish(session, link)
    }
}

fn start(job: &Job, work: Work, log: &Log) -> Result<(Session, Link)> {
    let mut session = job.start(&job.ds3, work, BIT_RATE, log)?;
    let engines = [session.sending_engine()?, session.receiving_engine()?];
    Ok((session, Link::new(job, engines, log)))
}

/// Sends `programme` round the loop, into the job's outputs.
fn record_loop(session: &mut Session, link: &mut Link, programme: Programme) -> Result<()> {
    let look = programme.video.look();
    let mut recorder = Recorder::create(&session.destination, look, &mut session.outputs)?;
    recorder.has_centre = programme.has_centre();
    link.run_loop(programme, &mut |decoded| recorder.write(decoded))?;
    recorder.finish(&session.log)
}

fn finish(mut session: Session, link: Link) -> Result<Summary> {
    let (outcome, summary) = (link.outcome, &mut session.summary);
    (summary.frames, summary.line_bits) = (outcome.frames, outcome.line_bits);
    (summary.psnr_db, summary.channel) = (outcome.psnr.decibels(), outcome.channel);
    (session.shown, session.errors) = (outcome.shown, outcome.errors);
    let coder = outcome.coder.unwrap_or_default();
    summary.add_alarms(&coder.alarms);
    if let Some(decoder) = &outcome.decoder {
        summary.add_alarms(&decoder.alarms);
        summary.counts.extend([
            ("code_violations", decoder.code_violations),
            ("framing_errors", decoder.framing_errors),
            ("parity_errors", decoder.parity_errors),
            ("corrected_flags", decoder.corrected_flags),
            ("missed_flags", decoder.missed_flags),
            ("sound_crc_errors", decoder.sound_crc_errors),
            ("sound_parity_errors", decoder.sound_parity_errors),
            ("concealed_frames", decoder.concealed_frames),
        ]);
    }
    session.finish_with(&|page| page::add_slots(page, &coder.slots))
}
