//! The serial and parallel ports of the sound and video converters.

mod camera;
mod i2s;
mod ports;
mod sound_jack;
mod television;
mod video_output;
mod wiring;

pub use i2s::{I2sReceiver, I2sTransmitter};
pub(crate) use ports::Converters;
pub use ports::{AnalogIn, AnalogOut, ConverterPins, ConverterSocket, MediaIn, MediaOut};
pub use sound_jack::SoundJack;
pub use video_output::VideoOutput;
