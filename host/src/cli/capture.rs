//! The flags that say how to read a capture, for `inspect`, `demux` and `decode`.

use clap::Args;

use crate::line::{BitOrder, Capture, Edge, Packing, RailCode, Trunk};

#[derive(Args)]
#[command(next_help_heading = "Reading a capture (each is found from the file unless it is given)")]
pub struct CaptureOptions {
    /// Which line a .bin, .txt, .csv, .vcd or .sr holds
    #[arg(long = "line", value_enum, value_name = "LINE", ignore_case = true)]
    trunk: Option<Trunk>,
    /// Ones and zeros are swapped, or the pulses on two rails are low
    #[arg(long, conflicts_with = "no_invert")]
    invert: bool,
    /// They are not
    #[arg(long)]
    no_invert: bool,
    /// How a file of bits holds them
    #[arg(long, value_enum)]
    packing: Option<Packing>,
    /// Which bit of each byte comes first
    #[arg(long, value_enum, value_name = "ORDER")]
    bit_order: Option<BitOrder>,
    /// The logic analyser's channel with the clock, or `none` to recover it
    #[arg(long, value_name = "NAME")]
    clock_channel: Option<String>,
    /// Its channel with the data, or the two with the rails
    #[arg(long, value_name = "NAME,..", value_delimiter = ',')]
    data_channel: Vec<String>,
    /// The edge of the clock that takes the data
    #[arg(long, value_enum, value_name = "EDGE")]
    clock_edge: Option<Edge>,
    /// The line code on a DS1's rails
    #[arg(long, value_enum, value_name = "CODE")]
    rail_code: Option<RailCode>,
}

impl From<CaptureOptions> for Capture {
    fn from(options: CaptureOptions) -> Self {
        Self {
            line: options.trunk,
            invert: (options.invert || options.no_invert).then_some(options.invert),
            packing: options.packing,
            bit_order: options.bit_order,
            clock_channel: options.clock_channel,
            data_channels: options.data_channel,
            clock_edge: options.clock_edge,
            rail_code: options.rail_code,
        }
    }
}
