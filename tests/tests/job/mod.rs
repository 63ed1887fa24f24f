//! What every system's jobs have in common: the clock, the report and the care for inputs.

use serde_json::json;
use videotrunk::system::ds3_video::engine::Engine;
use videotrunk_tests::conference::h261;
use videotrunk_tests::media::plain_y4m;
use videotrunk_tests::{Run, Scratch, for_each_engine};

use crate::system::clips;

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
            ">Mg<",
            ">dropouts<",
            ">errors seen<",
        ] {
            assert!(page.contains(part), "{system}: {part}");
        }
    }
}

fn the_report_stands_alone_and_keeps_a_name_as_text(engine: &dyn Engine) {
    let (folder, name) = (Scratch::default(), "<img src=x onerror=\"alert('&')\">.y4m");
    folder.write(name, [plain_y4m(3), b"FRAME\ncut".to_vec()].concat());
    let run = Run::of(
        folder
            .command(&format!(
                "loop -o out.pcm9 --report out.html --dropout 60ms:2ms --engine {}",
                engine.name()
            ))
            .arg(name),
    );
    assert_eq!(run.status, Some(0), "{run:?}");
    let page = String::from_utf8(folder.read("out.html")).unwrap();
    assert!(!page.contains("<img src=x") && !page.contains("<script"));
    assert_eq!(
        page.matches("&lt;img src=x onerror=&quot;alert(&#39;&amp;&#39;)&quot;&gt;.y4m")
            .count(),
        3
    );
    for link in [" src=\"", " href=\""] {
        assert!(
            page.split(link)
                .skip(1)
                .all(|rest| rest.starts_with("data:image/png;base64,iVBOR"))
        );
    }
    for part in [
        "Source",
        "Result",
        "Difference",
        "sync edge",
        ">Mg<",
        "SOF × 1 ",
        "VIDAUX × 35",
        "FIFO",
        ">dropouts<",
        ">LOS<",
    ] {
        assert!(page.contains(part), "{part}");
    }
}

for_each_engine!(the_report_stands_alone_and_keeps_a_name_as_text);
