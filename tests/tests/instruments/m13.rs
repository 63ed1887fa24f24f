//! `mux` and `demux`.

use videotrunk_model::line::code::Ds1Code;
use videotrunk_model::line::multiplex::Multiplex;
use videotrunk_test_support::bits::{pack, unpack};
use videotrunk_tests::Scratch;

use super::{m13, noise, symbol_bytes};

/// Whether `line` is `bits`, with only ones around it.
pub(super) fn holds(line: &[bool], bits: &[bool]) -> bool {
    let start = line.windows(bits.len()).position(|window| window == bits);
    start.is_some_and(|start| {
        !line[..start].contains(&false) && !line[start + bits.len()..].contains(&false)
    })
}

#[test]
fn files_of_any_code_and_length_come_back_whole() {
    let scratch = Scratch::default();
    let mut sent = [noise(1, 30_000), noise(2, 12_345), noise(3, 1)];
    sent[1][12_330..].fill(false);
    sent[2][0] = false;
    scratch.write("a.t1", pack(&sent[0]));
    scratch.write("b.b8zs", symbol_bytes(&Ds1Code::B8zs.encode(&sent[1])));
    scratch.write("c.ami", [0]);
    let summary = scratch.json("mux a.t1 b.b8zs c.ami -t 28,2,13 --ppm -130,130,0 -o line.b3zs");
    assert_eq!(summary["tributaries"][0]["bits"], 12_345);
    assert_eq!(summary["warnings"].as_array().unwrap().len(), 0);

    scratch.json("demux line.b3zs -o out{}.t1");
    for number in 1..=28 {
        let line = unpack(&scratch.read(&format!("out{number}.t1")));
        match [28, 2, 13].iter().position(|&used| used == number) {
            Some(file) => assert!(holds(&line, &sent[file]), "DS1 {number}"),
            None => assert!(line.len() > 30_000 && !line.contains(&false)),
        }
    }
    scratch
        .shell("$VT demux - --input-format b3zs -t 2 -o - --output-format b8zs < line.b3zs > two");
    let symbols: Vec<_> = scratch
        .read("two")
        .into_iter()
        .map(u8::cast_signed)
        .collect();
    let (bits, violations) = Ds1Code::B8zs.decode(&symbols);
    assert!(holds(&bits, &sent[1]) && violations == 0);
}

#[test]
fn the_model_reads_what_mux_writes() {
    let scratch = Scratch::default();
    let sent: Vec<_> = (0..28).map(|seed| noise(seed, 8000)).collect();
    sent.iter()
        .enumerate()
        .for_each(|(at, bits)| scratch.write(&format!("{at:02}.t1"), pack(bits)));
    scratch.shell("$VT mux *.t1 --ppm 50 -o line.ds3");
    let ds2s = Multiplex::M23.demultiplex(&unpack(&scratch.read("line.ds3")));
    let ds1s = ds2s.iter().flat_map(|ds2| Multiplex::M12.demultiplex(ds2));
    assert_eq!(
        ds1s.zip(&sent)
            .filter(|(line, bits)| holds(line, bits))
            .count(),
        28
    );
}

#[test]
fn demux_reads_the_models_line_from_any_bit_and_warns_of_a_break() {
    let scratch = Scratch::default();
    let sent: Vec<_> = (0..28).map(|seed| noise(seed, 20_000)).collect();
    let mut line = m13(&sent, &[-130.0; 28]).split_off(777);
    scratch.write("line.ds3", pack(&line));
    scratch.json("demux line.ds3 --tributary 18 -o out.t1");
    let received = unpack(&scratch.read("out.t1"));
    assert!(
        received
            .windows(16_000)
            .any(|window| window == &sent[17][3000..19_000])
    );

    line[200_000..210_000].fill(false);
    scratch.write("line.ds3", pack(&line));
    assert!(
        scratch.json("demux line.ds3 -t 18 -o out.t1")["warnings"]
            .to_string()
            .contains("are AIS")
    );
}

#[test]
fn bad_calls_and_lines_are_refused() {
    let scratch = Scratch::default();
    scratch.write("a.t1", [1; 100]);
    scratch.write("empty.t1", []);
    scratch.write("bad.ami", [0, 1, 2]);
    scratch.write("noise.ds3", pack(&noise(1, 200_000)));
    let ds2s: Vec<_> = (0..7).map(|seed| noise(seed, 30_000)).collect();
    scratch.write("m23.ds3", pack(&Multiplex::M23.multiplex(&ds2s, &[0.0; 7])));
    for (call, status, cause) in [
        (
            &format!("mux {} -o x.ds3", "a.t1 ".repeat(29))[..],
            2,
            "28 DS1s",
        ),
        ("mux a.t1 a.t1 -t 3,3 -o x.ds3", 2, "two files"),
        ("mux a.t1 a.t1 -t 3 -o x.ds3", 2, "--tributary"),
        ("mux a.t1 --ppm 1,2 -o x.ds3", 2, "--ppm"),
        ("mux a.t1 --ppm 5000 -o x.ds3", 2, "1100"),
        ("mux a.t1 -o x.t1", 2, ".ds3, .b3zs"),
        ("mux a.t1 -o a.t1 --output-format ds3", 2, "is an input"),
        ("mux a.t1 empty.t1 -o x.ds3", 1, "empty"),
        ("mux a.t1 bad.ami -o x.ds3", 1, "byte 2"),
        ("demux m23.ds3 -t 29 -o x.t1", 2, "1 to 28"),
        ("demux m23.ds3 -o x.t1", 2, "--tributary"),
        ("demux m23.ds3 -t 5 -o x.t1", 1, "DS2 2 has no frame"),
        ("demux noise.ds3 -t 1 -o x.t1", 1, "no DS3 frame"),
    ] {
        scratch.refuses(call, status, cause);
    }
}
