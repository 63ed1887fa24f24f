//! Keeps one end's input rings full and its output rings empty.

use std::time::{Duration, Instant};

use videotrunk_registers::protocol::RING_MARGIN;
use videotrunk_registers::{Register, register};

use super::link::{Batch, Link, Values};
use super::{Board, lock};
use crate::Result;

/// Short, so that a damaged byte costs little; long enough that headers cost 2 %.
const CHUNK_BYTES: usize = 512;
/// The reads of one batch must fit the board's inbox.
const MOST_READ_BYTES: usize = 64 * CHUNK_BYTES;
const STALL_PATIENCE: Duration = Duration::from_secs(10);

/// A ring, and how far the host knows the board to be.
pub(super) struct Ring {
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
    pub fn new(channel: u8, size: u16, head_register: Register, tail_register: Register) -> Self {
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
pub(super) struct Streams {
    pub board: Board,
    mode_register: Register,
    mode: u32,
    pub inputs: Vec<Ring>,
    pub outputs: Vec<Ring>,
}

impl Streams {
    /// Resets the end, gives it its settings, and lets it go.
    pub fn start(
        board: Board,
        (mode_register, mode): (Register, &str),
        settings: &[(Register, u32)],
        inputs: Vec<Ring>,
        outputs: Vec<Ring>,
    ) -> Result<Self> {
        let mode = mode_register.code(mode) as u32;
        {
            let mut link = lock(&board.shared.link);
            link.write(mode_register, mode_register.code("hold") as u32)?;
            outputs
                .iter()
                .try_for_each(|ring| link.write(ring.tail_register, 0))?;
            settings
                .iter()
                .try_for_each(|&(register, value)| link.write(register, value))?;
            link.write(mode_register, mode)?;
        }
        Ok(Self {
            board,
            mode_register,
            mode,
            inputs,
            outputs,
        })
    }

    /// Moves bytes until the end has paused for want of input, and its output has all come.
    pub fn run(&mut self) -> Result<()> {
        let shared = self.board.shared.clone();
        let mut moved = Instant::now();
        loop {
            let before = self.progress();
            let mut link = lock(&shared.link);
            let current = self.round(&mut link)?;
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
        self.inputs
            .iter()
            .chain(&self.outputs)
            .map(|ring| (ring.head, ring.tail))
            .collect()
    }

    /// One batch. Says whether it brought news of the rings.
    fn round(&mut self, link: &mut Link) -> Result<bool> {
        let mut batch = Batch::default();
        for ring in &self.inputs {
            let room = usize::from(ring.size - ring.level()).min(ring.bytes.len());
            for (n, chunk) in ring.bytes[..room].chunks(CHUNK_BYTES).enumerate() {
                batch.put(
                    ring.channel,
                    ring.head.wrapping_add((n * CHUNK_BYTES) as u16),
                    chunk,
                );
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
            reads.push(
                (0..waiting)
                    .step_by(CHUNK_BYTES)
                    .map(get)
                    .collect::<Vec<_>>(),
            );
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
        if consistent
            && self
                .inputs
                .iter()
                .chain(&self.outputs)
                .all(|ring| ring.level() <= ring.size)
        {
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
        let _ = lock(&self.board.shared.link)
            .write(self.mode_register, self.mode_register.code("hold") as u32);
    }
}
