//! The gateware at its pins, with every clock at a rate and phase of its own.

use crate::cores::Gateware;
use videotrunk_registers::{Register, register};
use videotrunk_test_support::wire::{frame, unescape};

pub const LINE_HZ: f64 = 44.736e6;
pub const SAMPLE_HZ: f64 = 315e6 / 22.0;
pub const FRAME_SECONDS: f64 = 1001.0 / 30_000.0;

/// Edges at a steady rate, in seconds.
pub struct Clock {
    pub next: f64,
    pub hz: f64,
}

impl Clock {
    pub fn new(hz: f64, ppm: f64, phase: f64) -> Self {
        Self {
            next: phase / hz,
            hz: hz * (1.0 + ppm * 1e-6),
        }
    }
}

/// Moves the earliest clock past its edge, and gives its index and the time.
pub fn next_edge(clocks: &mut [Clock]) -> (usize, f64) {
    let earliest = |a: &(usize, &mut Clock), b: &(usize, &mut Clock)| a.1.next.total_cmp(&b.1.next);
    let (index, clock) = clocks.iter_mut().enumerate().min_by(earliest).unwrap();
    let now = clock.next;
    clock.next += 1.0 / clock.hz;
    (index, now)
}

pub const WRITE: u8 = 0;
pub const READ: u8 = 0x80;

/// A request to a register, as it is on the wire.
pub fn request(command: u8, register: Register, payload: &[u8]) -> Vec<u8> {
    let offset = (4 * u16::from(register.address)).to_le_bytes();
    frame([&[command, 0, offset[0], offset[1], 4, 0], payload].concat())
}

/// A board whose registers are reached through its pipes.
pub struct Bench(pub Box<Gateware>);

impl Bench {
    pub fn new(settings: &[(Register, &str)]) -> Self {
        let mut bench = Self(Box::default());
        bench.0.uart_rx = true;
        settings
            .iter()
            .for_each(|&(register, value)| bench.set(register, value));
        bench
    }

    fn request(&mut self, command: u8, register: Register, payload: &[u8]) -> Vec<u8> {
        for &pair in request(command, register, payload).as_chunks().0 {
            (self.0.pipe_in_write, self.0.pipe_in_data) = (true, u16::from_le_bytes(pair));
            self.0.tick_host_clock();
        }
        (self.0.pipe_in_write, self.0.pipe_out_read) = (false, true);
        let mut answer = Vec::new();
        for _ in 0..100 {
            self.0.tick_host_clock();
            answer.extend(self.0.pipe_out_data().to_le_bytes());
        }
        self.0.pipe_out_read = false;
        unescape(answer)
    }

    pub fn set(&mut self, register: Register, value: &str) {
        self.request(
            WRITE,
            register,
            &(register.code(value) as u32).to_le_bytes(),
        );
    }

    pub fn read(&mut self, register: Register) -> u32 {
        u32::from_le_bytes(self.request(READ, register, &[])[6..10].try_into().unwrap())
    }

    pub fn is(&mut self, state: &str) -> bool {
        self.read(register::state) >> register::state.code(state) & 1 == 1
    }

    pub fn rails(&self) -> u8 {
        u8::from(self.0.tneg()) << 1 | u8::from(self.0.tpos())
    }

    /// An edge of RCLK. The other edge sees the rails as they change, which is as good as noise.
    pub fn receive(&mut self, rails: u8) {
        (self.0.rails_at_rise, self.0.rails_at_fall) = (rails, rails ^ 1);
        self.0.tick_rclk();
    }
}
