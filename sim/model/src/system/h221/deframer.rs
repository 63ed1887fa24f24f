//! Finds the frame of one channel from any bit, and takes it apart.

use super::multiframe::Multiframe;
use super::{Allocation, BLOCK_OCTETS, FRAME_OCTETS, FRAME_WORD, Stream, bas, crc4};
use crate::system::g711::Law;

const FRAME_BITS: usize = 8 * FRAME_OCTETS;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A bit of any stream but the audio.
    Bit(Stream, bool),
    /// An octet of G.711 or G.722, of which the top `bits` were carried. The rest are zeros.
    Audio { octet: u8, bits: u8 },
    /// A BAS was accepted, whether or not it is an allocation.
    Bas(u8),
    /// A sub-multiframe has ended, and the next has this allocation.
    Boundary(Allocation),
}

/// A channel's state, and what it has met in multiframe alignment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Status {
    pub aligned: bool,
    /// The last bit's octet, among the 16 multiframes. 0 out of alignment.
    pub place: usize,
    pub allocation: Allocation,
    pub crc_in_use: bool,
    /// The last block failed its CRC.
    pub block_failed: bool,
    pub far_a_bit: bool,
    pub far_tea: bool,
    /// 0 until it has been read.
    pub channel_number: u8,
    /// Wrong frame words and multiframe words.
    pub framing_errors: u64,
    pub crc_errors: u64,
    /// E bits.
    pub far_crc_errors: u64,
    pub bas_corrected: u64,
    pub bas_errors: u64,
}

/// A frame alignment, true or false.
#[derive(Clone, Debug)]
struct Lock {
    /// The next bit of the sub-multiframe.
    at: usize,
    block: [u8; BLOCK_OCTETS],
    last_crc: u8,
    wrong_words: u8,
    multiframe: Multiframe,
    /// The last eight words of C bits, with the newest lowest, and how many there have been.
    checks: u32,
    blocks: u64,
    bad_blocks: u8,
    is_false: bool,
}

impl Lock {
    fn new() -> Self {
        let mut block = [0; BLOCK_OCTETS];
        for (row, octet) in block[..8].iter_mut().enumerate() {
            *octet = FRAME_WORD << row >> 7;
        }
        Self {
            at: 64,
            block,
            last_crc: 0,
            wrong_words: 0,
            multiframe: Multiframe::default(),
            checks: 0,
            blocks: 0,
            bad_blocks: 0,
            is_false: false,
        }
    }

    /// Eight bits of the service channel.
    fn service(&self, first: usize) -> u8 {
        let octets = self.block[first..first + 8].iter();
        octets.fold(0, |word, octet| word << 1 | octet & 1)
    }

    /// In the seven bits of the even frame, and bit 2 of the odd.
    fn word_errors(&self) -> u32 {
        (self.service(0) & 0x7F ^ FRAME_WORD).count_ones()
            + u32::from(!self.block[FRAME_OCTETS + 1] & 1)
    }
}

#[derive(Clone, Debug)]
pub struct Deframer {
    /// The last bits of the line, in a ring.
    line: Box<[bool; 2048]>,
    count: usize,
    lock: Option<Lock>,
    announced: Allocation,
    /// The next bit of an octet. A frame moves it only once its multiframe is seen.
    phase: usize,
    audio: (u8, u8),
    pub status: Status,
}

impl Default for Deframer {
    fn default() -> Self {
        Self {
            line: Box::new([false; 2048]),
            count: 0,
            lock: None,
            announced: Allocation::NEUTRAL,
            phase: 0,
            audio: (0, 0),
            status: Status::default(),
        }
    }
}

impl Deframer {
    /// Takes a bit. `pcm` is `Some` if a line with no frame is audio, and then says whether this
    /// is bit 1 of an octet. If the bit ends an octet that came in multiframe alignment, gives
    /// that octet's place in the 16 multiframes.
    pub fn push(
        &mut self,
        bit: bool,
        speech_bits: u8,
        pcm: Option<bool>,
        events: &mut Vec<Event>,
    ) -> Option<usize> {
        self.count = (self.count + 1) % self.line.len();
        self.line[self.count] = bit;
        self.hand_out(bit, speech_bits, pcm, events);
        let Some(mut lock) = self.lock.take() else {
            self.lock = self.is_found().then(Lock::new);
            return None;
        };
        let octet = lock.at / 8;
        lock.block[octet] = lock.block[octet] << 1 | u8::from(bit);
        lock.at = (lock.at + 1) % (2 * FRAME_BITS);
        let place = usize::from(lock.multiframe.frame) * FRAME_OCTETS + octet % FRAME_OCTETS;
        if lock.at % 8 != 0 {
            self.status.place = place * usize::from(self.status.aligned);
            self.lock = Some(lock);
            return None;
        }
        let was_aligned = self.status.aligned;
        self.lock = self.follow(&mut lock, octet, events).then_some(lock);
        let (multiframe, status) = (self.lock.as_ref().map(|l| &l.multiframe), &mut self.status);
        status.aligned = multiframe.is_some_and(|multiframe| multiframe.aligned);
        status.place = place * usize::from(status.aligned);
        status.far_tea = multiframe.is_some_and(|multiframe| multiframe.tea);
        if self.lock.is_none() {
            (status.crc_in_use, status.block_failed) = (false, false);
        }
        if status.aligned != was_aligned && (status.aligned || status.allocation.is_framed()) {
            (self.phase, self.announced) = (0, Allocation::NEUTRAL);
            status.allocation = Allocation::NEUTRAL;
        }
        was_aligned.then_some(place)
    }

