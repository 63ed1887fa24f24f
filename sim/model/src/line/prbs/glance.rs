//! Rules out the patterns to which a checker cannot lock, at a small part of the cost of trying.

use std::sync::LazyLock;

use videotrunk_types::Pattern;

use super::Samples;
use super::checker::BLOCK;
use super::generator::{Generator, Source};

/// The bits in a glimpse. One comes often enough to lie within any run that would lock a checker.
const GLIMPSE: usize = 16;
const SPACING: usize = BLOCK - GLIMPSE;

/// The bit that stands for a pattern, in a polarity, in a set of them.
fn member(pattern: Pattern, invert: bool) -> u32 {
    1 << (2 * pattern as u32 + u32::from(invert))
}

/// What glimpses are compared with.
struct Guide {
    /// Each sequence's taps, and its member if the line has it plain and inverted.
    sequences: Vec<((u32, u32), [u32; 2])>,
    /// For each member, the glimpses of a fixed pattern.
    fixed: [Vec<u16>; 32],
    /// For each byte, the fixed patterns that hold it.
    holders: [u32; 256],
}

static GUIDE: LazyLock<Guide> = LazyLock::new(|| {
    let mut guide = Guide {
        sequences: Vec::new(),
        fixed: Default::default(),
        holders: [0; 256],
    };
    for (&pattern, invert) in Pattern::ALL
        .iter()
        .flat_map(|pattern| [(pattern, false), (pattern, true)])
    {
        let Generator { source, inversion } = Generator::new(pattern, invert);
        match source {
            Source::Sequence { prbs, .. } if inversion == 0 => {
                let members = [invert, !invert].map(|invert| member(pattern, invert));
                guide.sequences.push((prbs.taps(), members));
            }
            Source::Sequence { .. } => {}
            Source::Fixed { word, period, .. } => {
                for place in 0..period {
                    let glimpse = ((word ^ inversion) << place >> (64 - GLIMPSE)) as u16;
                    guide.fixed[member(pattern, invert).ilog2() as usize].push(glimpse);
                    guide.holders[usize::from(glimpse >> 8)] |= member(pattern, invert);
                }
            }
        }
    }
    guide
});

/// The patterns that some glimpse of the samples fits.
#[derive(Clone, Copy)]
pub struct Glance(u32);

impl Glance {
    pub fn new(samples: &Samples) -> Self {
        let (guide, mut allowed) = (&*GUIDE, 0);
        for at in (0..samples.bits.len() / SPACING).map(|number| number * SPACING) {
            let (bits, overwritten) = (
                samples.bits.get(at, SPACING),
                samples.overwritten.get(at, SPACING),
            );
            for &((near, far), members) in &guide.sequences {
                let wrong = (bits ^ bits >> near ^ bits >> far) as u16;
                let checked = !(overwritten | overwritten >> near | overwritten >> far) as u16;
                allowed |= members[0] * u32::from(wrong & checked == 0);
                allowed |= members[1] * u32::from(!wrong & checked == 0);
            }
            let holders = |shift: u32| match (overwritten >> shift) as u8 {
                0 => guide.holders[usize::from((bits >> shift) as u8)],
                _ => u32::MAX,
            };
            let mut likely = holders(0) & holders(8) & !allowed;
            while likely != 0 {
                let fits = |glimpse: &u16| (bits as u16 ^ glimpse) & !overwritten as u16 == 0;
                let first = likely.trailing_zeros();
                allowed |= u32::from(guide.fixed[first as usize].iter().any(fits)) << first;
                likely &= likely - 1;
            }
        }
        Self(allowed)
    }

    /// False only if a new checker would never lock to the samples.
    #[inline]
    pub fn allows(self, pattern: Pattern, invert: bool) -> bool {
        self.0 & member(pattern, invert) != 0
    }
}
