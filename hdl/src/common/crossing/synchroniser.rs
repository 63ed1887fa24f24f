use crate::common::prelude::*;

/// Two registers against metastability. The bits cross independently, so a number
/// may be wrong for a clock as it changes. Latency: two clocks.
#[derive(LogicBlock, Default)]
pub struct Synchroniser<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub level: Signal<In, T>,
    pub synced: Signal<Out, T>,
    first: DFF<T>,
    second: DFF<T>,
}

impl<T: Synth> Logic for Synchroniser<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second);
        self.first.d.next = self.level.val();
        self.second.d.next = self.first.q.val();
        self.synced.next = self.second.q.val();
    }
}

/// Carries pulses that are at least four output clocks apart. Latency: a source
/// clock and two or three output clocks.
#[derive(LogicBlock, Default)]
pub struct PulseCrossing {
    pub source_clock: Signal<In, Clock>,
    pub pulse: Signal<In, Bit>,
    pub clock: Signal<In, Clock>,
    pub crossed: Signal<Out, Bit>,
    toggle: DFF<Bit>,
    synchroniser: Synchroniser<Bit>,
    seen: DFF<Bit>,
}

impl Logic for PulseCrossing {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, source_clock, toggle);
        clock!(self, clock, synchroniser, seen);
        self.toggle.d.next = self.toggle.q.val() ^ self.pulse.val();
        self.synchroniser.level.next = self.toggle.q.val();
        self.seen.d.next = self.synchroniser.synced.val();
        self.crossed.next = self.seen.q.val() ^ self.synchroniser.synced.val();
    }
}
