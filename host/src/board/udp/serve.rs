//! The virtual boards with Ethernet, behind a socket.

use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::thread::sleep;
use std::time::{Duration, Instant};

use videotrunk_network::{Damage, LONGEST_DATAGRAM, StandIn};
use videotrunk_registers::datagram::UDP_PORT;
use videotrunk_registers::network::register::address;
use videotrunk_sim::board::{Datagram, NetworkBoard};

use crate::media::picture::Picture;
use crate::media::picture::card::TestCard;
use crate::media::{Setup, ntsc};
use crate::{Error, Result};

const NAP: Duration = Duration::from_micros(300);
/// The most that are read between two turns of the board.
const DATAGRAMS_A_TURN: usize = 48;
/// The RTL's turn, and the octets that its wire carries in that time.
const CLOCKS_A_TURN: u64 = 1024;
const OCTETS_A_TURN: usize = 2 * CLOCKS_A_TURN as usize;

/// What a virtual board with Ethernet is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum VirtualEngine {
    /// The gateware's own RTL, with a model of its SDRAM
    #[default]
    Rtl,
    /// A stand-in that runs in real time, for `send` and `receive`
    Model,
}

/// A datagram, and whom it is from or for.
type Addressed = (SocketAddrV4, Vec<u8>);

trait Virtual: Send {
    fn has_room(&self) -> bool {
        true
    }

    fn take(&mut self, datagram: Addressed, answers: &mut Vec<Addressed>);

    /// Runs for a turn, and says whether it has more to do at once.
    fn run(&mut self, answers: &mut Vec<Addressed>) -> Result<bool>;
}

struct Rtl {
    board: NetworkBoard,
    /// Where it last answered from.
    address: SocketAddrV4,
}

impl Virtual for Rtl {
    fn has_room(&self) -> bool {
        self.board.wire.backlog() < OCTETS_A_TURN
    }

    fn take(&mut self, (from, bytes): Addressed, _: &mut Vec<Addressed>) {
        self.board.wire.send(
            &Datagram {
                from,
                to: self.address,
                payload: &bytes,
            }
            .frame(),
        );
    }

    fn run(&mut self, answers: &mut Vec<Addressed>) -> Result<bool> {
        let broken = |fault| Error::Engine(format!("the virtual board has failed: {fault}"));
        self.board.run(CLOCKS_A_TURN).map_err(broken)?;
        while let Some(frame) = self.board.wire.take() {
            if let Some(Datagram { from, to, payload }) = Datagram::of(&frame) {
                self.address = from;
                answers.push((to, payload.into()));
            }
        }
        // A paused board simulates so fast that its leases would lapse too soon.
        Ok(!self.board.is_paused() || !answers.is_empty())
    }
}

struct Model {
    board: StandIn,
    started: Instant,
}

impl Virtual for Model {
    fn take(&mut self, (from, bytes): Addressed, answers: &mut Vec<Addressed>) {
        let given = self.board.take(from.into(), &bytes);
        answers.extend(given.into_iter().map(|bytes| (from, bytes)));
    }

    fn run(&mut self, _: &mut Vec<Addressed>) -> Result<bool> {
        self.board.advance(self.started.elapsed());
        Ok(self.board.is_behind())
    }
}

impl VirtualEngine {
    fn start(self) -> Box<dyn Virtual> {
        let still = |picture: Picture| {
            let mut encoder = ntsc::Encoder::new(Setup::default());
            [(); 2].map(|()| encoder.encode(&picture))
        };
        match self {
            Self::Rtl => Box::new(Rtl {
                board: NetworkBoard::default(),
                address: SocketAddrV4::new(
                    Ipv4Addr::from_bits(address.initial.unwrap_or(0)),
                    UDP_PORT,
                ),
            }),
            Self::Model => Box::new(Model {
                board: StandIn::new(still(TestCard::new().frame(0)), still(Picture::black())),
                started: Instant::now(),
            }),
        }
    }
}

/// A virtual board with Ethernet, whose line output is cabled to its input.
pub struct UdpServer {
    socket: UdpSocket,
    port: String,
    board: Box<dyn Virtual>,
    /// To the board, and from it.
    damage: [Damage<Addressed>; 2],
}

impl UdpServer {
    /// Listens at `address` alone. Each way, the share `damage` of the datagrams is lost, as many
    /// are repeated, and as many are reordered.
    pub fn new(at: SocketAddrV4, engine: VirtualEngine, damage: f64, seed: u64) -> Result<Self> {
        let failed = |error| Error::Engine(format!("cannot listen at {at}: {error}"));
        let socket = UdpSocket::bind(at).map_err(failed)?;
        socket.set_nonblocking(true).map_err(failed)?;
        Ok(Self {
            port: format!("udp:{}", socket.local_addr().map_err(failed)?),
            socket,
            board: engine.start(),
            damage: [seed, !seed].map(|seed| Damage::new(damage, seed)),
        })
    }

    /// What `--port` takes.
    pub fn port(&self) -> &str {
        &self.port
    }

    /// Runs until `keep_going` says to stop.
    pub fn run(mut self, keep_going: &dyn Fn() -> bool) -> Result<()> {
        let mut bytes = [0; LONGEST_DATAGRAM + 1];
        while keep_going() {
            let (mut answers, mut heard) = (Vec::new(), 0);
            while heard < DATAGRAMS_A_TURN
                && self.board.has_room()
                && let Ok((length, SocketAddr::V4(from))) = self.socket.recv_from(&mut bytes)
            {
                heard += 1;
                for datagram in self.damage[0].pass((from, bytes[..length].to_vec())) {
                    self.board.take(datagram, &mut answers);
                }
            }
            let is_busy = self.board.run(&mut answers)?;
            for (to, bytes) in answers
                .into_iter()
                .flat_map(|answer| self.damage[1].pass(answer))
            {
                // Like a board, it does not wait for a host that is not listening.
                let _ = self.socket.send_to(&bytes, to);
            }
            if !is_busy && heard == 0 {
                sleep(NAP);
            }
        }
        Ok(())
    }
}
