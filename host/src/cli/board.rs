//! `board`: build, flash and drive one.

use std::fmt::{self, Display};
use std::net::SocketAddrV4;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Subcommand, ValueEnum};
use serde::Serialize;

use super::terminal::{Terminal, print};
use super::{live, options};
use crate::board::{
    self, BertPlan, Board, Build, Memory, PortInfo, Target, UdpServer, VirtualEngine,
};
use crate::{Error, Result, quantity};

const WATCH_PAUSE: Duration = Duration::from_millis(800);

#[derive(Args)]
pub struct Port {
    /// A serial port, `frontpanel[:SERIAL]` or `udp:HOST[:PORT]` [default: the only one that `board list` finds]
    #[arg(long, value_name = "PATH")]
    port: Option<String>,
}

impl Port {
    fn open(self) -> Result<Board> {
        self.port.as_deref().map_or_else(Board::find, Board::open)
    }
}

/// Build, flash and drive an FPGA board
#[derive(Subcommand)]
#[command(after_help = "Examples:
  videotrunk board build ulx3s -o build
  videotrunk board flash build/ulx3s.bit
  videotrunk board status --watch
  videotrunk board set loopback=none tx-clock=oscillator video-source=adc
  videotrunk board send film.mp4 --port udp:192.168.45.45
  videotrunk board serve        a virtual board; its port is the first line")]
pub enum BoardCommand {
    /// List the boards that can be built, and the ports where one may be
    List {
        /// Also look for boards with Ethernet, by a broadcast on every network
        #[arg(long)]
        network: bool,
    },
    /// Make a bitstream, or for an XEM6010 an ISE project
    Build {
        #[arg(ignore_case = true)]
        board: Target,
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        /// For placement
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u32,
        /// The FrontPanelHDL folder of Opal Kelly's SDK, for an XEM6010
        #[arg(long, value_name = "DIR")]
        frontpanel_hdl: Option<PathBuf>,
    },
    /// Load a bitstream into a ULX3S or a Colorlight i9, or with --port into an XEM6010
    Flash {
        #[arg(value_name = "FILE.bit")]
        bitstream: PathBuf,
        /// Write the board's flash, so that it outlasts the power
        #[arg(long, conflicts_with = "port")]
        persist: bool,
        /// `frontpanel[:SERIAL]`, for an XEM6010
        #[arg(long, value_name = "PORT")]
        port: Option<String>,
    },
    /// Show the clocks, alarms, settings and counters
    Status {
        #[command(flatten)]
        port: Port,
        /// Again every second, until interrupted
        #[arg(long)]
        watch: bool,
    },
    /// Change settings
    #[command(after_help = settings_help())]
    Set {
        /// Such as loopback=none
        #[arg(value_name = "NAME=VALUE", required = true)]
        settings: Vec<String>,
        #[command(flatten)]
        port: Port,
    },
    /// Count bit errors with a test pattern. It fails if there are any that it did not put in
    Bert {
        #[command(flatten)]
        port: Port,
        #[arg(long, default_value = "prbs23", value_parser = BertPlan::PATTERNS.to_vec())]
        pattern: String,
        /// Send and expect the opposite polarity to the standard's
        #[arg(long)]
        invert: bool,
        #[arg(long, default_value = "10", value_parser = |text: &str| quantity::within(text, "s", 0.0, 1e7))]
        seconds: f64,
        /// Put in this many errors, to prove the counter
        #[arg(long, value_name = "N", default_value_t = 0)]
        inject: u32,
    },
    Send(live::Send),
    Receive(live::Receive),
    /// Run a virtual board, and print its port
    Serve {
        /// Make it a board with Ethernet that listens here, such as 127.0.0.1:0, and not a serial one
        #[arg(long, value_name = "ADDRESS:PORT")]
        udp: Option<SocketAddrV4>,
        /// What it is made of
        #[arg(
            long,
            value_enum,
            default_value_t,
            ignore_case = true,
            requires_if("model", "udp")
        )]
        engine: VirtualEngine,
        /// Garble or lose this share of the link's bytes, such as 1e-4. With --udp, lose this share
        /// of its datagrams, repeat as many and reorder as many
        #[arg(long, value_name = "RATIO", default_value = "0", value_parser = options::ratio)]
        damage: f64,
        /// The same seed damages the same bytes
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
}

fn settings_help() -> String {
    let lines = board::setting_names()
        .into_iter()
        .map(|(name, values)| format!("\n  {name}={values}"));
    format!(
        "Settings, the first value being that at power-up (for lip-sync, 65):{}\n\n\
         The last three need a board with Ethernet, and start at 192.168.45.45, 60 and 3.",
        lines.collect::<String>()
    )
}

