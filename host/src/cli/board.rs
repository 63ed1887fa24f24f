//! `board`: build, flash and drive one.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use clap::{Args, Subcommand, ValueEnum};
use serde::Serialize;
use videotrunk_bsp::{BuildReport, Storage, ULX3S, ULX3S_T1};

use super::terminal::{Terminal, print};
use crate::board::{self, BertPlan, BertResult, Board, PortInfo, Status};
use crate::{Error, Result, quantity};

const WATCH_PAUSE: Duration = Duration::from_millis(800);

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BoardName {
    /// ULX3S with an ECP5-85F: the DS3 coder and decoder
    Ulx3s,
    /// ULX3S with an ECP5-85F: the T1 videoconference terminal
    Ulx3sT1,
    /// Opal Kelly XEM6010-LX150: the DS3 coder and decoder
    #[value(alias = "xem6010")]
    Xem6010Lx150,
    /// Opal Kelly XEM6010-LX45: the DS3 coder
    Xem6010Lx45Coder,
    /// Opal Kelly XEM6010-LX45: the DS3 decoder
    Xem6010Lx45Decoder,
}

#[derive(Args)]
pub struct Port {
    /// A serial port, or `frontpanel[:SERIAL]` [default: the only one that `board list` finds]
    #[arg(long, value_name = "PATH")]
    port: Option<String>,
}

impl Port {
    fn open(self) -> Result<Board> {
        if let Some(port) = self.port {
            return Board::open(&port);
        }
        let is_ours = |found: &PortInfo| {
            ["ULX3S", "XEM6010"]
                .iter()
                .any(|name| found.description.contains(name))
        };
        match &board::ports()
            .into_iter()
            .filter(is_ours)
            .collect::<Vec<_>>()[..]
        {
            [only] => Board::open(&only.port),
            [] => Err(Error::Engine(
                "no board was found: plug one in, give its --port, or run `videotrunk board serve`"
                    .into(),
            )),
            _ => Err(Error::Usage(
                "there are several boards: pick one with --port".into(),
            )),
        }
    }
}

/// Build, flash and drive an FPGA board
#[derive(Subcommand)]
#[command(after_help = "Examples:
  videotrunk board build ulx3s -o build
  videotrunk board flash build/ulx3s.bit
  videotrunk board status --watch
  videotrunk board set loopback=none tx-clock=oscillator video-source=adc
  videotrunk board serve        a virtual board; its port is the first line")]
