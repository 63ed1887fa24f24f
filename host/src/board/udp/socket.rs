//! A socket that talks to one board.

use std::io;
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs, UdpSocket};
use std::thread::sleep;
use std::time::Duration;

use videotrunk_network::LONGEST_DATAGRAM;
use videotrunk_registers::datagram::UDP_PORT;

use crate::{Error, Result};

/// The longest wait for a datagram.
const TICK: Duration = Duration::from_millis(1);

/// Whether `port` names a board with Ethernet.
pub(crate) fn is_udp(port: &str) -> bool {
    port.starts_with("udp:")
}

/// The address in `udp:HOST[:PORT]`.
pub(super) fn resolve(port: &str) -> Result<SocketAddr> {
    let wrong = |problem: String| Error::Usage(format!("{port} is not udp:HOST[:PORT]: {problem}"));
    let name = port.trim_start_matches("udp:");
    let (host, number) = match name.rsplit_once(':') {
        None => (name, UDP_PORT),
        Some((host, number)) => match number.parse() {
            Ok(number @ 1..) => (host, number),
            _ => return Err(wrong(format!("\"{number}\" is no port number"))),
        },
    };
    if host.is_empty() {
        return Err(wrong("it has no host".into()));
    }
    let mut found = (host, number)
        .to_socket_addrs()
        .map_err(|error| wrong(error.to_string()))?;
    let is_one_board = |address: &SocketAddr| match address {
        SocketAddr::V4(address) => {
            let ip = address.ip();
            !ip.is_broadcast() && !ip.is_multicast() && !ip.is_unspecified()
        }
        SocketAddr::V6(_) => false,
    };
    found
        .find(is_one_board)
        .ok_or_else(|| wrong("a board has an IPv4 address of its own".into()))
}

/// Loses datagrams without a word, as a network may. A cable that is out gives errors only for as
/// long as it is, so they are kept only to explain a silence.
pub(super) struct Socket {
    socket: UdpSocket,
    pub address: SocketAddr,
}

impl Socket {
    pub fn connect(address: SocketAddr) -> Result<Self> {
        let own = if address.ip().is_loopback() {
            Ipv4Addr::LOCALHOST
        } else {
            Ipv4Addr::UNSPECIFIED
        };
        let connect = || {
            let socket = UdpSocket::bind((own, 0))?;
            socket.connect(address)?;
            socket.set_read_timeout(Some(TICK))?;
            Ok(Self { socket, address })
        };
        connect().map_err(|error: io::Error| {
            Error::Engine(format!(
                "cannot reach {address} ({error}): give this computer an address on the board's network"
            ))
        })
    }

    pub fn send(&self, datagram: &[u8]) -> io::Result<()> {
        self.socket.send(datagram).map(drop)
    }

    /// The next datagram, if one comes within a tick.
    pub fn receive(&self) -> io::Result<Option<Vec<u8>>> {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        let mut bytes = [0; LONGEST_DATAGRAM + 1];
        match self.socket.recv(&mut bytes) {
            Ok(length) => Ok(Some(bytes[..length].to_vec())),
            Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => Ok(None),
            Err(error) => {
                sleep(TICK);
                Err(error)
            }
        }
    }
}
