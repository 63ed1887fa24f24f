//! The transport stream's settings, through the library.

use videotrunk::Log;
use videotrunk::system::{self, Job};
use videotrunk_test_support::bits::noise;
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::h262;

use crate::assert_wrong;

#[test]
fn every_setting_does_what_its_flag_does() {
    let (folder, log) = (Scratch::default(), Log::default());
    folder.write("in.m2v", h262(8, 3000));
    folder.write("control", noise(1, 200));
    folder.json(
        "encode in.m2v -o flags.ts --control control --ts-rate 2M --pids 32,33,34,35,36 --start-time 2 --mpeg-audio",
    );
    let mut job = Job::new(folder.path("in.m2v"), folder.path("library.ts"));
    job.control = Some(folder.path("control"));
    let h222 = &mut job.h222;
    (h222.rate, h222.pids, h222.mpeg_audio) = (2_000_000, [32, 33, 34, 35, 36], true);
    h222.start_time = (1 << 33) + 180_000;
    system::encode(&job, &log).unwrap();
    assert!(folder.read("library.ts") == folder.read("flags.ts"));

    let mut receiving = Job::new(folder.path("library.ts"), folder.path("out.m2v"));
    receiving.control_out = Some(folder.path("control.out"));
    assert_eq!(system::decode(&receiving, &log).unwrap().frames, 8);
    assert_eq!(folder.read("control"), folder.read("control.out"));

    job.h222.pids[4] = 32;
    assert_wrong(system::encode(&job, &log), "--pids");
    job.output = folder.path("line.t1");
    assert_wrong(system::encode(&job, &log), "need --system ts");
}
