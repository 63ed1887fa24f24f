use crate::cores::*;
use crate::harness::{Drive, Random, Run, equivalent, equivalent_run};
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_model::line::prbs::Prbs;

pub(super) const DS1: f64 = 1_544_000.0;
pub(super) const DS2: f64 = 6_312_000.0;
pub(super) const DS3: f64 = 44_736_000.0;

/// Tributaries that each carry their own stretch of 2^23-1, at their own rate.
pub(super) struct Sources {
    steps: Vec<u64>,
    phases: Vec<u64>,
    bits: Vec<Box<dyn Iterator<Item = bool>>>,
}

pub(super) fn pattern(tributary: usize) -> impl Iterator<Item = bool> {
    Prbs::TwentyThree.bits().skip(1000 * (tributary + 1))
}

impl Sources {
    /// `share` is the nominal count of bits in a clock.
    pub fn new(share: f64, ppm: &[f64]) -> Self {
        let mut random = Random(6);
        Self {
            steps: ppm
                .iter()
                .map(|ppm| (share * (1.0 + ppm * 1e-6) * 2_f64.powi(64)) as u64)
                .collect(),
            phases: ppm.iter().map(|_| random.word()).collect(),
            bits: (0..ppm.len())
                .map(|tributary| Box::new(pattern(tributary)) as _)
                .collect(),
        }
    }

    /// The enables and the bits for one clock.
    pub fn next(&mut self) -> (u32, u32) {
        let (mut enable, mut data) = (0, 0);
        for (at, (phase, step)) in self.phases.iter_mut().zip(&self.steps).enumerate() {
            let carry;
            (*phase, carry) = phase.overflowing_add(*step);
            enable |= u32::from(carry) << at;
        }
        ones(enable).for_each(|at| data |= u32::from(self.bits[at].next().unwrap()) << at);
        (enable, data)
    }
}

pub(super) fn ones(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        at
    })
}

/// What comes out of a demultiplexer.
#[derive(Clone, Default)]
pub(super) struct Sink {
    pub bits: Vec<bool>,
    stuffs: u64,
    last_clock: u64,
    /// Each count of clocks that has come between two bits, as a set.
    gaps: u64,
}

pub(super) fn collect(sinks: &mut [Sink], clock: u64, valid: u32, data: u32, stuffed: u32) {
    for at in ones(valid) {
        let sink = &mut sinks[at];
        if !sink.bits.is_empty() {
            sink.gaps |= 1 << (clock - sink.last_clock);
        }
        sink.bits.push(data >> at & 1 == 1);
        sink.last_clock = clock;
    }
    ones(stuffed).for_each(|at| sinks[at].stuffs += 1);
}

/// Checks that, after its first `skip` bits, a tributary is an unbroken run of its own pattern.
#[track_caller]
pub(super) fn assert_intact(tributary: usize, bits: &[bool], skip: usize) {
    let sent: Vec<_> = pattern(tributary).take(bits.len() + 20_000).collect();
    let start = sent
        .windows(64)
        .position(|window| window == &bits[skip..skip + 64]);
    assert!(
        start.is_some_and(|start| start < skip + 900 && sent[start..].starts_with(&bits[skip..])),
        "tributary {tributary}"
    );
}

pub(super) fn spread(count: usize, most: f64) -> Vec<f64> {
    (0..count)
        .map(|at| most * (2.0 * (at * 11 % count) as f64 / (count - 1) as f64 - 1.0))
        .collect()
}

