//! The virtual board: the gateware's own RTL, with its clocks, its serial line and its pipes.

mod network;
mod sdram;
mod uart;
mod wire;

pub use network::NetworkBoard;
pub use sdram::{Sdram, SdramFault, SdramInputs};
pub use wire::{Datagram, Wire, checksum};

use crate::cores::Gateware;
use std::collections::VecDeque;
use uart::Uart;

/// The rates of its clocks, in Hz. They are those of a ULX3S.
const HOST_HZ: u64 = 25_000_000;
const PLL_HZ: u64 = 44_735_863;
const OSCILLATOR_HZ: u64 = 44_736_000;

/// The rate of the transmit clock, which the cable gives to RCLK too. With loop timing nothing sets
/// it, and a line chip falls back on its reference.
fn line_hz(is_from_outside: bool) -> u64 {
    if is_from_outside {
        OSCILLATOR_HZ
    } else {
        PLL_HZ
    }
}

/// A clock, counted against the host's.
#[derive(Default)]
struct Oscillator(u64);

impl Oscillator {
    /// Its edges in the next host clock.
    #[inline]
    fn edges(&mut self, hz: u64, host_hz: u64) -> u64 {
        self.0 += hz;
        let edges = self.0 / host_hz;
        self.0 %= host_hz;
        edges
    }
}

/// A board with both ends, an oscillator, and a cable from its line output to its
/// line input. Nothing is on its converters.
pub struct VirtualBoard {
    gateware: Box<Gateware>,
    oscillator: Oscillator,
    uart: Uart,
}

impl Default for VirtualBoard {
    fn default() -> Self {
        let mut gateware = Box::<Gateware>::default();
        gateware.uart_rx = true;
        Self {
            gateware,
            oscillator: Oscillator::default(),
            uart: Uart::default(),
        }
    }
}

impl VirtualBoard {
    /// One host clock, and the line clocks that fall in it.
    #[inline]
    fn tick(&mut self) {
        self.gateware.tick_host_clock();
        // The link is slow, so in most clocks both ends are waiting for it.
        if self.gateware.tx_run() || self.gateware.rx_run() {
            self.tick_line();
        }
    }

    #[inline(never)]
    fn tick_line(&mut self) {
        let board = &mut *self.gateware;
        let (transmits, receives) = (board.tx_run(), board.rx_run());
        let hz = line_hz(board.tx_from_oscillator() || board.tx_from_rclk());
        let on_line = board.rx_from_rclk();
        for _ in 0..self.oscillator.edges(hz, HOST_HZ) {
            if transmits {
                board.tick_tx_clock();
            }
            if on_line {
                board.rails_at_rise = u8::from(board.tneg()) << 1 | u8::from(board.tpos());
                board.rails_at_fall = board.rails_at_rise;
                board.tick_rclk();
            }
            if receives {
                board.tick_rx_clock();
            }
        }
    }

    /// Runs for the time of `bytes` serial bytes: sends from `input`, and adds to `output`.
    pub fn run_serial(&mut self, bytes: usize, input: &mut VecDeque<u8>, output: &mut Vec<u8>) {
        for _ in 0..bytes {
            for level in Uart::levels(input) {
                self.gateware.uart_rx = level;
                self.tick();
                self.uart.receive(self.gateware.uart_tx(), output);
            }
        }
    }

    /// Whether both ends are paused, so that nothing changes until the host speaks.
    pub fn is_paused(&self) -> bool {
        !self.gateware.tx_run() && !self.gateware.rx_run() && self.uart.is_idle()
    }

    pub fn run_clocks(&mut self, clocks: usize) {
        (0..clocks).for_each(|_| self.tick());
    }

    /// Whether the input pipe has room for a block.
    pub fn pipe_is_ready(&self) -> bool {
        self.gateware.pipe_in_ready()
    }

    pub fn write_pipe(&mut self, word: u16) {
        (self.gateware.pipe_in_write, self.gateware.pipe_in_data) = (true, word);
        self.tick();
        self.gateware.pipe_in_write = false;
    }

    pub fn read_pipe(&mut self) -> u16 {
        self.gateware.pipe_out_read = true;
        self.tick();
        self.gateware.pipe_out_read = false;
        self.gateware.pipe_out_data()
    }
}
