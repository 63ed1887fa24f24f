//! Finds M-frames and takes them apart.

use multiversion::multiversion;

use super::*;
use crate::line::multiplex::RemoteAlarm;
use crate::line::persistence::Persistent;

/// A new alignment must hold over this many M-frames, which is 0.43 ms.
const SEARCH_FRAMES: usize = 4;
/// Wrong F and M bits that the search forgives, of 124.
const SEARCH_ERRORS: u32 = 2;
/// The F bits of a good frame allow 509 zeros in a row.
const LOS_ZERO_BYTES: usize = 512 / 8;
/// AIS is 1024 blocks of its pattern.
const AIS_FRAMES: u32 = 1024_u32.div_ceil(BLOCKS as u32);

/// Errors seen while in frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Wrong F and M bits.
    pub framing_errors: u64,
    /// M-frames whose P bits disagree with the frame before.
    pub parity_errors: u64,
}

/// One M-frame's worth of line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Received {
    /// `None` until the first alignment. Out of frame, the old alignment is kept.
    pub groups: Option<[u8; FRAME_GROUPS]>,
    /// Bits from the start of the line to the end of this frame.
    pub end: u64,
    pub los: bool,
    pub oof: bool,
    pub ais: bool,
    pub rai: bool,
}

/// The receive half of the M23 multiplex. It hunts off line, and ignores the C bits.
#[derive(Clone, Debug, Default)]
pub struct Deframer {
    bytes: Vec<u8>,
    dropped_bits: u64,
    /// Where the search window starts in `bytes`. The next frame follows the window.
    window: usize,
    aligned: bool,
    in_frame: bool,
    f_errors: u16,
    m_errors: u8,
    parity: Option<bool>,
    ais: Persistent,
    rai: RemoteAlarm,
    counts: Counts,
}

impl Deframer {
    /// Takes more of the line. Call [`Self::next_frame`] until it gives `None`.
    pub fn push(&mut self, bytes: &[u8]) {
        let used = self.window / 8;
        self.bytes.drain(..used);
        self.window -= 8 * used;
        self.dropped_bits += 8 * used as u64;
        self.bytes.extend(bytes);
    }

    /// The next M-frame, if all of it has come.
    pub fn next_frame(&mut self) -> Option<Received> {
        let span = (SEARCH_FRAMES + 1) * FRAME_BITS;
        if self.window + span > 8 * self.bytes.len() {
            return None;
        }
        if !self.in_frame
            && let Some(found) = (self.window..self.window + FRAME_BITS).find(|&at| self.fits(at))
        {
            (self.window, self.aligned, self.in_frame) = (found, true, true);
            (self.f_errors, self.m_errors, self.parity) = (0, 0, None);
            return self.next_frame();
        }
        let start = self.window + SEARCH_FRAMES * FRAME_BITS;
        self.window += FRAME_BITS;
        let bytes = &self.bytes[start / 8..(start + FRAME_BITS).div_ceil(8)];
        let (groups, overhead, parity) = take_apart(bytes, start % 8);
        // Runs of zeros are rare in a frame that is whole, so look for them only in one that is not.
        let los = (overhead ^ F_BITS) & F_MASK != 0
            && bytes
                .split(|&byte| byte != 0)
                .any(|zeros| zeros.len() >= LOS_ZERO_BYTES);
        self.rai.count_frame(self.in_frame);
        if self.in_frame {
            self.check(overhead, parity);
            self.rai.sample(overhead & X_MASK == 0);
        }
        let ais = match self.in_frame {
            true => is_ais(&groups, overhead),
            false => is_ones(&groups),
        };
        self.ais.update(ais, AIS_FRAMES);
        Some(Received {
            groups: self.aligned.then_some(groups),
            end: self.dropped_bits + (start + FRAME_BITS) as u64,
            los,
            oof: !self.in_frame,
            ais: self.ais.level,
            rai: self.rai.is_raised(),
        })
    }

