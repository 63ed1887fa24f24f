//! A stream to or from a board. A thread of its own keeps it going, whatever its user is waiting for.

use std::sync::{Arc, Mutex, Weak};
use std::thread::{self, JoinHandle, sleep};
use std::time::{Duration, Instant};

use videotrunk_network::words::Contents;
use videotrunk_network::{Answer, Direction, Failure, Window};
use videotrunk_registers::datagram::command;

use super::socket::Socket;
use crate::board::{Access, Board, lock};
use crate::{Error, Result};

const NAP: Duration = Duration::from_millis(1);
/// A lease that could not be given up lapses by itself.
const CLOSING_TRIES: usize = 10;
const CLOSING_PATIENCE: Duration = Duration::from_millis(30);
/// The naps for which a batch may stand still.
const MOST_IDLE_NAPS: u32 = 20_000;

struct State {
    window: Window,
    failure: Option<Failure>,
    is_closed: bool,
}

struct Shared {
    socket: Socket,
    state: Mutex<State>,
}

impl Shared {
    fn serve(&self) {
        let started = Instant::now();
        let mut datagram: Option<Vec<u8>> = None;
        loop {
            let mut state = lock(&self.state);
            if state.is_closed {
                return self.close(&mut state);
            }
            let taken = datagram.map_or(Ok(()), |bytes| state.window.take(&bytes));
            match taken.and_then(|()| state.window.poll(started.elapsed())) {
                Ok(due) => {
                    drop(state);
                    due.iter().for_each(|bytes| drop(self.socket.send(bytes)));
                }
                Err(failure) => return state.failure = Some(failure),
            }
            datagram = self.socket.receive().ok().flatten();
        }
    }

    fn close(&self, state: &mut State) {
        let is_done = |bytes: Vec<u8>| {
            Answer::parse(&bytes)
                .is_some_and(|(answer, _)| answer.envelope.command == command::CLOSE)
        };
        for _ in 0..CLOSING_TRIES {
            let sent = Instant::now();
            let _ = self.socket.send(&state.window.close());
            while sent.elapsed() < CLOSING_PATIENCE {
                if self.socket.receive().ok().flatten().is_some_and(is_done) {
                    return;
                }
            }
        }
    }
}

/// Ends a stream from a signal handler.
pub(in crate::board) struct Closer(Weak<Shared>);

impl Closer {
    pub fn is_spent(&self) -> bool {
        self.0.strong_count() == 0
    }

    /// Gives up the lease. The stream stays locked, as the process is about to end.
    pub fn close(&self) {
        if let Some(shared) = self.0.upgrade() {
            let mut state = lock(&shared.state);
            shared.close(&mut state);
            std::mem::forget(state);
        }
    }
}

/// It holds a direction's lease until it is dropped.
pub(crate) struct Stream {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
    pub board: Board,
}

impl Stream {
    pub fn open(board: &Board, direction: Direction, mode: u8) -> Result<Self> {
        let address = match &*lock(&board.shared.link) {
            Access::Datagrams(control) => control.address(),
            Access::Bytes(_) => {
                return Err(Error::Usage(
                    "this board streams only over Ethernet: give --port udp:HOST".into(),
                ));
            }
        };
        let window = Window::new(direction, mode, fastrand::u16(1..));
        let shared = Arc::new(Shared {
            socket: Socket::connect(address)?,
            state: Mutex::new(State {
                window,
                failure: None,
                is_closed: false,
            }),
        });
        board.enlist_stream(Closer(Arc::downgrade(&shared)));
        let served = shared.clone();
        let stream = Self {
            shared,
            thread: Some(thread::spawn(move || served.serve())),
            board: board.clone(),
        };
        while !stream.with(|window| window.is_open())? {
            sleep(NAP);
        }
        Ok(stream)
    }

    /// Works on the stream, unless it has failed.
    pub fn with<T>(&self, work: impl FnOnce(&mut Window) -> T) -> Result<T> {
        let mut state = lock(&self.shared.state);
        match state.failure {
            Some(failure) => Err(self.error(&failure)),
            None => Ok(work(&mut state.window)),
        }
    }

    /// The words that have come. They are still given after a failure.
    pub fn take_output(&self) -> Vec<u32> {
        lock(&self.shared.state).window.take_output()
    }

    fn error(&self, problem: &dyn std::fmt::Display) -> Error {
        Error::Engine(format!(
            "the board at udp:{} {problem}",
            self.shared.socket.address
        ))
    }

    /// Gives a batch `words`, and adds to `output` all that it makes of them.
    pub fn run_batch(&self, words: &[u32], output: &mut Contents) -> Result<()> {
        self.with(|window| window.push(words))?;
        let mut idle_naps = 0;
        while idle_naps < MOST_IDLE_NAPS {
            let (came, is_settled) =
                self.with(|window| (window.take_output(), window.is_settled()))?;
            output.extend(&came);
            if is_settled {
                return Ok(());
            }
            idle_naps = if came.is_empty() { idle_naps + 1 } else { 0 };
            sleep(NAP);
        }
        Err(self.error(&"has stopped taking data: see `videotrunk board status`"))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        lock(&self.shared.state).is_closed = true;
        // If the thread has panicked, that has been reported.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
