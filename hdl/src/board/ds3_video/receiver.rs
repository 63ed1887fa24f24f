use super::PayloadLoop;
use super::pattern_choice::PatternChoice;
use super::status::LineStatusOut;
use crate::board::link::SettingsIn;
use crate::common::Resettable;
use crate::common::crossing::{ElasticStore, Synchroniser};
use crate::line::ds3::M23Deframer;
use crate::line::prbs::PatternChecker;
use crate::line::{B3zsDecoder, B3zsEncoder};
use crate::prelude::*;
use videotrunk_registers::register::loopback;

/// Brings the line, or the transmitter's own signal, to the receive clock; watches
/// its framing; checks its test pattern; and makes the signal that a loopback sends back.
/// The settings may come from any clock.
///
/// It has its own deframer, so that it works with no decoder, and while that streams. Latency:
/// about twelve clocks to `rails`.
#[derive(LogicBlock, Default)]
pub(super) struct Receiver {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub settings: SettingsIn,
    pub rclk: Signal<In, Clock>,
    pub rails_at_rise: Signal<In, Bits<2>>,
    pub rails_at_fall: Signal<In, Bits<2>>,
    pub tx_clock: Signal<In, Clock>,
    pub tx_rails: Signal<In, Bits<2>>,
    pub rails: Signal<Out, Bits<2>>,
    pub nrz: Signal<Out, Bit>,
    pub looped_rails: Signal<Out, Bits<2>>,
    pub status: LineStatusOut,
    loop_choice: Synchroniser<Bits<2>>,
    payload_choice: PatternChoice,
    falling: Synchroniser<Bit>,
    captured: DFF<Bits<2>>,
    line_store: ElasticStore<4, 2, 3>,
    local_store: ElasticStore<4, 2, 3>,
    received: DFF<Bits<2>>,
    line_code: B3zsDecoder,
    deframer: Resettable<M23Deframer>,
    pattern_check: Resettable<PatternChecker>,
    payload_loop: PayloadLoop,
    loop_code: B3zsEncoder,
    checking: Signal<Local, Bit>,
    local_loop: Const<2, { loopback.code("local") }>,
    line_loop: Const<2, { loopback.code("line") }>,
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, rclk, falling, captured);
        clock!(self, clock, loop_choice, payload_choice, line_store);
        clock!(self, clock, local_store, received, line_code, deframer);
        clock!(self, clock, pattern_check, payload_loop, loop_code);
        self.loop_choice.level.next = self.settings.loopback.val();
        SettingsIn::link(&mut self.settings, &mut self.payload_choice.settings);
        self.falling.level.next = self.settings.rclk_edge.val().any();
        if self.falling.synced.val() {
            self.captured.d.next = self.rails_at_fall.val();
        } else {
            self.captured.d.next = self.rails_at_rise.val();
        }
        // Even where two clocks have one source, the switches put an unknown skew between them.
        self.line_store.source_clock.next = self.rclk.val();
        self.line_store.write.next = true;
        self.line_store.write_data.next = self.captured.q.val();
        self.local_store.source_clock.next = self.tx_clock.val();
        self.local_store.write.next = true;
        self.local_store.write_data.next = self.tx_rails.val();
        if self.loop_choice.synced.val() == self.local_loop.val() {
            self.received.d.next = self.local_store.data.val();
        } else {
            self.received.d.next = self.line_store.data.val();
        }
        self.rails.next = self.received.q.val();

        self.line_code.enable.next = true;
        self.line_code.pos.next = self.received.q.val().get_bit(0);
        self.line_code.neg.next = self.received.q.val().get_bit(1);
        self.nrz.next = self.line_code.data.val();
        self.deframer.reset.next = self.reset.val();
        self.deframer.enable.next = true;
        self.deframer.data.next = self.line_code.data.val();
        self.status.los.next = self.line_code.los.val();
        self.status.code_violation.next = self.line_code.code_violation.val();
        self.status.in_frame.next = self.deframer.in_frame.val();
        self.status.ais.next = self.deframer.ais.val();
        self.status.idle.next = self.deframer.idle.val();
        self.status.rai.next = self.deframer.rai.val();
        self.status.framing_error.next = self.deframer.f_error.val() || self.deframer.m_error.val();
        self.status.parity_error.next = self.deframer.p_error.val();

        // With no frame, a dead line would pass for all zeros, and AIS for all ones.
        self.checking.next = self.payload_choice.is_prbs.val()
            || (self.payload_choice.is_named.val() && self.deframer.in_frame.val());
        self.pattern_check.reset.next = !self.checking.val();
        self.pattern_check.enable.next = self.deframer.valid.val();
        self.pattern_check.pattern.next = self.payload_choice.pattern.val();
        self.pattern_check.invert.next = self.payload_choice.invert.val();
        self.pattern_check.overwritten.next = false;
        self.pattern_check.data.next = self.deframer.payload.val();
        self.pattern_check.clear.next = false;
        self.status.prbs_locked.next = self.pattern_check.locked.val();
        self.status.prbs_bit.next = self.pattern_check.locked.val() && self.deframer.valid.val();
        self.status.prbs_error.next = self.pattern_check.error.val();

        self.payload_loop.data.next = self.line_code.data.val();
        self.payload_loop.last_opportunity.next = self.deframer.valid.val()
            && self.deframer.opportunity.val()
            && self.deframer.tributary.val() == 6;
        self.loop_code.enable.next = true;
        self.loop_code.data.next = self.payload_loop.looped.val();
        if self.loop_choice.synced.val() == self.line_loop.val() {
            self.looped_rails.next = self.received.q.val();
        } else {
            self.looped_rails.next = (bit_cast::<2, 1>(self.loop_code.neg.val().into()) << 1)
                | bit_cast::<2, 1>(self.loop_code.pos.val().into());
        }
    }
}
