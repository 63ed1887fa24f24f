//! Keeps one end's input rings full and its output rings empty.

use std::time::{Duration, Instant};

use videotrunk_registers::protocol::channel::{
    LINE_IN, LINE_OUT, SOUND_IN, SOUND_OUT, VIDEO_IN, VIDEO_OUT,
};
use videotrunk_registers::protocol::{RING_MARGIN, SOUND_RING_BYTES};
use videotrunk_registers::{Register, register};

use super::link::{Batch, Link, Values};
use super::{Access, Board, lock};
use crate::{Error, Result};

/// Short, so that a damaged byte costs little; long enough that headers cost 2 %.
const CHUNK_BYTES: usize = 512;
/// The reads of one batch must fit the board's inbox.
const MOST_READ_BYTES: usize = 64 * CHUNK_BYTES;
const STALL_PATIENCE: Duration = Duration::from_secs(10);

/// A ring, and how far the host knows the board to be.
pub struct Ring {
    channel: u8,
    size: u16,
    head_register: Register,
    tail_register: Register,
    head: u16,
    tail: u16,
    /// Of an input, the bytes from `head` on. Of an output, those that the caller has not taken.
    pub bytes: Vec<u8>,
}

impl Ring {
    fn new(channel: u8, size: u16, [head_register, tail_register]: [Register; 2]) -> Self {
        Self {
            channel,
            size,
            head_register,
            tail_register,
            head: 0,
            tail: 0,
            bytes: Vec::new(),
        }
    }

    fn level(&self) -> u16 {
        self.head.wrapping_sub(self.tail)
    }
}

/// One end of a board, while it streams. It is left on hold when this is dropped.
pub struct Streams {
    pub board: Board,
    mode_register: Register,
    mode: u32,
    is_held: bool,
    pub inputs: Vec<Ring>,
    pub outputs: Vec<Ring>,
}

impl Streams {
    /// Starts the coder. Video and sound go in, and the line comes out.
    pub fn of_coder(board: &Board, mode: &str, settings: &[(Register, u32)]) -> Result<Self> {
        use register::*;
        claim(board, "coder")?;
        let size = board.identity().ring_bytes;
        let video = Ring::new(VIDEO_IN, size, [video_in_head, video_in_tail]);
        let sound = Ring::new(SOUND_IN, SOUND_RING_BYTES, [sound_in_head, sound_in_tail]);
        let line = Ring::new(LINE_OUT, size, [line_out_head, line_out_tail]);
        let streams = Self {
            board: board.clone(),
            mode_register: coder_stream,
            mode: coder_stream.code(mode) as u32,
            is_held: true,
            inputs: vec![video, sound],
            outputs: vec![line],
        };
        streams.start(settings)
    }

    /// Starts the decoder. The line goes in, and video and sound come out.
    pub fn of_decoder(board: &Board, mode: &str, settings: &[(Register, u32)]) -> Result<Self> {
        use register::*;
        claim(board, "decoder")?;
        let size = board.identity().ring_bytes;
        let line = Ring::new(LINE_IN, size, [line_in_head, line_in_tail]);
        let video = Ring::new(VIDEO_OUT, size, [video_out_head, video_out_tail]);
        let pointers = [sound_out_head, sound_out_tail];
        let streams = Self {
            board: board.clone(),
            mode_register: decoder_stream,
            mode: decoder_stream.code(mode) as u32,
            is_held: true,
            inputs: vec![line],
            outputs: vec![video, Ring::new(SOUND_OUT, SOUND_RING_BYTES, pointers)],
        };
        streams.start(settings)
    }

    /// Resets the end, and gives it its settings.
    fn start(self, settings: &[(Register, u32)]) -> Result<Self> {
        hold(&self.board, self.mode_register)?;
        for ring in &self.outputs {
            self.board.write(ring.tail_register, 0)?;
        }
        for &(register, value) in settings {
            self.board.write(register, value)?;
        }
        Ok(self)
    }

