//! The registers of a board with Ethernet.

use std::net::{Ipv4Addr, SocketAddr};
use std::time::{Duration, Instant};

use videotrunk_network::{Answer, Envelope, Failure, Request};
use videotrunk_registers::Register;
use videotrunk_registers::datagram::{command, status};
use videotrunk_registers::network::register::address;

use super::socket::{Socket, resolve};
use crate::board::link::Values;
use crate::{Error, Result};

/// The waits for an answer: short at first, as a loss is likelier than a slow board. Three seconds in all.
const PATIENCE: [Duration; 2] = [Duration::from_millis(20), Duration::from_millis(250)];
const TRIES: [usize; 2] = [10, 12];

pub(in crate::board) struct Control {
    port: String,
    socket: Socket,
    cookie: u32,
    session: u16,
    /// Writes have tags of their own, by which the board knows a stale one.
    tags: [u16; 2],
    /// Once the board has gone, later calls fail at once.
    failure: Option<String>,
}

impl Control {
    pub fn open(port: &str) -> Result<Self> {
        Ok(Self {
            port: port.into(),
            socket: Socket::connect(resolve(port)?)?,
            cookie: 0,
            session: fastrand::u16(1..),
            tags: [0; 2],
            failure: None,
        })
    }

    pub fn address(&self) -> SocketAddr {
        self.socket.address
    }

    fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::Engine(format!("the board at {} {problem}", self.port))
    }

    /// Sends a request until it is answered, and gives the answer's status and data.
    fn ask(&mut self, command: u8, register: Register, value: u32) -> Result<(u8, Vec<u32>)> {
        let tag = &mut self.tags[usize::from(command == command::WRITE)];
        *tag = tag.wrapping_add(1);
        let mut envelope = Envelope {
            command,
            session: self.session,
            tag: *tag,
            offset: register.address.into(),
            ..Envelope::default()
        };
        let mut cause = None;
        let waits = [0, 1].map(|at| std::iter::repeat_n(PATIENCE[at], TRIES[at]));
        for patience in waits
            .into_iter()
            .flatten()
            .take_while(|_| self.failure.is_none())
        {
            envelope.cookie = self.cookie;
            let request = Request {
                envelope,
                value,
                ..Request::default()
            };
            cause = self.socket.send(&request.datagram(&[])).err().or(cause);
            let sent = Instant::now();
            while sent.elapsed() < patience && envelope.cookie == self.cookie {
                let datagram = self.socket.receive().unwrap_or_else(|error| {
                    cause = Some(error);
                    None
                });
                let Some((answer, data)) = datagram.as_deref().and_then(Answer::parse) else {
                    continue;
                };
                let cookie = answer.envelope.cookie;
                if answer.envelope != (Envelope { cookie, ..envelope }) {
                    continue;
                } else if answer.status != status::COOKIE {
                    return Ok((answer.status, data));
                }
                self.cookie = cookie;
            }
        }
        let cause = cause.map_or(String::new(), |error| format!(" ({error})"));
        let failure = self
            .failure
            .get_or_insert(format!("{}{cause}", Failure::Silent))
            .clone();
        Err(self.error(failure))
    }

    pub fn read(&mut self, first: Register, last: Register) -> Result<Values> {
        let count = u32::from(last.address - first.address + 1);
        match self.ask(command::READ, first, count)? {
            (status::DONE, words) if words.len() == count as usize => Ok(Values::new(
                first,
                words.into_iter().flat_map(u32::to_le_bytes).collect(),
            )),
            _ => {
                Err(self.error("does not give its registers: check that it is a videotrunk board"))
            }
        }
    }

    /// Says whether the leases let it write.
    pub fn write(&mut self, register: Register, value: u32) -> Result<bool> {
        let mut answer = self.ask(command::WRITE, register, value);
        if answer.is_err() && register == address && !self.address().ip().is_loopback() {
            // The board answers from its new address.
            let moved = SocketAddr::new(Ipv4Addr::from_bits(value).into(), self.address().port());
            *self = Self::open(&format!("udp:{moved}"))?;
            answer = self.ask(command::WRITE, register, value);
        }
        match answer?.0 {
            status::DONE => Ok(true),
            status::TAKEN => Ok(false),
            _ => Err(self.error(format_args!(
                "cannot take that {}. The stand-in has only its codec and a looped line: \
                 `board serve` without `--engine model` has it all",
                register.name.replace('_', "-")
            ))),
        }
    }
}
