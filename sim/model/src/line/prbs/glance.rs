//! Rules out the patterns to which a checker cannot lock, at a small part of the cost of trying.

use videotrunk_types::Pattern;

use super::Samples;
use super::checker::BLOCK;
use super::generator::{Generator, Source};

/// The bits in a glimpse. One comes often enough to lie within any run that would lock a checker.
const GLIMPSE: usize = 16;
const SPACING: usize = BLOCK - GLIMPSE;

/// Glimpses of some samples.
pub struct Glance {
    /// The bits that end with each, and which of them are overwritten.
    windows: Vec<(u64, u64)>,
    /// Its own bits, and which of them are not.
    glimpses: Vec<[u16; 2]>,
}

impl Glance {
    pub fn new(samples: &Samples) -> Self {
        let window = |number: usize| {
            let at = number * SPACING;
            (
                samples.bits.get(at, SPACING),
                samples.overwritten.get(at, SPACING),
            )
        };
        let windows: Vec<_> = (0..samples.bits.len() / SPACING).map(window).collect();
        let glimpses = windows
            .iter()
            .map(|&(bits, overwritten)| [bits as u16, !overwritten as u16]);
        Self {
            glimpses: glimpses.collect(),
            windows,
        }
    }

    /// False only if a new checker would never lock to the samples.
    pub fn allows(&self, pattern: Pattern, invert: bool) -> bool {
        let Generator { source, inversion } = Generator::new(pattern, invert);
        // These do not stop at the first that fits, so that they vectorise.
        match source {
            Source::Sequence { prbs, .. } => {
                let (near, far) = prbs.taps();
                self.windows
                    .iter()
                    .fold(false, |any, &(bits, overwritten)| {
                        let wrong = bits ^ bits >> near ^ bits >> far ^ inversion;
                        any | ((wrong & !(overwritten | overwritten >> near | overwritten >> far))
                            as u16
                            == 0)
                    })
            }
            Source::Fixed { word, period, .. } => (0..period).any(|place| {
                let expected = ((word ^ inversion) << place >> (64 - GLIMPSE)) as u16;
                let fits = |&[bits, checked]: &[u16; 2]| (bits ^ expected) & checked == 0;
                self.glimpses
                    .iter()
                    .fold(false, |any, glimpse| any | fits(glimpse))
            }),
        }
    }
}
