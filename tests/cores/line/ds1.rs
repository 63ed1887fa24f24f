use super::ds3::edges;
use crate::cores::{Ds1Deframer, Ds1Framer};
use crate::harness::{Drive, Random, Run, equivalent, equivalent_run};
use std::f64::consts::TAU;
use videotrunk_model::line::ds1::{EsfFramer, find_superframe};

const FRAME: usize = 193;
const MULTIFRAME: usize = 24 * FRAME;
const BITS_IN_A_MILLISECOND: usize = 1544;

/// Frames of random payload, after `adjust` has set the framer for each bit.
fn line(esf: bool, multiframes: usize, mut adjust: impl FnMut(&mut Ds1Framer, usize)) -> Vec<bool> {
    let (mut framer, mut random) = (Ds1Framer::default(), Random(5));
    (framer.enable, framer.esf) = (true, esf);
    let bits = (0..multiframes * MULTIFRAME).map(|at| {
        framer.payload = random.bit();
        adjust(&mut framer, at);
        framer.tick();
        framer.data()
    });
    bits.collect()
}

fn plain(esf: bool, multiframes: usize, errors: &[usize]) -> Vec<bool> {
    let mut bits = line(esf, multiframes, |_, _| {});
    errors.iter().for_each(|&at| bits[at] ^= true);
    bits
}

fn f_bit(multiframe: usize, frame: usize) -> usize {
    multiframe * MULTIFRAME + frame * FRAME
}

/// The bits after which `output` is high.
fn when(
    esf: bool,
    bits: &[bool],
    mut output: impl FnMut(&Ds1Deframer, usize) -> bool,
) -> Vec<usize> {
    let mut deframer = Ds1Deframer::default();
    (deframer.enable, deframer.esf) = (true, esf);
    let high = (0..bits.len()).filter(|&at| {
        deframer.data = bits[at];
        deframer.tick();
        output(&deframer, at)
    });
    high.collect()
}

fn changes(esf: bool, bits: &[bool], output: fn(&Ds1Deframer) -> bool) -> Vec<usize> {
    edges(&when(esf, bits, |deframer, _| output(deframer)), bits.len())
}

/// Where the deframer gains and loses the true alignment, on a line that it joins at `start`.
fn rightly_framed(esf: bool, bits: &[bool], start: usize) -> Vec<usize> {
    let period = if esf { MULTIFRAME } else { MULTIFRAME / 2 };
    let right = when(esf, &bits[start..], |deframer, at| {
        deframer.in_frame()
            && usize::from(deframer.frame()) * FRAME + usize::from(deframer.bit_index())
                == (start + at) % period
    });
    edges(&right, bits.len() - start)
}

equivalent!(framer, Ds1Framer, 30_000, |framer, drive| {
    drive.randomise(framer);
    framer.enable |= drive.cycle % 8 != 0;
    (framer.esf, framer.send_rai) = (drive.cycle < 22_000, drive.cycle % 14_000 > 10_000);
});

/// ESF with errors, then AIS, then SF with the remote alarm.
fn eventful_line() -> impl FnMut(&mut Ds1Deframer, &mut Drive) {
    let esf = plain(true, 8, &[f_bit(5, 3), f_bit(6, 3) + 1]);
    let mut bits = [
        esf,
        vec![true; 2 * MULTIFRAME],
        line(false, 3, |framer, _| framer.send_rai = true),
    ]
    .concat()
    .into_iter();
    move |deframer, drive| {
        (deframer.enable, deframer.esf) = (!drive.one_in(50), bits.len() > 4 * MULTIFRAME);
        deframer.data = deframer.enable && bits.next().unwrap_or_default();
    }
}

equivalent_run!(
    deframer,
    Run::record(13 * MULTIFRAME as u64, eventful_line()),
    38_000,
    "ais rai"
);

#[test]
fn esf_f_bits_are_the_models() {
    let mut model = EsfFramer::default();
    for frame in plain(true, 5, &[]).chunks(FRAME) {
        let octets = std::array::from_fn(|at| {
            frame[1 + 8 * at..][..8]
                .iter()
                .fold(0, |octet, &bit| octet << 1 | u8::from(bit))
        });
        assert_eq!(frame[0], model.frame(&octets));
    }
}

#[test]
fn sf_f_bits_are_the_standards() {
    let f_bits: String = plain(false, 1, &[])
        .iter()
        .step_by(FRAME)
        .map(|&bit| if bit { '1' } else { '0' })
        .collect();
    assert_eq!(f_bits, "100011011100".repeat(2));
    assert_eq!(
        find_superframe(&plain(false, 3, &[])[5..]),
        Some(12 * FRAME - 5)
    );
}

#[test]
fn it_frames_within_14_ms_from_any_bit() {
    for esf in [true, false] {
        let bits = plain(esf, 7, &[]);
        for start in (0..MULTIFRAME).step_by(23) {
            let changes = rightly_framed(esf, &bits, start);
            assert!(
                matches!(changes[..], [at] if at < 14 * BITS_IN_A_MILLISECOND),
                "from {start}: {changes:?}"
            );
        }
    }
}

#[test]
fn silence_and_tones_do_not_delay_the_lock() {
    // Multiples of 333.3 Hz repeat with the multiframe, so dozens of their bits imitate the pattern.
    for hertz in [
        0.0,
        440.0,
        997.0,
        1000.0,
        1000.0 / 3.0,
        2000.0 / 3.0,
        7000.0 / 3.0,
    ] {
        let bits = line(true, 8, |framer, at| {
            let bit = usize::from(framer.bit_index()).saturating_sub(1);
            let sample = (at / FRAME * 4 + bit / 12 % 4) as f64;
            let level =
                2000.0 * (TAU * hertz * sample / 32_000.0 + (bit / 48) as f64 * hertz).sin();
            framer.payload = level as i32 >> (11 - bit % 12) & 1 == 1;
        });
        for start in (0..MULTIFRAME).step_by(311) {
            let changes = rightly_framed(true, &bits, start);
            assert!(
                matches!(changes[..], [at] if at < 14 * BITS_IN_A_MILLISECOND),
                "{hertz} Hz from {start}: {changes:?}"
            );
        }
    }
}

