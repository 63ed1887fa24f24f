use std::f64::consts::TAU;

use crate::cores::{AlawCompressor, AlawExpander, Ds1Deframer, H130Receiver, H130Transmitter};
use crate::harness::tool;
use videotrunk_model::line::ds1::sf_bit;
use videotrunk_model::system::g711::Law;
use videotrunk_model::system::h130::{
    Channel, Condition, Conditions, Event, Receiver, Scrambler, Speech, Streams, Transmitter,
};
use videotrunk_sim::Core;

use videotrunk_test_support::bits::{noise, pack, unpack};

const PERIOD: usize = 128 * 193;
const MILLISECOND: usize = 1544;

/// The model's line. The video starts in the fourth supermultiframe.
fn line(periods: usize, mut streams: Streams, wanted: impl Fn(usize) -> Conditions) -> Vec<bool> {
    let (mut transmitter, mut video) = (Transmitter::default(), std::mem::take(&mut streams.video));
    let frames = (0..128 * periods).flat_map(|frame| {
        if frame == 3 * 128 {
            streams.video.append(&mut video);
        }
        transmitter.frame(wanted(frame / 128), &mut streams)
    });
    frames.collect()
}

fn video(frames: usize) -> Streams {
    Streams {
        video: unpack(&noise(1, frames * 492 / 8)).into(),
        ..Streams::default()
    }
}

/// What the core gives. The model must agree.
fn receive(line: &[bool], mut watch: impl FnMut(&H130Receiver, usize)) -> Vec<Event> {
    let (mut core, mut model) = (H130Receiver::default(), Receiver::default());
    let (mut ours, mut theirs) = (vec![], vec![]);
    (core.enable, core.pos) = (true, line[0]);
    core.tick();
    for (at, &bit) in line.iter().enumerate() {
        model.push(bit, &mut theirs);
        core.pos = line.get(at + 1) == Some(&true);
        core.tick();
        let status = model.status;
        assert_eq!(
            [
                core.in_frame(),
                core.aligned(),
                core.video_locked(),
                core.ais()
            ],
            [
                status.in_frame,
                status.aligned,
                status.video_locked,
                status.ais
            ],
            "bit {at}"
        );
        if core.boundary() {
            let read = |set: Conditions, (one, name)| set.with(one, core.get(name).unwrap() == 1);
            ours.push(Event::Boundary(
                Condition::ALL.into_iter().fold(Conditions::default(), read),
            ));
        }
        ours.extend(core.video_valid().then_some(Event::Video(core.video())));
        let (octet, sample) = (core.speech_alaw(), core.speech().cast_signed());
        ours.extend(
            core.speech_valid()
                .then_some(Event::Speech { octet, sample }),
        );
        let channel = Channel::ALL[usize::from(core.channel())];
        ours.extend(
            core.octet_valid()
                .then_some(Event::Octet(channel, core.octet())),
        );
        watch(&core, at);
    }
    assert!(ours == theirs);
    ours
}

fn video_of(events: &[Event]) -> Vec<bool> {
    let bit = |event: &Event| {
        if let Event::Video(bit) = event {
            Some(*bit)
        } else {
            None
        }
    };
    events.iter().filter_map(bit).collect()
}

fn octets_of(events: &[Event], wanted: Channel) -> Vec<u8> {
    let octet = |event: &Event| match *event {
        Event::Octet(channel, octet) if channel == wanted => Some(octet),
        _ => None,
    };
    events.iter().filter_map(octet).collect()
}

/// Where each of the receiver's three locks changes.
fn locks(line: &[bool]) -> [Vec<usize>; 3] {
    let mut changes = [const { Vec::new() }; 3];
    receive(line, |core, at| {
        for (changes, level) in
            changes
                .iter_mut()
                .zip([core.in_frame(), core.aligned(), core.video_locked()])
        {
            if level != (changes.len() % 2 == 1) {
                changes.push(at);
            }
        }
    });
    changes
}

/// Bit `number` of TS2 in each odd frame of the first supermultiframe, with the first stage undone.
fn ts2_bits(line: &[bool], number: usize) -> String {
    let bit = |frame: &[bool]| frame[193 + 8 + number] ^ (0x9A_u8 << (number - 1) & 0x80 != 0);
    line[..PERIOD]
        .chunks(386)
        .map(|pair| if bit(pair) { '1' } else { '0' })
        .collect()
}

fn first_period(ports: &[(&str, u64)]) -> Vec<bool> {
    let mut core = H130Transmitter::default();
    assert!(ports.iter().all(|&(name, value)| core.set(name, value)));
    core.enable = true;
    let bits = (0..PERIOD).map(|_| {
        core.tick();
        core.data()
    });
    bits.collect()
}

