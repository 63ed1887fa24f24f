//! The flags of the DS3 video codec.

use clap::{Args, ValueEnum};
use videotrunk_types::ds3_video::DEFAULT_LIP_SYNC_STEPS;

use crate::cli::options::Options;
use crate::quantity;
use crate::system::Job;
use crate::system::ds3_video::{BlockRule, Concealment};

/// Beyond this for two clocks at once, the time stamp cannot follow.
const MOST_PPM: f64 = 130.0;
/// Milliseconds in a step of the lip-sync delay.
const LIP_SYNC_STEP: f64 = 64.0 * 6.0 / 1544.0;

fn ppm(text: &str) -> Result<f64, String> {
    quantity::within(text, "ppm", -MOST_PPM, MOST_PPM)
}

fn lip_sync(text: &str) -> Result<u8, String> {
    let steps = (quantity::within(text, "ms", 0.0, 63.5)? / LIP_SYNC_STEP).round();
    Ok(steps as u8)
}

#[derive(Clone, Copy, ValueEnum)]
enum RuleName {
    LeastSquares,
    Example,
}

#[derive(Args)]
#[command(next_help_heading = "Coder")]
pub struct CoderOptions {
    /// How the second channel's blocks are chosen: ours, or the specification's example
    #[arg(long, value_enum, default_value = "least-squares", value_name = "RULE")]
    block_rule: RuleName,
    /// Delay of the sound, from 0 to 63 ms [default: 16.2, which matches the picture's]
    #[arg(long, value_name = "MS", value_parser = lip_sync)]
    lip_sync: Option<u8>,
    /// Offset of the line's clock
    #[arg(long, default_value = "0", value_parser = ppm, allow_hyphen_values = true)]
    ppm: f64,
    /// Offset of the video's clock
    #[arg(long, value_name = "PPM", default_value = "0", value_parser = ppm, allow_hyphen_values = true)]
    video_ppm: f64,
    /// Offset of the sound's clock
    #[arg(long, value_name = "PPM", default_value = "0", value_parser = ppm, allow_hyphen_values = true)]
    sound_ppm: f64,
}

impl Options for CoderOptions {
    fn fill(self, job: &mut Job) {
        let coder = &mut job.ds3.coder;
        coder.block_rule = match self.block_rule {
            RuleName::LeastSquares => BlockRule::LeastSquares,
            RuleName::Example => BlockRule::Example,
        };
        coder.lip_sync_steps = self.lip_sync.unwrap_or(DEFAULT_LIP_SYNC_STEPS);
        (job.ppm, coder.video_ppm, coder.sound_ppm) = (self.ppm, self.video_ppm, self.sound_ppm);
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum ConcealmentName {
    Freeze,
    Black,
}

#[derive(Args)]
#[command(next_help_heading = "Decoder")]
pub struct DecoderOptions {
    /// What to show while the line is lost
    #[arg(long, value_enum, default_value = "freeze", value_name = "SHOW")]
    on_loss: ConcealmentName,
}

impl Options for DecoderOptions {
    fn fill(self, job: &mut Job) {
        job.ds3.concealment = match self.on_loss {
            ConcealmentName::Freeze => Concealment::Freeze,
            ConcealmentName::Black => Concealment::Black,
        };
    }
}
