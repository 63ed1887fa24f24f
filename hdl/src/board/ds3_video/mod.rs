//! The gateware of a DS3 video board, apart from its vendor's clocks and pads: both ends of
//! the codec, test signals, loopbacks, converters, registers and the host link.

mod clocks;
mod coder_end;
mod coder_streamer;
mod decoder_end;
mod decoder_streamer;
mod gateware;
mod payload_loop;
mod receiver;
mod run_control;
mod sources;
mod status;
mod test_card;
mod tones;
mod transmitter;
mod x_channel;

pub use coder_streamer::CoderStreamer;
pub use decoder_streamer::DecoderStreamer;
pub use gateware::Gateware;
pub use payload_loop::PayloadLoop;
pub use run_control::RunControl;
pub use test_card::TestCard;
pub use tones::Tones;
