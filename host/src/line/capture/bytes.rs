//! A file of bits: packed either way round, a byte each, or as text.

use std::io::Read;

use videotrunk_model::line::bits::Bits;

use super::judge::{Judge, fitting};
use super::settings::given_or;
use super::{BitOrder, Capture, Packer, Packing, Reading, Trunk, payload};
use crate::files::{Input, text};
use crate::line::{LineEngine, LineReader};
use crate::{Error, Result};

const BLOCK: usize = 1 << 15;

/// The most bytes that are searched for a frame: 5 s of a DS1, and 0.75 s of a DS3.
fn most_searched(trunk: Trunk) -> usize {
    match trunk {
        Trunk::Ds1 => 1 << 20,
        Trunk::Ds3 => 4 << 20,
    }
}

/// How each byte is turned to give the line, with its first bit in the MSB.
#[derive(Clone, Copy, PartialEq)]
struct Turn {
    order: BitOrder,
    invert: bool,
}

impl Turn {
    const NONE: Self = Self {
        order: BitOrder::Msb,
        invert: false,
    };

    fn of(self, bytes: &[u8]) -> Vec<u8> {
        let mask = if self.invert { 0xFF } else { 0 };
        let turn = |&byte: &u8| match self.order {
            BitOrder::Msb => byte ^ mask,
            BitOrder::Lsb => byte.reverse_bits() ^ mask,
        };
        bytes.iter().map(turn).collect()
    }

    /// The flags that ask for this in place of `chosen`.
    fn flags(self, chosen: Self) -> Vec<String> {
        let order = match self.order {
            BitOrder::Msb => "--bit-order msb",
            BitOrder::Lsb => "--bit-order lsb",
        };
        let invert = if self.invert {
            "--invert"
        } else {
            "--no-invert"
        };
        let flags = [
            (order, self.order != chosen.order),
            (invert, self.invert != chosen.invert),
        ];
        flags
            .into_iter()
            .filter(|flag| flag.1)
            .map(|flag| flag.0.into())
            .collect()
    }
}

pub fn open(
    input: Input,
    is_text: bool,
    capture: &Capture,
    trunks: &[Trunk],
    engine: LineEngine,
) -> Result<LineReader> {
    let mut reading = Reading::default();
    let (input, packing) = match capture.packing.or(is_text.then_some(Packing::Ascii)) {
        Some(packing) => (input, packing),
        None => find_packing(input, &mut reading)?,
    };
    let has_order = matches!(packing, Packing::Packed | Packing::Slots);
    if !has_order && capture.bit_order.is_some() {
        return Err(Error::Usage(
            input.remark("it has a byte for each bit, so no --bit-order"),
        ));
    }
    if packing == Packing::Slots && !trunks.contains(&Trunk::Ds1) {
        return Err(Error::Usage("--packing slots is for a DS1".into()));
    }
    let mut input = if has_order {
        input
    } else {
        packed(input, packing)
    };
    if input.has_ended()? {
        return Err(input.fault("it has fewer than eight bits"));
    }
    let orders = [BitOrder::Msb, BitOrder::Lsb];
    let orders = given_or(capture.bit_order, &orders[..1 + usize::from(has_order)]);
    let inversions = given_or(capture.invert, &[false, true]);
    let turns = orders
        .into_iter()
        .flat_map(|order| inversions.iter().map(move |&invert| Turn { order, invert }));
    let turns: Vec<_> = turns.collect();

    let mut head = Vec::new();
    let mut fits = match packing {
        Packing::Slots => vec![],
        _ => framed(&mut input, &mut head, trunks, &turns, engine)?,
    };
    if fits.is_empty() {
        head.extend(input.bytes(BLOCK)?);
        let start = &head[..head.len().min(payload::MOST_BITS / 8)];
        let may_be_slots = has_order && capture.packing.is_none() && trunks.contains(&Trunk::Ds1);
        reading.has_no_f_bits = packing == Packing::Slots
            || (may_be_slots && turns.iter().any(|turn| payload::has_slots(&turn.of(start))));
        fits = match reading.has_no_f_bits {
            true => vec![(Trunk::Ds1, most_sensible(start, &turns))],
            false => trunks.iter().map(|&trunk| (trunk, turns[0])).collect(),
        };
    }

    let (trunk, turn) = fits[0];
    reading
        .also_fits
        .extend(fits[1..].iter().map(|&(other, other_turn)| {
            let line = (other != trunk).then(|| other.flag());
            line.into_iter()
                .chain(other_turn.flags(turn))
                .collect::<Vec<_>>()
                .join(" ")
        }));
    let packing = if reading.has_no_f_bits {
        Packing::Slots
    } else {
        packing
    };
    reading.description = describe(trunk, packing, turn);
    reading.is_plain = packing == Packing::Packed && turn == Turn::NONE && trunks.len() == 1;
    Ok(LineReader::of_capture(
        turned(input.with_head(head), turn),
        trunk.bits(),
        reading,
    ))
}

