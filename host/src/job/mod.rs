//! What every run of a system shares: its engine, its files, its summary and its report page.

mod engine;
pub mod report;
mod session;
mod summary;
mod waveform;

pub use engine::{End, Engine, EngineChoice};
pub use session::{Request, Session, Work};
pub use summary::Summary;
pub use waveform::{Vcd, Waveform};
