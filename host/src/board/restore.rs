//! Puts a board back on its line after a program that did not end by itself.

use std::sync::{Arc, Mutex, Weak};

use videotrunk_registers::register;

use super::{Board, Closer, Shared, lock};
use crate::Result;

/// While `bert` runs, `video_step` holds this and the payload that it replaced. No stream has a
/// step so large, and the register is idle on the line.
const BERT_MARK: u32 = 0xBE47_0000;

/// The boards of which a job in this process has borrowed a register.
static LENDERS: Mutex<Vec<Weak<Shared>>> = Mutex::new(Vec::new());

/// Gives back every borrowed register. For a signal handler that then ends the process: the boards
/// stay locked, so that no job takes one off its line again.
pub(crate) fn restore_all() {
    let boards = lock(&LENDERS).clone();
    for shared in boards.iter().filter_map(Weak::upgrade) {
        lock(&shared.streams).iter().for_each(Closer::close);
        let borrowed = lock(&shared.borrowed);
        let mut link = lock(&shared.link);
        for &(register, value) in borrowed.iter().rev() {
            // A board that has gone cannot be helped.
            let _ = link.write(register, value);
        }
        std::mem::forget((borrowed, link));
    }
}

impl Board {
    /// Lets [`restore_all`] find this board.
    pub(super) fn enlist(&self) {
        let (mut boards, this) = (lock(&LENDERS), Arc::downgrade(&self.shared));
        boards.retain(|board| board.strong_count() > 0 && !board.ptr_eq(&this));
        boards.push(this);
    }

    /// Lets it end a stream too, whose lease would keep the registers from being put back.
    pub(super) fn enlist_stream(&self, stream: Closer) {
        self.enlist();
        let mut streams = lock(&self.shared.streams);
        streams.retain(|stream| !stream.is_spent());
        streams.push(stream);
    }

    /// Changes the payload until the board is closed, and leaves a note of the old one on the board.
    pub(super) fn borrow_payload(&self, pattern: u32) -> Result<()> {
        self.enlist();
        self.remember(register::video_step)?;
        if self.remember(register::payload)? {
            self.write(
                register::video_step,
                BERT_MARK | self.read(register::payload)?,
            )?;
        }
        self.write(register::payload, pattern)
    }

    /// Undoes what a killed program left. A board with Ethernet may have other users, and leases instead.
    pub(super) fn recover(self) -> Result<Self> {
        if self.has_ethernet() {
            return Ok(self);
        }
        let left = self.read_run(register::coder_stream, register::video_step)?;
        if left.of(register::coder_stream) | left.of(register::decoder_stream) != 0 {
            self.put_on_line()?;
        }
        let payload = left.of(register::video_step) ^ BERT_MARK;
        if payload >> register::payload.width == 0 {
            self.write(register::payload, payload)?;
            self.write(register::video_step, 0)?;
        }
        Ok(self)
    }
}
