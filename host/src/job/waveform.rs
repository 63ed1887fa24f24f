//! VCD files of the simulated cores.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::PathBuf;

use videotrunk_sim::{Core, Trace, TraceError};

use crate::{Error, Result};

/// A request for a waveform file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Vcd {
    /// The file to write.
    pub path: PathBuf,
    /// In the core's clocks from reset.
    pub cycles: Range<u64>,
    /// Keeps the signals whose full name contains one of these, or all if there are none.
    pub signals: Vec<String>,
}

impl Vcd {
    /// Every signal, for these cycles.
    pub fn new(path: impl Into<PathBuf>, cycles: Range<u64>) -> Self {
        Self {
            path: path.into(),
            cycles,
            signals: Vec::new(),
        }
    }
}

/// A waveform file, if one was asked for. A failure to write it is kept for the end.
#[derive(Default)]
pub struct Waveform {
    path: PathBuf,
    /// A bench that runs the clock itself borrows this, and puts it back.
    pub trace: Option<Trace<Box<dyn Write + Send>>>,
    failure: Option<io::Error>,
}

impl Waveform {
    /// `period` is in picoseconds.
    pub fn create(request: Option<Vcd>, core: &dyn Core, period: u64) -> Result<Self> {
        let Some(Vcd {
            path,
            cycles,
            signals,
        }) = request
        else {
            return Ok(Self::default());
        };
        let file = File::create(&path).map_err(Error::writing(&path))?;
        let out: Box<dyn Write + Send> = Box::new(BufWriter::new(file));
        match Trace::new(out, core, cycles, &signals.join(","), period) {
            Ok(trace) => Ok(Self {
                path,
                trace: Some(trace),
                failure: None,
            }),
            Err(TraceError::Io(source)) => Err(Error::Write { path, source }),
            Err(other) => Err(Error::Usage(other.to_string())),
        }
    }

    #[inline]
    pub fn before_tick(&mut self, core: &mut dyn Core) {
        if let Some(trace) = &mut self.trace
            && let Err(error) = trace.before_tick(core)
        {
            (self.trace, self.failure) = (None, Some(error));
        }
    }

    /// Names the file in a failure to write it.
    pub fn blame(&self, result: io::Result<()>) -> Result<()> {
        result.map_err(Error::writing(&self.path))
    }

    pub fn finish(mut self) -> Result<()> {
        let result = match self.trace.take() {
            Some(trace) => trace.finish().map(drop),
            None => self.failure.take().map_or(Ok(()), Err),
        };
        self.blame(result)
    }
}
