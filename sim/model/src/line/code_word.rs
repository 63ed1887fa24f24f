//! The code words of an ESF's data link (ANSI T1.403) and of a DS3's FEAC channel (ANSI T1.107).

const WORD_BITS: u64 = 16;

/// Takes a word that comes three times in a row, and drops it after two misses.
#[derive(Clone, Debug, Default)]
pub struct CodeWordDetector {
    /// The newest bit is at the top, so that a word reads as it is printed: 0xxxxxx0 11111111.
    recent: u16,
    position: u64,
    /// The latest word, when it ended, and how many times in a row it has come.
    latest: (u8, u64, u8),
    /// The word that stands, and when it last ended.
    taken: Option<(u8, u64)>,
}

impl CodeWordDetector {
    /// The six x of the word that is being sent.
    pub fn word(&self) -> Option<u8> {
        self.taken.map(|(word, _)| word)
    }

    /// Whether this bit ends that word.
    pub fn push(&mut self, bit: bool) -> bool {
        self.recent = self.recent >> 1 | u16::from(bit) << 15;
        self.position += 1;
        let now = self.position;
        if self.recent & 0x81FF == 0x00FF {
            let (word, (before, then, times)) = ((self.recent >> 9) as u8, self.latest);
            let is_repeat = word == before && now - then <= WORD_BITS;
            self.latest = (word, now, times.min(2) * u8::from(is_repeat) + 1);
            if self.latest.2 == 3 || self.word() == Some(word) {
                self.taken = Some((word, now));
                return true;
            }
        }
        self.taken.take_if(|(_, then)| now - *then == 2 * WORD_BITS);
        false
    }
}
