//! The boards: building and loading their gateware, and their registers and byte streams.

mod access;
mod bert;
mod build;
mod find;
mod flash;
mod frame;
mod input_status;
mod link;
mod network_status;
mod restore;
#[cfg(unix)]
mod serve;
mod status;
mod streams;
mod transport;
mod udp;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use bert::{BertPlan, BertResult};
pub use build::{Build, Built, Target};
pub use flash::{Memory, flash};
pub use input_status::InputStatus;
pub(crate) use link::Values;
pub use network_status::NetworkStatus;
pub(crate) use restore::restore_all;
#[cfg(unix)]
pub use serve::Server;
pub use status::{Identity, Status, setting_names};
pub(crate) use streams::Streams;
pub use transport::{PortInfo, configure_frontpanel, ports};
pub(crate) use udp::{Stream, is_udp};
pub use udp::{UdpServer, VirtualEngine, network_ports};
use videotrunk_registers::network::register::features;
use videotrunk_registers::protocol::{MAGIC, VERSION};
use videotrunk_registers::{Register, register};

use self::access::Access;
use self::udp::Closer;
use crate::{Error, Result};

/// An open board. Clones share its link, so that both ends can stream at once.
#[derive(Clone)]
pub struct Board {
    shared: Arc<Shared>,
}

struct Shared {
    link: Mutex<Access>,
    identity: Identity,
    /// The names of the bits of that register.
    features: Vec<&'static str>,
    streams: Mutex<Vec<Closer>>,
    /// The registers that a job has borrowed, and their values before it.
    borrowed: Mutex<Vec<(Register, u32)>>,
}

/// A panic elsewhere leaves these values usable.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Board {
    /// Opens a serial port, `frontpanel[:SERIAL]` or `udp:HOST[:PORT]`, and checks what is there.
    pub fn open(port: &str) -> Result<Self> {
        let mut link = Access::open(port)?;
        let found = link.read(register::magic, register::host_clock_hz)?;
        let version = found.of(register::protocol_version);
        if found.of(register::magic) != MAGIC || version != VERSION {
            return Err(Error::Engine(format!(
                "the gateware at {port} speaks protocol version {version}, and this program version \
                 {VERSION}: build and flash the board with this program"
            )));
        }
        let identity = Identity::from(&found);
        let found = link.read(features, features)?;
        Self::recover(Self {
            shared: Arc::new(Shared {
                link: Mutex::new(link),
                identity,
                features: status::bits(features, found.of(features)),
                streams: Mutex::default(),
                borrowed: Mutex::default(),
            }),
        })
    }

    /// What its gateware is.
    pub fn identity(&self) -> &Identity {
        &self.shared.identity
    }

    pub(crate) fn has_ethernet(&self) -> bool {
        self.shared.features.contains(&"ethernet")
    }

    pub(crate) fn is_stand_in(&self) -> bool {
        self.shared.features.contains(&"stand-in")
    }

    fn read_run(&self, first: Register, last: Register) -> Result<Values> {
        lock(&self.shared.link).read(first, last)
    }

    pub(crate) fn read(&self, register: Register) -> Result<u32> {
        Ok(self.read_run(register, register)?.of(register))
    }

    fn write(&self, register: Register, value: u32) -> Result<()> {
        match lock(&self.shared.link).write(register, value)? {
            true => Ok(()),
            false => Err(Self::in_use(register)),
        }
    }

    fn in_use(register: Register) -> Error {
        Error::Engine(format!(
            "the board is in use by another program, whose stream a new {} would disturb: stop \
             that, or wait a few seconds if it has died",
            register.name.replace('_', "-")
        ))
    }

    /// Writes registers, which are put back when the board is closed.
    pub(crate) fn borrow(&self, values: &[(Register, u32)]) -> Result<()> {
        self.enlist();
        values.iter().try_for_each(|&(register, value)| {
            self.remember(register)?;
            self.write(register, value)
        })
    }

    pub(crate) fn counters(&self) -> Result<Values> {
        self.read_run(register::state, register::link_errors)
    }

    /// Notes a register's value, to be put back when the board is closed. Says whether it is new.
    fn remember(&self, register: Register) -> Result<bool> {
        let mut borrowed = lock(&self.shared.borrowed);
        let is_new = borrowed.iter().all(|(known, _)| *known != register);
        if is_new {
            // A control goes back to rest, even if a program that was stopped left it otherwise.
            let value = match register.initial {
                Some(initial) if !register.is_setting() => initial,
                _ => self.read(register)?,
            };
            borrowed.push((register, value));
        }
        Ok(is_new)
    }

    /// Ends any stream that a stopped program left behind. One whose lease is held goes on.
    fn put_on_line(&self) -> Result<()> {
        let mut link = lock(&self.shared.link);
        link.write(register::coder_stream, 0)?;
        link.write(register::decoder_stream, 0).map(drop)
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        let mut link = lock(&self.link);
        for &(register, value) in lock(&self.borrowed).iter().rev() {
            // If the board has gone, that has been reported.
            let _ = link.write(register, value);
        }
    }
}
