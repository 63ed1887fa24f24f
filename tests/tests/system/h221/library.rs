//! The videophone's settings and its call, through the library.

use videotrunk::Log;
use videotrunk::system::h221::{Answerer, Call, Connection, Cut, FrameRate, Picture, Sound};
use videotrunk::system::{self, EngineChoice, Job};
use videotrunk_test_support::bits::noise;
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::h261;

use crate::assert_wrong;
use crate::system::assert_padded;

fn job(folder: &Scratch, input: &str, output: &str) -> Job {
    let mut job = Job::new(folder.path(input), folder.path(output));
    job.engine = EngineChoice::Model;
    job
}

#[test]
fn every_setting_does_what_its_flag_does() {
    let (folder, log) = (Scratch::default(), Log::default());
    let file = |name| Some(folder.path(name));
    folder.write("a.h261", h261(6, 200));
    folder.write("application", noise(1, 100));
    folder.write("control", noise(2, 50));
    folder.json(
        "encode a.h261 -o flags.h221 --engine model --connection 2x64 --sound g726-32 --picture cif \
         --frame-rate 7.5 --no-crc --skew 0.25 --data-rate 4800 --application application --control control",
    );
    let mut sending = job(&folder, "a.h261", "first.h221");
    let h221 = &mut sending.h221;
    (h221.connection, h221.sound) = (Some(Connection::Two64), Some(Sound::G726At32));
    (h221.picture, h221.frame_rate) = (Some(Picture::Cif), Some(FrameRate::Quarter));
    (h221.no_crc, h221.skew, h221.data_rate) = (true, 0.25, Some(4800));
    (h221.application, h221.second_line_out) = (file("application"), file("second.h221"));
    sending.control = file("control");
    system::encode(&sending, &log).unwrap();
    assert!(folder.read("first.h221") == folder.read("flags.h221"));
    assert!(folder.read("second.h221") == folder.read("flags.2.h221"));

    let mut receiving = job(&folder, "first.h221", "b.h261");
    receiving.h221.second_line = file("second.h221");
    receiving.h221.application_out = file("application.out");
    receiving.control_out = file("control.out");
    system::decode(&receiving, &log).unwrap();
    assert_padded(&folder, "a.h261", "b.h261", 0);
    assert_padded(&folder, "application", "application.out", 0xFF);
    assert_eq!(folder.read("control"), folder.read("control.out"));
}

#[test]
fn settings_that_no_flag_could_give_are_refused() {
    let (folder, log) = (Scratch::default(), Log::default());
    for (skew, data_rate, cause) in [
        (1.3, None, "--skew"),
        (f64::NAN, None, "--skew"),
        (0.0, Some(0), "--data-rate"),
    ] {
        let mut job = job(&folder, "a.h261", "line.h221");
        job.h221.connection = Some(Connection::Two64);
        (job.h221.skew, job.h221.data_rate) = (skew, data_rate);
        assert_wrong(system::encode(&job, &log), cause);
    }
}

#[test]
fn a_call_is_played_and_a_wrong_one_is_refused() {
    let (folder, log) = (Scratch::default(), Log::default());
    folder.write("a.h261", h261(6, 100));
    folder.write("b.h261", h261(4, 100));
    let [mut caller, mut answerer] = ["a.h261", "b.h261"].map(|name| job(&folder, name, ""));
    caller.h221.connection = Some(Connection::Two64);
    folder.write("data", noise(1, 100));
    (caller.data, answerer.data_out) = (Some(folder.path("data")), Some(folder.path("data.out")));
    let mut call = Call::new(caller, answerer, folder.path("call"));
    (call.answerer_kind, call.output_format) = (Answerer::OneLine, "h261".into());
    let summary = call.run(&log).unwrap();
    assert_eq!((summary.answerer.frames, summary.caller.frames), (6, 4));
    let mut events = summary.timeline.iter();
    assert!(events.any(|one| one.side == "caller" && one.event.starts_with("clears channel 2")));
    assert_padded(&folder, "a.h261", "call/answerer.h261", 0);
    assert_padded(&folder, "data", "data.out", 0xFF);

    call.cut = Some(Cut {
        channel: 0,
        at: 1.0,
    });
    assert_wrong(call.run(&log), "--cut");
    (call.cut, call.delay) = (None, -1.0);
    assert_wrong(call.run(&log), "--delay");
    (call.delay, call.answerer.engine) = (0.0, EngineChoice::Board("nowhere".into()));
    assert_wrong(call.run(&log), "--port");
}
