//! A sigrok session: a ZIP with `metadata`, and the samples in `logic-1-1`, `logic-1-2` and so on.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::sync::mpsc::{SyncSender, sync_channel};

use zip::ZipArchive;

use super::{Change, Trace};
use crate::files::{Input, limits};
use crate::{Error, Result, quantity};

const BLOCK_SAMPLES: usize = 1 << 16;

trait Bytes: Read + Seek + Send {}
impl<T: Read + Seek + Send> Bytes for T {}
type Archive = ZipArchive<Box<dyn Bytes>>;

fn damaged(name: &Path, error: impl Display) -> Error {
    Error::input(name, format!("it is not a whole sigrok session: {error}"))
}

/// A ZIP's index is at its end, so one from a pipe is held in memory, still packed.
fn archive(mut input: Input) -> Result<Archive> {
    let name = input.name().to_owned();
    let bytes: Box<dyn Bytes> = match input.size() {
        Some(_) => Box::new(BufReader::new(
            File::open(&name).map_err(Error::reading(&name))?,
        )),
        None => {
            let bytes = input.bytes(limits::SIGROK_IN_A_PIPE.most() as usize + 1)?;
            limits::SIGROK_IN_A_PIPE.check(bytes.len() as u64, &name)?;
            Box::new(Cursor::new(bytes))
        }
    };
    ZipArchive::new(bytes).map_err(|error| damaged(&name, error))
}

fn metadata(archive: &mut Archive, name: &Path) -> Result<String> {
    let entry = archive
        .by_name("metadata")
        .map_err(|_| damaged(name, "it has no metadata"))?;
    let mut bytes = Vec::new();
    let mut entry = entry.take(limits::SIGROK_METADATA.most() + 1);
    entry
        .read_to_end(&mut bytes)
        .map_err(|error| damaged(name, error))?;
    limits::SIGROK_METADATA.check(bytes.len() as u64, name)?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// The entries that hold the samples, in order.
fn parts(archive: &mut Archive, stem: &str, name: &Path) -> Result<Vec<usize>> {
    let numbered = (1..).map_while(|number| archive.index_for_name(&format!("{stem}-{number}")));
    // The first version of the format has them all in one.
    let parts: Vec<_> = archive
        .index_for_name(stem)
        .into_iter()
        .chain(numbered)
        .collect();
    let is_part = |entry: &&[u8]| entry.starts_with(stem.as_bytes());
    if parts.is_empty() || archive.file_names_raw().filter(is_part).count() > parts.len() {
        return Err(damaged(
            name,
            format!("it has no {stem}-{}", parts.len() + 1),
        ));
    }
    let mut total = 0_u64;
    for &part in &parts {
        let entry = archive
            .by_index_raw(part)
            .map_err(|error| damaged(name, error))?;
        total = total.saturating_add(entry.size());
    }
    limits::SIGROK_SAMPLES.check(total, name)?;
    Ok(parts)
}

/// Sends the samples in blocks, for as long as they are wanted.
fn unpack(
    mut archive: Archive,
    parts: &[usize],
    unit: usize,
    name: &Path,
    out: &SyncSender<Result<Vec<u8>>>,
) -> Result<()> {
    let mut block = Vec::new();
    for &part in parts {
        let mut entry = archive
            .by_index(part)
            .map_err(|error| damaged(name, error))?;
        let mut promised = entry.size();
        loop {
            let mut some = (&mut entry).take((unit * BLOCK_SAMPLES) as u64);
            let count = some
                .read_to_end(&mut block)
                .map_err(|error| damaged(name, error))?;
            promised = promised
                .checked_sub(count as u64)
                .ok_or_else(|| damaged(name, "a part is longer than it says"))?;
            let rest = block.split_off(block.len() / unit * unit);
            if out.send(Ok(std::mem::replace(&mut block, rest))).is_err() {
                return Ok(());
            } else if count == 0 {
                break;
            }
        }
    }
    Ok(())
}

pub fn open(input: Input) -> Result<Trace> {
    let name = input.name().to_owned();
    let mut archive = archive(input)?;
    let text = metadata(&mut archive, &name)?;
    let value = |key: &str| {
        let mut pairs = text.lines().filter_map(|line| line.split_once('='));
        pairs
            .find(|pair| pair.0.trim() == key)
            .map(|pair| pair.1.trim())
    };
    let unit = value("unitsize").and_then(|text| text.parse().ok());
    let unit =
        unit.ok_or_else(|| damaged(&name, "it has no logic channels, as it gives no unitsize"))?;
    let unit = limits::SIGROK_UNIT.check(unit, &name)? as usize;
    let rate = value("samplerate").and_then(|text| quantity::parse(text, "Hz").ok());
    // A channel that was switched off has no name, and may hold anything.
    let probe = |bit: usize| Some((bit, value(&format!("probe{}", bit + 1))?.to_owned()));
    let (bits, names): (Vec<_>, Vec<_>) = (0..8 * unit).filter_map(probe).unzip();
    let mask = bits.iter().fold(0_u64, |mask, bit| mask | 1 << bit);
    let parts = parts(
        &mut archive,
        value("capturefile").unwrap_or("logic-1"),
        &name,
    )?;

    // An entry borrows its archive, so both live on a thread, which ends when nothing listens.
    let (out, blocks) = sync_channel(2);
    std::thread::spawn(move || {
        if let Err(error) = unpack(archive, &parts, unit, &name, &out) {
            let _ = out.send(Err(error));
        }
    });
    let (mut block, mut at, mut samples, mut latest) = (Vec::new(), 0, 0_u64, None);
    let changes = move || loop {
        for bytes in block[at..].chunks_exact(unit) {
            let sample = bytes
                .iter()
                .rev()
                .fold(0, |word, &byte: &u8| word << 8 | u64::from(byte))
                & mask;
            (at, samples) = (at + unit, samples + 1);
            if latest.replace(sample) != Some(sample) {
                let levels = bits
                    .iter()
                    .rev()
                    .fold(0, |levels, bit| levels << 1 | sample >> bit & 1);
                return Ok(Some(Change {
                    time: samples as f64,
                    levels,
                }));
            }
        }
        match blocks.recv() {
            Ok(next) => (block, at) = (next?, 0),
            Err(_) => return Ok(None),
        }
    };
    let seconds = rate.filter(|&rate| rate > 0.0).map(f64::recip);
    Ok(Trace {
        names,
        seconds,
        changes: Box::new(changes),
    })
}
