//! Feeds any bytes to the readers of the conferencing systems, which work only as whole jobs.
//!
//! Each function says whether its job succeeded.

use videotrunk::Log;
use videotrunk::instruments::Inspect;
use videotrunk::system::{self, EngineChoice, Job};
use videotrunk_model::system::h222::Packet;

use crate::Scratch;

/// A damaged header can claim a long wait, and the line would then idle through it.
const MOST_FRAMES: u64 = 8;

/// Pictures of H.261, each a true header and `bytes` with no start code.
pub fn h261(pictures: u8, bytes: usize) -> Vec<u8> {
    let picture = |number: u8| {
        let mut random = fastrand::Rng::with_seed(number.into());
        let body = (0..bytes).map(move |_| random.u8(..) | 0x10);
        [0, 1, number % 32 / 2, number << 7 | 0x0E]
            .into_iter()
            .chain(body)
    };
    (0..pictures).flat_map(picture).collect()
}

/// The same for H.262, as one sequence at 29.97 Hz.
pub fn h262(pictures: u8, bytes: usize) -> Vec<u8> {
    let mut stream = b"\0\0\x01\xB3\x16\0\xF0\x14\xFF\xFF\xE0\x18\
        \0\0\x01\xB5\x15\x8A\0\x01\0\x80\0\0\x01\xB8\0\x08\0\x40"
        .to_vec();
    for number in 0..pictures {
        let mut random = fastrand::Rng::with_seed(number.into());
        stream.extend([0, 0, 1, 0, number >> 2, number << 6 | 0x0F]);
        stream.extend((0..bytes).map(|_| random.u8(..) | 0x10));
    }
    stream
}

/// The extension of a line's video, and of its sound.
fn streams(line: &str) -> [&'static str; 2] {
    match line {
        "ts" => ["m2v", "g722"],
        _ => ["h261", "alaw"],
    }
}

fn sending(folder: &Scratch, line: &str, video: &[u8]) -> Job {
    let name = format!("any.{}", streams(line)[0]);
    folder.write(&name, video);
    let mut job = Job::new(folder.path(&name), folder.path(&format!("sent.{line}")));
    (job.engine, job.frames) = (EngineChoice::Model, Some(MOST_FRAMES));
    job
}

/// Puts `video` on a `line`, which is t1, h221 or ts.
pub fn encode(folder: &Scratch, line: &str, video: &[u8]) -> bool {
    system::encode(&sending(folder, line, video), &Log::default()).is_ok()
}

/// Two pictures, with sound and data.
pub fn good_line(line: &str) -> Vec<u8> {
    let (folder, sound) = (Scratch::default(), format!("any.{}", streams(line)[1]));
    folder.write(&sound, [0x55; 400]);
    let pictures = if line == "ts" { h262 } else { h261 };
    let mut job = sending(&folder, line, &pictures(2, 1500));
    let file = Some(folder.path(&sound));
    match line {
        "ts" => (job.audio, job.data) = (file.clone(), file),
        // Coded sound would need a second channel, and so a second file.
        "h221" => job.data = file,
        _ => (job.audio, job.t1.ts16.input) = (file.clone(), file),
    }
    system::encode(&job, &Log::default()).unwrap();
    folder.read(&format!("sent.{line}"))
}

/// A receiver may give no more video than the line has bytes.
pub fn decode(folder: &Scratch, engine: EngineChoice, line: &str, bytes: &[u8]) -> bool {
    let (input, output) = (format!("any.{line}"), format!("got.{}", streams(line)[0]));
    folder.write(&input, bytes);
    let mut job = Job::new(folder.path(&input), folder.path(&output));
    job.engine = engine;
    // Half of the lines meet the code that cuts a stream short.
    job.frames = (bytes.len() % 2 == 1).then_some(1);
    let succeeded = system::decode(&job, &Log::default()).is_ok();
    assert!(!succeeded || folder.read(&output).len() <= bytes.len());
    succeeded
}

/// `line` is the extension of any line.
pub fn inspect_line(folder: &Scratch, line: &str, bytes: &[u8]) -> bool {
    let name = format!("any.{line}");
    folder.write(&name, bytes);
    inspect_file(folder, &name)
}

pub fn inspect_file(folder: &Scratch, name: &str) -> bool {
    Inspect::new(folder.path(name))
        .run(&Log::default())
        .is_ok_and(|found| !found.to_string().is_empty() && found.is_recognised())
}

/// A section that has the right length and CRC, whatever its `body` is.
pub fn section(id: u8, body: &[u8]) -> Vec<u8> {
    let [high, low] = (0xB000 | (body.len() as u16 + 4)).to_be_bytes();
    let section = [&[id, high, low], body].concat();
    let crc = section.iter().fold(u32::MAX, |crc, &byte| {
        (0..8).fold(crc ^ u32::from(byte) << 24, |crc, _| {
            (crc << 1) ^ ((crc >> 31) * 0x04C1_1DB7)
        })
    });
    [section, crc.to_be_bytes().into()].concat()
}

/// A packet with such a section.
pub fn table(pid: u16, id: u8, body: &[u8]) -> [u8; 188] {
    Packet {
        pid,
        unit_start: true,
        payload: &[vec![0], section(id, &body[..body.len().min(176)])].concat(),
        ..Packet::default()
    }
    .bytes()
}
