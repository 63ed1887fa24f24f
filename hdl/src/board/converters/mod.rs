//! The serial and parallel ports of the sound and video converters.

mod i2s;
mod ports;
mod sound_jack;
mod video_output;

pub use i2s::{I2sReceiver, I2sTransmitter};
pub use ports::{ConverterPins, Converters, MediaIn, MediaOut};
pub use sound_jack::SoundJack;
pub use video_output::VideoOutput;