#[test]
#[ignore = "slow"]
fn twenty_eight_tributaries_cross_a_second_of_line() {
    let ppm = spread(28, 130.0);
    let mut sources = Sources::new(DS1 / DS3, &ppm);
    let (mut near, mut far) = (M13Multiplexer::default(), M13Demultiplexer::default());
    (near.enable, near.x_bit) = (true, true);
    let (mut sinks, mut ds2_stuffs) = (vec![Sink::default(); 28], [0; 7]);
    // The second starts once both levels are in frame and the loops have settled.
    let lead_in = 500_000;
    for clock in 0..lead_in + DS3 as u64 {
        (near.ds1_enable, near.ds1_data) = sources.next();
        near.tick();
        (far.enable, far.data) = (near.valid(), near.data());
        far.tick();
        let counts = u32::from(clock >= lead_in) * u32::MAX;
        collect(
            &mut sinks,
            clock,
            far.ds1_valid(),
            far.ds1_data(),
            far.ds1_stuffed() & counts,
        );
        ones(u32::from(far.ds2_stuffed()) & counts).for_each(|at| ds2_stuffs[at] += 1);
        assert!(!(far.f_error() | far.m_error() | far.p_error()) && far.ds2_frame_error() == 0);
    }
    for (at, sink) in sinks.iter().enumerate() {
        assert!(sink.bits.len() > DS1 as usize + 10_000);
        assert_intact(at, &sink.bits, 10_000);
        let expected = Multiplex::M12.stuffing_ratio(ppm[at]) * DS2 / 1176.0;
        assert!(
            (sink.stuffs as f64 - expected).abs() < 2.0,
            "{} stuff bits for {expected}",
            sink.stuffs
        );
        // 28.97 clocks a bit, with none of the gaps of the two frames.
        assert_eq!(sink.gaps & !(0b111 << 28), 0);
    }
    let expected = Multiplex::M23.stuffing_ratio(0.0) * DS3 / 4760.0;
    assert!(
        ds2_stuffs
            .iter()
            .all(|&count| (f64::from(count) - expected).abs() < 2.0),
        "{ds2_stuffs:?}"
    );
}

#[test]
fn seven_ds2s_cross_the_line_at_their_own_rates() {
    for ppm in [
        spread(7, 33.0),
        vec![-890.0, 570.0, 0.0, 0.0, 0.0, 570.0, -890.0],
    ] {
        let mut sources = Sources::new(DS2 / DS3, &ppm);
        let (mut near, mut far) = (M23Multiplexer::default(), M23Demultiplexer::default());
        near.enable = true;
        let (mut sinks, mut line) = (vec![Sink::default(); 7], vec![]);
        let (lead_in, frames) = (20 * 4760, 1000);
        for clock in 0..lead_in + frames * 4760 {
            let (enable, data) = sources.next();
            (near.ds2_enable, near.ds2_data) = (enable as u8, data as u8);
            near.tick();
            line.push(near.data());
            (far.enable, far.data) = (true, near.data());
            far.tick();
            let stuffed = if clock < lead_in { 0 } else { far.stuffed() };
            collect(
                &mut sinks,
                clock,
                far.ds2_valid().into(),
                far.ds2_data().into(),
                stuffed.into(),
            );
            assert_eq!(near.slip() | far.slip(), 0);
        }
        for (at, (sink, modelled)) in sinks
            .iter()
            .zip(Multiplex::M23.demultiplex(&line))
            .enumerate()
        {
            assert_intact(at, &sink.bits, 5000);
            assert_intact(at, &modelled, 100);
            assert!(
                (sink.stuffs as f64 - Multiplex::M23.stuffing_ratio(ppm[at]) * frames as f64).abs()
                    < 3.0
            );
            assert_eq!(sink.gaps, 0b11 << 7);
        }
    }
}

#[test]
fn m12_carries_every_rate_that_stuffing_can() {
    let mut sources = Sources::new(DS1 / DS2, &[-2300.0, 1100.0, 130.0, -130.0]);
    let (mut near, mut far, mut sinks) = (
        M12Multiplexer::default(),
        M12Demultiplexer::default(),
        vec![Sink::default(); 4],
    );
    (near.enable, far.enable) = (true, true);
    for clock in 0..2_000_000 {
        let (enable, data) = sources.next();
        (near.ds1_enable, near.ds1_data) = (enable as u8, data as u8);
        near.tick();
        far.data = near.data();
        far.tick();
        collect(
            &mut sinks,
            clock,
            far.ds1_valid().into(),
            far.ds1_data().into(),
            0,
        );
        assert_eq!(near.slip() | far.slip(), 0);
    }
    sinks
        .iter()
        .enumerate()
        .for_each(|(at, sink)| assert_intact(at, &sink.bits, 2000));
}

