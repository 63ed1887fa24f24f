//! Requests and their answers, over a transport that may lose or damage bytes.
//!
//! Every request can be repeated, so the only recovery is to look at what the board has, and ask
//! again.

use std::time::{Duration, Instant};

use videotrunk_registers::Register;
use videotrunk_registers::protocol::{GET, channel};

use super::frame::{FrameReader, Header};
use super::transport::Transport;
use crate::{Error, Result};

/// The wait for a good frame. It doubles each time that it passes with none.
const FIRST_PATIENCE: Duration = Duration::from_millis(250);
const LAST_PATIENCE: Duration = Duration::from_secs(4);
/// Tries at a request whose answer never comes, though others do.
const MOST_TRIES: usize = 50;
/// A frame's flags, header and CRC.
const OVERHEAD_BYTES: usize = 12;

/// Requests that go out together.
#[derive(Default)]
pub(super) struct Batch<'a> {
    puts: Vec<(u8, u16, &'a [u8])>,
    writes: Vec<(Register, u32)>,
    gets: Vec<(u8, u16, u16)>,
}

impl<'a> Batch<'a> {
    pub fn put(&mut self, channel: u8, offset: u16, data: &'a [u8]) {
        self.puts.push((channel, offset, data));
    }

    pub fn write(&mut self, register: Register, value: u32) {
        self.writes.push((register, value));
    }

    /// Gives the place of its answer.
    pub fn get(&mut self, channel: u8, offset: u16, length: u16) -> usize {
        self.gets.push((channel, offset, length));
        self.gets.len() - 1
    }

    pub fn read(&mut self, first: Register, last: Register) -> usize {
        let count = u16::from(last.address - first.address + 1);
        self.get(channel::REGISTERS, 4 * u16::from(first.address), 4 * count)
    }
}

/// The values of a run of registers.
#[derive(Clone, Debug)]
pub struct Values {
    first: u8,
    bytes: Vec<u8>,
}

impl Values {
    pub fn new(first: Register, bytes: Vec<u8>) -> Self {
        Self {
            first: first.address,
            bytes,
        }
    }

    pub fn of(&self, register: Register) -> u32 {
        u32::from_le_bytes(self.bytes.as_chunks().0[usize::from(register.address - self.first)])
    }

    /// How far a counter has moved. It may have wrapped.
    pub fn since(&self, before: &Self, counter: Register) -> u64 {
        self.of(counter).wrapping_sub(before.of(counter)).into()
    }
}

pub(super) struct Link {
    port: String,
    transport: Box<dyn Transport>,
    reader: FrameReader,
    tag: u8,
    patience: Duration,
    /// Once the board has gone, later calls fail at once.
    failure: Option<String>,
}

impl Link {
    pub fn new(port: &str, transport: Box<dyn Transport>) -> Self {
        Self {
            port: port.into(),
            transport,
            reader: FrameReader::default(),
            // Another program's answers may still be on their way.
            tag: std::process::id() as u8,
            patience: FIRST_PATIENCE,
            failure: None,
        }
    }

    pub fn fail(&mut self, problem: &str) -> Error {
        let message = self
            .failure
            .get_or_insert_with(|| format!("the board at {} {problem}", self.port));
        Error::Engine(message.clone())
    }

    fn lost(&mut self, error: std::io::Error) -> Error {
        self.fail(&format!(
            "was lost ({error}): check the cable, and start again"
        ))
    }

    /// Sends a batch, and gives the answer to each of its reads, or `None` where that was lost.
    ///
    /// The reads go last, as the board takes nothing in while it answers.
    pub fn exchange(&mut self, batch: &Batch) -> Result<Vec<Option<Vec<u8>>>> {
        if self.failure.is_some() {
            return Err(self.fail(""));
        }
        self.tag = self.tag.wrapping_add(1);
        let header = |command, offset, length| Header {
            command,
            tag: self.tag,
            offset,
            length,
        };
        let mut wire = Vec::new();
        for &(register, value) in &batch.writes {
            header(channel::REGISTERS, 4 * u16::from(register.address), 4)
                .write(&value.to_le_bytes(), &mut wire);
        }
        for &(channel, offset, data) in &batch.puts {
            header(channel, offset, data.len() as u16).write(data, &mut wire);
        }
        let get = |&(channel, offset, length): &(u8, _, _)| header(GET | channel, offset, length);
        let asked: Vec<_> = batch.gets.iter().map(get).collect();
        asked.iter().for_each(|header| header.write(&[], &mut wire));
        self.transport
            .send(&wire)
            .map_err(|error| self.lost(error))?;

        let mut answers = vec![None; asked.len()];
        let (mut next, mut heard, mut since) = (0, false, Instant::now());
        while next < asked.len() && since.elapsed() < self.patience {
            let expected = asked[next..]
                .iter()
                .map(|get| usize::from(get.length) + OVERHEAD_BYTES)
                .sum();
            for byte in self
                .transport
                .receive(expected)
                .map_err(|error| self.lost(error))?
            {
                let Some((header, payload)) = self.reader.push(byte) else {
                    continue;
                };
                if let Some(skipped) = asked[next..].iter().position(|&get| get == header) {
                    answers[next + skipped] = Some(payload);
                    (next, heard, since) = (next + skipped + 1, true, Instant::now());
                }
            }
        }
        if heard {
            self.patience = FIRST_PATIENCE;
        } else if self.patience < LAST_PATIENCE {
            self.patience *= 2;
        } else {
            return Err(self.fail(
                "does not answer: check that it is powered, and loaded with `videotrunk board flash`",
            ));
        }
        Ok(answers)
    }

    /// Reads a run of registers.
    pub fn read(&mut self, first: Register, last: Register) -> Result<Values> {
        for _ in 0..MOST_TRIES {
            let mut batch = Batch::default();
            batch.read(first, last);
            if let Some(bytes) = self.exchange(&batch)?.pop().flatten() {
                return Ok(Values::new(first, bytes));
            }
        }
        Err(self.fail("gives only damaged answers: check the cable"))
    }

    pub fn read_one(&mut self, register: Register) -> Result<u32> {
        Ok(self.read(register, register)?.of(register))
    }

    /// Writes a register, until it reads back.
    pub fn write(&mut self, register: Register, value: u32) -> Result<()> {
        for _ in 0..MOST_TRIES {
            let mut batch = Batch::default();
            batch.write(register, value);
            batch.read(register, register);
            if self
                .exchange(&batch)?
                .pop()
                .flatten()
                .is_some_and(|bytes| bytes == value.to_le_bytes())
            {
                return Ok(());
            }
        }
        Err(self.fail(&format!(
            "does not take a new {}: check the cable",
            register.name
        )))
    }
}
