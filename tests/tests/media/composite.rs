//! `.tbc`, `.s16` and `.pcm9`, as captures really come.

use serde_json::{Value, json};
use videotrunk::system::ds3_video::engine::{Engine, FRAME_PELS};
use videotrunk_tests::media::*;
use videotrunk_tests::{Scratch, for_each_engine};

use crate::assert_said;

fn metadata(firsts: &[bool]) -> String {
    let fields: Vec<_> = (1..)
        .zip(firsts)
        .map(|(n, first)| json!({"seqNo": n, "isFirstField": first}))
        .collect();
    let parameters = json!({"numberOfSequentialFields": firsts.len(), "system": "NTSC", "fieldWidth": 910, "fieldHeight": 263, "black16bIre": 18048.0});
    format!(
        "{:#}",
        json!({"videoParameters": parameters, "fields": fields})
    )
}

fn through(folder: &Scratch, name: &str) -> (Pictures, Value) {
    let summary = folder.json(&format!("loop {name} -o out.y4m --engine model"));
    (
        Pictures::new(&folder.read("out.y4m")),
        summary["warnings"].clone(),
    )
}

fn only(name: &str, bytes: Vec<u8>) -> (Pictures, Value) {
    let folder = Scratch::default();
    folder.write(name, bytes);
    through(&folder, name)
}

#[test]
fn a_tbc_gives_the_same_pictures_with_any_metadata_or_none() {
    let (fields, text) = (
        tbc_fields(&ntsc(2)).concat(),
        metadata(&[true, false, true, false]),
    );
    let (wanted, warnings) = only("in.tbc", fields.clone());
    assert_eq!((wanted.numbers(), warnings), (vec![0, 1], json!([])));
    wanted.assert_bars(1, 1.5);

    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    // A wrong count shows that the metadata was read.
    let text = text.replace("Fields\": 4", "Fields\": 6");
    let marked = format!("\u{FEFF}{text}");
    let folder = Scratch::default();
    folder.write("in.tbc", &fields);
    for bytes in [
        text.replace('\n', "\r\n").into_bytes(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
    ] {
        folder.write("in.tbc.json", bytes);
        let (pictures, warnings) = through(&folder, "in.tbc");
        assert!(pictures.frames == wanted.frames);
        assert_eq!(
            warnings,
            json!(["in.tbc: its metadata counts 6 fields, and it has 4"])
        );
    }
    folder.write("in.tbc.json", &text[..90]);
    assert_said(&through(&folder, "in.tbc").1, "in.tbc.json cannot be read");

    folder.write("three.y4m", plain_y4m(3));
    folder.shell(
        "$VT loop three.y4m -o three.tbc --engine model; rm in.tbc.json; mv three.tbc.db in.tbc.db",
    );
    let (pictures, warnings) = through(&folder, "in.tbc");
    assert!(pictures.frames == wanted.frames);
    assert_said(&warnings, "counts 6 fields");
}

#[test]
fn a_cut_file_gives_every_whole_frame() {
    let frames = ntsc(2);
    let (tbc, pcm9) = (
        tbc_fields(&frames).concat(),
        to_bytes(frames.as_flattened()),
    );
    for (name, bytes, warning) in [
        (
            "in.tbc",
            &tbc[..tbc.len() / 4 * 3],
            "field 3 is a first field with no second",
        ),
        (
            "in.tbc",
            &tbc[..tbc.len() / 2 + 2731],
            "2731 bytes (1.5 lines) were left out",
        ),
        ("in.pcm9", &pcm9[..pcm9.len() - 1], "were left out"),
        ("in.s16", &pcm9[..pcm9.len() - 101], "were left out"),
    ] {
        let (pictures, warnings) = only(name, bytes.to_vec());
        assert_eq!(pictures.numbers(), [0]);
        assert_said(&warnings, warning);
    }
}

#[test]
fn fields_are_never_swapped() {
    let fields = tbc_fields(&ntsc(3));
    for (order, shown, warning) in [
        ([1, 2, 3, 4, 5], [1, 2], "field 1 is a second field"),
        ([0, 1, 2, 4, 5], [0, 2], "field 3 is a first field"),
    ] {
        let folder = Scratch::default();
        folder.write("in.tbc", order.map(|n| fields[n].clone()).concat());
        for _with_metadata in [false, true] {
            let (pictures, warnings) = through(&folder, "in.tbc");
            assert_eq!(pictures.numbers(), shown);
            assert_said(&warnings, warning);
            folder.write("in.tbc.json", metadata(&order.map(|n| n % 2 == 0)));
        }
    }
}

#[test]
fn hues_are_right_through_jumps_of_the_colour_phase() {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(2));
    folder.json("loop in.y4m -o iq.tbc --engine model");
    let on_iq: Vec<_> = folder
        .read("iq.tbc")
        .chunks(2 * 910 * 263)
        .map(Vec::from)
        .collect();
    let (paused, jumping) = ([0, 1, 0, 1, 0, 1, 0, 1], [0, 1, 2, 1, 2, 3, 0, 1]);
    for (fields, order, frames) in [
        (&on_iq, paused, 0..4),
        (&on_iq, jumping, 0..4),
        (&tbc_fields(&ntsc(2)), paused, 0..4),
        // On the burst's own axes, the codec gives the field before a jump the burst from after it.
        (&tbc_fields(&ntsc(2)), jumping, 2..4),
    ] {
        let pictures = only("paused.tbc", order.map(|n| fields[n].clone()).concat()).0;
        // A field whose neighbours are out of step loses detail, but keeps its hue.
        let red = |frame| {
            pictures
                .colour(frame, 5.5 / 7.0, 0.4)
                .map(|level| level - 128.0)
        };
        let hues: Vec<_> = frames
            .map(red)
            .map(|[_, cb, cr]| cr.atan2(cb).to_degrees())
            .collect();
        assert!(
            hues.iter().all(|hue| (hue - 108.4).abs() < 5.0),
            "{order:?}: {hues:?}"
        );
    }
}

