//! Every kind of DS1 and DS3, and seeded damage, for holding two engines to the same results.

use std::ops::Range;

use fastrand::Rng;
use videotrunk_model::line::c_bit;
use videotrunk_model::line::ds3::FRAME_BITS;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_model::system::ds3_video::xbit::frame_packet;
use videotrunk_model::system::ds3_video::{Coder, CoderSettings};
use videotrunk_model::system::h130::{Condition, Conditions, Streams, Transmitter};
use videotrunk_types::Pattern;
use videotrunk_types::ntsc::FRAME_PELS;

use crate::bits::unpack;
use crate::trunk::{self, FLAG, SF, SF_WITH_RAI, code_word, cycle, esf, random_bits, sf};

/// So many seeds. `VIDEOTRUNK_ROUNDS=20` gives a test twenty times as many.
pub fn seeds(count: u64) -> Range<u64> {
    let rounds = std::env::var("VIDEOTRUNK_ROUNDS").map_or(1, |text| text.parse().unwrap());
    0..count * rounds
}

/// A pattern in either polarity, from any of its first bits.
pub fn any_pattern(random: &mut Rng, count: usize) -> Vec<bool> {
    let (pattern, invert) = (
        Pattern::ALL[random.usize(..Pattern::ALL.len())],
        random.u8(..4) == 0,
    );
    let start = random.usize(..100);
    let bits = trunk::pattern(pattern, start + count).split_off(start);
    bits.into_iter().map(|bit| bit != invert).collect()
}

/// What a data link or a FEAC channel may carry: flags, and a few words, each a few times.
pub fn any_link(random: &mut Rng) -> String {
    let word = |_| match random.u8(..5) {
        0 => FLAG.repeat(random.usize(..6)),
        1 => code_word("000000").repeat(random.usize(10..30)),
        2 => code_word("011111").repeat(random.usize(..8)),
        _ => code_word(&format!("{:06b}", random.u8(..64))).repeat(random.usize(..6)),
    };
    (0..8).map(word).collect::<String>() + FLAG
}

/// Packets of X bits, with the remote alarm between some.
pub fn any_x_bits(random: &mut Rng, count: usize) -> Vec<bool> {
    let mut bits = Vec::new();
    while bits.len() < count {
        let length = [0, 1, 2, 2, 5, 256, 257][random.usize(..if count > 5000 { 7 } else { 5 })];
        let payload: Vec<_> = (0..length)
            .map(|_| [0x10, 0xF0, 0x02, random.u8(..)][random.usize(..4)])
            .collect();
        bits.extend(vec![random.bool(); random.usize(..20)]);
        bits.extend(frame_packet(&payload));
    }
    bits
}

/// An H.130 conference, whose conditions change now and then.
pub fn conference(random: &mut Rng, frames: usize) -> Vec<bool> {
    let (mut transmitter, mut streams, mut wanted) = (
        Transmitter::default(),
        Streams::default(),
        Conditions::default(),
    );
    let frame = |number: usize| {
        if number.is_multiple_of(40) {
            wanted = wanted.with(Condition::ALL[random.usize(8..17)].0, random.bool());
            // The first stage of the scrambler turns this into the zeros that the second must break up.
            let video = [
                random_bits(random.u64(..), 5000),
                trunk::repeat("101001", 3000),
            ];
            streams.video.extend(&video[random.usize(..2)]);
        }
        transmitter.frame(wanted, &mut streams)
    };
    (0..frames).flat_map(frame).collect()
}

pub const DS1_KINDS: u64 = 14;

