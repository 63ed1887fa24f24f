//! Finds boards by a broadcast.

use std::collections::BTreeSet;
use std::io;
use std::net::{IpAddr, Ipv4Addr, UdpSocket};
use std::thread::sleep;
use std::time::Duration;

use videotrunk_network::{Answer, LONGEST_DATAGRAM, Request};
use videotrunk_registers::datagram::UDP_PORT;

use crate::board::PortInfo;
use crate::{Error, Log, Result};

const ROUNDS: usize = 3;
const ROUND_TIME: Duration = Duration::from_millis(200);

/// With no default route, a broadcast leaves only from a socket that is bound to an interface.
fn call(own: IpAddr) -> io::Result<UdpSocket> {
    let socket = UdpSocket::bind((own, 0))?;
    socket.set_broadcast(true)?;
    socket.set_nonblocking(true)?;
    socket.send_to(
        &Request::default().datagram(&[]),
        (Ipv4Addr::BROADCAST, UDP_PORT),
    )?;
    Ok(socket)
}

/// The boards that answer a broadcast on any of this computer's networks. It takes under a second.
pub fn network_ports(log: &Log) -> Result<Vec<PortInfo>> {
    let mut interfaces = if_addrs::get_if_addrs()
        .map_err(|error| Error::Engine(format!("cannot list this computer's networks: {error}")))?;
    interfaces.retain(|interface| interface.ip().is_ipv4() && !interface.is_loopback());
    if interfaces.is_empty() {
        log.warn("this computer has no IPv4 address on any network, so no board can answer".into());
    }
    let (mut sockets, mut found) = (Vec::new(), BTreeSet::new());
    for _ in 0..ROUNDS {
        for interface in &interfaces {
            match call(interface.ip()) {
                Ok(socket) => sockets.push((socket, &interface.name)),
                Err(error) => log.warn(format!("cannot broadcast on {}: {error}", interface.name)),
            }
        }
        sleep(ROUND_TIME);
    }
    let mut bytes = [0; LONGEST_DATAGRAM];
    for (socket, name) in sockets {
        while let Ok((length, board)) = socket.recv_from(&mut bytes) {
            found.extend(Answer::parse(&bytes[..length]).map(|_| (board.ip(), name)));
        }
    }
    let describe = |(board, name)| PortInfo {
        port: format!("udp:{board}"),
        description: format!("a board with Ethernet, on {name}"),
        is_likely: true,
    };
    Ok(found.into_iter().map(describe).collect())
}
