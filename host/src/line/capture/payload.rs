//! What the payload of a DS1 says about a reading, where the frame cannot.

use videotrunk_model::line::bits::Bits;
use videotrunk_model::system::g711::Law;
use videotrunk_model::system::h130::monitor::{Change, Monitor, Observed};
use videotrunk_sim::cores::H130Receiver;
use videotrunk_types::ds1::{DS0S, FRAME_BITS};

use crate::line::{LineEngine, bits_of};

/// The most of a line that is looked at.
pub const MOST_BITS: usize = 2000 * FRAME_BITS;
/// Fewer frames than this show nothing.
const LEAST_FRAMES: usize = 100;

/// How much sense these whole frames of an SF make. The opposite polarity makes less, or as much.
pub fn sense_of_sf(bits: &Bits, engine: LineEngine) -> usize {
    if is_conference(bits, engine) {
        return DS0S + 1;
    }
    let octet = |at: usize| bits.get(at / DS0S * FRAME_BITS + 1 + at % DS0S * 8, 8) as u8;
    let octets: Vec<_> = (0..bits.len() / FRAME_BITS * DS0S).map(octet).collect();
    sense_of_slots(&octets)
}

/// Whether an H.130 receiver finds the supermultiframe.
fn is_conference(bits: &Bits, engine: LineEngine) -> bool {
    if engine == LineEngine::Model {
        let mut observed = Observed::default();
        Monitor::default().push(bits, &mut observed);
        let mut changes = observed.changes.iter();
        return changes.any(|(_, change)| matches!(change, Change::Boundary(_)));
    }
    let mut core = Box::<H130Receiver>::default();
    bits.iter().any(|bit| {
        (core.enable, core.pos) = (true, bit);
        core.tick();
        core.aligned()
    })
}

fn slots(octets: &[u8]) -> Vec<Vec<u8>> {
    let slot = |at: usize| octets.iter().copied().skip(at).step_by(DS0S).collect();
    (0..DS0S).map(slot).collect()
}

/// How many of the DS0s in these frames of 24 octets are idle, or hold sound.
pub fn sense_of_slots(octets: &[u8]) -> usize {
    if octets.len() < LEAST_FRAMES * DS0S {
        return 0;
    }
    let slots = slots(octets);
    let is_idle = |slot: &&Vec<u8>| {
        10 * slot.iter().filter(|&&octet| octet | 0x81 == 0xFF).count() >= 9 * slot.len()
    };
    // When all are alike, it may as well be a test pattern.
    let idle = slots.iter().filter(is_idle).count() % DS0S;
    idle + slots.iter().filter(|slot| is_sound(slot)).count()
}

/// Speech and tones are easier to predict than the same octets inverted, which jump at each change of sign.
fn is_sound(octets: &[u8]) -> bool {
    let mut counts = [0; 256];
    octets
        .iter()
        .for_each(|&octet| counts[usize::from(octet)] += 1);
    counts.sort_unstable();
    let is_loop_code = 5 * counts[251..].iter().sum::<usize>() > 4 * octets.len();
    !is_loop_code && 2.0 * unpredictable(octets, 0) < unpredictable(octets, 0xFF)
}

/// The share of the power that the two samples before each do not predict.
fn unpredictable(octets: &[u8], mask: u8) -> f64 {
    let level = |octet: &u8| f64::from(Law::Mu.decode(octet ^ mask));
    let mean = octets.iter().map(level).sum::<f64>() / octets.len() as f64;
    let samples: Vec<_> = octets.iter().map(|octet| level(octet) - mean).collect();
    let at_lag = |lag: usize| {
        samples
            .iter()
            .zip(&samples[lag..])
            .map(|(a, b)| a * b)
            .sum::<f64>()
    };
    let [first, second] = [1, 2].map(|lag| at_lag(lag) / at_lag(0));
    let left = 1.0 - first * first;
    left - (second - first * first).powi(2) / left
}

/// Whether these bytes are frames of 24 octets: some hold sound, or the share of ones at each place
/// in a frame differs as no fixed pattern's does.
pub fn has_slots(octets: &[u8]) -> bool {
    let frames = octets.len() / DS0S;
    let mut ones = [0.0; 8 * DS0S];
    for (at, bit) in bits_of(&octets[..frames * DS0S]).enumerate() {
        ones[at % (8 * DS0S)] += f64::from(bit) / frames as f64;
    }
    let differ = ones
        .iter()
        .zip(&ones[24..])
        .any(|(a, b)| (a - b).abs() > 0.35);
    frames >= LEAST_FRAMES && (differ || slots(octets).iter().any(|slot| is_sound(slot)))
}
