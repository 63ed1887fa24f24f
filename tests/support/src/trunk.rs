//! Lines as telephone equipment sends them, made without the RTL.

use videotrunk_model::line::ds1::EsfFramer;
use videotrunk_model::line::prbs::Prbs;
use videotrunk_types::Pattern;

use crate::bits::pack;

/// An idle HDLC link.
pub const FLAG: &str = "01111110";
/// The F bits of an SF, and the same with the remote alarm in frame 12.
pub const SF: &str = "100011011100";
pub const SF_WITH_RAI: &str = "100011011101";

/// The bits that `text` spells, over and over.
pub fn cycle(text: &str) -> impl Iterator<Item = bool> + Clone {
    text.bytes().map(|digit| digit == b'1').cycle()
}

pub fn repeat(text: &str, count: usize) -> Vec<bool> {
    cycle(text).take(count).collect()
}

pub fn random_bits(seed: u64, count: usize) -> Vec<bool> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| random.bool()).collect()
}

/// In line order, from the six bits that the standards print.
pub fn code_word(six: &str) -> String {
    format!("0{six}011111111").chars().rev().collect()
}

/// In the standards' polarity.
pub fn pattern(pattern: Pattern, count: usize) -> Vec<bool> {
    let sequence = |prbs: Prbs| prbs.bits().take(count).collect();
    let text = match pattern {
        Pattern::Prbs15 => return sequence(Prbs::Fifteen),
        Pattern::Prbs23 => return sequence(Prbs::TwentyThree),
        Pattern::Qrss => return sequence(Prbs::Qrss),
        Pattern::Prbs11 => return sequence(Prbs::Eleven),
        Pattern::ThreeIn24 => "010001000000000000000100",
        Pattern::OneIn8 => "01000000",
        Pattern::TwoIn8 => "01000010",
        Pattern::AllOnes => "1",
        Pattern::AllZeros => "0",
        Pattern::Alternating => "10",
        Pattern::LoopUp => "10000",
        Pattern::LoopDown => "100",
        Pattern::NiuLoopUp => "11000",
        Pattern::NiuLoopDown => "11100",
        other => panic!("{other:?} has no bits here"),
    };
    repeat(text, count)
}

/// Frames with these F bits in turn.
pub fn sf(payload: &[bool], f_bits: &str) -> Vec<bool> {
    let frames = payload.chunks_exact(192).zip(cycle(f_bits));
    frames.flat_map(|(bits, f)| [&[f], bits].concat()).collect()
}

/// Frames whose data link carries `link` over and over.
pub fn esf(payload: &[bool], link: &str) -> Vec<bool> {
    let (mut framer, mut link) = (EsfFramer::default(), cycle(link));
    let frames = payload.chunks_exact(192).enumerate();
    let frames = frames.flat_map(|(number, bits)| {
        let f = framer.frame(&pack(bits).try_into().unwrap());
        [
            &[if number % 2 == 0 {
                link.next().unwrap()
            } else {
                f
            }],
            bits,
        ]
        .concat()
    });
    frames.collect()
}

/// Inverts each bit with a chance of `ratio`.
pub fn spoil(mut line: Vec<bool>, ratio: f64, seed: u64) -> Vec<bool> {
    let (mut random, mut at) = (fastrand::Rng::with_seed(seed), 0.0);
    loop {
        at += -(1.0 - random.f64()).ln() / ratio;
        if ratio == 0.0 || at >= line.len() as f64 {
            return line;
        }
        line[at as usize] ^= true;
    }
}