/// A DS1, of the kind that the seed's remainder picks.
pub fn ds1(seed: u64, frames: usize) -> Vec<bool> {
    let random = &mut Rng::with_seed(seed);
    let mut payload = random_bits(seed, 192 * frames);
    let each_frame = |payload: &mut [bool], place: usize, bits: &str| {
        let places = payload.iter_mut().skip(place).step_by(192);
        places.zip(cycle(bits)).for_each(|(bit, new)| *bit = new);
    };
    match seed % DS1_KINDS {
        0 => esf(&payload, &any_link(random)),
        1 => sf(&payload, SF),
        2 => sf(&payload, SF_WITH_RAI),
        3 => {
            (0..24).for_each(|ds0| each_frame(&mut payload[..140 * frames], 8 * ds0 + 1, "0"));
            sf(&payload, SF)
        }
        4 => esf(&any_pattern(random, 192 * frames), FLAG),
        5 => sf(&any_pattern(random, 192 * frames), SF),
        6 => {
            let mut line = any_pattern(random, 193 * frames);
            line.iter_mut()
                .step_by(193)
                .zip(cycle(SF))
                .for_each(|(bit, f)| *bit = f);
            line
        }
        7 => any_pattern(random, 193 * frames),
        // Payload that imitates both frames, and robbed bits that hold still.
        8 => {
            each_frame(&mut payload, 40, "000000001111000011111111");
            each_frame(&mut payload, 90, SF);
            each_frame(&mut payload, 7, "000001000000");
            esf(&payload, FLAG)
        }
        // An ESF's pattern with no CRCs.
        9 => sf(&payload, "000000000001000000010001"),
        10 => conference(random, frames),
        11 => trunk::pattern(Pattern::ALL[random.usize(10..14)], 193 * frames),
        12 => vec![true; 193 * frames],
        _ => random_bits(seed, 193 * frames),
    }
}

/// A DS3 of video and loud sound, with each clock a little off.
pub fn video(random: &mut Rng, frames: usize) -> Vec<bool> {
    let (mut settings, mut line) = (CoderSettings::default(), Vec::new());
    (settings.sound_ppm, settings.lip_sync_steps) = (random.i8(..).into(), 0);
    let mut coder = Coder::new(settings);
    let picture: Vec<_> = (0..FRAME_PELS).map(|_| random.u16(120..400)).collect();
    while 8 * line.len() < frames * FRAME_BITS {
        let sound: Vec<_> = (0..1068)
            .map(|_| [0, 3, 7, 12].map(|shift| random.i16(..) >> shift))
            .collect();
        coder.push(picture[..].try_into().unwrap(), &sound, &mut line);
    }
    unpack(&line[..frames * FRAME_BITS / 8])
}

/// A DS2 of four kinds of DS1, with the remote alarm for a while. Each is `ppm` off, or anything.
pub fn ds2(random: &mut Rng, bits: usize, ppm: Option<f64>) -> Vec<bool> {
    let ds1s: Vec<_> = (0..4)
        .map(|_| ds1(random.u64(..), bits / 750 + 4))
        .collect();
    let ppm = [(); 4].map(|()| ppm.unwrap_or_else(|| random.i32(-2400..1200).into()));
    let mut line = Multiplex::M12.multiplex(&ds1s, &ppm);
    let x_bits = line.iter_mut().skip(18 * 49).step_by(24 * 49);
    x_bits
        .skip(random.usize(..60))
        .take(random.usize(..8))
        .for_each(|bit| *bit = false);
    line
}

/// Sets the bit at this place of each M-frame.
fn set_in_frames(line: &mut [bool], place: usize, bits: impl IntoIterator<Item = bool>) {
    let places = line.iter_mut().skip(place).step_by(FRAME_BITS);
    places.zip(bits).for_each(|(bit, new)| *bit = new);
}

/// M-frames whose C bits are all 0, so that the payload is whole.
fn unstuffed(payload: &[bool]) -> Vec<bool> {
    let lane = |first: usize| payload.iter().copied().skip(first).step_by(7).collect();
    Multiplex::M23.multiplex(&(0..7).map(lane).collect::<Vec<_>>(), &[600.0; 7])
}

pub const DS3_KINDS: u64 = 10;

