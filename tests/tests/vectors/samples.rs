//! Real `.tbc` files, from ld-decode and ld-chroma-encoder.

use serde_json::{Value, json};
use videotrunk_tests::Scratch;
use videotrunk_tests::media::{Pictures, to_words};

use crate::shared;

fn with_sample(name: &str, suffixes: &[&str]) -> Scratch {
    let folder = Scratch::default();
    for suffix in suffixes {
        std::fs::copy(
            shared(&format!("samples/{name}.{suffix}")),
            folder.path(&format!("in.{suffix}")),
        )
        .unwrap();
    }
    folder
}

#[test]
fn both_engines_carry_each_sample_alike_and_keep_its_columns_and_phases() {
    for (name, frames, least) in [
        ("bars", 4, 39.5),
        ("laserdisc-film", 3, 44.0),
        ("laserdisc-noisy", 4, 36.0),
    ] {
        let folder = with_sample(name, &["tbc", "tbc.json"]);
        for engine in ["rtl", "model"] {
            let summary = folder.json(&format!("loop in.tbc -o {engine}.tbc --engine {engine}"));
            assert_eq!(
                [&summary["frames"], &summary["warnings"], &summary["alarms"]],
                [&json!(frames), &json!([]), &json!([])],
                "{name}"
            );
            assert!(
                summary["psnr_db"].as_f64() > Some(least),
                "{name}: {summary}"
            );
        }
        assert!(folder.read("rtl.tbc") == folder.read("model.tbc"), "{name}");
        let phases = |file| {
            let metadata: Value = serde_json::from_slice(&folder.read(file)).unwrap();
            metadata["fields"]
                .as_array()
                .unwrap()
                .iter()
                .map(|field| field["fieldPhaseID"].clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(phases("model.tbc.json"), phases("in.tbc.json"), "{name}");

        // Sample for sample, in a picture line and in the lines of test signals and captions.
        let [source, result] = ["in.tbc", "model.tbc"].map(|file| to_words(&folder.read(file)));
        for row in (9..21).chain([100]) {
            let columns = (160..880).map(|column| (2 * 263 + row) * 910 + column);
            let error = columns
                .map(|at| f64::from(source[at].abs_diff(result[at])) / 128.0)
                .sum::<f64>()
                / 720.0;
            assert!(error < 6.0, "{name}, row {row}: {error} levels");
        }
    }
}

#[test]
fn another_encoders_bars_have_the_standard_colours() {
    let folder = with_sample("bars", &["tbc"]);
    folder.json("loop in.tbc -o out.y4m --no-setup --engine model");
    let pictures = Pictures::new(&folder.read("out.y4m"));
    assert_eq!(pictures.frames.len(), 4);
    pictures.assert_bars(1, 3.0);
}

#[test]
fn ld_decodes_database_is_read() {
    let folder = with_sample("laserdisc-film", &["tbc.db"]);
    folder.write(
        "in.tbc",
        &std::fs::read(shared("samples/laserdisc-film.tbc")).unwrap()[..4 * 910 * 263],
    );
    assert_eq!(
        folder.json("encode in.tbc -o out.ds3 --engine model")["warnings"],
        json!(["in.tbc: its metadata counts 6 fields, and it has 2"])
    );
}
