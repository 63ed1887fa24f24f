//! Which port carries what, and so which allocations are sent.

use videotrunk_model::system::h221::Allocation;
use videotrunk_types::bch::{FRAME_BITS, VIDEO_BITS};
use videotrunk_types::h221::{LowSpeed, Stream};

use super::mode::{Mode, Sound};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    pub sound: Sound,
    pub sound_port: usize,
    pub video: [bool; 2],
}

impl Plan {
    /// For a mode on the ports that are `up`, of which there is at least one.
    pub fn of(mode: Mode, up: [bool; 2]) -> Self {
        let is_apart = !mode.sound.is_speech() && up == [true; 2];
        Self {
            sound: if is_apart { mode.sound } else { mode.speech() },
            sound_port: usize::from(!up[0]),
            // A channel that is slower than the other cannot share its video.
            video: [up[0] && !is_apart && mode.lines()[1] <= 1, up[1]],
        }
    }

    /// For a far end that has no picture.
    pub fn sound_only(sound: Sound) -> Self {
        Self {
            sound,
            sound_port: 0,
            video: [false; 2],
        }
    }

    pub fn data_port(self) -> usize {
        match self.sound.is_framed() {
            true => self.sound_port,
            false => self.video[1].into(),
        }
    }

    pub fn allocation(self, port: usize, has_sound: bool, data: LowSpeed) -> Allocation {
        let is_sound_port = port == self.sound_port;
        let data = match port == self.data_port() {
            true => data,
            false => LowSpeed::Off,
        };
        if self.video[port] || (is_sound_port && self.sound.is_speech()) {
            return Allocation::video(is_sound_port && has_sound, data);
        }
        match self.sound.law() {
            _ if !is_sound_port || (!has_sound && data == LowSpeed::Off) => Allocation::NEUTRAL,
            Some(law) => Allocation::pcm(law),
            None if self.sound.is_framed() => Allocation::g722(data),
            None => Allocation::UNFRAMED_G722,
        }
    }

    /// What the ports give the H.261 itself, in bit/s, with data at `data_rate`.
    pub fn video_rate(self, mode: Mode, data_rate: u32) -> f64 {
        let whole = Allocation::video(false, LowSpeed::Off).bits(Stream::Video, 0);
        let rate = |port: usize| {
            let speech = u32::from(port == self.sound_port) * mode.speech_rate();
            mode.rate_of(whole, port) - speech - u32::from(port == self.data_port()) * data_rate
        };
        let slots: u32 = (0..2).filter(|&port| self.video[port]).map(rate).sum();
        f64::from(slots) * VIDEO_BITS as f64 / FRAME_BITS as f64
    }
}
