//! The protocol's numbers, for logic.

use crate::prelude::*;
use videotrunk_registers::datagram::{SIGNATURE, command, flag, kind, mark, status};

constants! {
    pub(super) struct FirstWord {
        signature: Bits<16> = SIGNATURE as u64,
        receives: usize = flag::RECEIVES as u64,
        quiet: usize = flag::QUIET as u64,
        answer: usize = flag::ANSWER as u64,
    }

    pub(super) struct Commands {
        read: Bits<3> = command::READ as u64,
        write: Bits<3> = command::WRITE as u64,
        open: Bits<3> = command::OPEN as u64,
        close: Bits<3> = command::CLOSE as u64,
        put: Bits<3> = command::PUT as u64,
        get: Bits<3> = command::GET as u64,
    }

    pub(super) struct Statuses {
        done: Bits<3> = status::DONE as u64,
        cookie: Bits<3> = status::COOKIE as u64,
        taken: Bits<3> = status::TAKEN as u64,
        not_owner: Bits<3> = status::NOT_OWNER as u64,
        gap: Bits<3> = status::GAP as u64,
        invalid: Bits<3> = status::INVALID as u64,
    }

    pub(crate) struct WordKinds {
        video: Bits<2> = kind::VIDEO as u64,
        sound: Bits<2> = kind::SOUND as u64,
        line: Bits<2> = kind::LINE as u64,
        mark: Bits<2> = kind::MARK as u64,
    }

    pub(crate) struct MarkBits {
        after_loss: usize = mark::AFTER_LOSS as u64,
        starts: usize = mark::STARTS as u64,
    }
}
