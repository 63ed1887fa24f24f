//! The code words of an ESF's data link and of a DS3's FEAC channel, by name.

use serde::Serialize;

use super::{MOST_LISTED, Section, milliseconds};

/// A detector first hears a word when it comes for the third time.
const UNHEARD: u64 = 2;

/// ANSI T1.403.
pub(super) fn esf_name(word: u8) -> Option<String> {
    let name = match word {
        0b000000 => "RAI",
        0b011111 => "RAI-CI",
        0b000111 => "line loopback activate",
        0b011100 => "line loopback deactivate",
        0b001010 => "payload loopback activate",
        0b011001 => "payload loopback deactivate",
        0b001001 => "network loopback activate",
        0b010010 => "network loopback deactivate",
        0b010101 => "loopback retention",
        _ => return None,
    };
    Some(name.into())
}

/// ANSI T1.107.
pub(super) fn feac_name(word: u8) -> Option<String> {
    let name = match word {
        0b011001 => "DS3 equipment failure, service affected",
        0b001111 => "DS3 equipment failure, service not affected",
        0b001110 => "DS3 LOS",
        0b000000 => "DS3 out of frame",
        0b010110 => "DS3 AIS received",
        0b011010 => "DS3 idle received",
        0b011101 => "common equipment failure, service not affected",
        0b000101 => "DS1 equipment failure, service affected",
        0b000011 => "DS1 equipment failure, service not affected",
        0b011110 => "LOS on one DS1",
        0b010101 => "LOS on several DS1s",
        0b000111 => "line loopback activate",
        0b011100 => "line loopback deactivate",
        0b011011 => "the DS3",
        0b010011 => "all DS1s",
        33..=60 => return Some(format!("DS1 {}", word - 32)),
        _ => return None,
    };
    Some(name.into())
}

/// One word, for as long as it was repeated.
#[derive(Serialize)]
struct Word {
    /// Its six bits, as the standards print them.
    code: String,
    name: Option<String>,
    /// When it was taken.
    seconds: f64,
    times: u64,
}

#[derive(Default, Serialize)]
#[serde(transparent)]
pub(super) struct CodeWords {
    all: Vec<Word>,
    #[serde(skip)]
    standing: Option<u8>,
}

impl CodeWords {
    /// Takes what a detector says in a clock: the word that is present, and whether it was just heard.
    pub fn push(
        &mut self,
        word: Option<u8>,
        is_heard: bool,
        name: fn(u8) -> Option<String>,
        seconds: impl Fn() -> f64,
    ) {
        if word != self.standing {
            self.standing = word.filter(|_| self.all.len() < MOST_LISTED);
            self.all.extend(self.standing.map(|word| Word {
                code: format!("{word:06b}"),
                name: name(word),
                seconds: seconds(),
                times: UNHEARD,
            }));
        }
        if is_heard
            && self.standing.is_some()
            && let Some(last) = self.all.last_mut()
        {
            last.times += 1;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }
}

impl Section for CodeWords {
    const KEY: &str = "code_words";
    const LABEL: &str = "link";

    fn lines(&self) -> Vec<String> {
        let line = |word: &Word| {
            let (name, time) = (
                word.name.as_deref().unwrap_or("a word with no name"),
                milliseconds(word.seconds),
            );
            format!(
                "{name} ({}), {} times, taken at {time}",
                word.code, word.times
            )
        };
        self.all.iter().map(line).collect()
    }
}
