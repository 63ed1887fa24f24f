//! What takes a plain line apart, or puts one together.

use videotrunk_model::line::bits::Bits;

/// What runs the test set. Both give the same reports and the same files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum LineEngine {
    /// The synthesisable cores, clock by clock
    Rtl,
    /// The plain-Rust models, which are faster than the line
    #[default]
    Model,
}

/// A core or its model. It takes the next bits of a line, and adds what it finds in them to a `T`.
pub type Receive<T> = Box<dyn FnMut(&Bits, &mut T)>;
