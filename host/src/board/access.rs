//! A board's registers, over either protocol.

use videotrunk_registers::Register;
use videotrunk_registers::network::{guard, register::leases};

use super::link::{Link, Values};
use super::transport;
use super::udp::{Control, is_udp};
use crate::Result;

pub(super) enum Access {
    /// A serial port, or FrontPanel.
    Bytes(Link),
    Datagrams(Control),
}

impl Access {
    pub fn open(port: &str) -> Result<Self> {
        Ok(match is_udp(port) {
            true => Self::Datagrams(Control::open(port)?),
            false => Self::Bytes(Link::new(port, transport::open(port)?)),
        })
    }

    /// Reads a run of registers.
    pub fn read(&mut self, first: Register, last: Register) -> Result<Values> {
        match self {
            Self::Bytes(link) => link.read(first, last),
            Self::Datagrams(control) => control.read(first, last),
        }
    }

    /// Writes a register, unless a stream's lease forbids that. Says whether it did.
    pub fn write(&mut self, register: Register, value: u32) -> Result<bool> {
        match self {
            Self::Bytes(link) => {
                let is_free = link.read_one(leases)? as u8 & guard(register.address) == 0;
                is_free.then(|| link.write(register, value)).transpose()?;
                Ok(is_free)
            }
            Self::Datagrams(control) => control.write(register, value),
        }
    }
}
