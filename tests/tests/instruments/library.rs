//! The instruments, through the library.

use videotrunk::Log;
use videotrunk::instruments::verilog::Core;
use videotrunk::instruments::{Demux, Inspect, Mux, measure};
use videotrunk::system::{EngineChoice, Job, ds3_video};
use videotrunk_test_support::bits::pack;
use videotrunk_tests::Scratch;

use super::esf;
use crate::assert_wrong;

#[test]
fn a_ds1_is_multiplexed_demultiplexed_and_inspected() {
    let (folder, log) = (Scratch::default(), Log::default());
    folder.write("a.t1", pack(&esf(240)));
    let mut mux = Mux::new(vec![folder.path("a.t1")], folder.path("line"));
    (mux.output_format, mux.tributaries, mux.ppm) = (Some("ds3".into()), vec![5], vec![100.0]);
    let sent = mux.run(&log).unwrap();
    assert_eq!(
        (sent.tributaries[0].tributary, sent.tributaries[0].bits),
        (5, 240 * 193)
    );

    let mut demux = Demux::new(folder.path("line"), folder.path("ds1-{}.b8zs"));
    (demux.input_format, demux.tributaries) = (Some("ds3".into()), vec![5]);
    assert_eq!(demux.run(&log).unwrap().line_bits, sent.line_bits);
    let found = Inspect::new(folder.path("ds1-5.b8zs")).run(&log).unwrap();
    assert_eq!((found.signal, found.code_violations), ("esf", Some(0)));

    demux.tributaries = vec![29];
    assert_wrong(demux.run(&log), "from 1 to 28");
    mux.tributaries = vec![0];
    assert_wrong(mux.run(&log), "from 1 to 28");
    mux.ppm = vec![f64::NAN];
    assert_wrong(mux.run(&log), "--ppm");
    mux.inputs.clear();
    assert_wrong(mux.run(&log), "not 0");
}

#[test]
fn the_codec_and_its_demonstration_are_measured() {
    let (folder, log) = (Scratch::default(), Log::default());
    let mut job = Job::default();
    (job.engine, job.frames) = (EngineChoice::Model, Some(1));
    let readings = measure::codec(&job, &log).unwrap();
    assert!(readings.pass && readings.readings.iter().any(|one| one.pass == Some(true)));

    assert_eq!(
        ds3_video::demo(&folder.path("clean"), &job, &log)
            .unwrap()
            .frames,
        1
    );
    job.impairments.error_ratio = 1e-4;
    ds3_video::demo(&folder.path("noisy"), &job, &log).unwrap();
    let [clean, noisy] = ["clean/picture.y4m", "noisy/picture.y4m"].map(|name| folder.path(name));
    let y_db = |other| measure::psnr(&clean, other, None, &log).unwrap().y_db;
    assert!(y_db(&clean).is_none() && y_db(&noisy).is_some());
}

#[test]
fn a_core_is_exported_as_the_command_exports_it() {
    let folder = Scratch::default();
    let core = Core::named("B3ZS_encoder").unwrap();
    assert!(Core::all().iter().any(|one| one.module == core.module));
    core.write(&folder.path("core.v")).unwrap();
    assert_eq!(folder.read("core.v"), core.verilog().as_bytes());
    assert_eq!(folder.run("verilog b3zs-encoder").stdout, core.verilog());
    assert_wrong(Core::named("nothing"), "no core");
}