#[test]
fn a_few_bad_bursts_do_not_move_the_hues() {
    let folder = Scratch::default();
    let mut frames = ntsc(1);
    folder.write("clean.pcm9", to_bytes(&frames[0]));
    let mut random = fastrand::Rng::with_seed(2);
    for line in (9..525).step_by(11) {
        frames[0][line * 910..][96..132].fill_with(|| random.u16(64..200));
    }
    folder.write("bad.pcm9", to_bytes(&frames[0]));
    let compared = folder.json("measure psnr clean.pcm9 bad.pcm9");
    assert_eq!([&compared["u_db"], &compared["v_db"]], [&Value::Null; 2]);
}

#[test]
fn luma_and_chroma_files_give_colour() {
    let folder = Scratch::default();
    let whole = to_words(&tbc_fields(&ntsc(2)).concat());
    let luma: Vec<u16> = (0..whole.len())
        .map(|at| {
            (0..4)
                .map(|i| whole[(at + i).clamp(2, whole.len() + 1) - 2] / 4)
                .sum()
        })
        .collect();
    let chroma: Vec<u16> = whole
        .iter()
        .zip(&luma)
        .map(|(whole, luma)| whole.wrapping_sub(*luma) ^ 0x8000)
        .collect();
    folder.write("tape.tbc", to_bytes(&luma));
    assert_eq!(
        through(&folder, "tape.tbc")
            .0
            .colour(1, 0.5, 0.4)
            .map(f64::round),
        [112.0, 128.0, 128.0]
    );
    folder.write("tape_chroma.tbc", to_bytes(&chroma));
    through(&folder, "tape.tbc").0.assert_bars(1, 1.5);
}

#[test]
fn a_written_tbc_is_on_the_i_and_q_axes_and_says_its_phase() {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(2));
    folder.json("loop in.y4m -o out.tbc --engine model");
    let (samples, metadata) = (
        to_words(&folder.read("out.tbc")),
        serde_json::from_slice::<Value>(&folder.read("out.tbc.json")).unwrap(),
    );
    assert_eq!(
        (
            samples.len(),
            &metadata["videoParameters"]["numberOfSequentialFields"]
        ),
        (4 * 910 * 263, &json!(4))
    );
    for (field, sign) in [1.0, -1.0, -1.0, 1.0].into_iter().enumerate() {
        assert_eq!(metadata["fields"][field]["fieldPhaseID"], field + 1);
        assert_eq!(metadata["fields"][field]["isFirstField"], field % 2 == 0);
        // The burst of 20 IRE has these I and Q components on line 10 of field 1.
        let burst = &samples[(field * 263 + 9) * 910 + 92..][..4];
        for (&sample, wanted) in burst.iter().zip([-16.77, -10.89, 16.77, 10.89]) {
            assert!(
                ((f64::from(sample) - 15_360.0) / 358.4 - sign * wanted).abs() < 0.5,
                "{burst:?}"
            );
        }
    }
    through(&folder, "out.tbc").0.assert_bars(1, 3.0);
}

