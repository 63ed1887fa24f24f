//! The commands that users wait for, against release 1, and again on ten times the input.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use videotrunk_test_support::{bits, trunk};

use crate::process::{Usage, best_of, command, run, usage, videotrunk};
use crate::report::Report;
use crate::{release1, sources, work_folder};

const ROUNDS: usize = 3;
const LONGER: usize = 10;
const TRIBUTARIES: usize = 28;

struct Job {
    /// Its key in the JSON, and its name in the table.
    key: &'static str,
    name: &'static str,
    /// The seconds of line in its shorter input.
    seconds: usize,
    /// `DS1S` stands for the 28 files.
    arguments: &'static str,
    /// A file that it writes, which must be the same as release 1's.
    same: Option<&'static str>,
}

#[rustfmt::skip]
const JOBS: [Job; 10] = [
    // Release 1's line has another C11 bit, so only what it decodes to can be the same.
    Job { key: "rtl_encode", name: "`encode` on the RTL", seconds: 1, arguments: "encode film.y4m -o out.ds3", same: None },
    Job { key: "rtl_decode", name: "`decode` on the RTL", seconds: 1, arguments: "decode video.ds3 -o out.y4m", same: Some("out.y4m") },
    Job { key: "inspect_video", name: "`inspect` of a video DS3", seconds: 1, arguments: "inspect video.ds3", same: None },
    Job { key: "inspect_m13", name: "`inspect` of an M13", seconds: 1, arguments: "inspect m13.ds3", same: None },
    Job { key: "mux", name: "`mux`", seconds: 1, arguments: "mux DS1S -o out.ds3", same: Some("out.ds3") },
    Job { key: "demux", name: "`demux`", seconds: 1, arguments: "demux m13.ds3 -o out-{}.t1", same: Some("out-17.t1") },
    Job { key: "model_encode_y4m", name: "`encode` of y4m on the model", seconds: 3, arguments: "encode film.y4m --engine model -o - --output-format ds3", same: None },
    Job { key: "model_encode_pcm9", name: "the same of NTSC samples", seconds: 3, arguments: "encode film.pcm9 --engine model -o - --output-format ds3", same: None },
    Job { key: "model_decode_y4m", name: "`decode` to y4m on the model", seconds: 3, arguments: "decode video.ds3 --engine model -o - --output-format y4m", same: None },
    Job { key: "model_decode_pcm9", name: "the same to NTSC samples", seconds: 3, arguments: "decode video.ds3 --engine model -o - --output-format pcm9", same: None },
];

/// A conversion, and the jobs with it and without it.
const CONVERSIONS: [(&str, &str, [usize; 2]); 2] = [
    ("to_ntsc", "y4m to NTSC", [6, 7]),
    ("from_ntsc", "NTSC to y4m", [8, 9]),
];

impl Job {
    fn run(&self, program: &Path, folder: &Path) -> Result<Usage> {
        usage(folder, program, &with_ds1s(self.arguments))
    }
}

fn with_ds1s(arguments: &str) -> String {
    let ds1s: Vec<_> = (1..=TRIBUTARIES).map(|n| format!("{n}.t1")).collect();
    arguments.replace("DS1S", &ds1s.join(" "))
}

/// A folder with so many seconds of film and of each line, made if it is not there.
fn inputs(seconds: usize) -> Result<PathBuf> {
    let folder = work_folder(&format!("jobs/{seconds}"))?;
    if folder.join("m13.ds3").exists() {
        return Ok(folder);
    }
    sources::write_y4m(&folder, 30 * seconds)?;
    for number in 1..=TRIBUTARIES {
        let calls = trunk::random_bits(number as u64, seconds * 8000 * 192);
        let line = bits::pack(&trunk::esf(&calls, "01111110"));
        fs::write(folder.join(format!("{number}.t1")), line)?;
    }
    for arguments in [
        "encode film.y4m --engine model -o video.ds3",
        "decode video.ds3 --engine model -o film.pcm9",
        "mux DS1S -o m13.ds3",
    ] {
        run(&mut command(&folder, videotrunk(), &with_ds1s(arguments)))?;
    }
    Ok(folder)
}

pub fn measure(report: &mut Report) -> Result<()> {
    let (ours, theirs) = (videotrunk(), release1::program()?);
    fs::remove_dir_all(work_folder("jobs")?)?;
    report.table(&[
        "processor seconds for a second of line",
        "release 1",
        "now",
        "ratio",
        "time at ten times the input",
        "peak memory",
        "at ten times",
    ]);
    let mut times = vec![];
    for job in &JOBS {
        let (folder, long_folder) = (inputs(job.seconds)?, inputs(LONGER * job.seconds)?);
        let output = || job.same.map(|name| fs::read(folder.join(name))).transpose();
        let (short, wanted) = (job.run(&ours, &folder)?, output()?);
        let (now, then) = best_of(
            ROUNDS,
            || Ok(job.run(&ours, &folder)?.seconds),
            || {
                let seconds = job.run(&theirs, &folder)?.seconds;
                ensure!(output()? == wanted, "{} differs from release 1", job.name);
                Ok(seconds)
            },
        )?;
        let long = job.run(&ours, &long_folder)?;
        let [then, now, later] = [then, now, long.seconds].map(|all| all / job.seconds as f64);
        times.push([then, now]);
        report.figure(&["vs_release_1", job.key], then / now);
        report.figure(&["vs_real_time", job.key], 1.0 / now);
        report.figure(&["time_growth", job.key], later / now);
        report.figure(&["peak_megabytes", job.key], long.megabytes);
        report.figure(
            &["memory_growth", job.key],
            long.megabytes / short.megabytes,
        );
        report.row(
            job.name,
            [
                format!("{then:.2}"),
                format!("{now:.2}"),
                format!("{:.1}", then / now),
                format!("× {:.1}", later / now),
                format!("{:.0} MB", short.megabytes),
                format!("{:.0} MB", long.megabytes),
            ],
        );
    }

    report.table(&["the conversion alone", "release 1", "now", "ratio"]);
    for (key, name, [with, without]) in CONVERSIONS {
        let [then, now] = [0, 1].map(|at| times[with][at] - times[without][at]);
        report.figure(&["vs_release_1", key], then / now);
        let cells = [
            format!("{then:.3}"),
            format!("{now:.3}"),
            format!("{:.1}", then / now),
        ];
        report.row(name, cells);
    }
    Ok(fs::remove_dir_all(work_folder("jobs")?)?)
}
