//! A board's identity, settings and state, by name.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::net::Ipv4Addr;
use std::thread::sleep;
use std::time::Duration;

use serde::Serialize;
use videotrunk_registers::analog::{self, register as analog_register};
use videotrunk_registers::network::register as network;
use videotrunk_registers::{REGISTERS, Register, register};

use super::link::Values;
use super::{Board, InputStatus, NetworkStatus};
use crate::{Error, Result};

/// The time over which the clocks are measured.
const GATE_TIME: Duration = Duration::from_millis(200);

/// Names have hyphens on the command line, and underscores in the RTL and in JSON.
fn plain(name: &str) -> String {
    name.replace('_', "-")
}

const NETWORK_REGISTERS: &[Register] = videotrunk_registers::network::REGISTERS;

fn settings() -> impl Iterator<Item = Register> {
    let all = REGISTERS
        .iter()
        .chain(analog::REGISTERS)
        .chain(NETWORK_REGISTERS);
    all.copied().filter(Register::is_setting)
}

/// Each setting's name, with the values that it takes.
pub fn setting_names() -> Vec<(String, String)> {
    let values = |register: Register| match register.names {
        _ if register == network::address => "A.B.C.D".into(),
        [] => format!("0..{}", (1_u32 << register.width) - 1),
        names => names.join("|"),
    };
    settings()
        .map(|register| (plain(register.name), values(register)))
        .collect()
}

/// The names of the bits that are set.
pub(super) fn bits(register: Register, value: u32) -> Vec<&'static str> {
    let set = |(bit, &name): (usize, &&'static str)| (value >> bit & 1 == 1).then_some(name);
    register.names.iter().enumerate().filter_map(set).collect()
}

/// What a board's gateware is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Identity {
    /// The version of the protocol that it speaks.
    pub protocol_version: u32,
    /// Eight hexadecimal digits.
    pub source_hash: String,
    /// "coder", "decoder" or both.
    pub ends: Vec<&'static str>,
    /// The size of each ring of video or line.
    pub ring_bytes: u16,
    /// The rate of the clock of its link.
    pub host_clock_hz: u32,
}

impl Identity {
    pub(super) fn from(found: &Values) -> Self {
        Self {
            protocol_version: found.of(register::protocol_version),
            source_hash: format!("{:08x}", found.of(register::source_hash)),
            ends: bits(register::ends, found.of(register::ends)),
            ring_bytes: found.of(register::ring_bytes) as u16,
            host_clock_hz: found.of(register::host_clock_hz),
        }
    }
}

/// How a board stands.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// What its gateware is.
    #[serde(flatten)]
    pub identity: Identity,
    /// The board loops its test card, and decodes it.
    pub self_test_passing: bool,
    /// A stream has the ends off the line. `set` puts them back.
    pub streaming: bool,
    /// The transmit clock, measured against the host clock.
    pub tx_clock_mhz: f64,
    /// The same for the clock that is received.
    pub rx_clock_mhz: f64,
    /// The bits of the `state` register that are set.
    pub state: Vec<&'static str>,
    /// "LOS", "OOF", "AIS", "RAI", "SLOT_LOSS", "SOUND_OOF" and "VIDEO_LOSS", as they stand.
    pub alarms: Vec<&'static str>,
    /// Each setting's value, by its name.
    pub settings: BTreeMap<&'static str, String>,
    /// Since power-up, modulo 2^32.
    pub counters: BTreeMap<&'static str, u32>,
    /// While the genlock is on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<InputStatus>,
    /// For a board with Ethernet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub network: Option<NetworkStatus>,
}

pub(super) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let names = items.into_iter().map(|item| plain(&item.to_string()));
    let text = names.collect::<Vec<_>>().join(" ");
    if text.is_empty() { "none".into() } else { text }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let identity = &self.identity;
        let (ends, hash) = (identity.ends.join(" and "), &identity.source_hash);
        if !self
            .network
            .as_ref()
            .is_some_and(|network| network.stand_in)
        {
            writeln!(f, "gateware   {ends}, from sources {hash}")?;
        }
        self.network.iter().try_for_each(|network| network.fmt(f))?;
        if self.streaming {
            writeln!(
                f,
                "off line   a stream has the codec; `board set` puts it back"
            )?;
        } else if self.self_test_passing {
            writeln!(
                f,
                "self-test  passing: the test card is looped through the coder and decoder"
            )?;
        }
        let (tx, rx) = (self.tx_clock_mhz, self.rx_clock_mhz);
        writeln!(f, "clocks     transmit {tx:.3} MHz, receive {rx:.3} MHz")?;
        self.input.iter().try_for_each(|input| input.fmt(f))?;
        match self.alarms.is_empty() {
            true => writeln!(f, "alarms     none")?,
            false => writeln!(f, "alarms     {}", self.alarms.join(" "))?,
        }
        writeln!(f, "state      {}", list(&self.state))?;
        let setting = |(name, value)| format!("{name}={value}");
        writeln!(f, "settings   {}", list(self.settings.iter().map(setting)))?;
        let counted = self.counters.iter().filter(|(_, count)| **count > 0);
        let counts = counted.map(|(name, count)| format!("{name}={count}"));
        writeln!(f, "counted    {}", list(counts))
    }
}

