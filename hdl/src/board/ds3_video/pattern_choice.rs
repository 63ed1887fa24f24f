use crate::board::link::SettingsIn;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use videotrunk_registers::register::payload;

/// The test pattern that the settings ask for, on one end's clock. Latency: three clocks.
#[derive(LogicBlock, Default)]
pub(super) struct PatternChoice {
    pub clock: Signal<In, Clock>,
    pub settings: SettingsIn,
    /// The value of `payload`.
    pub carried: Signal<Out, Bits<3>>,
    /// The payload is one of the three sequences that have a value of their own.
    pub is_prbs: Signal<Out, Bit>,
    /// It is the pattern that `test_pattern` names.
    pub is_named: Signal<Out, Bit>,
    pub pattern: Signal<Out, Bits<4>>,
    pub invert: Signal<Out, Bit>,
    choice: Synchroniser<Bits<3>>,
    name: Synchroniser<Bits<4>>,
    polarity: Synchroniser<Bit>,
    number: DFF<Bits<4>>,
    first_prbs: Const<3, { payload.code("prbs15") }>,
    last_prbs: Const<3, { payload.code("qrss") }>,
    named: Const<3, { payload.code("pattern") }>,
}

impl Logic for PatternChoice {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number);
        clock!(self, clock, choice, name, polarity);
        self.choice.level.next = self.settings.payload.val();
        self.name.level.next = self.settings.test_pattern.val();
        self.polarity.level.next = self.settings.test_polarity.val().any();
        self.carried.next = self.choice.synced.val();
        self.is_prbs.next = self.choice.synced.val() >= self.first_prbs.val()
            && self.choice.synced.val() <= self.last_prbs.val();
        self.is_named.next = self.choice.synced.val() == self.named.val();
        self.invert.next = self.is_named.val() && self.polarity.synced.val();
        self.pattern.next = self.number.q.val();
        self.number.d.next = self.name.synced.val();
        if self.is_prbs.val() {
            self.number.d.next = bit_cast::<4, 3>(self.choice.synced.val()) - 1;
        }
    }
}
