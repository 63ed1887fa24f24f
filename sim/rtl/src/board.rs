//! The virtual board: the gateware's own RTL, with its clocks, its serial line and its pipes.

use crate::cores::Gateware;
use std::collections::VecDeque;

/// The virtual board's UART takes only this many host clocks for a bit.
const CLOCKS_PER_BIT: u32 = 4;
const CLOCKS_PER_BYTE: u32 = 10 * CLOCKS_PER_BIT;
/// The rates of its clocks, in Hz. They are those of a ULX3S.
const HOST_HZ: u64 = 25_000_000;
const PLL_HZ: u64 = 44_735_863;
const OSCILLATOR_HZ: u64 = 44_736_000;

/// A clock, counted against the host's.
#[derive(Default)]
struct Oscillator(u64);

impl Oscillator {
    /// Its edges in the next host clock.
    fn edges(&mut self, hz: u64) -> u64 {
        self.0 += hz;
        let edges = self.0 / HOST_HZ;
        self.0 %= HOST_HZ;
        edges
    }
}

/// A board with both ends, an oscillator, and a cable from its line output to its
/// line input. Nothing is on its converters.
pub struct VirtualBoard {
    gateware: Box<Gateware>,
    oscillator: Oscillator,
    /// The bits of the byte that is coming from the board, and the clocks since its start bit.
    receiving: Option<(u16, u32)>,
}

impl Default for VirtualBoard {
    fn default() -> Self {
        let mut gateware = Box::<Gateware>::default();
        gateware.uart_rx = true;
        Self {
            gateware,
            oscillator: Oscillator::default(),
            receiving: None,
        }
    }
}

impl VirtualBoard {
    /// One host clock, and the line clocks that fall in it.
    #[inline(never)]
    fn tick(&mut self) {
        let board = &mut *self.gateware;
        board.tick_host_clock();
        let (transmits, receives) = (board.tx_run(), board.rx_run());
        if !transmits && !receives {
            return;
        }
        // The cable gives RCLK the transmit clock's rate. With loop timing nothing sets that
        // rate, and a line chip falls back on its reference.
        let from_pll = !board.tx_from_oscillator() && !board.tx_from_rclk();
        let on_line = board.rx_from_rclk();
        for _ in 0..self
            .oscillator
            .edges(if from_pll { PLL_HZ } else { OSCILLATOR_HZ })
        {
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
            let frame = input
                .pop_front()
                .map_or(0x3FF, |byte| u16::from(byte) << 1 | 0x200);
            for clock in 0..CLOCKS_PER_BYTE {
                self.gateware.uart_rx = frame >> (clock / CLOCKS_PER_BIT) & 1 == 1;
                self.tick();
                self.receive(output);
            }
        }
    }

    fn receive(&mut self, output: &mut Vec<u8>) {
        let level = self.gateware.uart_tx();
        let Some((bits, clocks)) = &mut self.receiving else {
            self.receiving = (!level).then_some((0, 0));
            return;
        };
        *clocks += 1;
        if *clocks % CLOCKS_PER_BIT == CLOCKS_PER_BIT / 2 {
            *bits |= u16::from(level) << (*clocks / CLOCKS_PER_BIT);
            if *clocks / CLOCKS_PER_BIT == 9 {
                output.push((*bits >> 1) as u8);
                self.receiving = None;
            }
        }
    }

    /// Whether both ends are paused, so that nothing changes until the host speaks.
    pub fn is_paused(&self) -> bool {
        !self.gateware.tx_run() && !self.gateware.rx_run() && self.receiving.is_none()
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
