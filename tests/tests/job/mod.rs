//! What every system's jobs have in common: the channel, the report and the care for inputs.

use serde_json::json;
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::{h261, h262};
use videotrunk_tests::media::plain_y4m;

/// A folder of clips, and each system with the extensions of its input and its output.
fn clips() -> (Scratch, [[&'static str; 3]; 3]) {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(8));
    folder.write("in.h261", h261(8, 5000));
    folder.write("in.m2v", h262(8, 15_000));
    let systems = [
        ["ds3", "y4m", "pcm9"],
        ["t1", "h261", "h261"],
        ["ts", "m2v", "m2v"],
    ];
    (folder, systems)
}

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
fn a_clock_offset_changes_the_line_and_not_the_picture() {
    let (folder, systems) = clips();
    // A T1 takes its pictures every 16 ms, so an offset needs seconds to show.
    folder.write("in.h261", h261(90, 500));
    for [system, input, output] in systems {
        let [slow, fast] = [-50, 50].map(|ppm| {
            folder.json(&format!(
                "encode in.{input} -o line.{system} --engine model --ppm {ppm}"
            ));
            folder.json(&format!(
                "decode line.{system} -o out.{output} --engine model"
            ));
            let mut picture = folder.read(&format!("out.{output}"));
            // H.261 comes back with zeros after it.
            picture.truncate(picture.iter().rposition(|&byte| byte != 0).unwrap() + 1);
            (folder.read(&format!("line.{system}")), picture)
        });
        assert!(slow.0 != fast.0 && slow.1 == fast.1, "{system}");
    }
}

#[test]
fn no_input_of_any_system_can_be_an_output() {
    let (folder, _) = clips();
    folder.write("kept", "text");
    for options in [
        "in.h261 -o out.h261 --system t1 --ts16 kept --message-out kept",
        "in.h261 -o out.h261 --system t1 --message kept --report kept",
        "in.m2v -o out.m2v --system ts --data kept --control-out kept",
        "in.m2v -o out.m2v --system ts --control kept --vcd kept",
    ] {
        folder.refuses(&format!("loop {options}"), 2, "kept is an input");
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_conferences_report_has_its_pictures_and_its_faults() {
    let (folder, _) = clips();
    for system in ["t1", "ts"] {
        let summary = folder.json(&format!(
            "loop in.y4m -o out.y4m --system {system} --report a.html --dropout 0.2s:10ms"
        ));
        assert_eq!(summary["outputs"], json!(["a.html", "out.y4m"]));
        let page = String::from_utf8(folder.read("a.html")).unwrap();
        for part in [
            "Source",
            "Result",
            "Difference",
            "V, IRE",
            ">dropouts<",
            ">errors seen<",
        ] {
            assert!(page.contains(part), "{system}: {part}");
        }
    }
}
