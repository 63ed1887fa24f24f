//! The engine that runs the codec on a board.

use videotrunk_registers::register;
use videotrunk_sim::ds3_video::{DecoderErrors, DecoderOutput, Packing, SoundRecord};
use videotrunk_types::ds3_video::SoundSample;

use super::batch::{BatchCoder, BatchDecoder};
use super::hardware::{
    CoderPort, DecoderPort, HardwareCoder, HardwareDecoder, coder_setup, decoder_setup,
};
use super::{Coder, Decoder, Engine, Settings};
use crate::Result;
use crate::board::{Board, Streams, Values};
use crate::job::End;
use crate::line::LineKind;

fn mode(packing: Packing) -> &'static str {
    match packing {
        Packing::Bits => "bits",
        Packing::Rails => "rails",
    }
}

pub(super) fn errors_since(board: &Board, before: &Values) -> Result<DecoderErrors> {
    let now = board.counters()?;
    let count = |register| now.since(before, register);
    Ok(DecoderErrors {
        code_violations: count(register::code_violations),
        framing: count(register::framing_errors),
        parity: count(register::parity_errors),
        corrected_flags: count(register::corrected_flags),
        missed_flags: count(register::missed_flags),
        sound_crc: count(register::sound_crc_errors),
        sound_parity: count(register::sound_parity_errors),
        slips: count(register::decoder_slips),
    })
}

impl Engine for Board {
    fn name(&self) -> &'static str {
        "board"
    }

    fn coder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Coder>> {
        let setup = coder_setup(settings, line);
        let registers = [
            (register::video_step, setup.video_step),
            (register::sound_step, setup.sound_step),
            (register::lip_sync, setup.lip_sync.into()),
            (register::block_rule, setup.example_rule.into()),
        ];
        let port: Box<dyn CoderPort> = match self.has_ethernet() {
            true => Box::new(BatchCoder::new(self, setup, &registers)?),
            false => Box::new(BoardCoder {
                streams: Streams::of_coder(self, mode(setup.packing), &registers)?,
                video: Vec::new(),
            }),
        };
        Ok(Box::new(HardwareCoder::new(port, setup)))
    }

    fn decoder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Decoder>> {
        let setup = decoder_setup(settings, line);
        let registers = [(register::on_loss, setup.black_on_loss.into())];
        let port: Box<dyn DecoderPort> = match self.has_ethernet() {
            true => Box::new(BatchDecoder::new(self, setup.packing, &registers)?),
            false => Box::new(BoardDecoder {
                streams: Streams::of_decoder(self, mode(setup.packing), &registers)?,
                counted_before: self.counters()?,
            }),
        };
        Ok(Box::new(HardwareDecoder::new(port, setup)))
    }
}

struct BoardCoder {
    streams: Streams,
    /// Samples that do not yet fill a group.
    video: Vec<u16>,
}

impl CoderPort for BoardCoder {
    fn run(&mut self, video: &[u16], sound: &[SoundSample], line: &mut Vec<u8>) -> Result<()> {
        self.video.extend(video);
        let (groups, rest) = self.video.as_chunks::<8>();
        let packed = &mut self.streams.inputs[0].bytes;
        for group in groups {
            let low_bit = |bits: u8, &sample: &u16| bits << 1 | sample as u8 & 1;
            packed.push(group.iter().rev().fold(0, low_bit));
            packed.extend(group.map(|sample| (sample >> 1) as u8));
        }
        self.video = rest.to_vec();
        let levels = sound.as_flattened().iter();
        let bytes = levels.flat_map(|level| level.to_le_bytes());
        self.streams.inputs[1].bytes.extend(bytes);
        self.streams.run()?;
        line.append(&mut self.streams.outputs[0].bytes);
        Ok(())
    }
}

impl End for BoardCoder {}

struct BoardDecoder {
    streams: Streams,
    counted_before: Values,
}

/// Takes the whole groups of `N` bytes out of `bytes`.
fn take_groups<const N: usize>(bytes: &mut Vec<u8>) -> Vec<[u8; N]> {
    let groups = bytes.as_chunks().0.to_vec();
    bytes.drain(..N * groups.len());
    groups
}

impl DecoderPort for BoardDecoder {
    fn run(&mut self, line: &[u8], out: &mut DecoderOutput) -> Result<()> {
        self.streams.inputs[0].bytes.extend(line);
        self.streams.run()?;
        for group in take_groups::<5>(&mut self.streams.outputs[0].bytes) {
            out.video.extend(
                (0..4).map(|n| u16::from(group[4] >> (2 * n) & 3) << 8 | u16::from(group[n])),
            );
        }
        for record in take_groups::<10>(&mut self.streams.outputs[1].bytes) {
            let word = |n: usize| u16::from_le_bytes([record[2 * n], record[2 * n + 1]]);
            out.sound.push(SoundRecord {
                samples: [0, 1, 2, 3].map(|n| word(n).cast_signed()),
                flags: word(4),
            });
        }
        Ok(())
    }

    fn errors(&mut self) -> Result<DecoderErrors> {
        errors_since(&self.streams.board, &self.counted_before)
    }

    fn last_slot(&self) -> Result<u16> {
        Ok(self.streams.board.read(register::last_slot)? as u16)
    }
}

impl End for BoardDecoder {}