    fn hand_out(&mut self, bit: bool, speech_bits: u8, pcm: Option<bool>, events: &mut Vec<Event>) {
        let mut allocation = self.status.allocation;
        if let Some(octet_starts) = pcm.filter(|_| !self.status.aligned) {
            allocation = Allocation::pcm(Law::A);
            self.phase *= usize::from(!octet_starts);
        }
        if self.phase == 0 {
            self.audio = (0, 0);
        }
        let octet = self.lock.as_ref().map_or(0, |lock| lock.at / 8);
        match allocation.owner(octet, self.phase, speech_bits) {
            Some(Stream::Audio) => {
                self.audio.0 |= u8::from(bit) << (7 - self.phase);
                self.audio.1 += 1;
            }
            Some(stream) => events.push(Event::Bit(stream, bit)),
            None => {}
        }
        if let (7, (octet, bits @ 1..)) = (self.phase, self.audio) {
            events.push(Event::Audio { octet, bits });
        }
        self.phase = (self.phase + 1) % 8;
    }

    /// The frame word, a 1 in bit 2 of the next frame, and the word again.
    fn is_found(&self) -> bool {
        let ago = |bits: usize| self.line[self.count.wrapping_sub(bits) % self.line.len()];
        let is_word = |end| (0..7).all(|bit| ago(end + 8 * bit) == (FRAME_WORD >> bit & 1 == 1));
        is_word(0) && ago(FRAME_BITS + 48) && is_word(2 * FRAME_BITS)
    }

    /// Acts on an octet of the sub-multiframe, and says whether the frame alignment stands.
    fn follow(&mut self, lock: &mut Lock, octet: usize, events: &mut Vec<Event>) -> bool {
        let status = &mut self.status;
        match (octet / FRAME_OCTETS, octet % FRAME_OCTETS) {
            (_, 0) => {
                let bit = lock.block[octet] & 1 == 1;
                let is_wrong = lock.multiframe.push(bit, &mut status.channel_number);
                status.framing_errors += u64::from(is_wrong);
            }
            // The search goes on from here, so it tries every other place before this one.
            (0, 7) => return !lock.multiframe.is_overdue() && !lock.is_false,
            (1, 1) => {
                let is_wrong = lock.word_errors() > 0;
                status.framing_errors += u64::from(is_wrong && status.aligned);
                lock.wrong_words = if is_wrong { lock.wrong_words + 1 } else { 0 };
                return lock.wrong_words < 3;
            }
            (1, 7) => self.check_block(lock),
            (1, 15) => self.read_bas(lock, events),
            (odd, 79) => {
                lock.multiframe.frame = lock.multiframe.frame.wrapping_add(1);
                if odd == 1 {
                    lock.last_crc = crc4(&lock.block);
                    if status.aligned {
                        status.allocation = self.announced;
                        events.push(Event::Boundary(self.announced));
                        if !self.announced.is_framed() {
                            lock.multiframe.abandon();
                        }
                    }
                }
            }
            _ => {}
        }
        true
    }

    fn check_block(&mut self, lock: &mut Lock) {
        let (status, word) = (&mut self.status, lock.service(FRAME_OCTETS));
        status.block_failed = status.crc_in_use && word & 15 != lock.last_crc;
        lock.checks = lock.checks << 4 | u32::from(word & 15);
        lock.blocks += 1;
        let holds_zero = |age: u32| lock.checks >> (4 * age) & 15 != 15;
        status.crc_in_use &= lock.checks != u32::MAX;
        status.crc_in_use |= lock.blocks >= 2 && holds_zero(0) && holds_zero(1);
        if status.aligned {
            status.far_a_bit = word & 0x20 != 0;
            status.far_crc_errors += u64::from(word & 0x10 != 0);
            status.crc_errors += u64::from(status.block_failed);
        }
    }

    fn read_bas(&mut self, lock: &mut Lock, events: &mut Vec<Event>) {
        let status = &mut self.status;
        let word = u16::from_be_bytes([lock.service(8), lock.service(FRAME_OCTETS + 8)]);
        let code = bas::decode(word);
        let had_errors = code.map(bas::encode) != Some(word);
        // Without a CRC, only the BAS can tell a false alignment.
        lock.bad_blocks += u8::from(status.block_failed || (!status.crc_in_use && had_errors));
        if lock.blocks.is_multiple_of(100) {
            lock.is_false = std::mem::take(&mut lock.bad_blocks) >= 89;
        }
        match code.filter(|_| lock.word_errors() <= 2) {
            _ if !status.aligned => {}
            Some(code) => {
                status.bas_corrected += u64::from(had_errors);
                self.announced = Allocation::of(code).unwrap_or(self.announced);
                events.push(Event::Bas(code));
            }
            None => status.bas_errors += 1,
        }
    }
}