    /// Moves bytes until the end has paused for want of input, and its output has all come.
    pub fn run(&mut self) -> Result<()> {
        // Between being let go and its first input an end's clock runs, which slows a virtual board.
        if self.is_held {
            if self.inputs.iter().all(|ring| ring.bytes.is_empty()) {
                return Ok(());
            }
            self.board.write(self.mode_register, self.mode)?;
            self.is_held = false;
        }
        let shared = self.board.shared.clone();
        let mut moved = Instant::now();
        loop {
            let before = self.progress();
            // A signal handler holds this while it waits, and so gets its turn at the link.
            drop(lock(&shared.borrowed));
            let Access::Bytes(link) = &mut *lock(&shared.link) else {
                return Err(Error::Engine(
                    "a board with Ethernet has no rings of bytes".into(),
                ));
            };
            let current = self.round(link)?;
            let starved = self
                .inputs
                .iter()
                .any(|ring| ring.bytes.is_empty() && ring.level() < RING_MARGIN);
            if current && starved && self.outputs.iter().all(|ring| ring.level() == 0) {
                return Ok(());
            }
            if self.progress() != before {
                moved = Instant::now();
            } else if moved.elapsed() > STALL_PATIENCE {
                return Err(link
                    .fail("has stopped taking data: load it again with `videotrunk board flash`"));
            }
        }
    }

    fn progress(&self) -> Vec<(u16, u16)> {
        self.rings().map(|ring| (ring.head, ring.tail)).collect()
    }

    fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// One batch. Says whether it brought news of the rings.
    fn round(&mut self, link: &mut Link) -> Result<bool> {
        let mut batch = Batch::default();
        for ring in &self.inputs {
            let room = usize::from(ring.size - ring.level()).min(ring.bytes.len());
            for (n, chunk) in ring.bytes[..room].chunks(CHUNK_BYTES).enumerate() {
                let offset = ring.head.wrapping_add((n * CHUNK_BYTES) as u16);
                batch.put(ring.channel, offset, chunk);
            }
        }
        let mut reads = Vec::new();
        for ring in &self.outputs {
            batch.write(ring.tail_register, ring.tail.into());
            let waiting = usize::from(ring.level()).min(MOST_READ_BYTES);
            let get = |start: usize| {
                let length = CHUNK_BYTES.min(waiting - start) as u16;
                batch.get(ring.channel, ring.tail.wrapping_add(start as u16), length)
            };
            let starts = (0..waiting).step_by(CHUNK_BYTES);
            reads.push(starts.map(get).collect::<Vec<_>>());
        }
        let first = register::video_in_head;
        let pointers = batch.read(first, register::sound_out_head);
        let mode = batch.read(self.mode_register, self.mode_register);
        let mut answers = link.exchange(&batch)?;

        // A board that restarted would answer too, so nothing counts without its mode.
        let (Some(pointers), Some(mode)) = (answers[pointers].take(), answers[mode].take()) else {
            return Ok(false);
        };
        let pointers = Values::new(first, pointers);
        let mut consistent = mode == self.mode.to_le_bytes();
        for ring in &mut self.inputs {
            let head = pointers.of(ring.head_register) as u16;
            let accepted = usize::from(head.wrapping_sub(ring.head));
            consistent &= accepted <= ring.bytes.len();
            ring.bytes.drain(..accepted.min(ring.bytes.len()));
            (ring.head, ring.tail) = (head, pointers.of(ring.tail_register) as u16);
        }
        for (ring, reads) in self.outputs.iter_mut().zip(reads) {
            for chunk in reads.into_iter().map_while(|read| answers[read].take()) {
                ring.tail = ring.tail.wrapping_add(chunk.len() as u16);
                ring.bytes.extend(chunk);
            }
            ring.head = pointers.of(ring.head_register) as u16;
        }
        if consistent && self.rings().all(|ring| ring.level() <= ring.size) {
            Ok(true)
        } else {
            Err(link
                .fail("was reset in the middle of the stream: check its power, and start again"))
        }
    }
}

impl Drop for Streams {
    fn drop(&mut self) {
        // If the board has gone, that has been reported.
        let _ = hold(&self.board, self.mode_register);
    }
}

/// Stops an end, and keeps it in reset.
fn hold(board: &Board, mode_register: Register) -> Result<()> {
    board.write(mode_register, mode_register.code("hold") as u32)
}

/// Checks that the board has this end, and takes both off the line.
fn claim(board: &Board, end: &str) -> Result<()> {
    if !board.identity().ends.contains(&end) {
        return Err(Error::Engine(format!(
            "this board's gateware has no {end}: flash a build that has"
        )));
    }
    board.enlist();
    for register in [register::coder_stream, register::decoder_stream] {
        if board.remember(register)? {
            hold(board, register)?;
        }
    }
    [register::lip_sync, register::block_rule, register::on_loss]
        .into_iter()
        .try_for_each(|register| board.remember(register).map(drop))
}
