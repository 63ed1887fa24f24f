//! C-bit parity in `inspect`, `mux` and `demux`, and the patterns of `mux`.

use serde_json::json;
use videotrunk_model::line::c_bit::{self, place};
use videotrunk_test_support::bits::{pack, unpack};
use videotrunk_test_support::trunk::*;
use videotrunk_tests::Scratch;
use videotrunk_types::Pattern;

use super::inspect::assert_near;
use super::m13::holds;

const FRAME: usize = 4760;

#[test]
fn all_28_ds1s_are_found_with_the_feac_word_and_the_febes() {
    let ds1 = |number: u64| match random_bits(number, 192 * 220) {
        payload if number % 2 == 1 => esf(&payload, FLAG),
        payload => sf(&payload, SF),
    };
    let ds1s: Vec<_> = (1..=28).map(ds1).collect();
    let mut line = c_bit::multiplex(&ds1s, &[50.0; 28]);
    let word = code_word("001110");
    for (number, (frame, feac)) in line.chunks_mut(FRAME).zip(cycle(&word)).enumerate() {
        frame[place(1, 3)] = feac;
        (1..=3).for_each(|j| frame[place(4, j)] = ![9, 50, 51, 120, 200].contains(&number));
        (1..=3).for_each(|j| frame[place(3, j)] ^= number == 77);
    }
    let folder = Scratch::default();
    folder.write("a.ds3", pack(&line[1001..]));
    let report = folder.json("inspect a.ds3");
    let c_bits = &report["c_bits"];
    assert_eq!(
        json!([
            report["signal"],
            report["alarms"],
            report["parity_errors"],
            c_bits["path_parity_errors"],
            c_bits["febes"],
            c_bits["feac"][0]["name"]
        ]),
        json!(["c-bit", [], 0, 1, 5, "DS3 LOS"])
    );
    for at in 0..28 {
        let ds1 = &report["tributaries"]["ds1"][at];
        let found = json!([
            ds1["signal"],
            ds1["alarms"],
            ds1["framing_errors"],
            ds1["parity_errors"]
        ]);
        assert_eq!(
            found,
            json!([if at % 2 == 0 { "esf" } else { "sf" }, [], 0, 0]),
            "DS1 {}",
            at + 1
        );
        assert_near(&ds1["offset_ppm"], 50.0, 30.0);
    }
    assert_near(&report["tributaries"]["ds2"][2]["offset_ppm"], -907.4, 0.2);

    assert_eq!(
        folder.json("demux a.ds3 -t 9 -o nine.t1")["warnings"],
        json!([])
    );
    let received = unpack(&folder.read("nine.t1"));
    assert!(
        received
            .windows(36_000)
            .any(|bits| bits == &ds1s[8][4000..40_000])
    );
}

#[test]
fn mux_makes_it_with_files_and_patterns() {
    let (folder, sent) = (Scratch::default(), random_bits(1, 8000));
    folder.write("a.t1", pack(&sent));
    folder.json("mux a.t1 -t 10 --c-bit --pattern 1=prbs11:inverted,28=niu-loop-up --ppm -130,130,0 --seconds 0.03 -o a.ds3");
    let ds1s = c_bit::demultiplex(&unpack(&folder.read("a.ds3")));
    assert!(holds(&ds1s[9], &sent));
    let framed = esf(&pattern(Pattern::NiuLoopUp, 192 * 200), FLAG);
    assert!(ds1s[27].windows(framed.len()).any(|bits| bits == framed));

    let report = folder.json("inspect a.ds3");
    let first = &report["tributaries"]["ds1"][0];
    assert_eq!(
        json!([
            report["signal"],
            first["signal"],
            first["pattern"]["name"],
            first["pattern"]["inverted"],
            first["pattern"]["errors"]
        ]),
        json!(["c-bit", "esf", "2^11-1", true, 0])
    );
    folder.json("demux a.ds3 -t 10 -o b.t1");
    assert!(holds(&unpack(&folder.read("b.t1")), &sent));

    for (frame, signal) in [("sf", "sf"), ("none", "pattern")] {
        folder.json(&format!(
            "mux --pattern 2=qrss --pattern-frame {frame} --seconds 0.02 -o b.ds3"
        ));
        folder.json("demux b.ds3 -t 2 -o b.t1");
        let report = folder.json("inspect b.t1");
        assert_eq!(
            json!([report["signal"], report["pattern"]["name"]]),
            json!([signal, "QRSS"])
        );
    }
    folder.refuses("mux a.t1 --c-bit --ppm 300 -o x.ds3", 2, "at most 250");
    folder.refuses("mux a.t1 --pattern 1=qrss -o x.ds3", 2, "tributary 1");
    folder.refuses("mux --pattern 1=fox -o x.ds3", 2, "3-in-24");
}

#[test]
fn a_video_line_alternates_c11_and_one_that_does_not_is_still_video() {
    let folder = crate::cli::with_clip(1);
    for engine in ["rtl", "model"] {
        folder.json(&format!("encode clip.y4m --engine {engine} -o a.ds3"));
        let line = unpack(&folder.read("a.ds3"));
        let start = videotrunk_model::line::multiplex::Multiplex::M23
            .find_frame(&line)
            .unwrap();
        let c11: Vec<_> = line[start + place(1, 1)..].iter().step_by(FRAME).collect();
        assert!(
            c11.len() > 300 && c11.windows(2).all(|pair| pair[0] != pair[1]),
            "{engine}"
        );

        let mut old = line[..start + 100 * FRAME].to_vec();
        old[start + place(1, 1)..]
            .iter_mut()
            .step_by(FRAME)
            .for_each(|bit| *bit = true);
        folder.write("old.ds3", pack(&old));
        let report = folder.json("inspect old.ds3");
        assert_eq!(
            json!([report["signal"], report["c_bits"]]),
            json!(["video", null])
        );
    }
}
