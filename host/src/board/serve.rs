//! The virtual board, behind a pseudo-terminal.

use std::collections::VecDeque;
use std::io::{self, Read, Write};
use std::thread::sleep;
use std::time::Duration;

use serialport::{SerialPort, TTYPort};
use videotrunk_sim::board::VirtualBoard;

use crate::{Error, Result};

/// The serial bytes' worth of time between looks at the port.
const SLICE_BYTES: usize = 128;
const NAP: Duration = Duration::from_millis(2);

/// The gateware's own RTL in the compiled simulator, on a serial port.
pub struct Server {
    master: TTYPort,
    path: String,
    board: VirtualBoard,
    damage: f64,
    random: fastrand::Rng,
}

impl Server {
    /// `damage` is the share of the link's bytes, each way, that are garbled or lost.
    pub fn new(damage: f64, seed: u64) -> Result<Self> {
        let failed =
            |problem: String| Error::Engine(format!("cannot make a pseudo-terminal: {problem}"));
        // The other side is closed again, so that a client can have it to itself.
        let (master, slave) = TTYPort::pair().map_err(|error| failed(error.to_string()))?;
        let path = slave
            .name()
            .ok_or_else(|| failed("it has no name".into()))?;
        Ok(Self {
            master,
            path,
            board: VirtualBoard::default(),
            damage,
            random: fastrand::Rng::with_seed(seed),
        })
    }

    /// What `--port` takes.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Runs until `keep_going` says to stop.
    pub fn run(mut self, keep_going: impl Fn() -> bool) {
        let (mut input, mut is_idle) = (VecDeque::new(), false);
        while keep_going() {
            let mut bytes = [0; 4096];
            if input.len() < SLICE_BYTES {
                let _ = self
                    .master
                    .set_timeout(if is_idle { NAP } else { Duration::ZERO });
                match self.master.read(&mut bytes) {
                    Ok(count) => input.extend(self.damaged(&bytes[..count])),
                    // With no client, the read fails at once.
                    Err(error) if is_idle && error.kind() != io::ErrorKind::TimedOut => sleep(NAP),
                    Err(_) => {}
                }
            }
            if is_idle && input.is_empty() {
                continue;
            }
            let (had_input, mut output) = (!input.is_empty(), Vec::new());
            self.board.run_serial(SLICE_BYTES, &mut input, &mut output);
            is_idle = !had_input && output.is_empty() && self.board.is_paused();
            let output = self.damaged(&output);
            // Like a UART, it does not wait long for a host that is not listening.
            let _ = self.master.set_timeout(50 * NAP);
            let _ = self.master.write_all(&output);
        }
    }

    fn damaged(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut damage = |&byte: &u8| {
            if self.random.f64() >= self.damage {
                Some(byte)
            } else {
                self.random.bool().then(|| byte ^ self.random.u8(1..))
            }
        };
        bytes.iter().filter_map(&mut damage).collect()
    }
}