#[test]
fn what_is_not_an_ntsc_tbc_is_refused() {
    let folder = Scratch::default();
    let pal: Vec<u16> = (0..2 * 1135 * 313)
        .map(|at| if at % 1135 < 83 { 256 } else { 16_384 })
        .collect();
    let signed: Vec<u16> = ntsc(1)[0]
        .iter()
        .map(|&pel| ((pel as i16 - 120) * 83) as u16)
        .collect();
    for (bytes, cause) in [
        (to_bytes(&pal), "PAL"),
        (to_bytes(&signed), "signed"),
        (Vec::new(), "empty"),
        (vec![7; 2_000_000], "no NTSC sync"),
    ] {
        folder.write("in.tbc", bytes);
        folder.refuses("encode in.tbc -o out.ds3 --engine model", 1, cause);
    }
    folder.write(
        "in.tbc.json",
        r#"{"videoParameters": {"isSourcePal": true, "fieldWidth": 1135, "fieldHeight": 313}}"#,
    );
    folder.refuses(
        "encode in.tbc -o out.ds3 --engine model",
        1,
        "PAL (1135 x 313)",
    );
    std::fs::File::create(folder.path("in.tbc.json"))
        .unwrap()
        .set_len(2 << 30)
        .unwrap();
    folder.refuses(
        "encode in.tbc -o out.ds3 --engine model",
        1,
        "the limit on the size of metadata",
    );
}

#[test]
fn raw_composite_takes_its_timing_and_levels_from_the_signal() {
    let frames = ntsc(4);
    for (start, gain, offset, first) in [
        (20, 83.6, -10_031.0, 0),
        (0, 20.0, 900.0, 0),
        (555, 120.0, -30_000.0, 1),
        (300_001, 7.0, 0.0, 1),
    ] {
        let samples: Vec<u16> = frames.as_flattened()[start..]
            .iter()
            .map(|&pel| (f64::from(pel) * gain + offset).round() as i16 as u16)
            .collect();
        let read = read_frames("in.s16", to_bytes(&samples));
        assert_eq!(read.len(), 4 - first);
        assert!(
            read.iter()
                .zip(&frames[first..])
                .all(|(got, wanted)| got[20..] == wanted[20..]),
            "from sample {start}"
        );
    }
    let folder = Scratch::default();
    folder.write("flat.s16", vec![1; 3_000_000]);
    folder.refuses(
        "encode flat.s16 -o out.ds3 --engine model",
        1,
        "no NTSC sync",
    );
}

#[test]
fn raw_composite_is_found_again_after_a_jump_or_a_gap() {
    let frames = ntsc(6);
    let (mut jump, mut gap) = (
        frames.as_flattened().to_vec(),
        frames.as_flattened().to_vec(),
    );
    jump.drain(2 * FRAME_PELS + 99_999..2 * FRAME_PELS + 101_234);
    gap[2 * FRAME_PELS - 5000..4 * FRAME_PELS - 5000].fill(120);
    for (samples, shown) in [(jump, [0, 1, 0, 3, 4, 5]), (gap, [0, 1, 0, 0, 4, 5])] {
        let (pictures, warnings) = only("in.s16", to_bytes(&samples));
        assert_eq!(pictures.numbers(), shown);
        assert_said(&warnings, "in frame 2");
    }
}

#[test]
fn a_pcm9_that_the_coder_could_not_lock_to_is_refused() {
    let (folder, frames) = (Scratch::default(), ntsc(2));
    let from = |start: usize| to_bytes(&frames.as_flattened()[start..][..FRAME_PELS]);
    for (bytes, cause) in [
        (from(4), "sync edge is at pel 16.0"),
        (from(910 * 100), "vertical sync"),
        (to_bytes(&vec![120; FRAME_PELS]), "no NTSC sync"),
        (
            to_bytes(&frames[0].iter().map(|pel| 2 * pel).collect::<Vec<_>>()),
            "0 to 511",
        ),
    ] {
        folder.write("in.pcm9", bytes);
        folder.refuses("encode in.pcm9 -o out.ds3 --engine model", 1, cause);
    }
    folder.write("in.pcm9", from(3));
    assert_eq!(
        folder.json("encode in.pcm9 -o out.ds3 --engine model")["alarms"],
        json!([])
    );
}

