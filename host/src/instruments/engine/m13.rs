//! The multiplexers and the demultiplexer.

use videotrunk_model::line::bits::{Bits, Queue};
use videotrunk_model::line::ds3::{self as model, DS1S, Demultiplexed, Ds1Clock, FRAME_BITS};
use videotrunk_model::line::multiplex::Tributary;
use videotrunk_sim::cores::{CbitDemultiplexer, CbitMultiplexer, M13Multiplexer};

use crate::line::{LineEngine, Receive};

pub trait Multiplexer {
    /// Takes more of a DS1, from 0. It must be [`LOOK_AHEAD`] bits ahead of its clock.
    fn feed(&mut self, ds1: usize, bits: &Bits);

    /// Appends an M-frame.
    fn send(&mut self, line: &mut Bits);
}

pub const LOOK_AHEAD: u64 = model::M13Multiplexer::LOOK_AHEAD;

impl Multiplexer for model::M13Multiplexer {
    fn feed(&mut self, ds1: usize, bits: &Bits) {
        Self::feed(self, ds1, bits);
    }

    fn send(&mut self, line: &mut Bits) {
        Self::send(self, line);
    }
}

struct RtlMultiplexer {
    /// One clock of either core: it takes the DS1s' enables and bits, and gives the line's bit.
    tick: Box<dyn FnMut(u32, u32) -> bool>,
    clocks: [Ds1Clock; DS1S],
    phases: [u32; DS1S],
    ds1s: [Queue; DS1S],
}

impl Multiplexer for RtlMultiplexer {
    fn feed(&mut self, ds1: usize, bits: &Bits) {
        self.ds1s[ds1].tail().append(bits);
    }

    fn send(&mut self, line: &mut Bits) {
        for _ in 0..FRAME_BITS {
            let (mut enable, mut data) = (0, 0);
            for (at, (phase, clock)) in self.phases.iter_mut().zip(&self.clocks).enumerate() {
                let due;
                (*phase, due) = phase.overflowing_add(clock.0);
                if due {
                    enable |= 1 << at;
                    data |= (self.ds1s[at].take(1) as u32) << at;
                }
            }
            line.push_bit((self.tick)(enable, data));
        }
    }
}

macro_rules! tick {
    ($core:ty) => {{
        let mut core = Box::<$core>::default();
        (core.enable, core.x_bit) = (true, true);
        Box::new(move |enable, data| {
            (core.ds1_enable, core.ds1_data) = (enable, data);
            core.tick();
            core.data()
        })
    }};
}

pub fn multiplexer(
    engine: LineEngine,
    c_bit: bool,
    clocks: [Ds1Clock; DS1S],
) -> Box<dyn Multiplexer> {
    if engine == LineEngine::Model {
        return Box::new(model::M13Multiplexer::new(c_bit, clocks));
    }
    Box::new(RtlMultiplexer {
        tick: match c_bit {
            true => tick!(CbitMultiplexer),
            false => tick!(M13Multiplexer),
        },
        clocks,
        phases: [0; DS1S],
        ds1s: Default::default(),
    })
}

/// Takes a bit of a DS1 from a core. Those before its first frame are left out.
pub(super) fn receive(ds1: &mut Tributary, bit: bool, in_frame: bool) {
    if in_frame || ds1.length > 0 {
        ds1.bits.push_bit(bit);
        ds1.length += 1;
        ds1.lost += u64::from(!in_frame);
    }
}

pub fn demultiplexer(engine: LineEngine) -> Receive<Demultiplexed> {
    if engine == LineEngine::Model {
        let mut model = Box::<model::M13Demultiplexer>::default();
        return Box::new(move |bits, out| model.push(bits, out));
    }
    let mut core = Box::<CbitDemultiplexer>::default();
    Box::new(move |bits, out| {
        for bit in bits.iter() {
            (core.enable, core.data) = (true, bit);
            core.tick();
            out.was_in_frame |= core.in_frame();
            out.parity_errors += u64::from(core.p_error());
            let mut valid = core.ds1_valid();
            while valid != 0 {
                let at = valid.trailing_zeros() as usize;
                let in_frame = core.in_frame() && core.ds2_in_frame() >> (at / 4) & 1 == 1;
                receive(&mut out.ds1s[at], core.ds1_data() >> at & 1 == 1, in_frame);
                valid &= valid - 1;
            }
        }
    })
}
