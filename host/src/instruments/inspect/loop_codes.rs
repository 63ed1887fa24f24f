//! The in-band loop codes of a DS1.

use serde::Serialize;
use videotrunk_model::line::ds1::LoopEvent;
use videotrunk_types::ds1::BIT_RATE;

use super::{MOST_LISTED, Section, milliseconds};

#[derive(Serialize)]
struct Spell {
    name: &'static str,
    start: f64,
    end: Option<f64>,
    /// It lasted for the five seconds after which equipment acts.
    confirmed: bool,
}

#[derive(Default, Serialize)]
#[serde(transparent)]
pub(super) struct LoopCodes {
    spells: Vec<Spell>,
}

impl LoopCodes {
    pub fn push(&mut self, position: u64, event: LoopEvent) {
        let seconds = position as f64 / BIT_RATE;
        if let Some(spell) = self.spells.last_mut().filter(|spell| spell.end.is_none()) {
            match event {
                LoopEvent::Confirmed => spell.confirmed = true,
                LoopEvent::Code(_) => spell.end = Some(seconds),
            }
        }
        if let LoopEvent::Code(Some(code)) = event
            && self.spells.len() < MOST_LISTED
        {
            self.spells.push(Spell {
                name: code.name(),
                start: seconds,
                end: None,
                confirmed: false,
            });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.spells.is_empty()
    }
}

impl Section for LoopCodes {
    const KEY: &str = "loop_codes";
    const LABEL: &str = "in band";

    fn lines(&self) -> Vec<String> {
        let line = |spell: &Spell| {
            let (start, end) = (
                milliseconds(spell.start),
                spell.end.map_or("the end".into(), milliseconds),
            );
            let effect = if spell.confirmed {
                "long enough"
            } else {
                "too short"
            };
            format!(
                "{} from {start} to {end}, {effect} for equipment to act",
                spell.name
            )
        };
        self.spells.iter().map(line).collect()
    }
}