#[test]
fn a_line_too_noisy_for_the_crc_frames_on_the_pattern() {
    let errors: Vec<_> = (0..12)
        .map(|multiframe| f_bit(multiframe, 2) + 50)
        .collect();
    let changes = rightly_framed(true, &plain(true, 12, &errors), 1000);
    assert!(
        matches!(changes[..], [at] if at < 22 * BITS_IN_A_MILLISECOND),
        "{changes:?}"
    );
}

#[test]
fn the_crc_undoes_a_false_lock() {
    // The payload imitates the pattern throughout, and the true F bits start late.
    let mut bits = line(true, 20, |framer, _| {
        if framer.bit_index() == 77 {
            framer.payload = 0b00_1011 >> (5 - framer.frame() / 4) & 1 == 1;
        }
    });
    (0..f_bit(9, 0))
        .step_by(FRAME)
        .for_each(|at| bits[at] = true);
    assert!(
        changes(true, &bits, Ds1Deframer::in_frame)[0] < f_bit(9, 0),
        "there was no false lock to undo"
    );
    assert!(matches!(rightly_framed(true, &bits, 0)[..], [at] if at < f_bit(15, 0)));
}

#[test]
fn planted_errors_are_counted_exactly() {
    let pattern = [f_bit(6, 3), f_bit(6, 19), f_bit(9, 11)];
    // Two payload bits in one multiframe, a CRC bit, and a link bit, which no check covers.
    let others = [
        f_bit(7, 0) + 1,
        f_bit(7, 23) + 192,
        f_bit(10, 21),
        f_bit(11, 4),
    ];
    let bits = plain(true, 13, &[&pattern[..], &others].concat());
    assert_eq!(when(true, &bits, |deframer, _| deframer.f_error()), pattern);
    assert_eq!(
        when(true, &bits, |deframer, _| deframer.crc_error()),
        [f_bit(8, 22), f_bit(10, 22)]
    );
    assert_eq!(changes(true, &bits, Ds1Deframer::in_frame).len(), 1);
}

#[test]
fn the_frame_is_lost_at_2_of_4_framing_bits() {
    for (esf, step) in [(true, 4), (false, 1)] {
        let errors = |apart: usize| [f_bit(6, 3), f_bit(6, 3 + apart * step)];
        let changes = |apart| changes(esf, &plain(esf, 13, &errors(apart)), Ds1Deframer::in_frame);
        assert!(matches!(changes(3)[..], [_, lost, _] if lost == errors(3)[1]));
        assert_eq!(changes(4).len(), 1);
    }
}

#[test]
fn ais_is_set_by_at_most_five_zeros_in_3_ms_and_cleared_by_24() {
    let window = |zeros: usize| (0..MULTIFRAME).map(move |at| at % 100 != 9 || at / 100 >= zeros);
    let bits: Vec<_> = [6, 5, 23, 24, 6].into_iter().flat_map(window).collect();
    assert_eq!(
        changes(true, &bits, Ds1Deframer::ais),
        [2 * MULTIFRAME - 1, 4 * MULTIFRAME - 1]
    );
    assert_eq!(
        changes(
            true,
            &line(true, 9, |framer, _| framer.payload = true),
            Ds1Deframer::ais
        ),
        []
    );
}

#[test]
fn the_esf_remote_alarm_needs_16_code_words_each_way() {
    let word = 32 * FRAME;
    let changes = |words: usize| {
        let bits = line(true, 56, |framer, at| {
            framer.send_rai = (6..6 + words).contains(&(at / word))
        });
        changes(true, &bits, Ds1Deframer::rai)
    };
    assert_eq!(changes(15), []);
    let changes = changes(16);
    assert!(
        matches!(changes[..], [set, cleared] if (21..=22).contains(&(set / word)) && cleared - set == 16 * word),
        "{changes:?}"
    );
}

#[test]
fn the_sf_remote_alarm_needs_256_ds0s_and_then_8_ones() {
    let bits = line(false, 8, |framer, at| {
        framer.payload |= framer.bit_index() % 8 == 2;
        framer.send_rai = (5..7).contains(&(at / MULTIFRAME));
    });
    assert_eq!(
        changes(false, &bits, Ds1Deframer::rai),
        [f_bit(5, 10) + 15 * 8 + 2, f_bit(7, 0) + 7 * 8 + 2]
    );
}

#[test]
fn frame_12_may_carry_the_remote_alarm() {
    for alarmed in [0..20, 10..20] {
        let mut bits = plain(false, 15, &[]);
        let frame_12 = |superframe: usize| (12 * superframe + 11) * FRAME;
        alarmed.clone().for_each(|at| bits[frame_12(at)] = true);
        assert!(
            matches!(rightly_framed(false, &bits, 77)[..], [at] if at < 14 * BITS_IN_A_MILLISECOND)
        );
        assert_eq!(when(false, &bits, |deframer, _| deframer.f_error()), []);
        let changes = changes(false, &bits, Ds1Deframer::rai);
        assert!(
            matches!(changes[..], [set, cleared] if set <= frame_12(13) && cleared == frame_12(23)),
            "{alarmed:?}: {changes:?}"
        );
    }
}
