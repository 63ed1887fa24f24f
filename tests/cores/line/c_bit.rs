use super::multiplex::{
    DS1, DS3, Sink, Sources, assert_intact, collect, pattern, rough_enables, spread,
};
use crate::cores::{
    CbitDeframer, CbitDemultiplexer, CbitMultiplexer, M13Demultiplexer, M13Multiplexer,
    M23Multiplexer,
};
use crate::harness::{Drive, Run, equivalent, equivalent_run};
use videotrunk_model::line::c_bit::{self, P1, place};
use videotrunk_test_support::trunk::{FLAG, code_word, cycle, repeat};

const FRAME: usize = 4760;

/// About so many M-frames from the model.
fn modelled(frames: usize) -> Vec<bool> {
    let ds1s: Vec<_> = (0..28)
        .map(|at| pattern(at).take(165 * frames + 600).collect())
        .collect();
    c_bit::multiplex(&ds1s, &spread(28, 130.0))
}

/// One bit of each M-frame.
fn column(line: &[bool], at: usize) -> Vec<bool> {
    line.iter().copied().skip(at).step_by(FRAME).collect()
}

#[test]
fn twenty_eight_tributaries_a_feac_word_and_a_febe_count_cross_the_line() {
    let mut sources = Sources::new(DS1 / DS3, &spread(28, 130.0));
    let (mut near, mut far) = (CbitMultiplexer::default(), CbitDemultiplexer::default());
    (near.enable, near.x_bit, near.feac) = (true, true, 0b001110);
    let (mut sinks, mut line) = (vec![Sink::default(); 28], vec![]);
    let (mut febes, mut words) = (0, vec![]);
    for clock in 0..1000 * FRAME {
        (near.ds1_enable, near.ds1_data) = sources.next();
        near.feac_valid = clock == 100 * FRAME;
        near.send_febe = (50 * FRAME..50 * FRAME + 4).contains(&clock) || clock == 900 * FRAME;
        near.tick();
        line.push(near.data());
        (far.enable, far.data) = (near.valid(), near.data());
        far.tick();
        collect(&mut sinks, clock as u64, far.ds1_valid(), far.ds1_data(), 0);
        febes += u32::from(far.febe());
        words.extend(far.feac_heard().then(|| far.feac()));
        assert!(!(far.p_error() | far.cp_error() | far.block_error()));
        assert!(near.slip() | far.slip() == 0 && far.ds2_frame_error() == 0);
    }
    assert_eq!((far.c_bit(), febes, words), (true, 5, vec![0b001110; 8]));
    for (at, (sink, modelled)) in sinks.iter().zip(c_bit::demultiplex(&line)).enumerate() {
        assert!(sink.bits.len() > 160_000);
        assert_intact(at, &sink.bits, 4000);
        assert_intact(at, &modelled, 100);
    }

    let feac = [
        "1".repeat(100),
        code_word("001110").repeat(10),
        "1".repeat(740),
    ]
    .concat();
    assert_eq!(column(&line, place(1, 3)), repeat(&feac, 1000));
    for j in 1..=3 {
        assert_eq!(column(&line, place(3, j)), column(&line, P1));
        let febe = column(&line, place(4, j));
        assert!((0..1000).filter(|&at| !febe[at]).eq([51, 52, 53, 54, 901]));
        let link = cycle(FLAG).skip(j - 1).step_by(3).take(1000);
        assert!(link.eq(column(&line, place(5, j))));
        for i in [1, 2, 6, 7] {
            assert!((i, j) == (1, 3) || !column(&line, place(i, j)).contains(&false));
        }
    }
}

#[test]
fn the_models_line_comes_apart() {
    let (mut far, mut sinks) = (CbitDemultiplexer::default(), vec![Sink::default(); 28]);
    for (clock, &bit) in (0..).zip(&modelled(200)[1234..]) {
        (far.enable, far.data) = (true, bit);
        far.tick();
        collect(&mut sinks, clock, far.ds1_valid(), far.ds1_data(), 0);
        assert_eq!(far.ds2_frame_error(), 0);
    }
    (0..28).for_each(|at| assert_intact(at, &sinks[at].bits, 4000));
}