#[test]
fn the_model_reads_the_m13_line_and_a_dead_input_is_ais() {
    let (mut sources, mut near) = (
        Sources::new(DS1 / DS3, &spread(28, 130.0)),
        M13Multiplexer::default(),
    );
    near.enable = true;
    let line = (0..1_000_000).map(|_| {
        (near.ds1_enable, near.ds1_data) = sources.next();
        near.ds1_enable &= !(1 << 5);
        near.tick();
        near.data()
    });
    let ds2s = Multiplex::M23.demultiplex(&line.collect::<Vec<_>>());
    for (at, bits) in ds2s
        .iter()
        .flat_map(|ds2| Multiplex::M12.demultiplex(ds2))
        .enumerate()
    {
        assert!(bits.len() > 30_000);
        if at == 5 {
            assert!(!bits.contains(&false))
        } else {
            assert_intact(at, &bits, 100)
        }
    }
}

fn modelled_ds2(first: usize, bits: usize) -> Vec<bool> {
    let ds1s: Vec<_> = (first..first + 4)
        .map(|at| pattern(at).take(bits).collect())
        .collect();
    Multiplex::M12.multiplex(&ds1s, &spread(4, 130.0))
}

#[test]
fn the_models_line_comes_apart_and_turns_to_ais_when_it_stops() {
    let ds2s: Vec<_> = (0..7).map(|at| modelled_ds2(4 * at, 50_000)).collect();
    let line = Multiplex::M23.multiplex(&ds2s, &spread(7, 33.0));
    let mut far = M13Demultiplexer::default();
    far.enable = true;
    let mut run = |line: &[bool]| {
        let mut sinks = vec![Sink::default(); 28];
        for (clock, &bit) in (0..).zip(line) {
            far.data = bit;
            far.tick();
            collect(&mut sinks, clock, far.ds1_valid(), far.ds1_data(), 0);
        }
        sinks
    };
    run(&line[1234..])
        .iter()
        .enumerate()
        .for_each(|(at, sink)| assert_intact(at, &sink.bits, 4000));
    assert!(
        run(&[false; 50_000])
            .iter()
            .all(|sink| !sink.bits[100..].contains(&false))
    );
}

/// The bits of a DS2 after which `output` changes.
fn ds2_changes(line: &[bool], output: fn(&M12Demultiplexer) -> bool) -> Vec<usize> {
    let mut far = M12Demultiplexer::default();
    far.enable = true;
    let changed = (0..line.len()).filter(|&at| {
        let before = output(&far);
        far.data = line[at];
        far.tick();
        output(&far) != before
    });
    changed.collect()
}

#[test]
fn ds2_alarms_keep_their_thresholds() {
    let clean = modelled_ds2(0, 12_000);
    let bit = |frame: usize, block: usize| 1176 * frame + 49 * block;
    let changes = |errors: &[usize], output| {
        let line: Vec<_> = clean
            .iter()
            .enumerate()
            .map(|(at, bit)| bit ^ errors.contains(&at))
            .collect();
        ds2_changes(&line, output)
    };
    for start in 0..1176 {
        let locks = ds2_changes(&clean[start..12_000], M12Demultiplexer::in_frame);
        assert!(
            matches!(locks[..], [at] if at < 6312 * 3 / 2 && (start + at) % 1176 == 0),
            "from {start}: {locks:?}"
        );
    }
    for (first, near, far) in [
        (bit(9, 2), bit(9, 11), bit(9, 14)),
        (bit(9, 0), bit(10, 0), bit(10, 6)),
    ] {
        assert!(
            matches!(changes(&[first, near], M12Demultiplexer::in_frame)[..], [_, lost, _] if lost == near)
        );
        assert_eq!(changes(&[first, far], M12Demultiplexer::in_frame).len(), 1);
        assert_eq!(
            changes(&[first, far], M12Demultiplexer::frame_error),
            [first, first + 1, far, far + 1]
        );
    }
    let x_bits = [9, 10, 11, 13, 14, 15, 16].map(|frame| bit(frame, 18));
    assert_eq!(
        changes(&x_bits, M12Demultiplexer::rai),
        [bit(16, 18), bit(20, 18)]
    );
}

/// Enables at about the right rate, which now and then stop or race.
pub(super) fn rough_enables(drive: &mut Drive, count: usize, one_in: u64) -> u32 {
    let one_in = [one_in, one_in, one_in * 9, one_in / 2][(drive.cycle / 1000 % 4) as usize];
    (0..count)
        .map(|at| u32::from(drive.one_in(one_in)) << at)
        .sum()
}

