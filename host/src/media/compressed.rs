//! The ffmpeg commands that read and write compressed video.

use std::path::{Path, PathBuf};

use crate::files::ffmpeg::{self, Process, Stream};
use crate::files::{Input, Output, Outputs, limits};
use crate::media::picture::{HEIGHT, Look, WIDTH, y4m};
use crate::media::sound::{CHANNELS, SOUND_RATE, SoundSample};
use crate::{Log, Result};

/// Decoded silence is this far from 0, as J.41 has no code for 0 itself.
pub const SILENCE: u16 = 2;

/// A video stream as y4m, already on the NTSC raster and at its rate. The aspect is in the header.
pub fn read(path: &Path, stream: &Stream, log: &Log) -> Result<Input> {
    limits::PICTURE_SIDE.check(stream.width.max(stream.height).max(1), path)?;
    // A clip that is shorter than a frame, such as a still, gives one.
    let rate = format!(
        "fps=30000/1001:eof_action={}",
        if stream.is_still() { "pass" } else { "round" }
    );
    let filters = format!(
        "setpts=PTS-STARTPTS,{rate},scale={WIDTH}:{HEIGHT}:interl=-1:out_range=tv,format=yuv444p"
    );
    let mut command = ffmpeg::command();
    ffmpeg::add_input(&mut command, path);
    command.args(["-map", &format!("0:{}", stream.index), "-vf", &filters]);
    ffmpeg::read(command.args(["-f", "yuv4mpegpipe", "-"]), path, log)
}

/// Compresses the pictures as they come, and adds the sound at the end. Two passes need no second
/// pipe, and by then it is known how many channels are in use.
pub struct Writer {
    name: PathBuf,
    video: Process,
    sound: Output,
    channels: usize,
    /// The hidden files of the pictures, the sound and the result.
    paths: [PathBuf; 3],
}

impl Writer {
    pub fn new(path: &Path, extension: &str, look: Look, outputs: &mut Outputs) -> Result<Self> {
        let result = ffmpeg::stage(path, extension, outputs)?;
        let paths = [
            outputs.scratch(path, extension)?,
            outputs.scratch(path, "raw")?,
            result,
        ];
        let mut command = ffmpeg::command();
        command.args(["-f", "yuv4mpegpipe", "-i", "-"]);
        command.args(["-colorspace", look.matrix.name, "-color_range", "tv"]);
        command.args(ffmpeg::video_settings(extension));
        let mut video = Process::writer(command.arg(ffmpeg::file_url(&paths[0])), path)?;
        video.write(y4m::header(look).as_bytes())?;
        Ok(Self {
            name: path.into(),
            video,
            sound: Output::scratch(&paths[1], path)?,
            channels: 2,
            paths,
        })
    }

    /// Takes a y4m frame.
    pub fn write_frame(&mut self, bytes: &[u8]) -> Result<()> {
        self.video.write(bytes)
    }

    pub fn write_sound(&mut self, sound: &[SoundSample]) -> Result<()> {
        if sound.iter().any(|sample| {
            sample[2..]
                .iter()
                .any(|level| level.unsigned_abs() > SILENCE)
        }) {
            self.channels = CHANNELS;
        }
        let levels = sound.as_flattened().iter().copied();
        self.sound.write_words(levels.map(i16::cast_unsigned))
    }

    pub fn finish(self, log: &Log) -> Result<()> {
        self.video.finish()?;
        self.sound.finish()?;
        let [pictures, sound, result] = &self.paths;
        let mux = |channels: usize| {
            let kept: String = (0..channels)
                .map(|channel| format!("|c{channel}=c{channel}"))
                .collect();
            let is_quad = channels == CHANNELS;
            let layout = format!("pan={}{kept}", if is_quad { "4.0" } else { "stereo" });
            let mut command = ffmpeg::command();
            ffmpeg::add_input(&mut command, pictures);
            command.args(["-f", "s16le", "-ar", &SOUND_RATE.to_string(), "-ac", "4"]);
            // With -ac, an encoder that cannot take the channels fails, and does not mix them.
            ffmpeg::add_input(&mut command, sound);
            command.args(["-c:v", "copy", "-af", &layout, "-ac", &channels.to_string()]);
            command
                .args(["-ar", "48000", "-b:a", "256k"])
                .arg(ffmpeg::file_url(result));
            Process::writer(&mut command, &self.name)?.finish()
        };
        match mux(self.channels) {
            Err(_) if self.channels == CHANNELS => mux(2)?,
            result => return result,
        }
        log.warn(format!(
            "{} can hold only sound channels 1 and 2: --audio-out keeps all four",
            self.name.display()
        ));
        Ok(())
    }
}
