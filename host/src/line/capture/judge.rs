//! Whether one reading of a capture gives a line that stays in frame.

use videotrunk_model::line::bits::{Bits, ones};
use videotrunk_model::line::ds3::{Levels, Pulses, Receiver, Stretch};
use videotrunk_sim::cores::M23Deframer;

use super::{Trunk, payload};
use crate::line::framing::Framing;
use crate::line::{LineEngine, Receive};

/// A lock by chance is lost again well within this many bits.
const LEAST_FRAMED: u64 = 6000;
/// So many settle the matter, with no need to read on.
const ENOUGH_FRAMED: u64 = 100_000;
/// Every fixed pattern and loop code repeats after this many bits.
const PATTERN_PERIOD: usize = 120;

/// How long a deframer has kept the frame since it first found it.
#[derive(Clone, Copy, Default)]
struct Lock {
    framed: u64,
    since_first: u64,
}

impl Lock {
    fn count(&mut self, in_frame: bool, bits: usize) {
        self.framed += u64::from(in_frame) * bits as u64;
        self.since_first += u64::from(self.framed > 0) * bits as u64;
    }

    /// The bits in frame, if it stayed there.
    fn kept(self) -> u64 {
        let stayed = self.framed >= LEAST_FRAMED && 2 * self.framed >= self.since_first;
        if stayed || self.framed >= ENOUGH_FRAMED {
            self.framed
        } else {
            0
        }
    }
}

enum Deframers {
    /// SF, then ESF.
    Ds1(Box<[Framing; 2]>),
    Ds3(Receive<Vec<Stretch>>),
}

/// Only `in_frame` is wanted of it.
fn ds3_deframer(engine: LineEngine) -> Receive<Vec<Stretch>> {
    if engine == LineEngine::Model {
        let mut model = Receiver::default();
        return Box::new(move |bits, stretches| model.push(bits, stretches, &mut Vec::new()));
    }
    let mut core = M23Deframer::default();
    Box::new(move |bits, stretches| {
        for bit in bits.iter() {
            (core.enable, core.data) = (true, bit);
            core.tick();
            let (mut levels, pulses) = (Levels::default(), Pulses::default());
            levels.in_frame = core.in_frame();
            Stretch {
                length: 1,
                levels,
                pulses,
            }
            .join(stretches);
        }
    })
}

pub struct Judge {
    pub trunk: Trunk,
    engine: LineEngine,
    deframers: Deframers,
    locks: [Lock; 2],
    history: u128,
    bits: u64,
    /// Bits that no fixed pattern would have had.
    surprises: u64,
    /// The start of the line while it was an SF.
    sf_frames: Bits,
}

impl Judge {
    pub fn new(trunk: Trunk, engine: LineEngine) -> Self {
        let deframers = match trunk {
            Trunk::Ds1 => {
                Deframers::Ds1(Box::new([false, true].map(|esf| Framing::new(esf, engine))))
            }
            Trunk::Ds3 => Deframers::Ds3(ds3_deframer(engine)),
        };
        Self {
            trunk,
            engine,
            deframers,
            locks: Default::default(),
            history: 0,
            bits: 0,
            surprises: 0,
            sf_frames: Bits::default(),
        }
    }

    pub fn push(&mut self, bits: &Bits) {
        match &mut self.deframers {
            Deframers::Ds3(deframer) => {
                let mut stretches = Vec::new();
                deframer(bits, &mut stretches);
                for stretch in stretches {
                    self.locks[0].count(stretch.levels.in_frame, stretch.length);
                }
            }
            Deframers::Ds1(framings) => {
                for (framing, lock) in framings.iter_mut().zip(&mut self.locks) {
                    for (at, stretch) in framing.push(bits) {
                        lock.count(stretch.in_frame, stretch.length);
                        if stretch.in_frame && !framing.esf {
                            let wanted = stretch
                                .length
                                .min(payload::MOST_BITS - self.sf_frames.len());
                            self.sf_frames.push_range(bits, at..at + wanted);
                        }
                    }
                }
                self.count_surprises(bits);
            }
        }
    }

    fn count_surprises(&mut self, bits: &Bits) {
        for (number, count) in bits.numbers(0..bits.len()) {
            let expected = (self.history >> (PATTERN_PERIOD - count)) as u64 & ones(count);
            self.surprises += u64::from((number ^ expected).count_ones());
            self.history = self.history << count | u128::from(number);
        }
        self.bits += bits.len() as u64;
    }

    /// The bits in frame, weighted by how hard that frame is to imitate. 0 if it does not fit.
    pub fn score(&self) -> u64 {
        (3 * self.locks[0].kept()).max(self.esf_score())
    }

    fn esf_score(&self) -> u64 {
        match &self.deframers {
            Deframers::Ds1(framings) if framings[1].has_right_crcs() => 4 * self.locks[1].kept(),
            // With its bits out of order, 3 in 24 is the ESF's own pattern.
            _ if 20 * self.surprises > self.bits => 2 * self.locks[1].kept(),
            _ => 0,
        }
    }

    /// Whether more of the line could hardly change the verdict.
    pub fn is_sure(&self) -> bool {
        self.score() >= 3 * ENOUGH_FRAMED
    }

    fn is_sf(&self) -> bool {
        self.trunk == Trunk::Ds1 && self.score() > self.esf_score()
    }
}

/// The places of the judges that fit about as well as the best, in the order given.
pub fn fitting(judges: &[&Judge]) -> Vec<usize> {
    let best = judges.iter().map(|judge| judge.score()).max().unwrap_or(0);
    // An inverted SF is found half a superframe sooner or later.
    let is_close = |score: u64| score > 0 && 10 * (score + 3 * 12 * 193) >= 9 * best;
    let mut places: Vec<_> = (0..judges.len())
        .filter(|&at| is_close(judges[at].score()))
        .collect();
    // An inverted SF is an SF too, so only its payload can tell.
    if places.len() > 1 && places.iter().all(|&at| judges[at].is_sf()) {
        let sense = |&at: &usize| payload::sense_of_sf(&judges[at].sf_frames, judges[at].engine);
        let senses: Vec<_> = places.iter().map(sense).collect();
        let most = senses.iter().max();
        let mut senses = senses.iter();
        places.retain(|_| senses.next() == most);
    }
    places
}
