//! The two engines give the same reports, messages and files.

use videotrunk_model::line::code::{B3zsEncoder, Ds1Code};
use videotrunk_test_support::bits::{noise, pack, unpack};
use videotrunk_test_support::lines::{self, DS1_KINDS, DS3_KINDS, damaged, seeds};
use videotrunk_test_support::trunk::spoil;
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::good_line;

use super::{ds0, symbol_bytes};

/// Runs a command on each engine, in a folder of its own with these files. It gives what was printed.
#[track_caller]
pub(super) fn on_both(files: &[(&str, &[u8])], command: &str) -> String {
    let [core, model] = ["rtl", "model"].map(|engine| {
        let folder = Scratch::default();
        files
            .iter()
            .for_each(|(name, bytes)| folder.write(name, bytes));
        let run = folder.run(&format!("{command} --engine {engine}"));
        let files: Vec<_> = (folder.names().into_iter())
            .map(|name| (folder.read(&name), name))
            .collect();
        ((run.status, run.stdout, run.stderr), files)
    });
    assert_eq!(core.0, model.0, "{command}");
    assert!(matches!(core.0.0, Some(0 | 1)), "{command}: {}", core.0.2);
    assert!(core.1 == model.1, "{command} wrote different files");
    model.0.1
}

/// A file of `line` in this format. A line code has a few wrong symbols, and a break.
fn file(line: &[bool], format: &str) -> Vec<u8> {
    let mut symbols = match format {
        "ami" => Ds1Code::Ami.encode(line),
        "b8zs" => Ds1Code::B8zs.encode(line),
        "b3zs" => {
            let mut symbols = Vec::new();
            B3zsEncoder::default().push(&pack(line), &mut symbols);
            symbols
        }
        _ => return pack(line),
    };
    let length = symbols.len();
    symbols
        .iter_mut()
        .skip(length / 2)
        .step_by(9973)
        .for_each(|symbol| *symbol = 1);
    symbols[length / 4..length / 4 + length / 200].fill(0);
    symbol_bytes(&symbols)
}

/// The table leaves out much of what the JSON has, and the JSON a little of the table.
#[track_caller]
fn inspect(bytes: &[u8], format: &str, seed: u64) -> String {
    let (name, json) = (
        format!("{seed}.{format}"),
        if seed % 4 == 3 { "" } else { "--json" },
    );
    on_both(&[(&name, bytes)], &format!("inspect {name} {json}"))
}

#[test]
fn on_every_kind_of_ds1() {
    for seed in seeds(2 * DS1_KINDS) {
        let (mut line, mut format) = (lines::ds1(seed, 700), "t1");
        if seed >= DS1_KINDS {
            (line, format) = (
                damaged(line, seed),
                ["t1", "b8zs", "ami"][seed as usize % 3],
            );
        }
        let (name, bytes) = (format!("a.{format}"), file(&line, format));
        inspect(&bytes, format, seed);
        if seed % 3 == 0 || seed % DS1_KINDS < 2 {
            on_both(
                &[(&name, &bytes)],
                &format!("demux {name} --ds0 1,24 -o {{}}.wav"),
            );
        }
    }
}

#[test]
fn on_every_kind_of_ds3() {
    for seed in seeds(2 * DS3_KINDS) {
        // DS1s and sound take 15 ms to find their frames.
        let frames = if seed % DS3_KINDS < 3 { 200 } else { 60 };
        let (mut line, mut format) = (lines::ds3(seed, frames), "ds3");
        if seed >= DS3_KINDS {
            (line, format) = (damaged(line, seed), ["ds3", "b3zs"][seed as usize / 3 % 2]);
        }
        let (name, bytes) = (format!("a.{format}"), file(&line, format));
        inspect(&bytes, format, seed);
        let output = match seed % DS3_KINDS {
            0 if seed > 0 => "-t 9 --ds0 2 -o two.wav",
            0 | 3 => "-o {}.t1",
            1 => "-t 1,28 -o {}.b8zs",
            4 | 9 => "-o {}.ami",
            _ => continue,
        };
        on_both(&[(&name, &bytes)], &format!("demux {name} {output} --json"));
    }
}

#[test]
fn on_a_videophone_and_on_captures() {
    let call = unpack(&good_line("h221"));
    assert!(inspect(&pack(&call), "h221", 0).contains("videophone"));
    for seed in seeds(6) {
        inspect(&pack(&damaged(call.repeat(2), seed)), "h221", seed);
    }
    let turned = |line: &[bool]| Vec::from_iter(pack(line).iter().map(|byte| !byte.reverse_bits()));
    for line in [lines::ds1(1, 400), lines::ds1(10, 400), lines::ds3(0, 30)] {
        assert!(inspect(&turned(&spoil(line, 1e-4, 1)), "bin", 0).contains("LSB first"));
    }
    assert!(inspect(&ds0::tones(400, 2), "t1", 0).contains("no F bit"));
}

#[test]
fn on_lines_of_a_few_bits() {
    for (length, seed) in [1, 2, 3, 7, 8, 9, 49, 193, 600].into_iter().zip(0..) {
        let symbols: Vec<_> = (noise(seed, length).iter())
            .map(|byte| (byte % 3).wrapping_sub(1))
            .collect();
        for format in ["ds3", "b3zs", "t1", "b8zs", "ami", "h221"] {
            inspect(&symbols, format, seed);
        }
    }
}

#[test]
fn in_making_a_ds3() {
    let line = lines::ds1(0, 40);
    let [t1, b8zs, ami] = [("t1", 7001), ("b8zs", 7720), ("ami", 3)]
        .map(|(format, bits)| file(&line[..bits], format));
    let files = [("a.t1", &t1[..]), ("b.b8zs", &b8zs), ("c.ami", &ami)];
    for options in [
        "a.t1 b.b8zs c.ami -t 28,2,13 --ppm -2300,1100,0.5 -o line.b3zs",
        "a.t1 b.b8zs --c-bit --ppm 250,-2300,7 --pattern 9=qrss:inverted -o line.ds3 --json",
        "c.ami --pattern 2=prbs15,3=loop-up --pattern-frame sf --seconds 0.01 -o line.ds3",
        "--c-bit --pattern 1=prbs23,28=3-in-24 --pattern-frame none --seconds 0.001 -o line.b3zs",
    ] {
        assert!(on_both(&files, &format!("mux {options}")).contains("line."));
    }
}

#[test]
fn the_model_is_the_default_and_no_other_engine_is_taken() {
    let folder = Scratch::default();
    for command in ["inspect a.t1", "mux a.t1 -o a.ds3", "demux a.ds3 -o {}.t1"] {
        assert!(
            folder
                .run(&format!("{command} --help"))
                .stdout
                .contains("[default: model]")
        );
        folder.refuses(&format!("{command} --engine board"), 2, "'board'");
    }
}
