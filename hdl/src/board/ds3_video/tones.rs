use crate::common::RateDivider;
use crate::prelude::*;
use std::f64::consts::TAU;

/// -18 dBFS, the usual line-up level.
const PEAK: f64 = 4125.0;

fn set(instant: u64) -> u64 {
    (0..4).fold(0, |set, channel| {
        let sine = (TAU * ((channel + 1) * instant) as f64 / 32.0).sin();
        // The compander keeps 14 bits.
        let sample = (sine * PEAK / 4.0).round() as i16 * 4;
        set | u64::from(sample.cast_unsigned()) << (16 * channel)
    })
}

/// Tones of 1, 2, 3 and 4 kHz on the four channels, at the 32 kHz that a 44.736 MHz clock gives.
/// Latency: one clock from `enable`.
#[derive(LogicBlock, SmartDefault)]
pub struct Tones {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub sound: Signal<Out, Bits<64>>,
    rate: RateDivider<12, 1, 1398>,
    instant: DFF<Bits<5>>,
    #[default(Rom::of(set))]
    sets: Rom<5, Bits<64>>,
}

impl Logic for Tones {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, instant);
        clock!(self, clock, rate);
        self.rate.enable.next = self.enable.val();
        self.valid.next = self.rate.tick.val();
        self.sets.address.next = self.instant.q.val();
        self.sound.next = self.sets.data.val();
        if self.rate.tick.val() {
            self.instant.d.next = self.instant.q.val() + 1;
        }
    }
}
