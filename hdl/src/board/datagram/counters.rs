use super::lease::TenureIn;
use super::registers::NetworkReadingsOut;
use crate::board::ethernet::EventsIn;
use crate::common::crossing::PulseCounter;
use crate::prelude::*;
use videotrunk_registers::network::register::features;

/// Makes the network's readable registers. Latency: two clocks.
#[derive(LogicBlock, Default)]
pub(super) struct Counters {
    pub clock: Signal<In, Clock>,
    pub ethernet_clock: Signal<In, Clock>,
    pub events: EventsIn,
    /// The protocol has dropped a packet.
    pub dropped: Signal<In, Bit>,
    pub memory_tested: Signal<In, Bit>,
    pub memory_error: Signal<In, Bit>,
    pub send: TenureIn,
    pub receive: TenureIn,
    pub readings: NetworkReadingsOut,
    ethernet_clocks: PulseCounter,
    /// Both are in the order of the registers, from `good_frames`.
    pulses: DFF<Bits<6>>,
    totals: [DFF<Bits<32>>; 6],
    features: Const<2, { 1 << features.code("ethernet") }>,
}

impl Logic for Counters {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ethernet_clocks, pulses);
        self.ethernet_clocks.source_clock.next = self.ethernet_clock.val();
        self.ethernet_clocks.pulse.next = true;
        self.pulses.d.next = bits::<6>(0)
            .replace_bit(0, self.events.good_frame.val())
            .replace_bit(1, self.events.bad_frame.val())
            .replace_bit(2, self.events.bad_checksum.val())
            .replace_bit(3, self.events.dropped_packet.val() || self.dropped.val())
            .replace_bit(4, self.memory_tested.val())
            .replace_bit(5, self.memory_error.val());
        for i in 0..6 {
            self.totals[i].clock.next = self.clock.val();
            self.totals[i].d.next = self.totals[i].q.val();
            if self.pulses.q.val().get_bit(i) {
                self.totals[i].d.next = self.totals[i].q.val() + 1;
            }
        }
        self.readings.features.next = self.features.val();
        self.readings.ethernet_clocks.next = self.ethernet_clocks.total.val();
        self.readings.good_frames.next = self.totals[0].q.val();
        self.readings.bad_frames.next = self.totals[1].q.val();
        self.readings.bad_checksums.next = self.totals[2].q.val();
        self.readings.dropped_packets.next = self.totals[3].q.val();
        self.readings.memory_tests.next = self.totals[4].q.val();
        self.readings.memory_errors.next = self.totals[5].q.val();
        self.readings.leases.next = bits::<2>(0)
            .replace_bit(0, self.send.is_held.val())
            .replace_bit(1, self.receive.is_held.val());
        self.readings.send_mode.next = self.send.mode.val();
        self.readings.receive_mode.next = self.receive.mode.val();
    }
}
