//! One channel of a videophone, in the frame of the draft H.221.

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::system::h221::{self, Allocation, Arrivals, Event};
use videotrunk_types::h221::{BLOCK_BITS, Listening};

use super::{Inspection, Inspector, Section};
use crate::line::LineEngine;
use crate::system::h221::engine::{Receiver, RtlReceiver};
use crate::system::h221::{Message, Mode, Port, Unit};

/// For a line that does not give its own.
pub const USUAL_RATE: f64 = 64e3;

#[derive(Serialize)]
struct Use {
    bas: u8,
    carries: String,
    sub_multiframes: u64,
}

#[derive(Serialize)]
struct Contents {
    /// What its C&I channel announces.
    mode: Option<String>,
    channel_number: u8,
    crc4: bool,
    /// The far end's E bits.
    far_crc_errors: u64,
    terminal_alarm: bool,
    bas_corrected: u64,
    bas_errors: u64,
    allocations: Vec<Use>,
    /// Those that are no allocation.
    other_codes: Vec<u8>,
}

impl Section for Contents {
    const KEY: &str = "videophone";
    const LABEL: &str = "carries";

    fn lines(&self) -> Vec<String> {
        let mode = self.mode.as_deref().unwrap_or("a call of unknown mode");
        let crc = if self.crc4 { "CRC-4" } else { "no CRC-4" };
        let mut lines = vec![
            format!("channel {} of {mode}", self.channel_number),
            format!(
                "{crc}, {} E bits, {} BAS corrected and {} beyond that",
                self.far_crc_errors, self.bas_corrected, self.bas_errors
            ),
        ];
        lines.extend((self.terminal_alarm).then(|| "the terminal equipment alarm".into()));
        let code = |bas: u8| format!("BAS ({:03b}) {:05b}", bas >> 5, bas & 31);
        lines.extend(self.allocations.iter().map(|one| {
            let (code, count) = (code(one.bas), one.sub_multiframes);
            format!("{code} for {count} sub-multiframes: {}", one.carries)
        }));
        lines.extend((self.other_codes.iter()).map(|&bas| code(bas) + ", which is no allocation"));
        lines
    }
}

pub(super) struct H221 {
    receiver: Box<dyn Receiver>,
    port: Port,
    position: u64,
    locked_at: Option<u64>,
    mode: Option<Mode>,
    had_crc: bool,
    had_tea: bool,
    /// Bit periods in each allocation, by its code.
    periods: BTreeMap<u8, u64>,
    /// The allocation since the last boundary, and where that was.
    current: Option<(Allocation, u64)>,
    other_codes: Vec<u8>,
}

impl H221 {
    pub fn new(engine: LineEngine) -> Self {
        Self {
            receiver: match engine {
                LineEngine::Rtl => Box::<RtlReceiver>::default(),
                LineEngine::Model => Box::<h221::Receiver>::default(),
            },
            port: Port::default(),
            position: 0,
            locked_at: None,
            mode: None,
            had_crc: false,
            had_tea: false,
            periods: BTreeMap::new(),
            current: None,
            other_codes: Vec::new(),
        }
    }

    fn rate(&self) -> f64 {
        let second = self.receiver.status()[0].channel_number == 2;
        let rates = self.mode.map(Mode::line_rates);
        let rate = rates.map(|rates| rates[usize::from(second && rates[1] > 0)]);
        rate.map_or(USUAL_RATE, f64::from)
    }

    fn end_allocation(&mut self) {
        if let Some((allocation, start)) = self.current.take() {
            let most = if allocation.is_framed() {
                BLOCK_BITS as u64
            } else {
                u64::MAX
            };
            *self.periods.entry(allocation.bas()).or_default() += most.min(self.position - start);
        }
    }

    fn take(&mut self, event: Event) {
        if let Event::Boundary(allocation) = event {
            self.locked_at.get_or_insert(self.position);
            self.end_allocation();
            self.current = Some((allocation, self.position));
        }
        match self.port.take(event, 8) {
            Some(Unit::Message(Message::Select(selection))) => self.mode = Some(selection.mode),
            Some(Unit::Bas(code))
                if Allocation::of(code).is_none() && !self.other_codes.contains(&code) =>
            {
                self.other_codes.push(code);
            }
            _ => {}
        }
    }
}

impl Inspector for H221 {
    fn push(&mut self, bits: &Bits) {
        let mut arrivals = Arrivals::default();
        for bit in bits.iter() {
            let (bits, listening) = ([Some(bit), None], Listening::default());
            self.receiver.push(bits, false, listening, &mut arrivals);
            self.position += 1;
            for event in arrivals.channels[0].drain(..) {
                self.take(event);
            }
            if self.position.is_multiple_of(BLOCK_BITS as u64) {
                let status = self.receiver.status()[0];
                self.port.watch(&status, self.position as f64 / self.rate());
                self.had_crc |= status.aligned && status.crc_in_use;
                self.had_tea |= status.far_tea;
            }
        }
    }

    fn finish(mut self: Box<Self>) -> Inspection {
        self.end_allocation();
        let status = self.receiver.status()[0];
        let mut report = Inspection {
            system: "h221",
            locked_at_bit: self.locked_at,
            framing_errors: status.framing_errors,
            parity_errors: status.crc_errors,
            bit_rate: Some(self.rate()),
            ..Inspection::default()
        };
        report.add_alarms(self.port.alarms.events());
        if self.locked_at.is_none() {
            report.name_signal(Inspection::UNKNOWN, "no H.221 frame");
            report.note_unframed();
            return report;
        }
        let description = format!("a videophone channel of {} kbit/s", self.rate() / 1e3);
        report.name_signal("h221", description);
        let used = |allocation: Allocation| {
            Some(Use {
                bas: allocation.bas(),
                carries: allocation.to_string(),
                sub_multiframes: self.periods.get(&allocation.bas())? / BLOCK_BITS as u64,
            })
        };
        report.add(Contents {
            mode: self.mode.map(|mode| mode.to_string()),
            channel_number: status.channel_number,
            crc4: self.had_crc,
            far_crc_errors: status.far_crc_errors,
            terminal_alarm: self.had_tea,
            bas_corrected: status.bas_corrected,
            bas_errors: status.bas_errors,
            allocations: Allocation::all().filter_map(used).collect(),
            other_codes: self.other_codes,
        });
        report
    }
}
