//! The engine that runs the codec on a board.

use videotrunk_registers::protocol::{SOUND_RING_BYTES, channel};
use videotrunk_registers::register;
use videotrunk_sim::codec::{DecoderErrors, DecoderOutput, Packing, SoundRecord};

use super::link::Values;
use super::streams::{Ring, Streams};
use super::{Board, lock};
use crate::engine::hardware::{
    CoderPort, DecoderPort, HardwareCoder, HardwareDecoder, coder_setup, decoder_setup,
};
use crate::engine::{Coder, Decoder, Engine, Settings, SlotRecord, SoundSample};
use crate::line::LineKind;
use crate::{Error, Result};

impl Board {
    /// Checks that the board has this end, and takes both off the line.
    fn claim(&self, end: &str, settings: &Settings) -> Result<()> {
        if settings.vcd.is_some() {
            return Err(Error::Usage(
                "a board's signals cannot be traced: --vcd needs --engine rtl".into(),
            ));
        }
        if !self.identity().ends.contains(&end) {
            return Err(Error::Engine(format!(
                "this board's gateware has no {end}: flash a build that has"
            )));
        }
        let hold = register::coder_stream.code("hold") as u32;
        for register in [register::coder_stream, register::decoder_stream] {
            if self.remember(register)? {
                lock(&self.shared.link).write(register, hold)?;
            }
        }
        [register::lip_sync, register::block_rule, register::on_loss]
            .into_iter()
            .try_for_each(|register| self.remember(register).map(drop))
    }
}

fn mode(packing: Packing) -> &'static str {
    match packing {
        Packing::Bits => "bits",
        Packing::Rails => "rails",
    }
}

impl Engine for Board {
    fn name(&self) -> &'static str {
        "board"
    }

    fn coder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Coder>> {
        self.claim("coder", settings)?;
        let (setup, size) = (coder_setup(settings, line), self.identity().ring_bytes);
        let streams = Streams::start(
            self.clone(),
            (register::coder_stream, mode(setup.packing)),
            &[
                (register::video_step, setup.video_step),
                (register::sound_step, setup.sound_step),
                (register::lip_sync, setup.lip_sync.into()),
                (register::block_rule, setup.example_rule.into()),
            ],
            vec![
                Ring::new(
                    channel::VIDEO_IN,
                    size,
                    register::video_in_head,
                    register::video_in_tail,
                ),
                Ring::new(
                    channel::SOUND_IN,
                    SOUND_RING_BYTES,
                    register::sound_in_head,
                    register::sound_in_tail,
                ),
            ],
            vec![Ring::new(
                channel::LINE_OUT,
                size,
                register::line_out_head,
                register::line_out_tail,
            )],
        )?;
        Ok(Box::new(HardwareCoder::new(
            BoardCoder {
                streams,
                video: Vec::new(),
            },
            setup,
        )))
    }

    fn decoder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Decoder>> {
        self.claim("decoder", settings)?;
        let (setup, size) = (decoder_setup(settings, line), self.identity().ring_bytes);
        let streams = Streams::start(
            self.clone(),
            (register::decoder_stream, mode(setup.packing)),
            &[(register::on_loss, setup.black_on_loss.into())],
            vec![Ring::new(
                channel::LINE_IN,
                size,
                register::line_in_head,
                register::line_in_tail,
            )],
            vec![
                Ring::new(
                    channel::VIDEO_OUT,
                    size,
                    register::video_out_head,
                    register::video_out_tail,
                ),
                Ring::new(
                    channel::SOUND_OUT,
                    SOUND_RING_BYTES,
                    register::sound_out_head,
                    register::sound_out_tail,
                ),
            ],
        )?;
        let counted_before = self.counters()?;
        Ok(Box::new(HardwareDecoder::new(
            BoardDecoder {
                streams,
                counted_before,
            },
            setup,
        )))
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
            packed.push(
                group
                    .iter()
                    .rev()
                    .fold(0, |low_bits, &sample| low_bits << 1 | sample as u8 & 1),
            );
            packed.extend(group.map(|sample| (sample >> 1) as u8));
        }
        self.video = rest.to_vec();
        self.streams.inputs[1].bytes.extend(
            sound
                .as_flattened()
                .iter()
                .flat_map(|sample| sample.to_le_bytes()),
        );
        self.streams.run()?;
        line.append(&mut self.streams.outputs[0].bytes);
        Ok(())
    }

    fn lock_changes(&mut self) -> Vec<(u64, bool)> {
        Vec::new()
    }

    fn finish(self) -> Result<Vec<SlotRecord>> {
        Ok(Vec::new())
    }
}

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
        let now = self.streams.board.counters()?;
        let count = |register| {
            u64::from(
                now.of(register)
                    .wrapping_sub(self.counted_before.of(register)),
            )
        };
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

    fn finish(self) -> Result<u16> {
        Ok(lock(&self.streams.board.shared.link).read_one(register::last_slot)? as u16)
    }
}