#[test]
fn an_m13_line_comes_apart_as_in_the_m13_demultiplexer() {
    let (mut sources, mut near) = (
        Sources::new(DS1 / DS3, &spread(28, 130.0)),
        M13Multiplexer::default(),
    );
    let (mut either, mut plain) = (CbitDemultiplexer::default(), M13Demultiplexer::default());
    (near.enable, either.enable, plain.enable) = (true, true, true);
    for _ in 0..100 * FRAME {
        (near.ds1_enable, near.ds1_data) = sources.next();
        near.tick();
        (either.data, plain.data) = (near.data(), near.data());
        either.tick();
        plain.tick();
        assert_eq!(
            (either.ds1_valid(), either.ds1_data()),
            (plain.ds1_valid(), plain.ds1_data())
        );
        assert!(!(either.c_bit() | either.cp_error() | either.febe()));
    }
    assert_eq!(either.ds2_in_frame(), 0x7F);
}

/// The M-frames in which `output` rises or falls.
fn changes(line: &[bool], output: fn(&CbitDeframer) -> bool) -> Vec<usize> {
    let mut core = CbitDeframer::default();
    let changed = (0..line.len()).filter(|&at| {
        let before = output(&core);
        (core.enable, core.data) = (true, line[at]);
        core.tick();
        output(&core) != before
    });
    changed.map(|at| at / FRAME).collect()
}

fn flipped(mut line: Vec<bool>, places: &[(usize, usize)]) -> Vec<bool> {
    places
        .iter()
        .for_each(|(frame, at)| line[frame * FRAME + at] ^= true);
    line
}

#[test]
fn the_mode_follows_c11_and_holds_through_alarms() {
    let line = modelled(140);
    let taken = changes(&line, CbitDeframer::in_frame)[0] + 30;
    let zeros = |frames: [usize; 4]| flipped(line.clone(), &frames.map(|at| (at, place(1, 1))));
    assert_eq!(
        changes(&zeros([40, 50, 60, 71]), CbitDeframer::c_bit),
        [taken]
    );
    assert_eq!(
        changes(&zeros([40, 50, 60, 70]), CbitDeframer::c_bit),
        [taken, 70, 101]
    );

    let mut near = CbitMultiplexer::default();
    (near.enable, near.x_bit) = (true, true);
    let line = (0..200 * FRAME).map(|at| {
        (near.send_ais, near.send_idle) = ((50..90).contains(&(at / FRAME)), at / FRAME > 160);
        near.tick();
        near.data() && !(130..140).contains(&(at / FRAME))
    });
    let line: Vec<_> = line.collect();
    assert_eq!(changes(&line, CbitDeframer::ais).len(), 2);
    assert_eq!(changes(&line, CbitDeframer::idle).len(), 1);
    assert_eq!(changes(&line, CbitDeframer::c_bit).len(), 1);
    assert_eq!(changes(&line, CbitDeframer::febe), []);
}

#[test]
fn planted_errors_are_counted_exactly() {
    // A payload bit, one and then two path parity bits, a P bit, an F bit, and FEBEs of one and three bits.
    let errors = [
        (10, 7),
        (14, place(3, 1)),
        (16, place(3, 2)),
        (16, place(3, 3)),
        (18, P1),
        (20, 85),
        (22, place(4, 2)),
        (24, place(4, 1)),
        (24, place(4, 2)),
        (24, place(4, 3)),
    ];
    let line = flipped(modelled(30), &errors);
    assert_eq!(changes(&line, CbitDeframer::cp_error), [11, 11, 16, 16]);
    assert_eq!(changes(&line, CbitDeframer::p_error), [11, 11, 18, 18]);
    assert_eq!(
        changes(&line, CbitDeframer::block_error),
        [12, 12, 17, 17, 21, 21]
    );
    assert_eq!(changes(&line, CbitDeframer::febe), [22, 22, 24, 24]);
}

