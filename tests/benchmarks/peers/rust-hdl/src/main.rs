//! Runs an end of the codec in rust-hdl's simulator, on the files and ports of `../harness.cc`.
//!
//!     videotrunk-rust-hdl-peer coder|decoder CLOCKS

use anyhow::{Result, bail};
use rust_hdl::prelude::{Bit, Block, Clock, In, Signal, ToBits};
use std::{env, fs};
use videotrunk_hdl::system::ds3_video::{Coder, Decoder};

const SOUND_VALID: u16 = 0x8000;

trait End: Block {
    fn clock(&mut self) -> &mut Signal<In, Clock>;
    fn drive(&mut self, stimulus: u16, sound: u64);
    fn response(&self) -> (u16, u64);
}

fn at(bit: Bit, place: u32) -> u16 {
    u16::from(bit) << place
}

impl End for Coder {
    fn clock(&mut self) -> &mut Signal<In, Clock> {
        &mut self.clock
    }

    fn drive(&mut self, stimulus: u16, sound: u64) {
        (self.lip_sync.next, self.x_bit.next) = (65.into(), true);
        self.video.next = (stimulus & 0x1FF).to_bits();
        self.video_valid.next = stimulus & 0x200 != 0;
        self.sound_valid.next = stimulus & SOUND_VALID != 0;
        self.sound.next = sound.to_bits();
    }

    fn response(&self) -> (u16, u64) {
        let response = at(self.pos.val(), 0)
            | at(self.neg.val(), 1)
            | at(self.slot_start.val(), 2)
            | (self.slot_format.val() as u16) << 3
            | at(self.video_locked.val(), 5)
            | at(self.video_slip.val(), 6);
        (response, 0)
    }
}

impl End for Decoder {
    fn clock(&mut self) -> &mut Signal<In, Clock> {
        &mut self.clock
    }

    fn drive(&mut self, stimulus: u16, _: u64) {
        (self.pos.next, self.neg.next) = (stimulus & 1 != 0, stimulus & 2 != 0);
    }

    fn response(&self) -> (u16, u64) {
        let response = self.video.val().to_u16()
            | at(self.video_valid.val(), 9)
            | at(self.in_frame.val(), 10)
            | at(self.slot_start.val(), 11)
            | (self.slot_format.val() as u16) << 12
            | at(self.sound_valid.val(), 15);
        (response, self.sound.val().to_u64())
    }
}

fn run(end: &mut impl End, clocks: usize) -> Result<()> {
    let (stimulus, sound_in) = (fs::read("stimulus.bin")?, fs::read("sound_in.bin")?);
    let mut sets = sound_in.as_chunks().0.iter().copied();
    let (mut sound, mut responses, mut sound_out) = (0, vec![], vec![]);
    for &word in stimulus.as_chunks().0.iter().take(clocks) {
        let word = u16::from_le_bytes(word);
        if word & SOUND_VALID != 0 {
            sound = sets.next().map_or(0, u64::from_le_bytes);
        }
        end.drive(word, sound);
        for level in [false, true] {
            end.clock().next = level.into();
            end.update_all();
            while end.has_changed() {
                end.update_all();
            }
        }
        let (response, set) = end.response();
        responses.extend(response.to_le_bytes());
        if response & SOUND_VALID != 0 {
            sound_out.extend(set.to_le_bytes());
        }
    }
    fs::write("response.bin", responses)?;
    Ok(fs::write("sound_out.bin", sound_out)?)
}

fn main() -> Result<()> {
    match &env::args().skip(1).collect::<Vec<_>>()[..] {
        [end, clocks] if end == "coder" => run(&mut Coder::default(), clocks.parse()?),
        [end, clocks] if end == "decoder" => run(&mut Decoder::default(), clocks.parse()?),
        _ => bail!("usage: videotrunk-rust-hdl-peer coder|decoder CLOCKS"),
    }
}
