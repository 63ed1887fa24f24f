//! A DS1 as each of its two frame formats sees it, and which of them it has.

use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds1::{Deframer, Stretch};
use videotrunk_sim::cores::Ds1Deframer;
use videotrunk_types::ds1::{DS0S, ESF_FRAMES, FRAME_BITS};

use super::{LineEngine, Receive};

/// The bits of an octet that may have come in an earlier chunk.
const EARLIER: usize = 7;

fn deframer(esf: bool, engine: LineEngine) -> Receive<Vec<Stretch>> {
    if engine == LineEngine::Model {
        let mut model = Deframer::new(esf);
        return Box::new(move |bits, stretches| model.push(bits, stretches));
    }
    let mut core = Ds1Deframer::default();
    (core.enable, core.esf) = (true, esf);
    Box::new(move |bits, stretches| {
        for bit in bits.iter() {
            core.data = bit;
            core.tick();
            let (index, frame) = (core.bit_index(), core.frame());
            let (in_frame, ais, rai) = (core.in_frame(), core.ais(), core.rai());
            let (f_error, crc_error) = (core.f_error(), core.crc_error());
            match stretches.last_mut() {
                Some(last)
                    if (usize::from(last.index) + last.length, last.frame)
                        == (index.into(), frame)
                        && (last.in_frame, last.ais, last.rai) == (in_frame, ais, rai)
                        && !(f_error || crc_error) =>
                {
                    last.length += 1;
                }
                _ => stretches.push(Stretch {
                    length: 1,
                    index,
                    frame,
                    in_frame,
                    ais,
                    rai,
                    f_error,
                    crc_error,
                }),
            }
        }
    })
}

/// The DS0s that end in a stretch.
pub struct Octets {
    /// The first one's number from 0, and the place of its last bit in the stretch.
    pub first: usize,
    pub end: usize,
    all: [[u8; 8]; DS0S / 8],
    count: usize,
}

impl Octets {
    pub fn values(&self) -> &[u8] {
        &self.all.as_flattened()[..self.count]
    }
}

/// A deframer in one format, and its counts.
pub struct Framing {
    deframer: Receive<Vec<Stretch>>,
    pub esf: bool,
    pub framed_bits: u64,
    pub f_errors: u64,
    pub crc_errors: u64,
    /// The latest chunk, after the end of the one before.
    line: Bits,
}

impl Framing {
    pub fn new(esf: bool, engine: LineEngine) -> Self {
        Self {
            deframer: deframer(esf, engine),
            esf,
            framed_bits: 0,
            f_errors: 0,
            crc_errors: 0,
            line: [false; EARLIER].into_iter().collect(),
        }
    }

    /// What the deframer says of these bits. Each stretch comes with the place of its first.
    pub fn push(&mut self, bits: &Bits) -> impl Iterator<Item = (usize, Stretch)> + use<> {
        let mut stretches = Vec::with_capacity(bits.len() / (FRAME_BITS / 2));
        (self.deframer)(bits, &mut stretches);
        for stretch in &stretches {
            self.framed_bits += u64::from(stretch.in_frame) * stretch.length as u64;
            self.f_errors += u64::from(stretch.f_error);
            self.crc_errors += u64::from(stretch.crc_error);
        }
        self.line = self.line.slice(self.line.len() - EARLIER..self.line.len());
        self.line.append(bits);
        stretches.into_iter().scan(0, |end, stretch| {
            *end += stretch.length;
            Some((*end - stretch.length, stretch))
        })
    }

    /// The DS0s of a stretch that starts `at` bits into the latest chunk. Out of frame they keep time.
    pub fn octets(&self, at: usize, stretch: &Stretch) -> Octets {
        let index = usize::from(stretch.index);
        let first = index.saturating_sub(1) / 8;
        let end = 8 * (first + 1) - index;
        Octets {
            first,
            end,
            all: std::array::from_fn(|eight| self.line.word(at + end + 64 * eight).to_be_bytes()),
            count: (index + stretch.length - 1) / 8 - first,
        }
    }

    /// Whether it is an ESF of which at least half the CRCs were right.
    pub fn has_right_crcs(&self) -> bool {
        let multiframes = self.framed_bits / (ESF_FRAMES * FRAME_BITS) as u64;
        self.esf && 2 * self.crc_errors + 2 <= multiframes
    }

    /// Payload can imitate either pattern, but only a true ESF has right CRCs.
    pub fn is_esf(sf: &Self, esf: &Self) -> bool {
        esf.framed_bits > 0 && (esf.has_right_crcs() || esf.framed_bits >= sf.framed_bits)
    }
}
