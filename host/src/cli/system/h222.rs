//! The flags of the transport stream.

use clap::Args;

use crate::cli::options::Options;
use crate::quantity;
use crate::system::Job;

fn pids(text: &str) -> Result<[u16; 5], String> {
    let pid = |text: &str| match text.trim().to_lowercase().strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16).ok(),
        None => text.trim().parse().ok(),
    };
    let pids: Option<Vec<_>> = text.split(',').map(pid).collect();
    pids.and_then(|pids| pids.try_into().ok())
        .ok_or("it must be five numbers with commas between".into())
}

fn start_time(text: &str) -> Result<u64, String> {
    Ok((quantity::within(text, "s", 0.0, 95_443.7)? * 90e3) as u64)
}

#[derive(Args)]
#[command(next_help_heading = "Transport stream")]
pub struct H222Coding {
    /// The constant rate, from 1M to 15M [default: 5M]
    #[arg(long, value_name = "BIT/S", value_parser = quantity::count)]
    ts_rate: Option<u64>,
    /// The PIDs [default: 0x10,0x11,0x12,0x13,0x14]
    #[arg(long, value_name = "PMT,VIDEO,SOUND,CONTROL,DATA", value_parser = pids)]
    pids: Option<[u16; 5]>,
    /// The system time at the first byte. It wraps after 95443.7 s [default: 0]
    #[arg(long, value_name = "SECONDS", value_parser = start_time)]
    start_time: Option<u64>,
    /// Send MPEG audio, which players recognise, in place of G.722
    #[arg(long)]
    mpeg_audio: bool,
}

impl Options for H222Coding {
    fn fill(self, job: &mut Job) {
        let h222 = &mut job.h222;
        if let Some(rate) = self.ts_rate {
            h222.rate = rate.try_into().unwrap_or(u32::MAX);
        }
        h222.pids = self.pids.unwrap_or(h222.pids);
        (h222.start_time, h222.mpeg_audio) = (self.start_time.unwrap_or(0), self.mpeg_audio);
    }
}