impl BoardCommand {
    /// `Ok(false)` is a test that ran and failed.
    pub fn run(self, terminal: &Terminal) -> Result<bool> {
        match self {
            Self::List { network } => {
                let mut listing = Listing::now();
                if network {
                    listing.ports.extend(board::network_ports(&terminal.log())?);
                }
                terminal.report(&listing)?;
            }
            Self::Send(send) => send.run(terminal)?,
            Self::Receive(receive) => receive.run(terminal)?,
            Self::Build {
                board,
                output,
                seed,
                frontpanel_hdl,
            } => {
                let build = Build {
                    target: board,
                    output,
                    seed,
                    frontpanel_hdl,
                };
                terminal.report(&build.run(&terminal.log())?)?;
            }
            Self::Flash {
                bitstream,
                persist,
                port,
            } => {
                let on_ecp5 = if persist { Memory::Flash } else { Memory::Ram };
                board::flash(&bitstream, &port.map_or(on_ecp5, Memory::FrontPanel))?;
                terminal.report(&Done { written: bitstream })?;
            }
            Self::Status { port, watch } => {
                let board = port.open()?;
                loop {
                    terminal.report(&board.status()?)?;
                    if !watch {
                        break;
                    }
                    std::thread::sleep(WATCH_PAUSE);
                    print(if terminal.json { b"" } else { b"\n" })?;
                }
            }
            Self::Set { settings, port } => {
                let pair = |text| {
                    str::split_once(text, '=')
                        .ok_or_else(|| Error::Usage(format!("{text} is not NAME=VALUE")))
                };
                let changes = settings
                    .iter()
                    .map(|text| pair(text))
                    .collect::<Result<Vec<_>>>()?;
                let board = port.open()?;
                board.set(&changes)?;
                terminal.summarise(&board.status()?, false)?;
            }
            Self::Bert {
                port,
                pattern,
                invert,
                seconds,
                inject,
            } => {
                let plan = BertPlan {
                    pattern,
                    invert,
                    duration: Duration::from_secs_f64(seconds),
                    inject,
                };
                let result = port.open()?.bert(&plan)?;
                return terminal.report_check(&result, result.has_passed());
            }
            Self::Serve {
                udp: Some(address),
                engine,
                damage,
                seed,
            } => {
                let server = UdpServer::new(address, engine, damage, seed)?;
                super::interrupt::is_the_end();
                print(format!("{}\n", server.port()).as_bytes())?;
                if engine == VirtualEngine::Model {
                    terminal
                        .log()
                        .note("this is a stand-in: a model of the codec, with no gateware".into());
                }
                server.run(&|| true)?;
            }
            #[cfg(not(unix))]
            Self::Serve { .. } => {
                return Err(Error::Usage(
                    "a virtual serial port needs Unix: give --udp 127.0.0.1:0".into(),
                ));
            }
            #[cfg(unix)]
            Self::Serve { damage, seed, .. } => {
                let server = board::Server::new(damage, seed)?;
                super::interrupt::is_the_end();
                print(format!("{}\n", server.path()).as_bytes())?;
                server.run(|| true);
            }
        }
        Ok(true)
    }
}

#[derive(Serialize)]
struct Done {
    written: PathBuf,
}

impl Display for Done {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "done: {}", self.written.display())
    }
}

#[derive(Serialize)]
struct Buildable {
    name: String,
    description: String,
}

#[derive(Serialize)]
struct Listing {
    boards: Vec<Buildable>,
    ports: Vec<PortInfo>,
}

impl Listing {
    fn now() -> Self {
        let values = Target::value_variants()
            .iter()
            .filter_map(ValueEnum::to_possible_value);
        let boards = values.map(|value| Buildable {
            name: value.get_name().into(),
            description: value.get_help().cloned().unwrap_or_default().to_string(),
        });
        Self {
            boards: boards.collect(),
            ports: board::ports(),
        }
    }
}

impl Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Boards")?;
        self.boards
            .iter()
            .try_for_each(|board| writeln!(f, "  {:22}{}", board.name, board.description))?;
        writeln!(f, "Ports")?;
        if self.ports.is_empty() {
            writeln!(f, "  none; `videotrunk board serve` makes a virtual one")?;
        }
        self.ports
            .iter()
            .try_for_each(|port| writeln!(f, "  {:22}{}", port.port, port.description))
    }
}
