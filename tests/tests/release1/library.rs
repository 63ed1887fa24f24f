//! A program on the library of release 1. It names every public item, field and method by the path
//! that it had there, and uses nothing else but `std` and what that release's traits came from.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use clap::ValueEnum;
use serde::Serialize;
use tempfile::TempDir;
use videotrunk::board::{self, BertPlan, BertResult, Board, Identity, PortInfo, Status};
use videotrunk::engine::{
    Alarm, AlarmEvent, AlarmLog, BlockRule, Coder, CoderReport, CoderSettings, Concealment,
    Decoded, Decoder, DecoderReport, Engine, EngineChoice, FRAME_PELS, Frame, Model, Rtl, Settings,
    SlotFormat, SlotRecord, SoundSample, Vcd,
};
use videotrunk::line::{Channel, ChannelReport, Event, Fault, Impairments, LineChunk, LineKind};
use videotrunk::measure::Readings;
use videotrunk::measure::pulse::{Hints, Pulse};
use videotrunk::media::{Fit, Input, Setup, SoundReader, VideoOptions, VideoReader};
use videotrunk::system::{self, AlarmSpell, DataChannel, Job, Summary, T1Settings};
use videotrunk::{Error, Log, Observer, Result};

/// It compiles only if each type has each trait.
macro_rules! implement {
    ($([$($traits:tt)+]: $($type:ty),+;)+) => {
        $(const _: () = {
            const fn check<T: $($traits)+>() {}
            $(check::<$type>();)+
        };)+
    };
}

