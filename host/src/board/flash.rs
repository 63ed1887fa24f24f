//! Loads a bitstream into a board.

use std::path::Path;

use videotrunk_bsp::Storage;

use super::configure_frontpanel;
use crate::{Error, Result};

/// Where a bitstream goes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Memory {
    /// The FPGA of a ULX3S or a Colorlight i9, until the power goes.
    Ram,
    /// The flash of either.
    Flash,
    /// The FPGA of the XEM6010 at this port, which is `frontpanel[:SERIAL]`.
    FrontPanel(String),
}

/// Loads the file `bitstream` into a board.
pub fn flash(bitstream: &Path, memory: &Memory) -> Result<()> {
    let storage = match memory {
        Memory::Ram => Storage::Ram,
        Memory::Flash => Storage::Flash,
        Memory::FrontPanel(port) => {
            let bytes = std::fs::read(bitstream).map_err(Error::reading(bitstream))?;
            return configure_frontpanel(port, &bytes);
        }
    };
    videotrunk_bsp::flash(bitstream, storage).map_err(|error| Error::Tool(error.to_string()))
}