pub enum BoardCommand {
    /// List the boards that can be built, and the ports where one may be
    List,
    /// Make a bitstream, or for an XEM6010 an ISE project
    Build {
        #[arg(ignore_case = true)]
        board: BoardName,
        #[arg(short, long, value_name = "DIR")]
        output: PathBuf,
        /// For placement
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u32,
        /// The FrontPanelHDL folder of Opal Kelly's SDK, for an XEM6010
        #[arg(long, value_name = "DIR")]
        frontpanel_hdl: Option<PathBuf>,
    },
    /// Load a bitstream into a ULX3S, or with --port into an XEM6010
    Flash {
        #[arg(value_name = "FILE.bit")]
        bitstream: PathBuf,
        /// Write the ULX3S's flash, so that it outlasts the power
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
    /// Count bit errors with a PRBS. It fails if there are any that it did not put in
    Bert {
        #[command(flatten)]
        port: Port,
        #[arg(long, default_value = "prbs23", value_parser = ["prbs15", "prbs23", "qrss"])]
        pattern: String,
        #[arg(long, default_value = "10", value_parser = |text: &str| quantity::within(text, "s", 0.0, 1e7))]
        seconds: f64,
        /// Put in this many errors, to prove the counter
        #[arg(long, value_name = "N", default_value_t = 0)]
        inject: u32,
    },
    /// Run a virtual board, and print its serial port's path
    #[cfg(unix)]
    Serve {
        /// Garble or lose this share of the link's bytes, such as 1e-4
        #[arg(long, value_name = "RATIO", default_value = "0", value_parser = |text: &str| quantity::within(text, "", 0.0, 1.0))]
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
    "Settings, the first value being that at power-up (for lip-sync, 65):".to_owned()
        + &lines.collect::<String>()
}

fn tool_error(error: videotrunk_bsp::Error) -> Error {
    Error::Tool(error.to_string())
}

impl BoardCommand {
    /// `Ok(false)` is a test that ran and failed.
    pub fn run(self, terminal: &Terminal) -> Result<bool> {
        match self {
            Self::List => terminal.report(&Listing::now())?,
            Self::Build {
                board: board @ (BoardName::Ulx3s | BoardName::Ulx3sT1),
                output,
                seed,
                ..
            } => {
                let log = terminal.log();
                let design = if board == BoardName::Ulx3s {
                    ULX3S
                } else {
                    ULX3S_T1
                };
                let report = design
                    .build(&output, seed, |step| log.note(step.into()))
                    .map_err(tool_error)?;
                terminal.report(&Built(report))?;
            }
            Self::Build {
                board,
                output,
                frontpanel_hdl,
                ..
            } => {
                generate_ise_project(board, &output, frontpanel_hdl.as_deref())?;
                terminal.report(&Done { written: output })?;
            }
            Self::Flash {
                bitstream,
                persist,
                port,
            } => {
                match port {
                    Some(port) => {
                        let bytes =
                            std::fs::read(&bitstream).map_err(Error::reading(&bitstream))?;
                        board::configure_frontpanel(&port, &bytes)?;
                    }
                    None => {
                        let storage = if persist {
                            Storage::Flash
                        } else {
                            Storage::Ram
                        };
                        videotrunk_bsp::flash(&bitstream, storage).map_err(tool_error)?;
                    }
                }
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
                seconds,
                inject,
            } => {
                let plan = BertPlan {
                    pattern,
                    duration: Duration::from_secs_f64(seconds),
                    inject,
                };
                let result = port.open()?.bert(&plan)?;
                terminal.report(&result)?;
                return Ok(result.errors == u64::from(result.injected) && !result.lost_lock);
            }
            #[cfg(unix)]
            Self::Serve { damage, seed } => {
                let server = board::Server::new(damage, seed)?;
                print(format!("{}\n", server.path()).as_bytes())?;
                server.run(|| true);
            }
        }
        Ok(true)
    }
}

/// The generator is a crate of its own, as it cannot be built by `cargo install`.
fn generate_ise_project(board: BoardName, output: &Path, sdk: Option<&Path>) -> Result<()> {
    let name = board
        .to_possible_value()
        .map(|value| value.get_name().replace("xem6010-", ""))
        .unwrap_or_default();
    let here = std::env::current_dir().map_err(Error::reading(Path::new(".")))?;
    if !here
        .ancestors()
        .any(|folder| folder.join("bsp/xem6010/Cargo.toml").is_file())
    {
        return Err(Error::Tool(
            "an XEM6010 project is made from the sources: run this inside a checkout of videotrunk"
                .into(),
        ));
    }
    let mut cargo = Command::new("cargo");
    cargo
        .args([
            "run",
            "--quiet",
            "--package",
            "videotrunk-xem6010",
            "--",
            &name,
            "--output",
        ])
        .arg(output);
    if let Some(sdk) = sdk {
        cargo.arg("--frontpanel-hdl").arg(sdk);
    }
    match cargo.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(_) => Err(Error::Tool("the XEM6010 project was not finished".into())),
        Err(error) => Err(Error::Tool(format!(
            "cannot run cargo ({error}): install Rust"
        ))),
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
        let values = BoardName::value_variants()
            .iter()
            .filter_map(ValueEnum::to_possible_value);
        let boards = values.map(|value| Buildable {
            name: value.get_name().into(),
            description: value
                .get_help()
                .map(ToString::to_string)
                .unwrap_or_default(),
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

#[derive(Serialize)]
struct Built(BuildReport);

impl Display for Built {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Resources")?;
        for (name, resource) in &self.0.resources {
            writeln!(
                f,
                "  {name:34}{:6} of {}",
                resource.used, resource.available
            )?;
        }
        writeln!(f, "Clocks, on speed grade 6")?;
        for (name, clock) in &self.0.clocks {
            writeln!(
                f,
                "  {name:34}{:6.1} MHz, needs {:.1}",
                clock.achieved_mhz, clock.required_mhz
            )?;
        }
        writeln!(f, "Bitstream\n  {}", self.0.bitstream.display())
    }
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let text = items
        .into_iter()
        .map(|item| item.to_string().replace('_', "-"))
        .collect::<Vec<_>>()
        .join(" ");
    if text.is_empty() { "none".into() } else { text }
}

impl Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let identity = &self.identity;
        writeln!(
            f,
            "gateware   {}, from sources {}",
            identity.ends.join(" and "),
            identity.source_hash
        )?;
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
        writeln!(
            f,
            "clocks     transmit {:.3} MHz, receive {:.3} MHz",
            self.tx_clock_mhz, self.rx_clock_mhz
        )?;
        writeln!(
            f,
            "alarms     {}",
            if self.alarms.is_empty() {
                "none".into()
            } else {
                self.alarms.join(" ")
            }
        )?;
        writeln!(f, "state      {}", list(&self.state))?;
        writeln!(
            f,
            "settings   {}",
            list(
                self.settings
                    .iter()
                    .map(|(name, value)| format!("{name}={value}"))
            )
        )?;
        let counted = self.counters.iter().filter(|(_, count)| **count > 0);
        writeln!(
            f,
            "counted    {}",
            list(counted.map(|(name, count)| format!("{name}={count}")))
        )
    }
}

impl Display for BertResult {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "bits     {}", self.bits)?;
        writeln!(
            f,
            "errors   {} ({} put in), a ratio of {:.1e}",
            self.errors, self.injected, self.error_ratio
        )?;
        writeln!(
            f,
            "line     {} code violations, {} framing errors, {} parity errors",
            self.code_violations, self.framing_errors, self.parity_errors
        )?;
        writeln!(
            f,
            "lock     {}",
            if self.lost_lock {
                "lost for a time"
            } else {
                "held"
            }
        )
    }
}
