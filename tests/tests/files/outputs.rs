//! Outputs appear whole or not at all, and no file is destroyed.

use std::io::Write;
use std::process::Stdio;

use videotrunk_tests::media::plain_y4m;
use videotrunk_tests::{Run, Scratch};

fn with_old_output() -> Scratch {
    let folder = Scratch::default();
    folder.write("clip.y4m", plain_y4m(3));
    folder.write("out.y4m", "precious");
    folder
}

#[track_caller]
fn assert_untouched(folder: &Scratch) {
    assert_eq!(folder.names(), ["clip.y4m", "out.y4m"]);
    assert_eq!(folder.read("out.y4m"), b"precious");
}

#[test]
fn an_input_is_never_an_output() {
    let folder = with_old_output();
    folder.shell("ln -s clip.y4m soft.y4m; ln clip.y4m hard.y4m");
    for output in [
        "clip.y4m",
        "./clip.y4m",
        "soft.y4m",
        "hard.y4m",
        "new.y4m --audio-out clip.y4m --report clip.y4m",
    ] {
        folder.refuses(
            &format!("loop clip.y4m --engine model -o {output}"),
            2,
            "is an input",
        );
    }
    folder
        .try_shell("$VT loop - --input-format y4m -o clip.y4m < clip.y4m")
        .assert_refused(2, "is an input");
    folder.refuses(
        "loop clip.y4m -o new.y4m --report ./new.y4m",
        2,
        "two outputs",
    );
    assert_eq!(folder.read("clip.y4m"), plain_y4m(3));
}

#[test]
fn a_fault_late_in_the_input_leaves_the_old_output() {
    let folder = with_old_output();
    folder.write("clip.y4m", [plain_y4m(3), b"rubbish".to_vec()].concat());
    folder.refuses(
        "loop clip.y4m -o out.y4m --audio-out out.wav --report out.html --engine model",
        1,
        "frame 3",
    );
    assert_untouched(&folder);
}

#[test]
fn a_disk_that_fills_leaves_the_old_output() {
    let folder = with_old_output();
    // A limit on the size of a file makes a write fail part of the way through, as a full disk does.
    folder.try_shell("trap '' XFSZ; ulimit -f 700; $VT loop clip.y4m -o out.y4m --audio-out out.wav --engine model").assert_refused(1, "cannot write out.y4m");
    assert_untouched(&folder);
}

#[test]
fn an_interruption_leaves_the_old_output() {
    let folder = with_old_output();
    let mut command =
        folder.command("loop - --input-format y4m -o out.y4m --audio-out out.wav --engine model");
    let mut child = command
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&plain_y4m(16)).unwrap();
    assert_eq!(folder.names().len(), 4, "both outputs are under way");
    folder.shell(&format!("kill -INT {}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_untouched(&folder);
}

#[test]
fn a_reader_that_goes_away_is_no_error_unless_a_file_is_lost_by_it() {
    let folder = with_old_output();
    let piped = "loop clip.y4m -o - --output-format y4m --engine model";
    for command in [piped, "verilog coder", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(folder.command(command).stdout(writer));
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
    }
    folder
        .try_shell(&format!("$VT {piped} --audio-out out.wav | head -c 10"))
        .assert_refused(1, "files were not written");
    assert_untouched(&folder);
}
