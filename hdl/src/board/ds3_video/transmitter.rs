use super::pattern_choice::PatternChoice;
use crate::board::link::SettingsIn;
use crate::common::Resettable;
use crate::common::crossing::{ElasticStore, Synchroniser};
use crate::line::B3zsEncoder;
use crate::line::ds3::M23Framer;
use crate::line::prbs::PatternGenerator;
use crate::prelude::*;
use videotrunk_registers::register::payload;

/// Picks what goes on the line: the coder's signal, a framed test pattern, AIS or idle, or
/// what the receiver sends back. The settings may come from any clock. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct Transmitter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub settings: SettingsIn,
    pub sends_back: Signal<In, Bit>,
    pub coder_rails: Signal<In, Bits<2>>,
    pub rx_clock: Signal<In, Clock>,
    pub looped_rails: Signal<In, Bits<2>>,
    /// The negative rail in bit 1, and the positive in bit 0.
    pub rails: Signal<Out, Bits<2>>,
    choice: PatternChoice,
    injection: Synchroniser<Bit>,
    looping: Synchroniser<Bit>,
    injected: DFF<Bit>,
    prbs: PatternGenerator,
    framer: Resettable<M23Framer>,
    line_code: B3zsEncoder,
    store: ElasticStore<4, 2, 3>,
    sent: DFF<Bits<2>>,
    testing: Signal<Local, Bit>,
    codec: Const<3, { payload.code("codec") }>,
    ais: Const<3, { payload.code("ais") }>,
    idle: Const<3, { payload.code("idle") }>,
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, injected, sent);
        clock!(self, clock, choice, injection, looping, prbs, framer);
        clock!(self, clock, line_code, store);
        SettingsIn::link(&mut self.settings, &mut self.choice.settings);
        self.injection.level.next = self.settings.inject_error.val().any();
        self.looping.level.next = self.sends_back.val();
        self.testing.next = self.choice.carried.val() != self.codec.val();

        self.injected.d.next = self.injection.synced.val();
        self.prbs.enable.next = self.framer.take.val();
        self.prbs.pattern.next = self.choice.pattern.val();
        self.prbs.invert.next = self.choice.invert.val();
        self.prbs.inject.next = self.injection.synced.val() ^ self.injected.q.val();
        self.framer.reset.next = self.reset.val();
        self.framer.enable.next = self.testing.val();
        self.framer.stuff.next = 0.into();
        self.framer.x_bit.next = true;
        self.framer.send_ais.next = self.choice.carried.val() == self.ais.val();
        self.framer.send_idle.next = self.choice.carried.val() == self.idle.val();
        self.framer.payload.next = self.prbs.data.val();
        self.line_code.enable.next = self.framer.valid.val();
        self.line_code.data.next = self.framer.data.val();

        self.store.source_clock.next = self.rx_clock.val();
        self.store.write.next = true;
        self.store.write_data.next = self.looped_rails.val();
        self.rails.next = self.sent.q.val();
        if self.looping.synced.val() {
            self.sent.d.next = self.store.data.val();
        } else if self.testing.val() {
            self.sent.d.next = (bit_cast::<2, 1>(self.line_code.neg.val().into()) << 1)
                | bit_cast::<2, 1>(self.line_code.pos.val().into());
        } else {
            self.sent.d.next = self.coder_rails.val();
        }
    }
}