#[test]
fn the_idle_frame_is_the_standards() {
    let line = first_period(&[]);
    let f_bits: Vec<_> = line
        .iter()
        .step_by(193)
        .take(24)
        .map(|&bit| u8::from(bit))
        .collect();
    assert_eq!(f_bits, [1, 0, 0, 0, 1, 1, 0, 1, 1, 1, 0, 0].repeat(2));
    assert!(
        line.chunks(193)
            .all(|frame| pack(&frame[1..9]) == [0xD5 ^ 0xA6])
    );
    let words =
        |firsts: &str, word: fn(char) -> String| firsts.chars().map(word).collect::<String>();
    assert_eq!(
        ts2_bits(&line, 8),
        words("11100101", |last| format!("1110010{last}"))
    );
    assert_eq!(
        ts2_bits(&line, 3),
        words("00101000", |first| format!("{first}0000000"))
    );
    assert_eq!(ts2_bits(&line, 4), "00001000".repeat(8));
    let message = first_period(&[("octet_valid", 1), ("octet", 0xC5)]);
    assert_eq!(ts2_bits(&message, 5), "11000101".repeat(8));
}

#[test]
fn each_named_bit_is_where_the_standard_puts_it() {
    let idle = first_period(&[]);
    // The bit of TS2, the first odd frame that has it, and the frames until the next.
    for (name, number, first, period) in [
        ("clock_justification", 1, 1, 2),
        ("buffer_state", 2, 1, 2),
        ("graphics_mode_1", 3, 1, 128),
        ("high_quality_speech", 3, 17, 128),
        ("encryption", 3, 49, 128),
        ("colour", 3, 3, 16),
        ("fast_update", 3, 7, 16),
        ("interruption", 3, 9, 16),
        ("sound_power", 3, 11, 16),
        ("data_distribution", 3, 13, 16),
        ("ts2_data", 4, 1, 16),
        ("ts16_data", 4, 3, 16),
        ("ts17_data", 4, 5, 16),
        ("graphics", 4, 11, 16),
        ("error_correction", 4, 13, 16),
        ("split_screen", 5, 1, 2),
        ("encryption_data", 6, 1, 2),
    ] {
        let line = first_period(&[(name, 1)]);
        let changed: Vec<_> = (0..PERIOD).filter(|&at| line[at] != idle[at]).collect();
        let expected: Vec<_> = (first..128)
            .step_by(period)
            .map(|frame| 193 * frame + 8 + number)
            .collect();
        assert_eq!(changed, expected, "{name}");
    }
}

#[test]
fn slots_switched_at_every_boundary_lose_no_bit_and_outvote_errors() {
    let mut streams = video(800);
    streams.octets = [2, 3, 4, 5].map(|seed| noise(seed, 3000).into());
    let slots = [
        Condition::Ts2Data,
        Condition::Ts16Data,
        Condition::Ts17Data,
        Condition::Ts18Data,
    ];
    let wanted = |period: usize| {
        let bits = if period < 2 { 0 } else { period * 7 };
        (0..4).fold(Conditions::default(), |set, at| {
            set.with(slots[at], bits >> at & 1 == 1)
        })
    };
    let mut line = line(26, streams.clone(), wanted);
    // Three of the copies of bit 4.3, in every supermultiframe.
    for period in line.chunks_mut(PERIOD) {
        [1, 4, 7]
            .iter()
            .for_each(|multiframe| period[(16 * multiframe + 3) * 193 + 12] ^= true);
    }
    let events = receive(&line, |_, _| {});
    assert!(streams.video == video_of(&events));
    for channel in Channel::ALL {
        let (sent, octets) = (
            Vec::from(streams.octets[channel as usize].clone()),
            octets_of(&events, channel),
        );
        let skipped = if channel == Channel::Message { 16 } else { 0 };
        assert!(
            octets.len() > 180 && sent[skipped..].starts_with(&octets),
            "{channel:?}"
        );
    }
    let rates = [0, 17].map(|period| wanted(period).video_rate());
    assert_eq!(rates, [1_440_000, 1_280_000]);
}

#[test]
fn the_awkward_blocks_reach_the_far_end_with_exactly_one_error() {
    let pattern = unpack(&[0xA6, 0x9A, 0x69].repeat(8));
    let data = Conditions::default()
        .with(Condition::Ts16Data, true)
        .with(Condition::Ts17Data, true);
    // TS16 and TS17 are 16 bits, so with ones around them they hold a run of either length.
    for (runs, errors) in [([16, 15], 1), ([15, 16], 1), ([16, 16], 0), ([15, 15], 0)] {
        let base = line(4, Streams::default(), |_| data);
        let mut plain: Vec<_> = (0..base.len())
            .map(|at| base[at] ^ (at % 193 > 0 && pattern[(at + 192) % 193]))
            .collect();
        for (frame, run) in [301, 302].into_iter().zip(runs) {
            for index in 120..=137 {
                plain[193 * frame + index] =
                    !(121..121 + run).contains(&index) ^ pattern[index - 1];
            }
        }
        let mut scrambler = Scrambler::default();
        let line: Vec<_> = (0..)
            .zip(&plain)
            .map(|(at, &bit)| scrambler.push(bit, at % 193, at / 193 % 2 == 1))
            .collect();
        let events = receive(&line, |_, _| {});
        let mut wrong = 0;
        for (channel, index) in [(Channel::Ts16, 121), (Channel::Ts17, 129)] {
            let sent = plain[2 * PERIOD..]
                .chunks(193)
                .map(|frame| pack(&frame[index..index + 8])[0]);
            wrong += sent
                .zip(octets_of(&events, channel))
                .map(|(a, b)| (a ^ b).count_ones())
                .sum::<u32>();
        }
        assert_eq!(
            (u64::from(wrong), scrambler.errors),
            (errors, errors),
            "{runs:?}"
        );
    }
}