fn describe(trunk: Trunk, packing: Packing, turn: Turn) -> String {
    let order = match turn.order {
        BitOrder::Msb => "MSB first",
        BitOrder::Lsb => "LSB first",
    };
    let form = match packing {
        Packing::Packed => format!("packed bits, {order}"),
        Packing::BitAByte => "a bit a byte".into(),
        Packing::Ascii => "ASCII digits".into(),
        Packing::Slots => format!("24 octets a frame with no F bit, {order}"),
    };
    format!(
        "a {trunk} in {form}{}",
        if turn.invert { ", inverted" } else { "" }
    )
}

/// Looks at the first bytes that are not all the same.
fn find_packing(mut input: Input, reading: &mut Reading) -> Result<(Input, Packing)> {
    let mut head = input.bytes(BLOCK)?;
    let is_even = |bytes: &[u8]| bytes.iter().all(|&byte| byte == bytes[0]);
    let mut latest = 0;
    while is_even(&head[latest..])
        && head.len() < most_searched(Trunk::Ds3)
        && !input.has_ended()?
    {
        latest = head.len() - 1;
        head.extend(input.bytes(BLOCK)?);
    }
    let count = |value: u8| head.iter().filter(|&&byte| byte == value).count();
    let [zeros, ones, digits] = [count(0), count(1), count(b'0') + count(b'1')];
    let spaces = head
        .iter()
        .filter(|byte| byte.is_ascii_whitespace())
        .count();
    let mark = if head.starts_with("\u{FEFF}".as_bytes()) {
        3
    } else {
        0
    };
    // A dead line with an error or two is still packed.
    let packing = if zeros + ones == head.len() && zeros > 0 && 2000 * ones > BLOCK {
        Packing::BitAByte
    } else if mark + digits + spaces == head.len() && digits > 0 && !is_even(&head) {
        Packing::Ascii
    } else {
        let others = [(ones, "--packing bit-a-byte"), (digits, "--packing ascii")];
        let fit = others.into_iter().filter(|other| other.0 == head.len());
        reading.also_fits.extend(fit.map(|other| other.1.into()));
        Packing::Packed
    };
    Ok((input.with_head(head), packing))
}

/// Packs a file that has a byte for each bit.
fn packed(input: Input, packing: Packing) -> Input {
    let (name, is_text) = (input.name().to_owned(), packing == Packing::Ascii);
    let size = input.size().filter(|_| !is_text).map(|size| size / 8);
    let (mut bytes, zero, kind): (Box<dyn Read + Send>, _, _) = match is_text {
        true => (Box::new(text::reader(input)), b'0', "the digit 0 or 1"),
        false => (Box::new(input.into_reader()), 0, "0 or 1"),
    };
    let (mut packer, mut position, mut line) = (Packer::default(), 0_u64, 1_u64);
    let next = {
        let name = name.clone();
        move || {
            let (mut block, mut out) = (vec![0; BLOCK], Vec::new());
            let count = bytes.read(&mut block).map_err(Error::reading(&name))?;
            for &byte in &block[..count] {
                if byte & !1 == zero {
                    packer.push(byte & 1 == 1, &mut out);
                } else if !(is_text && byte.is_ascii_whitespace()) {
                    let found = match is_text {
                        true => format!("line {line} has '{}'", byte.escape_ascii()),
                        false => format!("byte {position} is {byte}"),
                    };
                    return Err(Error::input(&name, format!("{found}, and a bit is {kind}")));
                }
                (position, line) = (position + 1, line + u64::from(byte == b'\n'));
            }
            Ok((count > 0).then_some(out))
        }
    };
    Input::from_blocks(name, next).sized(size)
}

/// The readings that stay in frame. It adds what it reads to `head`.
fn framed(
    input: &mut Input,
    head: &mut Vec<u8>,
    trunks: &[Trunk],
    turns: &[Turn],
    engine: LineEngine,
) -> Result<Vec<(Trunk, Turn)>> {
    let all = trunks.iter().flat_map(|&trunk| {
        turns
            .iter()
            .map(move |&turn| (Judge::new(trunk, engine), turn))
    });
    let mut all: Vec<_> = all.collect();
    let most = trunks.iter().copied().map(most_searched).max().unwrap_or(0);
    while head.len() < most
        && !all.iter().any(|(judge, _)| judge.is_sure())
        && !input.has_ended()?
    {
        let block = input.bytes(BLOCK)?;
        for (judge, turn) in &mut all {
            if head.len() < most_searched(judge.trunk) {
                judge.push(&Bits::of_bytes(&turn.of(&block)));
            }
        }
        head.extend(block);
    }
    let judges: Vec<_> = all.iter().map(|(judge, _)| judge).collect();
    let places = fitting(&judges).into_iter();
    Ok(places.map(|at| (all[at].0.trunk, all[at].1)).collect())
}

/// The first of the turns under which most DS0s are idle or hold sound.
fn most_sensible(octets: &[u8], turns: &[Turn]) -> Turn {
    let sense = |turn: &&Turn| payload::sense_of_slots(&turn.of(octets));
    *turns.iter().rev().max_by_key(sense).unwrap_or(&Turn::NONE)
}

fn turned(mut input: Input, turn: Turn) -> Input {
    if turn == Turn::NONE {
        return input;
    }
    let (name, size) = (input.name().to_owned(), input.size());
    let next = move || {
        let block = input.bytes(BLOCK)?;
        Ok((!block.is_empty()).then(|| turn.of(&block)))
    };
    Input::from_blocks(name, next).sized(size)
}
