//! A frame through each virtual board, against release 1's, which had only the serial one.

use std::fs;
use std::io::BufRead;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::process::{Running, Usage, command, run, videotrunk};
use crate::report::Report;
use crate::{release1, sources, work_folder};

/// What the board's own process takes for a loop of one frame, which must come out as on the RTL.
fn serve(folder: &Path, program: &Path, flags: &str) -> Result<Usage> {
    run(&mut command(folder, program, "loop film.y4m -o rtl.pcm9"))?;
    let mut board = Running::start(folder, program, &format!("-q board serve {flags}"))?;
    let mut port = String::new();
    board.output()?.read_line(&mut port)?;
    let arguments = format!("loop film.y4m -o board.pcm9 --port {port}");
    run(&mut command(folder, program, &arguments))?;
    let usage = board.usage()?;
    ensure!(
        fs::read(folder.join("board.pcm9"))? == fs::read(folder.join("rtl.pcm9"))?,
        "the picture through `{} board serve {flags}` is not the RTL's",
        program.display()
    );
    Ok(usage)
}

pub fn measure(report: &mut Report) -> Result<()> {
    let (folder, ours) = (&work_folder("boards")?, &videotrunk());
    sources::write_y4m(folder, 1)?;
    let then = serve(folder, &release1::program()?, "")?;
    let serial = serve(folder, ours, "")?;
    let ethernet = serve(folder, ours, "--udp 127.0.0.1:0")?;

    let title = "one frame through a virtual board";
    report.table(&[title, "processor seconds", "ratio", "peak memory"]);
    for (key, name, usage) in [
        (None, "release 1, serial", then),
        (Some("serial_board"), "serial", serial),
        (Some("ethernet_board"), "Ethernet", ethernet),
    ] {
        let ratio = then.seconds / usage.seconds;
        if let Some(key) = key {
            report.figure(&["vs_release_1", key], ratio);
            report.figure(&["peak_megabytes", key], usage.megabytes);
        }
        let cells = [
            format!("{:.1}", usage.seconds),
            format!("{ratio:.1}"),
            format!("{:.0} MB", usage.megabytes),
        ];
        report.row(name, cells);
    }
    Ok(())
}