#[test]
fn an_m23_multiplexer_with_no_ds2s_alternates_c11() {
    let mut near = M23Multiplexer::default();
    near.enable = true;
    let line = (0..50 * FRAME).map(|_| {
        near.tick();
        near.data()
    });
    let line: Vec<_> = line.collect();
    assert_eq!(column(&line, place(1, 1))[8..], repeat("01", 42));
    assert!(!column(&line, place(1, 2)).contains(&false));
    assert_eq!(changes(&line, CbitDeframer::c_bit), []);
}

equivalent!(multiplexer, CbitMultiplexer, 3500, |near, drive| {
    drive.randomise(near);
    (near.enable, near.ds1_enable) = (!drive.one_in(20), rough_enables(drive, 28, 29));
    (near.send_ais, near.send_idle) = (false, false);
});

/// A line with a FEAC word, and errors of each kind in its seventh M-frame.
fn eventful_line() -> impl FnMut(&mut Drive) -> (bool, bool) {
    let mut line = flipped(
        modelled(64),
        &[(6, 7), (6, 85), (6, 85 * 32), (6, place(4, 1))],
    );
    let feac = line.iter_mut().skip(place(1, 3) + 7 * FRAME).step_by(FRAME);
    feac.zip(cycle(&code_word("010110")))
        .for_each(|(bit, word)| *bit = word);
    let mut bits = line.into_iter();
    move |drive| match drive.one_in(200) {
        true => (false, drive.bit()),
        false => (true, bits.next().unwrap()),
    }
}

fn deframer_run() -> Run {
    let mut line = eventful_line();
    Run::record_except(
        57 * FRAME as u64,
        &["ais", "idle", "rai"],
        |far: &mut CbitDeframer, drive| (far.enable, far.data) = line(drive),
    )
}

fn demultiplexer_run() -> Run {
    let mut line = eventful_line();
    let still = ["ais", "idle", "rai", "slip", "ds2_rai", "ds2_frame_error"];
    Run::record_except(
        57 * FRAME as u64,
        &still,
        |far: &mut CbitDemultiplexer, drive| (far.enable, far.data) = line(drive),
    )
}

equivalent_run!(
    deframer,
    deframer_run(),
    8 * FRAME as u64 + 300,
    "c_bit feac_present feac feac_heard"
);

/// Its start alone, as it is too large for more. The runs of the deframer above and of the M13
/// demultiplexer cover both its parts.
fn start_of_demultiplexer() -> Run {
    let late = "ds1_stuffed ds2_stuffed ds2_in_frame in_frame f_error m_error p_error c_bit cp_error \
                febe block_error feac_present feac feac_heard";
    demultiplexer_run().first(500, late)
}

#[test]
fn the_demultiplexer_in_rust_hdl() {
    start_of_demultiplexer().check_rust_hdl();
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_demultiplexer_in_icarus() {
    start_of_demultiplexer().check_icarus();
}

#[test]
fn it_carries_the_fastest_and_the_slowest_ds1() {
    let mut sources = Sources::new(DS1 / DS3, &[-2300.0, 250.0, -3200.0]);
    let (mut near, mut far) = (CbitMultiplexer::default(), CbitDemultiplexer::default());
    (near.enable, far.enable) = (true, true);
    let mut sinks = vec![Sink::default(); 2];
    for clock in 0..300 * FRAME as u64 {
        (near.ds1_enable, near.ds1_data) = sources.next();
        near.tick();
        far.data = near.data();
        far.tick();
        collect(&mut sinks, clock, far.ds1_valid() & 3, far.ds1_data(), 0);
        assert_eq!(near.slip() | far.slip() & 3, 0);
    }
    (0..2).for_each(|at| assert_intact(at, &sinks[at].bits, 4000));
}
