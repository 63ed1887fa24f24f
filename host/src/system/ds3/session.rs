//! A job from its settings to its summary, with the files that every job may have.

use std::time::Instant;

use super::{Ds3, Link, page};
use crate::files::{Output, Outputs};
use crate::media::Programme;
use crate::picture::FRAME_RATE;
use crate::system::{Job, Summary, System};
use crate::{Log, Result};

pub struct Session<'a> {
    job: &'a Job,
    pub link: Link,
    pub outputs: Outputs,
    report: Option<Output>,
    started: Instant,
}

impl<'a> Session<'a> {
    pub fn start(job: &'a Job, log: &Log) -> Result<Self> {
        let mut outputs = job.outputs();
        let mut settings = job.ds3_settings();
        if let Some(vcd) = &mut settings.vcd {
            vcd.path = outputs.stage(&vcd.path, "vcd")?;
        }
        let report = job
            .report
            .as_deref()
            .map(|path| outputs.create(path))
            .transpose()?;
        let link = Link {
            most_frames: job.frames,
            ..Link::new(job.engine.open()?, settings, job.impairments.clone(), log)
        };
        Ok(Self {
            job,
            link,
            outputs,
            report,
            started: Instant::now(),
        })
    }

    /// Sends `programme` round the loop, into the job's outputs.
    pub fn record_loop(&mut self, programme: Programme) -> Result<()> {
        if let (Some(named), Some(vcd)) = (&self.job.ds3.vcd, &mut self.link.settings[1].vcd) {
            vcd.path = self
                .outputs
                .stage(&named.path.with_extension("decoder.vcd"), "vcd")?;
        }
        let mut recorder = self
            .job
            .recorder(programme.video.look(), &mut self.outputs)?;
        self.link
            .run_loop(programme, |decoded| recorder.write(decoded))?;
        recorder.finish(&self.link.log)
    }

    /// Writes the report, and puts the outputs in place.
    pub fn finish(self) -> Result<Summary> {
        let outcome = &self.link.outcome;
        let mut summary = Summary {
            system: Ds3.name(),
            engine: self.link.engine.name(),
            frames: outcome.frames,
            seconds: outcome.frames as f64 / FRAME_RATE,
            line_bits: outcome.line_bits,
            elapsed_seconds: self.started.elapsed().as_secs_f64(),
            psnr_db: outcome.psnr.decibels(),
            channel: outcome.channel.clone(),
            ..Summary::default()
        };
        if let Some(coder) = &outcome.coder {
            summary.add_alarms(&coder.alarms);
        }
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
        summary.take_messages(&self.link.log);
        if let Some(mut report) = self.report {
            report.write(page::html(self.job, &summary, outcome).as_bytes())?;
            report.finish()?;
        }
        summary.set_outputs(&self.outputs.commit()?);
        Ok(summary)
    }
}
