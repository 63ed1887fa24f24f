//! The channel, in every system, and the reader of captures.

mod capture;

use serde_json::json;

use crate::cli::with_clip;
use crate::system::clips;

#[test]
fn every_fault_reaches_every_receiver_and_a_seed_repeats_it() {
    let (folder, systems) = clips();
    for [system, input, output] in systems {
        let run = |faults: &str| {
            let summary = folder.json(&format!(
                "loop in.{input} -o out.{output} --system {system} --engine model {faults}"
            ));
            assert_eq!(summary["frames"], 8, "{system} {faults}");
            (folder.read(&format!("out.{output}")), summary)
        };
        let clean = run("").0;
        for (fault, count) in [
            ("--ber 1e-3", "errors"),
            ("--burst 0.14s:3000", "bursts"),
            ("--slip 0.14s:-8", "slips"),
            ("--dropout 0.14s:10ms", "dropouts"),
        ] {
            let (bytes, summary) = run(fault);
            assert!(
                bytes != clean && summary["channel"][count] != 0,
                "{system} {fault}"
            );
        }
        let [one, same, other] = [1, 1, 2].map(|seed| run(&format!("--ber 1e-3 --seed {seed}")).0);
        assert!(one == same && one != other, "{system}");
    }
}

#[test]
fn a_seed_repeats_the_damage() {
    let folder = with_clip(1);
    let lines = [1, 1, 2].map(|seed| {
        let summary = folder.json(&format!("encode clip.y4m -o line.b3zs --engine model --ber 1e-4 --burst 30ms:64k --slip 40ms:-1 --seed {seed}"));
        assert_eq!((&summary["channel"]["bursts"], &summary["channel"]["slips"]), (&json!(1), &json!(1)));
        folder.read("line.b3zs")
    });
    assert!(lines[0] == lines[1] && lines[0] != lines[2]);
}