    /// The errors so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Whether a search window that starts at bit `start` shows the F and M bits.
    fn fits(&self, start: usize) -> bool {
        let mut errors = 0;
        (0..SEARCH_FRAMES * BLOCKS).all(|block| {
            let (at, place) = (start + block * BLOCK_BITS, block % BLOCKS);
            let bit = u64::from(self.bytes[at / 8] >> (7 - at % 8));
            errors += ((bit ^ (F_BITS | M_BITS) >> place) & (F_MASK | M_MASK) >> place & 1) as u32;
            errors <= SEARCH_ERRORS
        })
    }

    fn check(&mut self, overhead: u64, parity: bool) {
        let wrong = (overhead ^ (F_BITS | M_BITS)) & (F_MASK | M_MASK);
        if wrong == 0 {
            (self.f_errors, self.m_errors) = (0, self.m_errors << 3);
        } else {
            for block in 0..BLOCKS {
                let error = wrong >> block & 1;
                if F_MASK >> block & 1 == 1 {
                    self.f_errors = self.f_errors << 1 | error as u16;
                } else if M_MASK >> block & 1 == 1 {
                    self.m_errors = self.m_errors << 1 | error as u8;
                }
                self.counts.framing_errors += error;
                if self.f_errors.count_ones() >= 3 || (self.m_errors & 15).count_ones() >= 2 {
                    self.in_frame = false;
                    return;
                }
            }
        }
        if let Some(before) = self.parity.replace(parity) {
            let expected = if before { P_MASK } else { 0 };
            self.counts.parity_errors += u64::from(overhead & P_MASK != expected);
        }
    }
}

/// C bits of 0 and a payload of 1010.., judged on the groups ahead of the first stuff bit.
fn is_ais(groups: &[u8; FRAME_GROUPS], overhead: u64) -> bool {
    let wrong = |(group, pattern): (&u8, u8)| (group ^ pattern).count_ones();
    (overhead & C_MASK).count_ones() <= 3
        && groups[..stuff_group(0)]
            .iter()
            .zip([0x55, 0x2A].into_iter().cycle())
            .map(wrong)
            .sum::<u32>()
            <= 3 * 7
}

/// AIS with no frame, with up to three errors in each block.
fn is_ones(groups: &[u8; FRAME_GROUPS]) -> bool {
    let zeros = |group: &u8| (group ^ 0x7F).count_ones();
    groups
        .chunks(BLOCK_GROUPS)
        .all(|block| block.iter().map(zeros).sum::<u32>() <= 3)
}

/// The groups, overhead bits and payload parity of the frame that starts `skip` bits into `bytes`.
#[multiversion(targets("x86_64+avx2+bmi2"))]
fn take_apart(bytes: &[u8], skip: usize) -> ([u8; FRAME_GROUPS], u64, bool) {
    let mut packed = [0; FRAME_BITS / 8 + 9];
    for (out, byte) in packed.iter_mut().zip(bytes) {
        *out = byte.reverse_bits();
    }
    let get = |at: usize| {
        let eight = &packed[at / 8..][..8];
        u64::from_le_bytes(std::array::from_fn(|i| eight[i])) >> (at % 8)
    };
    let mut line = [0; LINE_GROUPS + 2];
    let (mut overhead, mut parity) = (0, 0);
    for block in 0..BLOCKS {
        let at = skip + block * BLOCK_BITS;
        let (first, second) = (get(at), get(at + 43));
        overhead |= (first & 1) << block;
        for (half, bits) in [(0, first >> 1), (6, second)] {
            let x = spread(bits);
            parity ^= x;
            line[block * BLOCK_GROUPS + half..][..8].copy_from_slice(&x.to_le_bytes());
        }
    }
    let mut groups = [0; FRAME_GROUPS];
    groups[..stuff_group(0)].copy_from_slice(&line[..stuff_group(0)]);
    for tributary in 0..TRIBUTARIES {
        let late = (2 << tributary) - 1;
        let (start, end) = (
            stuff_group(tributary),
            stuff_group(tributary + 1).min(FRAME_GROUPS),
        );
        let pairs = line[start..end].iter().zip(&line[start + 1..=end]);
        for (out, (now, after)) in groups[start..end].iter_mut().zip(pairs) {
            *out = after & late | now & !late;
        }
    }
    (groups, overhead, parity.count_ones() % 2 == 1)
}
