//! The engine that runs the codec on a board with Ethernet, as a batch of words.

use videotrunk_network::Direction;
use videotrunk_network::words::{self, Contents, Interleaver};
use videotrunk_registers::datagram::mode;
use videotrunk_registers::{Register, register};
use videotrunk_sim::ds3_video::{CoderSetup, DecoderErrors, DecoderOutput, Packing, SoundRecord};
use videotrunk_types::ds3_video::SoundSample;

use super::board::errors_since;
use super::hardware::{CoderPort, DecoderPort};
use crate::board::{Board, Stream, Values};
use crate::job::End;
use crate::{Error, Result};

/// Gives an end its settings, and takes it off the line.
fn start(
    board: &Board,
    direction: Direction,
    packing: Packing,
    settings: &[(Register, u32)],
) -> Result<Stream> {
    if board.is_stand_in() {
        return Err(Error::Engine(
            "this board is a stand-in, which only streams live: use `--engine model` in place of \
             `--port`, or serve the board without `--engine model`"
                .into(),
        ));
    }
    board.borrow(settings)?;
    let mode = match packing {
        Packing::Bits => mode::BATCH_BITS,
        Packing::Rails => mode::BATCH_RAILS,
    };
    Stream::open(board, direction, mode)
}

pub struct BatchCoder {
    stream: Stream,
    interleaver: Interleaver,
}

impl BatchCoder {
    pub fn new(board: &Board, setup: CoderSetup, settings: &[(Register, u32)]) -> Result<Self> {
        Ok(Self {
            stream: start(board, Direction::Send, setup.packing, settings)?,
            interleaver: Interleaver::new(setup.video_step, setup.sound_step),
        })
    }
}

impl CoderPort for BatchCoder {
    fn run(&mut self, video: &[u16], sound: &[SoundSample], line: &mut Vec<u8>) -> Result<()> {
        let mut output = Contents::default();
        self.stream
            .run_batch(&self.interleaver.push(video, sound), &mut output)?;
        line.append(&mut output.line);
        Ok(())
    }
}

impl End for BatchCoder {}

pub struct BatchDecoder {
    stream: Stream,
    /// Bytes that do not yet fill a word.
    line: Vec<u8>,
    output: Contents,
    counted_before: Values,
}

impl BatchDecoder {
    pub fn new(board: &Board, packing: Packing, settings: &[(Register, u32)]) -> Result<Self> {
        Ok(Self {
            stream: start(board, Direction::Receive, packing, settings)?,
            line: Vec::new(),
            output: Contents::default(),
            counted_before: board.counters()?,
        })
    }
}

impl DecoderPort for BatchDecoder {
    fn run(&mut self, line: &[u8], out: &mut DecoderOutput) -> Result<()> {
        self.line.extend(line);
        self.stream
            .run_batch(&words::of_line(&mut self.line), &mut self.output)?;
        out.video.append(&mut self.output.video);
        let sets = self.output.sound.drain(..);
        out.sound
            .extend(sets.map(|(samples, flags)| SoundRecord { samples, flags }));
        Ok(())
    }

    fn errors(&mut self) -> Result<DecoderErrors> {
        errors_since(&self.stream.board, &self.counted_before)
    }

    fn last_slot(&self) -> Result<u16> {
        Ok(self.stream.board.read(register::last_slot)? as u16)
    }
}

impl End for BatchDecoder {}
