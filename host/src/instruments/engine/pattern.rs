//! The pattern checker, and a DS1 that carries a pattern.

use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::ds1::{EsfFramer, FRAME_BITS, sf_bit};
use videotrunk_model::line::prbs::{Checker, Generator, Glance, Samples, Tally};
use videotrunk_sim::cores::{Ds1Framer, PatternChecker, PatternGenerator};
use videotrunk_types::Pattern;

use crate::line::LineEngine;

/// Takes more samples, and gives all that it has found.
pub type Check = Box<dyn FnMut(&Samples) -> Tally>;

pub fn checker(engine: LineEngine, pattern: Pattern, invert: bool) -> Check {
    if engine == LineEngine::Model {
        let mut model = Checker::new(pattern, invert);
        return Box::new(move |samples| model.check(samples));
    }
    let (mut core, mut tally) = (PatternChecker::default(), Tally::default());
    (core.enable, core.pattern, core.invert) = (true, pattern as u8, invert);
    Box::new(move |samples| {
        for (at, bit) in samples.bits.iter().enumerate() {
            (core.data, core.overwritten) = (bit, samples.overwritten.get(at, 1) == 1);
            core.tick();
            tally.bits += u64::from(core.locked() && !core.overwritten);
            tally.errors += u64::from(core.error());
        }
        tally.is_locked = core.locked();
        tally
    })
}

/// Says whether a pattern, in a polarity, is worth a new checker's time. The cores try every one.
pub fn sieve(engine: LineEngine, samples: &Samples) -> impl Fn(Pattern, bool) -> bool + use<> {
    let glance = (engine == LineEngine::Model).then(|| Glance::new(samples));
    move |pattern, invert| glance.is_none_or(|glance| glance.allows(pattern, invert))
}

/// Appends a frame of an endless DS1.
pub type SendFrame = Box<dyn FnMut(&mut Bits)>;

/// `esf` is `None` for a pattern with no frame.
pub fn sender(engine: LineEngine, pattern: Pattern, invert: bool, esf: Option<bool>) -> SendFrame {
    if engine == LineEngine::Model {
        return model_sender(Generator::new(pattern, invert), esf);
    }
    let (mut generator, mut framer) = (PatternGenerator::default(), Ds1Framer::default());
    (generator.pattern, generator.invert) = (pattern as u8, invert);
    (framer.enable, framer.esf) = (true, esf == Some(true));
    Box::new(move |line| {
        for _ in 0..FRAME_BITS {
            generator.enable = esf.is_none() || framer.bit_index() != 0;
            generator.tick();
            framer.payload = generator.data();
            framer.tick();
            line.push_bit(esf.map_or(generator.data(), |_| framer.data()));
        }
    })
}

fn model_sender(mut generator: Generator, esf: Option<bool>) -> SendFrame {
    let Some(esf) = esf else {
        return Box::new(move |line| generator.send(FRAME_BITS, line));
    };
    let (mut framer, mut payload, mut frames) = (EsfFramer::default(), Bits::default(), 0);
    Box::new(move |line| {
        payload.clear();
        generator.send(FRAME_BITS - 1, &mut payload);
        let octets = || std::array::from_fn(|ds0| payload.get(8 * ds0, 8) as u8);
        line.push_bit(if esf {
            framer.frame(&octets())
        } else {
            sf_bit(frames)
        });
        line.append(&payload);
        frames += 1;
    })
}
