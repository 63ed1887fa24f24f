//! The virtual board with Ethernet: the gateware's own RTL, from its RGMII pins to a model of its SDRAM.

use super::uart::Uart;
use super::{Oscillator, Sdram, SdramFault, SdramInputs, Wire, line_hz};
use crate::cores::NetworkGateware;
use std::collections::VecDeque;

/// The host clock's period, in picoseconds. RGMII's clocks are twice as fast.
const PERIOD: u32 = 16_000;

/// A Colorlight i9 with an oscillator, and a cable from its line output to its line input. Nothing is
/// on its converters.
pub struct NetworkBoard {
    gateware: Box<NetworkGateware>,
    /// Its Ethernet cable.
    pub wire: Wire,
    /// From the FPGA's clock pad to the SDRAM, and back to its data pads, in picoseconds.
    pub sdram_round_trip: u32,
    sdram: Sdram,
    /// The data pins at the last rising edge, and at the falling edge after it.
    sampled: [u32; 2],
    oscillator: Oscillator,
    uart: Uart,
}

impl Default for NetworkBoard {
    fn default() -> Self {
        let mut gateware = Box::<NetworkGateware>::default();
        gateware.uart_rx = true;
        Self {
            gateware,
            wire: Wire::default(),
            sdram_round_trip: 5500,
            sdram: Sdram::new(PERIOD),
            sampled: [0; 2],
            oscillator: Oscillator::default(),
            uart: Uart::default(),
        }
    }
}

impl NetworkBoard {
    /// Host clocks a second.
    pub const CLOCK_HZ: u64 = 1_000_000_000_000 / PERIOD as u64;

    /// One host clock, and the others that fall in it.
    #[inline(never)]
    fn tick(&mut self) -> Result<(), SdramFault> {
        let board = &mut *self.gateware;
        for _ in 0..2 {
            [board.rgmii_rx_at_rise, board.rgmii_rx_at_fall] = self
                .wire
                .clock([board.rgmii_tx_at_rise(), board.rgmii_tx_at_fall()]);
            board.tick_rgmii_rx_clock();
            board.tick_rgmii_tx_clock();
        }

        // The pads have a register each way, and the chip's clock is half a period behind.
        let inputs = SdramInputs {
            command: board.sdram_command(),
            bank: board.sdram_bank(),
            address: board.sdram_address(),
            data: board.sdram_drives().then_some(board.sdram_data()),
        };
        board.tick_host_clock();
        [board.sdram_at_rise, board.sdram_at_fall] = self.sampled;
        self.sampled = [PERIOD / 2, PERIOD].map(|time| {
            let since_edge = i64::from(time) - i64::from(self.sdram_round_trip);
            self.sdram.bus(since_edge).unwrap_or(u32::MAX)
        });

        let (transmits, receives) = (board.line_tx_run(), board.line_rx_run());
        let hz = line_hz(board.line_tx_from_oscillator() || board.line_tx_from_rclk());
        if self.oscillator.edges(hz, Self::CLOCK_HZ) > 0 {
            if transmits {
                board.tick_tx_clock();
            }
            if board.line_rx_from_rclk() {
                board.line_rails_at_rise =
                    u8::from(board.line_tneg()) << 1 | u8::from(board.line_tpos());
                board.line_rails_at_fall = board.line_rails_at_rise;
                board.tick_rclk();
            }
            if receives {
                board.tick_rx_clock();
            }
        }
        self.sdram.edge(inputs)
    }

    /// Runs for some host clocks, unless the gateware breaks a rule of the SDRAM's.
    pub fn run(&mut self, clocks: u64) -> Result<(), SdramFault> {
        (0..clocks).try_for_each(|_| self.tick())
    }

    /// Runs for the time of a serial byte: sends one from `input`, and adds to `output`.
    pub fn run_serial(
        &mut self,
        input: &mut VecDeque<u8>,
        output: &mut Vec<u8>,
    ) -> Result<(), SdramFault> {
        Uart::levels(input).try_for_each(|level| {
            self.gateware.uart_rx = level;
            self.tick()?;
            self.uart.receive(self.gateware.uart_tx(), output);
            Ok(())
        })
    }

    pub fn sdram(&self) -> &Sdram {
        &self.sdram
    }

    /// Whether both ends are paused, so that little changes until the host speaks.
    pub fn is_paused(&self) -> bool {
        !self.gateware.line_tx_run() && !self.gateware.line_rx_run()
    }
}
