//! One stream, from the host's side: its lease, and a window of datagrams each way.
//!
//! An answer that shows a hole makes the host go back to it. Polls find the holes that nothing
//! follows, so there are no other timers.

use std::collections::VecDeque;
use std::time::Duration;

use videotrunk_registers::datagram::{
    MOST_DATA_WORDS, RING_WORDS, SMALL_RING_WORDS, command, mode, status,
};

use crate::{Answer, Direction, Envelope, Request};

/// What may be on its way. It fits a socket's buffer of 64 KiB, and carries three times the line's
/// rate over a round trip of a millisecond.
const WINDOW_WORDS: u32 = 40 * MOST_DATA_WORDS as u32;
/// What one request asks for, or one answer acknowledges.
const BURST_WORDS: u32 = 8 * MOST_DATA_WORDS as u32;
/// The time between polls. It doubles with each that goes unanswered, up to the second.
const POLL: Duration = Duration::from_millis(2);
const SLOWEST_POLL: Duration = Duration::from_millis(50);
/// About three seconds. Polls are counted, not timed, so a host that was asleep is not misled.
const MOST_UNANSWERED: u32 = 64;
/// The output that may wait for the caller: two thirds of a second of video.
const MOST_OUTPUT_WORDS: usize = 3_200_000;

/// Why a stream has ended. Each reads on from "the board".
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    #[error("does not answer: check its power, its cable and this computer's address")]
    Silent,
    #[error("is in use by another program: stop that, or wait a few seconds if it has died")]
    Taken,
    #[error("cannot carry this kind of stream")]
    Unsupported,
    #[error("has ended the stream, as its lease had lapsed or another program took it")]
    Evicted,
    #[error("was reset in the middle of the stream: check its power, and start again")]
    Restarted,
    #[error("gives answers that do not fit the stream: check that no other device has its address")]
    Confused,
}

/// How far one way has been asked to go.
#[derive(Default)]
struct Front {
    offset: u32,
    /// The number of the first request since it last went back. Older ones know only of old holes.
    since: u64,
    /// When a request last asked for an answer.
    asked: Option<Duration>,
}

pub struct Window {
    envelope: Envelope,
    mode: u8,
    /// The board's count of starved frames when the stream opened.
    starved_before: Option<u32>,
    requests: u64,
    unanswered: u32,
    /// The words from the board's head on.
    input: VecDeque<u32>,
    put: Front,
    output: Vec<u32>,
    received: u32,
    get: Front,
    /// The latest of what the board has said.
    board: Answer,
    newest_answered: u64,
}

/// How far `to` is past `from`, in a stream's numbers.
fn lead(to: u32, from: u32) -> i32 {
    to.wrapping_sub(from).cast_signed()
}

impl Window {
    pub fn new(direction: Direction, mode: u8, session: u16) -> Self {
        Self {
            envelope: Envelope {
                direction,
                session,
                ..Envelope::default()
            },
            mode,
            starved_before: None,
            requests: 0,
            unanswered: 0,
            input: VecDeque::new(),
            put: Front::default(),
            output: Vec::new(),
            received: 0,
            get: Front::default(),
            board: Answer::default(),
            newest_answered: 0,
        }
    }

    pub fn is_open(&self) -> bool {
        self.starved_before.is_some()
    }

    pub fn push(&mut self, words: &[u32]) {
        self.input.extend(words);
    }

    /// The words that have come.
    pub fn take_output(&mut self) -> Vec<u32> {
        std::mem::take(&mut self.output)
    }

    /// The words of input that the board does not have yet.
    pub fn backlog(&self) -> usize {
        self.input.len()
    }

    /// The words in its input ring.
    pub fn input_level(&self) -> u32 {
        self.board.input_head.wrapping_sub(self.board.input_tail)
    }

    /// The words in its output ring.
    pub fn output_level(&self) -> u32 {
        self.board.output_head.wrapping_sub(self.received)
    }

    /// Whether output is left in the board because the caller has not taken what came.
    pub fn is_blocked(&self) -> bool {
        self.output.len() >= MOST_OUTPUT_WORDS
    }

    /// Frames of the line that the input did not fill.
    pub fn starved_frames(&self) -> u32 {
        let since = |before| self.board.starved_frames.wrapping_sub(before) << 1 >> 1;
        self.starved_before.map_or(0, since)
    }

    /// Whether a batch has used up all that was pushed, and all its output has come.
    pub fn is_settled(&self) -> bool {
        self.input.is_empty() && self.board.is_settled && self.output_level() == 0
    }

    fn request(&mut self, command: u8, offset: u32, value: u32) -> Request {
        self.requests += 1;
        let tag = self.requests as u16;
        Request {
            envelope: Envelope {
                command,
                tag,
                offset,
                ..self.envelope
            },
            is_quiet: false,
            value,
            acknowledged: self.received,
        }
    }

    /// The datagram that gives up the lease.
    pub fn close(&mut self) -> Vec<u8> {
        self.request(command::CLOSE, 0, 0).datagram(&[])
    }

    /// Gives the datagrams that are due at `now`. Call it after every answer, and every millisecond.
    pub fn poll(&mut self, now: Duration) -> Result<Vec<Vec<u8>>, Failure> {
        let interval = (POLL * (1 << self.unanswered.min(8))).min(SLOWEST_POLL);
        let last = self.put.asked.into_iter().chain(self.get.asked).min();
        let is_due = last.is_none_or(|asked| now >= asked + interval);
        self.unanswered += u32::from(is_due);
        if self.unanswered > MOST_UNANSWERED {
            return Err(Failure::Silent);
        }
        let mut datagrams = Vec::new();
        let (is_batch, sends) = (
            self.mode >= mode::BATCH_BITS,
            self.envelope.direction == Direction::Send,
        );
        if !self.is_open() {
            if is_due {
                self.put.asked = Some(now);
                datagrams.push(
                    self.request(command::OPEN, 0, self.mode.into())
                        .datagram(&[]),
                );
            }
            return Ok(datagrams);
        }
        if is_batch || sends {
            self.send_input(now, is_due, &mut datagrams);
        }
        if is_batch || !sends {
            self.ask_for_output(now, is_due, &mut datagrams);
        }
        Ok(datagrams)
    }

