//! What a job of H.222.0 has that others do not.

use std::ops::RangeInclusive;

use videotrunk_types::h222::{NULL_PID, STAMP_WRAP, Setup};

use crate::{Error, Result};

/// Above this, the video would not fit Main level.
const RATES: RangeInclusive<u32> = 1_000_000..=15_000_000;
/// H.222.0 reserves the PIDs below this.
const FIRST_PID: u16 = 0x10;

/// The settings of a transport stream's sender. A receiver finds them in the stream.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The constant rate, from 1 to 15 Mbit/s, in bit/s.
    pub rate: u32,
    /// The PIDs of the PMT, the video, the sound, the control messages and the data.
    pub pids: [u16; 5],
    /// The system time at the first byte, in ticks of 90 kHz. It wraps at 2^33.
    pub start_time: u64,
    /// Sends MPEG audio, which players recognise, in place of G.722.
    pub mpeg_audio: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let setup = Setup::default();
        let [video, sound, control, data] = setup.pids;
        Self {
            rate: setup.rate,
            pids: [setup.pmt_pid, video, sound, control, data],
            start_time: setup.start_time,
            mpeg_audio: setup.mpeg_audio,
        }
    }
}

impl Settings {
    pub(super) fn check_ranges(&self) -> Result<()> {
        let is_bad = |(at, pid): (usize, &u16)| {
            !(FIRST_PID..NULL_PID).contains(pid) || self.pids[..at].contains(pid)
        };
        let problem = if !RATES.contains(&self.rate) {
            "--ts-rate must be from 1M to 15M"
        } else if self.pids.iter().enumerate().any(is_bad) {
            "--pids must be five different numbers from 0x10 to 0x1FFE"
        } else {
            return Ok(());
        };
        Err(Error::Usage(problem.into()))
    }

    /// As a multiplexer takes them.
    pub(super) fn setup(&self) -> Setup {
        let (mut setup, [pmt, streams @ ..]) = (Setup::default(), self.pids);
        (setup.rate, setup.pmt_pid, setup.pids) = (self.rate, pmt, streams);
        (setup.start_time, setup.mpeg_audio) = (self.start_time % STAMP_WRAP, self.mpeg_audio);
        setup
    }
}
