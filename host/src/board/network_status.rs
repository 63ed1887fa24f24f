//! What a board with Ethernet adds to its status.

use std::fmt::{self, Display};
use std::net::Ipv4Addr;

use serde::Serialize;
use videotrunk_registers::datagram::mode;
use videotrunk_registers::network::register::*;

use super::link::Values;
use super::status::{bits, list};

/// How a board's Ethernet and its memory stand.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NetworkStatus {
    /// It is a virtual board with no gateware, and so no PHY or memory to report on.
    pub stand_in: bool,
    /// Its IP address.
    pub address: Ipv4Addr,
    /// 1000, 100 or 10, by the PHY's clock, or 0 if there is none. Only 1000 carries packets.
    pub link_mbit: u32,
    /// The frames that have arrived damaged since power-up.
    pub bad_frames: u32,
    /// "passing", "failing", or "unfinished" if no round ended while it was watched.
    pub memory_test: &'static str,
    /// The directions that a program holds: "send", "receive", both or neither.
    pub leases: Vec<&'static str>,
    /// What each direction's stream carries: "none", "video", "line" or "batch".
    pub sending: &'static str,
    /// The same for the other direction.
    pub receiving: &'static str,
}

impl NetworkStatus {
    /// From the registers at the two ends of a time of `seconds`, and the settings.
    pub(super) fn new(before: &Values, now: &Values, settings: &Values, seconds: f64) -> Self {
        let carried = |register| match now.of(register) as u8 {
            mode::OFF => "none",
            mode::MEDIA => "video",
            mode::LINE_BITS | mode::LINE_RAILS => "line",
            _ => "batch",
        };
        let mhz = now.since(before, ethernet_clocks) as f64 / seconds / 1e6;
        Self {
            stand_in: bits(features, now.of(features)).contains(&"stand-in"),
            address: Ipv4Addr::from_bits(settings.of(address)),
            link_mbit: match mhz {
                75.0.. => 1000,
                12.0.. => 100,
                1.0.. => 10,
                _ => 0,
            },
            bad_frames: now.of(bad_frames),
            memory_test: match (
                now.since(before, memory_errors),
                now.since(before, memory_tests),
            ) {
                (1.., _) => "failing",
                (0, 1..) => "passing",
                (0, 0) => "unfinished",
            },
            leases: bits(leases, now.of(leases)),
            sending: carried(send_mode),
            receiving: carried(receive_mode),
        }
    }
}

impl Display for NetworkStatus {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.stand_in {
            writeln!(
                f,
                "stand-in   this is no board and no gateware, but a model that runs in real time"
            )?;
        } else {
            let link = match self.link_mbit {
                1000 => "1000 Mbit/s".into(),
                0 => "no clock from the PHY".into(),
                slow => {
                    format!("{slow} Mbit/s or no link: it needs a gigabit port, and all four pairs")
                }
            };
            writeln!(
                f,
                "ethernet   {}, {} bad frames, {link}",
                self.address, self.bad_frames
            )?;
            let remedy = if self.memory_test == "failing" {
                ": try another sdram-capture"
            } else {
                ""
            };
            writeln!(f, "memory     test {}{remedy}", self.memory_test)?;
        }
        let (sending, receiving, held) = (self.sending, self.receiving, list(&self.leases));
        writeln!(
            f,
            "streams    sending {sending}, receiving {receiving}; leases held: {held}"
        )
    }
}
