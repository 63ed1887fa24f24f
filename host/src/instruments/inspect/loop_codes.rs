//! The in-band loop codes of a DS1, as the compiled detector finds them.

use serde::Serialize;
use videotrunk_sim::cores::LoopCodeDetector;
use videotrunk_types::Pattern;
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
    #[serde(skip)]
    core: LoopCodeDetector,
}

impl LoopCodes {
    pub fn push(&mut self, bit: bool, position: u64) {
        let (code, confirmed) = (self.core.code(), self.core.confirmed());
        (self.core.enable, self.core.data) = (true, bit);
        self.core.tick();
        if self.core.code() == code {
            if confirmed && let Some(spell) = self.spells.last_mut() {
                spell.confirmed |= spell.end.is_none();
            }
            return;
        }
        let seconds = position as f64 / BIT_RATE;
        if let Some(spell) = self.spells.last_mut() {
            spell.end.get_or_insert(seconds);
        }
        if self.core.code() != 0 && self.spells.len() < MOST_LISTED {
            let name = Pattern::ALL[usize::from(self.core.code())].name();
            self.spells.push(Spell {
                name,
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
