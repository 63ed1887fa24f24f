//! Sends some bits through the compiled B3ZS encoder, prints its pulses, and records every signal.

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

use videotrunk_sim::Trace;
use videotrunk_sim::cores::B3zsEncoder;

const BITS: &str = "1000110000001011";
/// The encoder holds two bits back, so two more push them out.
const FLUSH: &str = "11";
/// One clock at 44.736 MHz, in picoseconds.
const PERIOD: u64 = 22_353;

fn run(path: &str) -> Result<(), Box<dyn Error>> {
    let mut encoder = B3zsEncoder::default();
    // An empty filter takes every signal, those inside the core too.
    let mut trace = Trace::new(vec![], &encoder, 0..u64::MAX, "", PERIOD)?;
    let mut pulses = String::new();

    // Inputs are fields, `tick` is a rising edge, and outputs are methods.
    encoder.enable = true;
    for bit in BITS.chars().chain(FLUSH.chars()) {
        encoder.data = bit == '1';
        trace.before_tick(&mut encoder)?;
        encoder.tick();
        if encoder.valid() {
            pulses.push(match (encoder.pos(), encoder.neg()) {
                (true, _) => '+',
                (_, true) => '-',
                _ => '0',
            });
        }
    }
    fs::write(path, trace.finish()?)?;
    println!("bits   {BITS}\npulses {pulses}");
    Ok(())
}

fn main() -> ExitCode {
    let path = env::args().nth(1).unwrap_or("b3zs.vcd".into());
    match run(&path) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: cannot write {path}: {error}");
            ExitCode::FAILURE
        }
    }
}
