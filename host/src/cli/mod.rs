//! The command line. It is not part of the library's interface.

mod board;
mod call;
mod capture;
mod inspect;
mod interrupt;
mod job;
mod live;
mod m13;
mod measure;
mod options;
mod system;
mod terminal;
mod verilog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use terminal::Terminal;

use crate::{Error, Result};

const EXAMPLES: &str = "\
Examples:
  videotrunk demo                                 a test card and four tones, into demo/
  videotrunk loop clip.mp4 -o out.mp4             a film through the coder and decoder
  videotrunk encode capture.tbc -o line.ds3       a LaserDisc capture onto a DS3
  videotrunk decode line.ds3 -o out.mkv           and off it again
  videotrunk measure codec                        signal to noise, response and lip sync

Exit status: 0 done; 1 the input, line or board is at fault; 2 a wrong call.";

/// Video and sound on telephone trunks, through an FPGA codec
#[derive(Parser)]
#[command(name = "videotrunk", bin_name = "videotrunk", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the result as one JSON object on standard output
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    /// Show no progress, notes or summary
    #[arg(long, short, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Demo(job::Demo),
    Encode(job::Encode),
    Decode(job::Decode),
    Loop(job::Loop),
    Call(call::Call),
    Inspect(inspect::Inspect),
    Mux(m13::Mux),
    Demux(m13::Demux),
    Verilog(verilog::Verilog),
    #[command(subcommand)]
    Board(board::BoardCommand),
    #[command(subcommand)]
    Measure(measure::Measure),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  videotrunk completions bash > ~/.local/share/bash-completion/completions/videotrunk"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// `Ok(false)` is a check that ran and failed.
    fn run(self, terminal: &Terminal) -> Result<bool> {
        match self {
            Self::Demo(demo) => demo.run(terminal)?,
            Self::Encode(encode) => encode.run(terminal)?,
            Self::Decode(decode) => decode.run(terminal)?,
            Self::Loop(run_loop) => run_loop.run(terminal)?,
            Self::Call(call) => call.run(terminal)?,
            Self::Inspect(inspect) => return inspect.run(terminal),
            Self::Mux(mux) => mux.run(terminal)?,
            Self::Demux(demux) => demux.run(terminal)?,
            Self::Verilog(verilog) => verilog.run(terminal)?,
            Self::Board(board) => return board.run(terminal),
            Self::Measure(measure) => return measure.run(terminal),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "videotrunk", &mut script);
                terminal::print(&script)?;
            }
        }
        Ok(true)
    }
}

/// Runs the program with the process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    interrupt::handle();
    crate::files::abandon_outputs_on_panic();
    let terminal = Terminal::new(cli.json, cli.quiet);
    match cli.command.run(&terminal) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            terminal.fail(&error);
            let is_usage = matches!(error, Error::Usage(_));
            ExitCode::from(if is_usage { 2 } else { 1 })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_do_not_clash() {
        Cli::command().debug_assert();
    }
}