/// A DS3 of about so many M-frames, of the kind that the seed's remainder picks.
pub fn ds3(seed: u64, frames: usize) -> Vec<bool> {
    let random = &mut Rng::with_seed(seed);
    let mut ds2s = |ppm| {
        (0..7)
            .map(|_| ds2(random, 672 * frames, ppm))
            .collect::<Vec<_>>()
    };
    match seed % DS3_KINDS {
        0 => Multiplex::M23.multiplex(&ds2s(None), &[0.0, 500.0, -800.0, 20.0, -20.0, 0.0, 99.0]),
        1 => {
            let ds1s: Vec<_> = (0..28)
                .map(|at| ds1(seed + at, frames * 7 / 8 + 4))
                .collect();
            let mut line =
                c_bit::multiplex(&ds1s, &[(); 28].map(|()| random.i32(-900..200).into()));
            set_in_frames(&mut line, c_bit::place(1, 3), cycle(&any_link(random)));
            set_in_frames(&mut line, c_bit::place(4, 2), cycle("1111111111110"));
            line
        }
        2 => video(random, frames),
        // Stuffed in every frame at both levels, which runs a demultiplexer's stores dry.
        3 => Multiplex::M23.multiplex(&ds2s(Some(-3000.0)), &[-1000.0; 7]),
        4 => {
            let hurt: Vec<_> = (ds2s(None).into_iter().zip(seed..))
                .map(|(ds2, seed)| damaged(ds2, seed))
                .collect();
            Multiplex::M23.multiplex(&hurt, &[0.0; 7])
        }
        // Idle DS1s imitate the F bits.
        5 => {
            let idle = Multiplex::M12.multiplex(&vec![vec![true; 170 * frames]; 4], &[0.0; 4]);
            Multiplex::M23.multiplex(&vec![idle; 7], &[0.0; 7])
        }
        6 => {
            let (mut line, x_bits) = (
                unstuffed(&any_pattern(random, 4704 * frames)),
                any_x_bits(random, frames),
            );
            [0, 8 * 85]
                .into_iter()
                .for_each(|place| set_in_frames(&mut line, place, x_bits.clone()));
            line
        }
        // AIS, and then the idle signal.
        7 => unstuffed(
            &["10", "1100"]
                .map(|bits| trunk::repeat(bits, 4704 * (frames / 2)))
                .concat(),
        ),
        8 => any_pattern(random, FRAME_BITS * frames),
        _ => vec![true; FRAME_BITS * frames],
    }
}

/// The line from any bit to any other, with errors at some ratio, and a few slips, bursts and breaks.
pub fn damaged(line: Vec<bool>, seed: u64) -> Vec<bool> {
    let mut random = Rng::with_seed(!seed);
    let mut line = trunk::spoil(
        line,
        [0.0, 0.0, 1e-5, 1e-4, 1e-3, 1e-2][random.usize(..6)],
        seed,
    );
    for _ in 0..random.usize(1..6) {
        let length = 1 + random.usize(..line.len() / 4) / [1, 4, 100, 10_000][random.usize(..4)];
        let start = random.usize(..line.len() - length);
        let part = &mut line[start..start + length];
        match random.u8(..7) {
            0 => part.fill(false),
            1 => part.fill(true),
            2 => part.fill_with(|| random.bool()),
            3 => part.iter_mut().for_each(|bit| *bit ^= random.u8(..20) == 0),
            4 => drop(line.drain(start..start + length.min(300))),
            5 => line.insert(start, true),
            _ => part.rotate_left(length / 2),
        }
    }
    line.truncate(line.len() - random.usize(..200));
    line.split_off(random.usize(..line.len() / 20))
}

/// Cuts `length` into chunks: of a few items, and of many thousands.
pub fn chunks(length: usize, seed: u64) -> impl Iterator<Item = Range<usize>> {
    let (mut random, mut end) = (Rng::with_seed(seed), 0);
    std::iter::from_fn(move || {
        let (start, most) = (end, [3, 70, 70, 700, 5000, 40_000][random.usize(..6)]);
        end = length.min(start + random.usize(..most));
        (start < length).then_some(start..end)
    })
}
