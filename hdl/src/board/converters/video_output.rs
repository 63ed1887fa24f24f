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
    /// The sample in four bits, with the error carried to the next clock.
    pub composite: Signal<Out, Bits<4>>,
    pub dac_clock: Signal<In, Clock>,
    pub dac: Signal<Out, Bits<9>>,
    pub steer: Signal<Out, Bit>,
    pub running: Signal<Out, Bit>,
    store: ElasticStore<6, 9, 32>,
    held: DFF<Bits<9>>,
    shaped: DFF<Bits<9>>,
    duty: DFF<Bits<7>>,
    sum: Signal<Local, Bits<10>>,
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
            self.held.d.next = self.sample.val();
        }
        self.sum.next = bit_cast::<10, 9>(self.held.q.val())
            + bit_cast::<10, 5>(self.shaped.q.val().get_bits::<5>(0));
        if self.sum.val().get_bit(9) {
            self.shaped.d.next = 0x1E0.into();
        } else {
            self.shaped.d.next = self.sum.val().get_bits::<9>(0);
        }
        self.composite.next = self.shaped.q.val().get_bits::<4>(5);
    }
}
