//! Feeds a coder from a programme, and sends its line through the channel.

use std::sync::mpsc::SyncSender;
use std::thread::Scope;

use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ntsc::Frame;

use super::Settings;
use super::engine::{self, Coder, CoderReport};
use crate::job::Engine;
use crate::line::{Channel, ChannelReport, Impairments, LineChunk, LineKind};
use crate::media::{Programme, ntsc};
use crate::stage::Stage;
use crate::{Log, Result};

/// A frame of the source, and its number.
pub type Numbered = (u64, Box<Frame>);

pub struct Sender {
    coder: Box<dyn Coder>,
    channel: Channel,
    /// The ratio by which the sound's clock is faster than the video's.
    sound_ratio: f64,
    log: Log,
}

pub struct Sent {
    pub frames: u64,
    pub line_bits: u64,
    pub report: CoderReport,
    pub channel: ChannelReport,
    pub last: Box<Frame>,
}

impl Sender {
    pub fn new(
        engine: Engine,
        settings: &Settings,
        kind: LineKind,
        impairments: &Impairments,
        log: &Log,
    ) -> Result<Self> {
        let clocks = settings.coder;
        Ok(Self {
            coder: engine::coder(engine, settings, kind)?,
            channel: Channel::new(impairments, BIT_RATE * (1.0 + 1e-6 * clocks.line_ppm)),
            sound_ratio: (1e6 + clocks.sound_ppm) / (1e6 + clocks.video_ppm),
            log: log.clone(),
        })
    }

    /// Runs the source on one thread, and the coder on another. A loop is sent `copies` of the
    /// source.
    pub fn spawn<'scope>(
        mut self,
        scope: &'scope Scope<'scope, '_>,
        programme: Programme,
        copies: Option<SyncSender<Numbered>>,
    ) -> Stage<'scope, LineChunk, Sent> {
        let (expected, ratio) = (programme.frames_expected(), self.sound_ratio);
        let source = Stage::spawn(scope, move |emit| programme.play(ratio, emit));
        Stage::spawn(scope, move |emit| {
            let (mut frames, mut line_bits) = (0, 0);
            let mut send = |chunk| {
                let chunk = self.channel.pass(chunk);
                line_bits += chunk.periods();
                emit(chunk)
            };
            let mut last_two = Vec::new();
            source.drain(|(frame, sound)| {
                match &copies {
                    Some(copies) => drop(copies.try_send((frames, frame.clone()))),
                    None => self.log.progress(frames, expected),
                }
                send(self.coder.push(&frame, &sound)?)?;
                frames += 1;
                last_two.drain(..last_two.len() / 2);
                last_two.push(frame);
                Ok(())
            })?;
            // The subcarrier repeats every two frames, so the tail is the frame from two earlier.
            let (chunk, report) = match &last_two[..] {
                [only] => self.coder.finish(&ntsc::following_still(only))?,
                _ => self.coder.finish(&last_two[0])?,
            };
            send(chunk)?;
            let last = last_two.swap_remove(last_two.len() - 1);
            Ok(Sent {
                frames,
                line_bits,
                report,
                channel: self.channel.report().clone(),
                last,
            })
        })
    }
}