equivalent!(m12_multiplexer, M12Multiplexer, 10_000, |near, drive| {
    drive.randomise(near);
    (near.enable, near.ds1_enable) = (!drive.one_in(20), rough_enables(drive, 4, 4) as u8);
});

equivalent!(m23_multiplexer, M23Multiplexer, 10_000, |near, drive| {
    drive.randomise(near);
    (near.enable, near.ds2_enable) = (!drive.one_in(20), rough_enables(drive, 7, 7) as u8);
    (near.send_ais, near.send_idle) = (false, drive.cycle > 9000);
});

equivalent!(m13_multiplexer, M13Multiplexer, 4000, |near, drive| {
    drive.randomise(near);
    (near.enable, near.ds1_enable) = (!drive.one_in(20), rough_enables(drive, 28, 29));
    (near.send_ais, near.send_idle) = (false, false);
});

/// A line with an error in every `apart` bits after `clean`.
fn with_errors(
    line: Vec<bool>,
    clean: usize,
    apart: usize,
) -> impl FnMut(&mut Drive) -> (bool, bool) {
    let mut bits = line
        .into_iter()
        .enumerate()
        .map(move |(at, bit)| bit ^ (at > clean && at % apart == 0));
    move |drive| {
        if drive.one_in(50) {
            (false, drive.bit())
        } else {
            (true, bits.next().unwrap())
        }
    }
}

fn m12_run() -> Run {
    let mut ds2 = modelled_ds2(0, 6000);
    (0..10).for_each(|frame| ds2[1176 * frame + 18 * 49] = false);
    let mut line = with_errors(ds2, 11_000, 49);
    Run::record_except(14_000, &["slip"], |far: &mut M12Demultiplexer, drive| {
        (far.enable, far.data) = line(drive)
    })
}

/// The DS3's own alarms are slow to rise, and the deframer's test covers them.
const SLOW: [&str; 7] = [
    "ais", "idle", "rai", "m_error", "p_error", "slip", "ds2_rai",
];

fn modelled_ds3(clean: usize) -> impl FnMut(&mut Drive) -> (bool, bool) {
    let ds2s: Vec<_> = (0..7).map(|at| modelled_ds2(4 * at, 6000)).collect();
    with_errors(Multiplex::M23.multiplex(&ds2s, &[0.0; 7]), clean, 17)
}

fn m23_run() -> Run {
    let mut line = modelled_ds3(20_000);
    Run::record_except(22_000, &SLOW, |far: &mut M23Demultiplexer, drive| {
        (far.enable, far.data) = line(drive)
    })
}

fn m13_run() -> Run {
    let mut line = modelled_ds3(62_000);
    Run::record_except(66_000, &SLOW, |far: &mut M13Demultiplexer, drive| {
        (far.enable, far.data) = line(drive)
    })
}

equivalent_run!(m12_demultiplexer, m12_run(), 14_000, "");
equivalent_run!(m23_demultiplexer, m23_run(), 22_000, "");
// It is too large for a long run in the slow simulators, which have all of both its parts.
equivalent_run!(
    m13_demultiplexer,
    m13_run(),
    3000,
    "ds1_stuffed ds2_stuffed ds2_in_frame ds2_frame_error in_frame f_error"
);

equivalent!(clock_sampler, ClockSampler, 1000, |sampler, drive| drive
    .randomise(sampler));

#[test]
fn a_tributarys_own_clock_becomes_enables() {
    for (rate, ppm) in [(DS2, 33.0), (DS2, -33.0), (DS1, 130.0), (DS3 / 5.0, 0.0)] {
        let sent: Vec<_> = pattern(0).take(60_000).collect();
        let (mut sampler, mut received) = (ClockSampler::default(), vec![]);
        for clock in 0..250_000 {
            let time = f64::from(clock) * rate * (1.0 + ppm * 1e-6) / DS3;
            (sampler.line_clock, sampler.line_data) = (time.fract() >= 0.5, sent[time as usize]);
            sampler.tick();
            received.extend(sampler.valid().then_some(sampler.data()));
        }
        assert!(received.len() > 8000 && sent.starts_with(&received));
    }
}
