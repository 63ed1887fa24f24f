use super::sequence::Sequence;
use crate::prelude::*;

/// PRBS generator (ITU-T O.150): 2^15-1, 2^23-1 and QRSS, with single-error injection.
///
/// The first two are inverted, as the standard says. QRSS is 2^20-1 with at most 14 zeros in a row.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct PrbsGenerator {
    pub clock: Signal<In, Clock>,
    /// Sends a bit. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 0 for 2^15-1, 1 for 2^23-1, 2 for QRSS.
    pub pattern: Signal<In, Bits<2>>,
    /// A one-clock pulse inverts the next bit that is sent.
    pub inject: Signal<In, Bit>,
    /// High for a clock with each new bit.
    pub valid: Signal<Out, Bit>,
    /// Holds until the next bit.
    pub data: Signal<Out, Bit>,
    source: Sequence,
    owed: DFF<Bit>,
    ready: DFF<Bit>,
    sent: DFF<Bit>,
}

impl Logic for PrbsGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, owed, ready, sent);
        clock!(self, clock, source);
        self.source.enable.next = self.enable.val();
        self.source.pattern.next = self.pattern.val();
        self.source.load.next = false;
        self.source.data.next = false;
        self.valid.next = self.ready.q.val();
        self.data.next = self.sent.q.val();

        self.ready.d.next = self.enable.val();
        if self.enable.val() {
            self.sent.d.next =
                self.source.predicted.val() ^ (self.owed.q.val() | self.inject.val());
            self.owed.d.next = self.owed.q.val() & self.inject.val();
        } else if self.inject.val() {
            self.owed.d.next = true;
        }
    }
}
