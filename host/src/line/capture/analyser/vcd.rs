//! A value change dump (IEEE 1364), from a logic analyser or a simulator.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Take};
use std::path::PathBuf;

use ::vcd::{Command, IdCode, Parser, Value, VarType};

use super::wiring::is_called;
use super::{Change, MOST_CHANNELS, Trace, fault};
use crate::files::{Input, limits, text};
use crate::line::Capture;
use crate::{Error, Log, Result};

/// A wider vector is a bus, and no line.
const WIDEST: u32 = 16;

/// The parser, with a limit on the size of each command.
struct Commands {
    parser: Parser<Take<Box<dyn BufRead + Send>>>,
    name: PathBuf,
    /// The file ended in the middle of a command.
    is_cut: bool,
}

impl Commands {
    fn next(&mut self) -> Result<Option<Command>> {
        let most = limits::TEXT_ITEM.most() + 1;
        self.parser.reader().set_limit(most);
        let command = self.parser.next().transpose();
        limits::TEXT_ITEM.check(most - self.parser.reader().limit(), &self.name)?;
        command.or_else(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                self.is_cut = true;
                Ok(None)
            }
            io::ErrorKind::InvalidData => Err(Error::input(
                &self.name,
                format!("it is not a valid VCD: {error}"),
            )),
            _ => Err(Error::reading(&self.name)(error)),
        })
    }
}

/// One bit of a variable.
struct Channel {
    name: String,
    code: IdCode,
    /// From the least significant.
    bit: u32,
}

/// The channels, with single wires first and any that the flags name before those, and the unit of time.
fn header(commands: &mut Commands, capture: &Capture) -> Result<(Vec<Channel>, Option<f64>)> {
    let (mut scopes, mut seconds, mut declared) = (Vec::new(), None, 0);
    let mut ranks: [Vec<Channel>; 3] = Default::default();
    loop {
        declared = limits::VCD_SIGNALS.check(declared + 1, &commands.name)?;
        match commands.next()? {
            Some(Command::Timescale(count, unit)) => {
                seconds = Some(f64::from(count) * unit.fraction())
            }
            Some(Command::ScopeDef(_, name)) => {
                scopes.push(name.chars().take(64).collect::<String>())
            }
            Some(Command::Upscope) => drop(scopes.pop()),
            Some(Command::VarDef(kind, width, code, name, index))
                if width <= WIDEST && kind != VarType::Real =>
            {
                for bit in 0..width {
                    let own = match (width, index) {
                        (1, Some(index)) => format!("{name}{index}"),
                        (1, None) => name.clone(),
                        _ => format!("{name}[{bit}]"),
                    };
                    // The outermost scope is the same for all, and tells none from another.
                    let inner = scopes
                        .iter()
                        .skip(1)
                        .take(8)
                        .map(|scope| format!("{scope}."));
                    let name = inner.chain([own]).collect::<String>();
                    let mut wanted = capture.data_channels.iter().chain(&capture.clock_channel);
                    let is_wanted = wanted.any(|wanted| is_called(&name, wanted));
                    let rank = &mut ranks[if is_wanted {
                        0
                    } else {
                        1 + usize::from(width > 1)
                    }];
                    let is_alias = rank
                        .iter()
                        .any(|other| (other.code, other.bit) == (code, bit));
                    if rank.len() < MOST_CHANNELS && (is_wanted || !is_alias) {
                        rank.push(Channel { name, code, bit });
                    }
                }
            }
            Some(Command::Enddefinitions) => break,
            Some(_) => {}
            None => {
                return Err(Error::input(
                    &commands.name,
                    "it is not a VCD: it has no $enddefinitions",
                ));
            }
        }
    }
    let channels = ranks.into_iter().flatten().take(MOST_CHANNELS).collect();
    Ok((channels, seconds.filter(|&unit| unit > 0.0)))
}

pub fn open(input: Input, capture: &Capture, log: &Log) -> Result<Trace> {
    let (name, log) = (input.name().to_owned(), log.clone());
    // The parser wants white space after the last word.
    let mut bytes = BufReader::new(text::reader(input).chain(&b"\n"[..]));
    // sigrok may put a line of its own before the first command.
    if bytes
        .fill_buf()
        .map_err(Error::reading(&name))?
        .starts_with(b"META")
    {
        bytes.skip_until(b'\n').map_err(Error::reading(&name))?;
    }
    let parser = Parser::new((Box::new(bytes) as Box<dyn BufRead + Send>).take(0));
    let mut commands = Commands {
        parser,
        name,
        is_cut: false,
    };
    let (channels, seconds) = header(&mut commands, capture)?;
    let mut places = HashMap::<_, Vec<_>>::new();
    for (place, channel) in channels.iter().enumerate() {
        places
            .entry(channel.code)
            .or_default()
            .push((place, channel.bit as usize));
    }

    let (mut now, mut given, mut start) = (Change::default(), None, None);
    let changes = move || loop {
        let command = commands.next()?;
        // An unknown or floating level counts as low.
        let mut set = |code, is_high: &dyn Fn(usize) -> bool| {
            for &(place, bit) in places.get(code).into_iter().flatten() {
                now.levels = now.levels & !(1 << place) | u64::from(is_high(bit)) << place;
            }
        };
        match &command {
            Some(Command::ChangeScalar(code, value)) => {
                set(code, &|bit| bit == 0 && *value == Value::V1)
            }
            Some(Command::ChangeVector(code, vector)) => set(code, &|bit| {
                vector
                    .len()
                    .checked_sub(bit + 1)
                    .and_then(|at| vector.get(at))
                    == Some(Value::V1)
            }),
            Some(Command::Timestamp(_)) | None => {
                let (ended, has_begun) = (now, start.is_some());
                if let Some(Command::Timestamp(time)) = command {
                    now.time = (i128::from(time) - *start.get_or_insert(i128::from(time))) as f64;
                    if now.time < ended.time {
                        return Err(fault(
                            &commands.name,
                            commands.parser.line(),
                            "its time goes back",
                        ));
                    }
                } else if commands.is_cut {
                    log.warn(
                        fault(&commands.name, commands.parser.line(), "it is cut short")
                            .to_string(),
                    );
                }
                if has_begun && given.replace(ended.levels) != Some(ended.levels) {
                    return Ok(Some(ended));
                } else if command.is_none() {
                    return Ok(None);
                }
            }
            Some(_) => {}
        }
    };
    let names = channels.into_iter().map(|channel| channel.name).collect();
    Ok(Trace {
        names,
        seconds,
        changes: Box::new(changes),
    })
}
