//! The tutorial's commands, run as it gives them. Its last step keeps real time.

use std::fs;

use videotrunk_test_support::manual::ROOT;
use videotrunk_tests::Scratch;

#[test]
#[ignore = "needs ffmpeg and Icarus Verilog"]
fn the_tutorial_works_and_prints_what_it_shows() {
    let page = fs::read_to_string(format!("{ROOT}/docs/tutorial.md")).unwrap();
    let blocks = |kind| {
        page.split("```")
            .skip(1)
            .step_by(2)
            .filter_map(move |block| block.strip_prefix(kind))
    };
    let setup = "mkdir bin; ln -s \"$VT\" bin/videotrunk; PATH=$PWD/bin:$PATH
        trap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n";
    let folder = Scratch::default();
    let printed = folder.shell(&String::from_iter(
        [setup].into_iter().chain(blocks("sh\n")),
    ));
    let mut shown = blocks("text\n").flat_map(str::lines);
    assert_eq!(
        shown.find(|line| !printed.contains(line)),
        None,
        "{printed}"
    );
    for name in [
        "demo/report.html",
        "out.mp4",
        "damaged.html",
        "wave.vcd",
        "live.mp4",
    ] {
        assert!(folder.read(name).len() > 1000, "{name}");
    }
}