    fn send_input(&mut self, now: Duration, is_due: bool, datagrams: &mut Vec<Vec<u8>>) {
        let ring = match self.envelope.direction {
            Direction::Send => RING_WORDS,
            Direction::Receive => SMALL_RING_WORDS,
        };
        let room = (ring - 1)
            .saturating_sub(self.input_level())
            .min(WINDOW_WORDS) as usize;
        let mut start = self.put.offset.wrapping_sub(self.board.input_head) as usize;
        let mut end = room.min(self.input.len()).max(start);
        if end < self.input.len() {
            end -= (end - start) % MOST_DATA_WORDS;
        }
        let is_worth_it =
            end - start >= BURST_WORDS as usize || (start < end && end == self.input.len());
        if !is_due && !is_worth_it {
            return;
        }
        self.put.asked = Some(now);
        // With nothing to send, an empty one is the poll.
        for count in 1.. {
            let length = (end - start).min(MOST_DATA_WORDS);
            let data: Vec<_> = self.input.range(start..start + length).copied().collect();
            let mut request = self.request(command::PUT, self.put.offset, 0);
            start += length;
            self.put.offset = self.put.offset.wrapping_add(length as u32);
            request.is_quiet = start < end && count % 8 != 0;
            datagrams.push(request.datagram(&data));
            if start == end {
                break;
            }
        }
    }

    fn ask_for_output(&mut self, now: Duration, mut is_due: bool, datagrams: &mut Vec<Vec<u8>>) {
        loop {
            let limit = if self.is_blocked() {
                0
            } else {
                self.output_level().min(WINDOW_WORDS)
            };
            let asked = self.get.offset.wrapping_sub(self.received);
            let count = limit.saturating_sub(asked).min(BURST_WORDS);
            if count < BURST_WORDS && !std::mem::take(&mut is_due) {
                return;
            }
            datagrams.push(
                self.request(command::GET, self.get.offset, count)
                    .datagram(&[]),
            );
            (self.get.offset, self.get.asked) = (self.get.offset.wrapping_add(count), Some(now));
        }
    }

    /// Takes a datagram from the board.
    pub fn take(&mut self, datagram: &[u8]) -> Result<(), Failure> {
        let Some((answer, data)) = Answer::parse(datagram) else {
            return Ok(());
        };
        let Envelope {
            command,
            cookie,
            tag,
            offset,
            ..
        } = answer.envelope;
        if answer.envelope.session != self.envelope.session {
            return Ok(());
        }
        self.unanswered = 0;
        match (answer.status, self.is_open()) {
            (status::COOKIE, false) => (self.envelope.cookie, self.put.asked) = (cookie, None),
            (status::TAKEN, false) => return Err(Failure::Taken),
            (status::INVALID, false) => return Err(Failure::Unsupported),
            (status::DONE, false) => {
                (self.starved_before, self.put.asked) = (Some(answer.starved_frames), None);
                self.board.starved_frames = answer.starved_frames;
            }
            (_, true) if command == command::OPEN => {}
            (status::COOKIE, true) => return Err(Failure::Restarted),
            (status::NOT_OWNER, _) => return Err(Failure::Evicted),
            (status::DONE | status::GAP, true) => {
                let age = (self.requests as u16).wrapping_sub(tag);
                let number = self.requests.saturating_sub(age.into());
                self.learn(answer, number)?;
                if command == command::GET {
                    self.take_data(offset, &data, number)?;
                } else if answer.status == status::GAP && number >= self.put.since {
                    (self.put.offset, self.put.since) = (self.board.input_head, self.requests + 1);
                }
            }
            _ => return Err(Failure::Confused),
        }
        Ok(())
    }

    /// Takes the rings' pointers from an answer, unless a later one has overtaken it.
    fn learn(&mut self, answer: Answer, number: u64) -> Result<(), Failure> {
        let accepted = lead(answer.input_head, self.board.input_head);
        let produced = lead(answer.output_head, self.board.output_head);
        if accepted < 0 || produced < 0 || lead(answer.input_tail, self.board.input_tail) < 0 {
            return Ok(());
        }
        if accepted as usize > self.input.len()
            || answer.input_head.wrapping_sub(answer.input_tail) > RING_WORDS
            || answer.output_head.wrapping_sub(self.received) > RING_WORDS
        {
            return Err(Failure::Confused);
        }
        if accepted > 0 || produced > 0 || number >= self.newest_answered {
            self.input.drain(..accepted as usize);
            (self.board, self.newest_answered) = (answer, number);
        }
        if lead(self.put.offset, self.board.input_head) < 0 {
            self.put.offset = self.board.input_head;
        }
        Ok(())
    }

    fn take_data(&mut self, offset: u32, data: &[u32], number: u64) -> Result<(), Failure> {
        let known = lead(self.received, offset);
        if known < 0 && number >= self.get.since {
            (self.get.offset, self.get.since) = (self.received, self.requests + 1);
        } else if let Some(new) = data.get(known as usize..) {
            if new.len() > self.output_level() as usize {
                return Err(Failure::Confused);
            }
            self.output.extend(new);
            self.received = self.received.wrapping_add(new.len() as u32);
            if lead(self.get.offset, self.received) < 0 {
                self.get.offset = self.received;
            }
        }
        Ok(())
    }
}