impl Board {
    /// Takes a fifth of a second, to measure the clocks.
    pub fn status(&self) -> Result<Status> {
        let readings = || match self.has_ethernet() {
            true => self.read_run(register::state, network::receive_mode),
            false => self.counters(),
        };
        let before = readings()?;
        sleep(GATE_TIME);
        let now = readings()?;
        let written = self.read_run(register::tx_clock, register::decoder_stream)?;
        let converters =
            self.read_run(analog_register::analog_ends, analog_register::input_gain)?;
        let analog_ends = converters.of(analog_register::analog_ends);
        let since = |register| now.since(&before, register) as f64;
        let seconds =
            since(register::host_clocks).max(1.0) / f64::from(self.identity().host_clock_hz);

        let value = |register: Register| {
            let number = written.of(register);
            if register == network::address {
                return Ipv4Addr::from_bits(number).to_string();
            }
            let name = register.names.get(number as usize);
            name.map_or(number.to_string(), |&name| name.into())
        };
        let settings: BTreeMap<_, _> = settings()
            .filter(|register| self.lack(*register, analog_ends).is_none())
            .map(|register| (register.name, value(register)))
            .collect();
        let state = bits(register::state, now.of(register::state));
        let is = |name| state.contains(&name);
        let carries = |end| settings["payload"] == "codec" && self.identity().ends.contains(&end);
        let alarms: Vec<_> = [
            ("LOS", is("los") || since(register::rx_clocks) == 0.0),
            ("OOF", !is("ds3-in-frame")),
            ("AIS", is("ais")),
            ("RAI", is("rai")),
            ("SLOT_LOSS", carries("decoder") && !is("slots-locked")),
            ("SOUND_OOF", carries("decoder") && !is("sound-in-frame")),
            ("VIDEO_LOSS", carries("coder") && !is("video-in-locked")),
        ]
        .into_iter()
        .filter_map(|(name, raised)| raised.then_some(name))
        .collect();
        let counted = register::code_violations.address..=register::link_errors.address;
        let is_counted = |register: &&Register| {
            counted.contains(&register.address)
                || (network::good_frames.address..=network::dropped_packets.address)
                    .contains(&register.address)
                || **register == network::memory_errors
        };
        let counters = REGISTERS.iter().chain(NETWORK_REGISTERS).filter(is_counted);
        let counters = counters.filter(|register| self.lack(**register, analog_ends).is_none());
        let network = self
            .has_ethernet()
            .then(|| NetworkStatus::new(&before, &now, &written, seconds));
        let streams = network
            .as_ref()
            .map_or(["none"; 2], |it| [it.sending, it.receiving]);
        Ok(Status {
            identity: self.identity().clone(),
            self_test_passing: settings["loopback"] == "local"
                && settings["video_source"] == "test-card"
                && streams[0] == "none"
                && is("video-live")
                && alarms.is_empty(),
            streaming: written.of(register::coder_stream) | written.of(register::decoder_stream)
                != 0
                || streams.contains(&"batch"),
            tx_clock_mhz: since(register::tx_clocks) / seconds / 1e6,
            rx_clock_mhz: since(register::rx_clocks) / seconds / 1e6,
            counters: counters
                .map(|&register| (register.name, now.of(register)))
                .collect(),
            state,
            alarms,
            settings,
            input: (written.of(analog_register::adc_mode) == 1)
                .then(|| InputStatus::new(&converters)),
            network,
        })
    }

    /// What this board would have to be, if it has no such register.
    fn lack(&self, register: Register, analog_ends: u32) -> Option<&'static str> {
        let has = |end| bits(analog_register::analog_ends, analog_ends).contains(&end);
        match register.name.split('_').next() {
            Some("adc") if !has("genlock") => Some("a board whose gateware has the genlock"),
            Some("dac") if !has("dac-driver") => Some("a board whose gateware has the DAC driver"),
            _ if NETWORK_REGISTERS.contains(&register) && !self.has_ethernet() => {
                Some("a board with Ethernet")
            }
            _ => None,
        }
    }

    /// Changes settings, each given by its name and value. If any is wrong, none changes.
    pub fn set(&self, changes: &[(&str, &str)]) -> Result<()> {
        let writes = changes
            .iter()
            .map(|&(name, value)| parse(name, value))
            .collect::<Result<Vec<_>>>()?;
        let leases = self.read(network::leases)? as u8;
        let analog_ends = self.read(analog_register::analog_ends)?;
        for &(register, _) in &writes {
            if let Some(kind) = self.lack(register, analog_ends) {
                let name = plain(register.name);
                return Err(Error::Engine(format!(
                    "{name} is a setting of {kind}, which this is not"
                )));
            } else if videotrunk_registers::network::guard(register.address) & leases != 0 {
                return Err(Self::in_use(register));
            }
        }
        self.put_on_line()?;
        writes
            .into_iter()
            .try_for_each(|(register, value)| self.write(register, value))
    }
}

pub(super) fn parse(name: &str, value: &str) -> Result<(Register, u32)> {
    let names = setting_names();
    let Some((register, (name, values))) = settings()
        .zip(&names)
        .find(|(_, known)| known.0 == plain(name))
    else {
        let known: Vec<_> = names.iter().map(|(name, _)| name.as_str()).collect();
        return Err(Error::Usage(format!(
            "there is no setting {name}; there are {}",
            known.join(", ")
        )));
    };
    let is_value = |known: &&str| known.eq_ignore_ascii_case(value);
    let fits = |number: &u32| number >> register.width == 0;
    let is_usable = |ip: &Ipv4Addr| matches!(ip.octets()[0], 1..=126 | 128..=223);
    let number = match register.names {
        _ if register == network::address => {
            value.parse().ok().filter(is_usable).map(Ipv4Addr::to_bits)
        }
        [] => value.parse().ok().filter(fits),
        names => names.iter().position(is_value).map(|at| at as u32),
    };
    let number =
        number.ok_or_else(|| Error::Usage(format!("{name} takes {values}, not {value}")))?;
    Ok((register, number))
}