/// A tone at a twelfth of the sampling rate, whose sign bit is on the line as the F bits are.
fn imitating_tone(frames: usize) -> Streams {
    let sample = |frame: usize| {
        let level = (9000.0 * (TAU * (frame % 12) as f64 / 12.0 + 0.3).sin()).abs() as i16;
        Speech::Linear(if sf_bit(frame + 3) { -level } else { level })
    };
    Streams {
        speech: (0..frames).map(sample).collect(),
        ..video(400)
    }
}

#[test]
fn it_locks_from_any_bit_although_a_tone_imitates_the_f_bits() {
    let line = line(8, imitating_tone(8 * 128), |_| Conditions::default());
    let (mut slowest, mut misled) = ([0; 3], 0);
    for start in (0..3 * PERIOD).step_by(1009) {
        let capture = &line[start..start + 4 * PERIOD];
        for (slowest, changes) in slowest.iter_mut().zip(locks(capture)) {
            assert_eq!(changes.len(), 1, "from {start}");
            *slowest = changes[0].max(*slowest);
        }
        let mut plain = Ds1Deframer::default();
        plain.enable = true;
        for &bit in &capture[..PERIOD] {
            plain.data = bit;
            plain.tick();
        }
        misled += u32::from(
            plain.in_frame() && usize::from(plain.bit_index()) != (start + PERIOD - 1) % 193,
        );
    }
    eprintln!(
        "slowest locks: {:.1?} ms",
        slowest.map(|bits| bits as f64 / 1544.0)
    );
    assert!(
        misled > 0,
        "the tone never misleads a deframer that sees only the F bits"
    );
    assert!(
        slowest
            .iter()
            .zip([8, 39, 51])
            .all(|(&bits, most)| bits <= most * MILLISECOND)
    );
}

#[test]
fn it_locks_again_after_any_slip() {
    let streams = imitating_tone(14 * 128);
    let clean = line(14, streams.clone(), |_| Conditions::default());
    let (at, tail) = (4 * PERIOD + 777, &Vec::from(streams.video)[380 * 492..]);
    // One bit moves the imitation into the place of the F bits. The last three keep F in place.
    for slip in [1, -1, 8, -192, 193, -12 * 193, 48 * 193] {
        let line = [&clean[..at], &clean[at.strict_add_signed(slip)..]].concat();
        let most = if slip == 48 * 193 { 100 } else { 60 };
        assert!(
            matches!(locks(&line)[2][..], [_, _, back] | [_, _, _, _, back] if back < at + most * MILLISECOND),
            "{slip}"
        );
        assert!(
            video_of(&receive(&line, |_, _| {})).ends_with(tail),
            "{slip}"
        );
    }
}

#[test]
fn the_compander_is_the_models_on_every_input() {
    let mut compressor = AlawCompressor::default();
    compressor.enable = true;
    for sample in i16::MIN..=i16::MAX {
        compressor.sample = sample.cast_unsigned();
        compressor.tick();
        assert_eq!(compressor.octet(), Law::A.encode(sample), "{sample}");
    }
    assert_eq!(expanded(), decoded(Law::A));
}

fn expanded() -> Vec<u8> {
    let mut expander = AlawExpander::default();
    expander.enable = true;
    let samples = (0..=255).flat_map(|octet| {
        expander.octet = octet;
        expander.tick();
        expander.sample().to_le_bytes()
    });
    samples.collect()
}

fn decoded(law: Law) -> Vec<u8> {
    (0..=255)
        .flat_map(|octet| law.decode(octet).to_le_bytes())
        .collect()
}

#[test]
#[ignore = "needs ffmpeg"]
fn all_256_codes_are_expanded_as_ffmpeg_does() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("codes"), Vec::from_iter(0..=255)).unwrap();
    let in_ffmpeg = |law| {
        let arguments = ["-v", "error", "-f", law, "-i", "codes", "-f", "s16le", law];
        tool(folder.path(), "ffmpeg", &arguments);
        std::fs::read(folder.path().join(law)).unwrap()
    };
    assert_eq!(in_ffmpeg("alaw"), expanded());
    assert_eq!(in_ffmpeg("mulaw"), decoded(Law::Mu));
}
