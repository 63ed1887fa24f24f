use crate::common::crossing::ElasticStore;
use crate::prelude::*;

/// Drives a 9-bit DAC on its own 4fsc clock, and a 4-bit one on the decoder's.
///
/// The 4fsc clock should come from a VCXO. `steer` has a duty cycle that rises with
/// the samples that are waiting, so through a low-pass filter it pulls the VCXO to
/// the far end's rate. Latency: 32 samples, and two clocks for `composite`.
#[derive(LogicBlock, Default)]
pub struct VideoOutput {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub sample: Signal<In, Bits<9>>,
    /// Three quarters of the sample, in four bits, with the error carried to the next clock. From
    /// 3.3 V behind 75 ohms, that is 1 V from sync to white.
    pub composite: Signal<Out, Bits<4>>,
    pub dac_clock: Signal<In, Clock>,
    pub dac: Signal<Out, Bits<9>>,
    pub steer: Signal<Out, Bit>,
    pub running: Signal<Out, Bit>,
    store: ElasticStore<6, 9, 32>,
    held: DFF<Bits<9>>,
    shaped: DFF<Bits<9>>,
    duty: DFF<Bits<7>>,
}

impl Logic for VideoOutput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, shaped);
        dff_setup!(self, dac_clock, duty);
        clock!(self, dac_clock, store);
        self.store.source_clock.next = self.clock.val();
        self.store.write.next = self.valid.val();
        self.store.write_data.next = self.sample.val();
        self.dac.next = self.store.data.val();
        self.running.next = self.store.flowing.val();
        self.duty.d.next = (self.duty.q.val() & 0x3F) + bit_cast::<7, 6>(self.store.level.val());
        self.steer.next = self.duty.q.val().get_bit(6);

        if self.valid.val() {
            self.held.d.next = self.sample.val() - (self.sample.val() >> 2);
        }
        self.shaped.d.next = self.held.q.val() + (self.shaped.q.val() & 0x1F);
        self.composite.next = self.shaped.q.val().get_bits::<4>(5);
    }
}
