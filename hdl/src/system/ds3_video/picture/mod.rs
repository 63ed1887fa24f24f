//! The picture coding of the DS3 video codec: section 4 of BellSouth's
//! *Interface and Performance Specifications for Digital Video Transport Service
//! at the DS3 Rate*, with the choices in `docs/format.md`.
//!
//! A line has 455 positions, each a kept (QT) and a dropped (QTC) pel. Positions
//! are at least six clocks apart, and the one-hot `phase` input of a block names
//! those clocks. A block takes its inputs in phase 0 and has its result by the
//! next phase 0, so latencies are counted in positions.
//!
//! All arithmetic is on unsigned `Bits`. A value that can be negative is in two's
//! complement, because rust-hdl's `Signed` means something else in Verilog.

mod black_burst;
mod blanking;
mod blanking_store;
mod block_coder;
mod block_decoder;
mod block_sender;
mod clock_recovery;
mod correction;
mod dpcm;
mod equaliser;
mod error_store;
mod field_store;
mod flywheel;
mod high_pass;
mod input;
mod interpolation_error;
mod interpolator;
mod limiter;
mod line_delay;
mod line_terms;
mod neighbours;
pub mod ntsc;
mod picture_coder;
mod picture_decoder;
mod playout;
mod raster;
mod reconstruction;
mod residual;
mod second_channel;
mod sync_separator;
pub mod tables;
mod word_coder;

pub use black_burst::BlackBurst;
pub use blanking::Blanking;
pub use block_coder::BlockCoder;
pub use block_decoder::BlockDecoder;
pub use block_sender::BlockSender;
pub use clock_recovery::ClockRecovery;
pub use correction::CorrectionFilter;
pub use dpcm::{DpcmDecoder, DpcmEncoder};
pub use equaliser::Equaliser;
pub use error_store::{ErrorStore, StoreIn, StoreOut};
pub use field_store::FieldStore;
pub use high_pass::HighPass;
pub use input::VideoInput;
pub use interpolation_error::InterpolationError;
pub use interpolator::Interpolator;
pub use line_delay::LineDelay;
pub use line_terms::LineTerms;
pub use neighbours::Neighbours;
pub use picture_coder::PictureCoder;
pub use picture_decoder::PictureDecoder;
pub use playout::Playout;
pub use raster::{Phases, PictureRaster};
pub use reconstruction::Reconstruction;
pub use residual::{ResidualCoder, ResidualDecoder};
pub use sync_separator::SyncSeparator;
pub use word_coder::WordCoder;

pub(crate) use raster::Ntsc;
pub(crate) use second_channel::run_starts;