fn captions_come_through_a_tbc(engine: &dyn Engine) {
    // Line 21 and its twin carry 26 bits of 28.4 pels, at 50 IRE.
    let caption = |line: usize| 0x02AA_5C3B_u32.rotate_left(line as u32) & 0x3FF_FFFF;
    let mut frames = ntsc(2);
    for (frame, line) in [(0, 21), (0, 284), (1, 21), (1, 284)] {
        let bit = |x: usize| (caption(line + frame) >> (x * 10 / 284).min(31) & 1) as u16;
        let pels = &mut frames[frame][(line - 1) * 910 + 160..][..745];
        pels.iter_mut()
            .enumerate()
            .for_each(|(x, pel)| *pel = 120 + 35 * (0..4).map(|i| bit(x + i)).sum::<u16>());
    }
    let folder = Scratch::default();
    folder.write("in.tbc", tbc_fields(&frames).concat());
    folder.json(&format!(
        "loop in.tbc -o out.tbc --engine {}",
        engine.name()
    ));
    let samples = to_words(&folder.read("out.tbc"));
    for (field, wanted) in [21, 284, 22, 285].map(caption).into_iter().enumerate() {
        let row = &samples[(field * 263 + 20) * 910 + 160 - 19..];
        assert_eq!(
            (0..26)
                .map(|bit| u32::from(row[bit * 284 / 10 + 13] > 190 << 7) << bit)
                .sum::<u32>(),
            wanted
        );
    }
}

fn a_tbc_with_damaged_sync_still_codes(engine: &dyn Engine) {
    let mut fields = tbc_fields(&ntsc(3));
    fields[2][..2 * 910 * 9].fill(0x40);
    let folder = Scratch::default();
    folder.write("in.tbc", fields.concat());
    let summary = folder.json(&format!(
        "loop in.tbc -o out.y4m --engine {}",
        engine.name()
    ));
    assert_said(&summary["warnings"], "sync of fields 3 and 4");
    assert_eq!(
        (
            Pictures::new(&folder.read("out.y4m")).numbers(),
            &summary["alarms"]
        ),
        (vec![0, 1, 2], &json!([]))
    );
}

for_each_engine!(
    captions_come_through_a_tbc,
    a_tbc_with_damaged_sync_still_codes
);

#[test]
#[ignore = "needs hacktv"]
fn hacktvs_bars_have_the_standard_colours() {
    let folder = Scratch::default();
    folder.shell("head -c 3822000 <(hacktv -m ntsc -s 14318182 -t int16 --vits -o file:- test:colourbars) > bars.s16");
    let (pictures, warnings) = through(&folder, "bars.s16");
    assert_eq!((pictures.frames.len(), warnings), (4, json!([])));
    for (bar, wanted) in BARS.iter().enumerate().skip(1) {
        let got = pictures.colour(1, (bar as f64 + 0.5) / 8.0, 0.5);
        assert!(
            (0..3).all(|i| (got[i] - f64::from(wanted[i])).abs() < 3.0),
            "{got:?} for {wanted:?}"
        );
    }
}

#[test]
fn a_tbc_has_the_shape_and_the_white_that_its_metadata_gives() {
    let folder = Scratch::default();
    let dimmed = |sample: u16| (15_360.0 + 0.8 * (f64::from(sample) - 15_360.0)) as u16;
    let samples = to_words(&tbc_fields(&ntsc(2)).concat());
    folder.write(
        "in.tbc",
        to_bytes(&samples.into_iter().map(dimmed).collect::<Vec<_>>()),
    );
    folder.write(
        "in.tbc.json",
        r#"{"videoParameters": {"white16bIre": 44032, "isWidescreen": true}}"#,
    );
    assert_said(
        &folder.json("loop in.tbc -o copy.tbc --engine model")["notes"],
        "white is at 44032",
    );
    std::fs::remove_file(folder.path("copy.tbc.json")).unwrap();
    for name in ["in.tbc", "copy.tbc"] {
        folder.json(&format!("loop {name} -o out.y4m --engine model"));
        let pictures = Pictures::new(&folder.read("out.y4m"));
        assert!(
            pictures.header.contains(" A1280:1137 "),
            "{}",
            pictures.header
        );
        pictures.assert_bars(1, 2.0);
    }
}

#[test]
fn pal_on_525_lines_is_not_taken_for_ntsc() {
    let (folder, frames) = (Scratch::default(), ntsc(2));
    // PAL-M and PAL-60, by their cycles in a line.
    for cycles in [227.25, 281.78] {
        let mut pels = frames.as_flattened().to_vec();
        for (number, line) in pels
            .chunks_mut(910)
            .enumerate()
            .filter(|(number, _)| number % 525 % 263 > 9)
        {
            for (at, pel) in line.iter_mut().enumerate().take(132).skip(94) {
                let turns =
                    cycles * (number as f64 + at as f64 / 910.0) + [0.375, -0.375][number % 2];
                *pel = (120.0 + 56.0 * (std::f64::consts::TAU * turns).sin()) as u16;
            }
        }
        let samples: Vec<_> = pels[20..].iter().map(|pel| 60 * pel).collect();
        folder.write("in.s16", to_bytes(&samples));
        assert_said(
            &folder.json("encode in.s16 -o out.ds3 --engine model")["warnings"],
            "PAL",
        );
    }
}