implement! {
    [Clone + Debug + Send + Sync + 'static]: Job, Summary, AlarmSpell, DataChannel, T1Settings,
        EngineChoice, Settings, CoderReport, Vcd, AlarmLog, DecoderReport, Impairments,
        ChannelReport, LineChunk, VideoOptions, Hints, Readings, BertPlan, BertResult, Identity,
        Status, PortInfo;
    [Copy + Debug + Send + Sync]: Model, Rtl, CoderSettings, AlarmEvent, Event, Fault;
    [Copy + Debug + Eq + Send + Sync]: Alarm, BlockRule, Concealment, SlotFormat, SlotRecord,
        LineKind, Fit, Setup;
    [Default]: Job, Summary, DataChannel, T1Settings, EngineChoice, Settings, CoderReport,
        CoderSettings, BlockRule, Concealment, Decoded, DecoderReport, AlarmLog, Model, Rtl,
        Impairments, ChannelReport, VideoOptions, Setup, Hints, BertPlan, BertResult, Log;
    [PartialEq]: AlarmSpell, DataChannel, T1Settings, CoderSettings, DecoderReport, AlarmEvent,
        Event, Fault, Impairments, ChannelReport;
    [Eq]: EngineChoice, LineChunk;
    [Debug + Send + Sync]: Decoded;
    [Clone + Send + Sync]: Log, Board;
    [Send + Sync]: Channel, Pulse;
    [Send]: Input, VideoReader, SoundReader, Box<dyn Coder>, Box<dyn Decoder>;
    [Serialize]: Summary, AlarmSpell, ChannelReport, Readings, BertResult, Identity, Status, PortInfo;
    [Display]: Summary, Readings, BertResult, Status;
    [ValueEnum]: EngineChoice;
    [Engine]: Model, Rtl, Board;
    [Observer]: ();
    [std::error::Error + Send + Sync + 'static]: Error;
}

const _: fn() -> ExitCode = videotrunk::cli::main;
const _: fn() -> Vec<PortInfo> = board::ports;
const _: fn(PortInfo) -> [String; 2] = |found| [found.port, found.description];

/// Two grey frames.
fn y4m() -> Vec<u8> {
    let frame = [&b"FRAME\n"[..], &[128; 64 * 48 * 3]].concat();
    [
        &b"YUV4MPEG2 W64 H48 F30000:1001 Ip A1:1 C444\n"[..],
        &frame,
        &frame,
    ]
    .concat()
}

/// One channel at 32 kHz, at a steady level.
fn wav(samples: u32) -> Vec<u8> {
    let format = b"WAVEfmt \x10\0\0\0\x01\0\x01\0\0\x7D\0\0\0\xFA\0\0\x02\0\x10\0data";
    let [whole, data] = [36 + 2 * samples, 2 * samples].map(u32::to_le_bytes);
    [
        &b"RIFF"[..],
        &whole,
        format,
        &data,
        &[0, 16].repeat(samples as usize),
    ]
    .concat()
}

/// Two pictures of H.261, each a true header and a body with no start code.
fn h261() -> Vec<u8> {
    [0x0E, 0x8E]
        .map(|header| [&[0, 1, 0, header][..], &[0x55; 900]].concat())
        .concat()
}

fn file(folder: &TempDir, name: &str, bytes: &[u8]) -> PathBuf {
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

#[derive(Default)]
struct Heard(Mutex<Vec<String>>);

impl Observer for Heard {
    fn progress(&self, frames: u64, _total: Option<u64>) {
        self.0.lock().unwrap().push(format!("frame {frames}"));
    }

    fn note(&self, text: &str) {
        self.0.lock().unwrap().push(text.into());
    }

    fn warning(&self, text: &str) {
        self.note(text);
    }
}

#[test]
fn a_job_with_every_setting_goes_round_a_loop() -> Result<()> {
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut job = Job::default();
    (job.input, job.input_format) = (file(&folder, "in", &y4m()), Some("y4m".to_owned()));
    (job.output, job.output_format) = (path("out"), Some("pcm9".to_owned()));
    (job.audio, job.audio_out) = (
        Some(file(&folder, "in.wav", &wav(2135))),
        Some(path("out.wav")),
    );
    (job.report, job.frames, job.system) =
        (Some(path("out.html")), Some(2_u64), Some("ds3".to_owned()));
    (job.engine, job.fit, job.setup, job.ppm) =
        (EngineChoice::Rtl, Some(Fit::Anamorphic), Setup::None, 5_f64);
    let mut vcd = Vcd::new(path("x.vcd"), 0..1);
    (vcd.path, vcd.cycles, vcd.signals) = (path("out.vcd"), 0_u64..20, Vec::<String>::new());
    job.vcd = Some(vcd);
    let event = Event {
        fault: Fault::Dropout(1e-3),
        at: 0.06,
        every: None,
    };
    let impairments: &mut Impairments = &mut job.impairments;
    (
        impairments.error_ratio,
        impairments.seed,
        impairments.events,
    ) = (0_f64, 1_u64, vec![event]);
    let settings: &mut Settings = &mut job.ds3;
    settings.concealment = Concealment::Black;
    let coder: &mut CoderSettings = &mut settings.coder;
    (coder.block_rule, coder.lip_sync_steps) = (BlockRule::Example, 65_u8);
    [coder.line_ppm, coder.video_ppm, coder.sound_ppm] = [1_f64, 2.0, 3.0];

    let heard = Arc::new(Heard::default());
    let summary: Summary = system::run_loop(&job, &Log::new(heard.clone()))?;
    assert_eq!(
        (summary.system, summary.engine, summary.frames),
        ("ds3", "rtl", 2_u64)
    );
    assert!(summary.seconds > 0.06 && summary.elapsed_seconds > 0_f64);
    assert!(summary.line_bits > 3_000_000_u64 && summary.psnr_db > Some(0_f64));
    let counts: &BTreeMap<&'static str, u64> = &summary.counts;
    assert!(counts["code_violations"] > 0 && summary.alarms.contains(&"LOS"));
    let spell = summary
        .alarm_spells
        .iter()
        .find(|spell| spell.alarm == "LOS");
    let &AlarmSpell { start, end, .. } = spell.unwrap();
    assert!((start - 0.06).abs() < 1e-3 && end > Some(start));
    let ChannelReport {
        errors,
        bursts,
        slips,
        dropouts,
        ..
    } = summary.channel;
    assert_eq!([errors, bursts, slips, dropouts], [0_u64, 0, 0, 1]);
    assert_eq!(summary.outputs.len(), 5);
    assert!(
        summary
            .outputs
            .iter()
            .all(|name: &String| Path::new(name).is_file())
    );
    let heard = heard.0.lock().unwrap();
    let mut messages = summary.notes.iter().chain(&summary.warnings);
    assert!(heard.contains(&"frame 2".into()) && messages.all(|text| heard.contains(text)));
    Ok(())
}

#[test]
fn the_conferences_carry_their_data_and_their_lines_are_recognised() -> Result<()> {
    let (folder, log) = (TempDir::new().unwrap(), Log::default());
    let path = |name: &str| folder.path().join(name);
    let (video, data) = (
        file(&folder, "in.h261", &h261()),
        file(&folder, "data", b"hello"),
    );

    let mut job = Job::new(&video, path("line.t1"));
    let T1Settings {
        ts2,
        ts16,
        ts17,
        message,
        signals,
        b8zs,
        ..
    } = &mut job.t1;
    (*signals, *b8zs) = (vec!["fast_update".to_owned()], false);
    for channel in [ts2, ts16, ts17, message] {
        let DataChannel { input, start, .. } = channel;
        (*input, *start) = (Some(data.clone()), 0_f64);
    }
    assert_eq!(system::encode(&job, &log)?.system, "t1");
    let mut job = Job::new(path("line.t1"), path("out.h261"));
    job.t1.ts16.output = Some(path("ts16"));
    system::decode(&job, &log)?;

    let mut job = Job::new(&video, path("line.h221"));
    job.data = Some(data);
    assert_eq!(system::encode(&job, &log)?.system, "h221");
    let mut job = Job::new(path("line.h221"), path("out.h261"));
    job.data_out = Some(path("data.out"));
    system::decode(&job, &log)?;

    for (line, data) in [("line.t1", "ts16"), ("line.h221", "data.out")] {
        assert!(std::fs::read(path(data)).unwrap().starts_with(b"hello"));
        let found = videotrunk::inspect(&path(line), None, &log)?;
        assert!(found.is_recognised() && found.to_string().contains("video"));
        assert_eq!(serde_json::to_value(found).unwrap()["framing_errors"], 0);
    }
    Ok(())
}

/// An engine from outside the library. It has only the methods that have no default.
struct Outside;

struct Half<T: ?Sized>(Box<T>);

impl Engine for Outside {
    fn name(&self) -> &'static str {
        "outside"
    }

    fn coder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Coder>> {
        Ok(Box::new(Half(
            EngineChoice::Model.open()?.coder(settings, line)?,
        )))
    }

    fn decoder(&self, settings: &Settings, line: LineKind) -> Result<Box<dyn Decoder>> {
        Ok(Box::new(Half(Model.decoder(settings, line)?)))
    }
}

impl Coder for Half<dyn Coder> {
    fn push(&mut self, frame: &Frame, sound: &[SoundSample]) -> Result<LineChunk> {
        self.0.push(frame, sound)
    }

    fn finish(self: Box<Self>, tail: &Frame) -> Result<(LineChunk, CoderReport)> {
        self.0.finish(tail)
    }
}

impl Decoder for Half<dyn Decoder> {
    fn push(&mut self, line: &LineChunk) -> Result<Decoded> {
        self.0.push(line)
    }

    fn finish(self: Box<Self>) -> Result<(Decoded, DecoderReport)> {
        self.0.finish()
    }
}

#[test]
fn the_codec_runs_a_frame_at_a_time() -> Result<()> {
    let (log, settings) = (Log::default(), Settings::default());
    let mut options = VideoOptions::default();
    (options.format, options.fit, options.setup) = (
        Some("y4m".to_owned()),
        Some(Fit::Letterbox),
        Setup::Standard,
    );
    let input = Input::from_reader("clip", Cursor::new(y4m()));
    let frame: Box<[u16; FRAME_PELS]> = VideoReader::from_input(input, &options, &log)?
        .next_frame()?
        .unwrap();
    let folder = TempDir::new().unwrap();
    let (video, sound) = (
        file(&folder, "clip", &y4m()),
        file(&folder, "in.wav", &wav(1068)),
    );
    assert!(VideoReader::open(&video, &options, &log)?.next_frame()? == Some(frame.clone()));
    let samples: Vec<[i16; 4]> = SoundReader::open(&sound, 32_000, &log)?.read(1068)?;
    assert_eq!(
        SoundReader::from_wav(Input::open(&sound)?, 32_000, &log)?.read(1068)?,
        samples
    );

    assert_eq!(
        (settings.coder.block_rule, settings.concealment),
        (BlockRule::LeastSquares, Concealment::Freeze)
    );
    assert_eq!(
        [Outside.name(), Model.name(), Rtl.name()],
        ["outside", "model", "rtl"]
    );
    let mut coder = Outside.coder(&settings, LineKind::Symbols)?;
    let first = coder.push(&frame, &samples)?;
    let (last, CoderReport { slots, alarms, .. }) = coder.finish(&frame)?;
    let SlotRecord { format, fifo_level } = slots[0];
    assert!(format == SlotFormat::Sof && fifo_level < 1024_u16 && alarms.is_empty());

    let mut decoder = Outside.decoder(&settings, LineKind::Symbols)?;
    let mut parts = vec![decoder.push(&first)?, decoder.push(&last)?];
    assert_eq!(decoder.error_count(), 0_u64);
    let (rest, report) = decoder.finish()?;
    parts.push(rest);
    let length = |Decoded { frames, sound }: &Decoded| (frames.len(), sound.len());
    let (frames, sound): (Vec<_>, Vec<_>) = parts.iter().map(length).unzip();
    assert!(frames.iter().sum::<usize>() == 1 && sound.iter().sum::<usize>() >= 1068);
    let counts = [
        report.code_violations,
        report.framing_errors,
        report.parity_errors,
        report.corrected_flags,
        report.missed_flags,
        report.sound_crc_errors,
        report.sound_parity_errors,
        report.concealed_frames,
    ];
    assert_eq!(
        (counts, report.alarms),
        ([0_u64; 8], Vec::<AlarmEvent>::new())
    );
    Ok(())
}

#[test]
fn slots_and_alarms_have_their_names() {
    let name = |format| match format {
        SlotFormat::Sof => "SOF",
        SlotFormat::Sync => "SYNC",
        SlotFormat::Video => "VIDEO",
        SlotFormat::Vidaux => "VIDAUX",
    };
    assert_eq!(
        SlotFormat::ALL.map(SlotFormat::name),
        SlotFormat::ALL.map(name)
    );
    assert!(SlotFormat::Vidaux.words() > SlotFormat::Video.words());

    use Alarm::*;
    assert_eq!(
        [Los, Oof, Ais, Idle, Rai, SlotLoss, SoundOof, VideoLoss]
            .map(Alarm::name)
            .join(" "),
        "LOS OOF AIS IDLE RAI SLOT_LOSS SOUND_OOF VIDEO_LOSS"
    );
    let mut log = AlarmLog::default();
    log.set(Los, true, 1.0);
    let AlarmEvent {
        alarm, start, end, ..
    } = log.events()[0];
    assert_eq!(
        (alarm, start, end, AlarmLog::CAPACITY),
        (Los, 1_f64, None::<f64>, 10_000_usize)
    );
}

#[test]
fn a_channel_damages_a_line() {
    let mut impairments = Impairments::default();
    let events = [(Fault::Burst(1), 0.0), (Fault::Slip(-8), 8.0)];
    impairments.events.extend(events.map(|(fault, at)| Event {
        fault,
        at,
        every: Some(100.0),
    }));
    let mut channel = Channel::new(&impairments, 1.0);
    let chunk = channel.pass(LineChunk::Bits(vec![0xFF; 2]));
    assert_eq!((chunk.periods(), channel.report().slips), (8, 1));
    match (chunk, LineKind::Bits) {
        (LineChunk::Bits(bytes), LineKind::Bits | LineKind::Symbols) => assert_eq!(bytes, [0x7F]),
        (LineChunk::Symbols(symbols), _) => panic!("{symbols:?} are not bits"),
    }
}

#[test]
fn a_pulse_is_measured() -> Result<()> {
    let volts = |ns: f64| 0.6 * (-(ns / 7.0).powi(2)).exp();
    let rows = (-40..40).map(|ns| format!("{ns},{}\n", volts(ns.into())));
    let input = Input::from_reader("scope.csv", Cursor::new(rows.collect::<String>()));
    let mut hints = Hints::default();
    (hints.column, hints.time_unit) = (Some("2".to_owned()), Some(1e-9));
    let pulse = Pulse::read(input, &hints, 0.2, &Log::default())?;
    let readings: Readings = pulse.readings();
    assert!(
        readings.pass && pulse.plot().starts_with("<svg"),
        "{readings}"
    );
    Ok(())
}

#[test]
fn errors_can_be_made_and_told_apart() {
    let (path, cause) = (Path::new("a"), || io::Error::other("why"));
    let errors = [
        Error::Usage("why".into()),
        Error::Tool("why".into()),
        Error::Engine("why".into()),
        Error::Read {
            path: path.into(),
            source: cause(),
        },
        Error::reading(path)(cause()),
        Error::Write {
            path: path.into(),
            source: cause(),
        },
        Error::writing(path)(cause()),
        Error::Input {
            path: path.into(),
            problem: "why".into(),
        },
        Error::input(path, "why"),
    ];
    let mut texts = errors.map(|error| error.to_string()).to_vec();
    texts.dedup();
    assert_eq!(
        texts,
        ["why", "cannot read a: why", "cannot write a: why", "a: why"]
    );
    let refused: Result<(), Error> = board::configure_frontpanel("no-such-port", &[]);
    assert!(matches!(refused, Err(Error::Usage(_))));
}

#[cfg(unix)]
#[test]
fn a_virtual_board_is_driven() -> Result<()> {
    use std::sync::atomic::{AtomicBool, Ordering};

    let (server, stop) = (
        board::Server::new(0.0, 0)?,
        Arc::new(AtomicBool::new(false)),
    );
    let (port, stopped) = (server.path().to_owned(), stop.clone());
    let thread = std::thread::spawn(move || server.run(|| !stopped.load(Ordering::Relaxed)));
    assert_eq!(EngineChoice::Board(port.clone()).open()?.name(), "board");

    let board = Board::open(&port)?;
    let Identity {
        protocol_version,
        source_hash,
        ends,
        ring_bytes,
        host_clock_hz,
        ..
    } = board.identity();
    assert_eq!(
        (*protocol_version, source_hash.len(), &ends[..]),
        (1_u32, 8, &["coder", "decoder"][..])
    );
    assert!(*ring_bytes > 0_u16 && *host_clock_hz > 0_u32);
    let names: Vec<(String, String)> = board::setting_names();
    assert!(names.iter().any(|(name, _)| name == "lip-sync"));
    board.set(&[("lip-sync", "70")])?;
    let status: Status = board.status()?;
    assert_eq!(
        (&status.identity.source_hash, &*status.settings["lip_sync"]),
        (source_hash, "70")
    );
    assert!(!status.streaming && (!status.self_test_passing || status.alarms.is_empty()));
    assert!(status.tx_clock_mhz > 0_f64 && status.rx_clock_mhz > 0_f64);
    assert_eq!(
        status.state.contains(&"ais"),
        status.alarms.contains(&"AIS")
    );
    let counters: BTreeMap<&'static str, u32> = status.counters;
    assert!(counters.contains_key("link_errors"));

    let mut plan = BertPlan::default();
    (plan.pattern, plan.duration, plan.inject) = ("prbs15".to_owned(), Duration::ZERO, 0_u32);
    let result: BertResult = board.bert(&plan)?;
    let counts = [
        result.errors,
        result.code_violations,
        result.framing_errors,
        result.parity_errors,
    ];
    assert_eq!(
        (counts, result.injected, result.error_ratio),
        ([0_u64; 4], 0_u32, 0_f64)
    );
    assert!(result.bits > 0 && !result.lost_lock);

    drop(board);
    stop.store(true, Ordering::Relaxed);
    thread.join().unwrap();
    Ok(())
}
