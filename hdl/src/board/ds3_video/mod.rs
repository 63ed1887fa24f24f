//! The gateware of a DS3 video board, apart from its vendor's clocks and pads: both ends of
//! the codec, test signals, loopbacks, converters, registers and the host link.

mod byte_rings;
mod clocks;
mod codec;
mod coder_end;
mod coder_streamer;
mod decoder_end;
mod decoder_streamer;
mod gateware;
mod network_gateware;
mod pattern_choice;
mod payload_loop;
mod player;
mod ports;
mod receive_end;
mod receiver;
mod recorder;
mod run_control;
mod send_end;
mod sources;
mod status;
mod streaming;
mod test_card;
mod tones;
mod transmitter;
mod x_channel;

pub use coder_streamer::CoderStreamer;
pub use decoder_streamer::DecoderStreamer;
pub use gateware::Gateware;
pub use network_gateware::NetworkGateware;
pub use payload_loop::PayloadLoop;
pub use player::Player;
pub use ports::{DecodedIn, DecodedOut, LineIn, LineOut};
pub use recorder::Recorder;
pub use run_control::RunControl;
pub use test_card::TestCard;
pub use tones::Tones;
