use super::{continuity::ContinuityCheck, sync::PacketsIn, syntax::TransportPacket};
use crate::prelude::*;

interface! {
    /// The bytes of the packets' payloads.
    pub(super) struct PayloadsOut joins PayloadsIn {
        /// One-hot: the four streams, the PAT and the PMT.
        valid: Signal<Out, Bits<6>>,
        data: Signal<Out, Bits<8>>,
        /// The byte starts a PES packet, or is a pointer field.
        unit_start: Signal<Out, Bit>,
        /// A packet was lost before it.
        gap: Signal<Out, Bit>,
    }
}

/// Reads the header and adaptation field of each transport packet (H.222.0 2.4.3.2 and 2.4.3.4),
/// and hands its payload to the owner of its PID. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct PacketReader {
    pub clock: Signal<In, Clock>,
    pub bytes: PacketsIn,
    /// The owner of `packet_pid`, numbered as `payload.valid` is.
    pub pid_owner: Signal<In, Bits<6>>,
    pub pcr_pid: Signal<In, Bits<13>>,
    pub packet_pid: Signal<Out, Bits<13>>,
    pub payload: PayloadsOut,
    /// One-hot: the stream that has this packet.
    pub stream: Signal<Out, Bits<4>>,
    pub pcrs: FlowOut<Bits<48>>,
    pub transport_error: Signal<Out, Bit>,
    continuity: ContinuityCheck,
    errored: DFF<Bit>,
    starts_unit: DFF<Bit>,
    pid: DFF<Bits<13>>,
    owner: DFF<Bits<6>>,
    counter: DFF<Bits<4>>,
    payload_at: DFF<Bits<9>>,
    discontinuous: DFF<Bit>,
    has_pcr: DFF<Bit>,
    pcr: DFF<Bits<48>>,
    pcr_done: DFF<Bit>,
    skipping: DFF<Bit>,
    passing: DFF<Bits<6>>,
    passed: DFF<Bits<8>>,
    passed_start: DFF<Bit>,
    gap: DFF<Bit>,
    octet: Signal<Local, Bits<8>>,
    is_first: Signal<Local, Bit>,
    ts: TransportPacket,
}

impl Logic for PacketReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, passing, errored, starts_unit, pid, owner);
        dff_setup!(self, clock, counter, payload_at, discontinuous, has_pcr);
        dff_setup!(self, clock, pcr, pcr_done, skipping, passed, passed_start);
        dff_setup!(self, clock, gap);
        clock!(self, clock, continuity);
        self.octet.next = self.bytes.data.val();
        self.payload.valid.next = self.passing.q.val();
        self.payload.data.next = self.passed.q.val();
        self.payload.unit_start.next = self.passed_start.q.val();
        self.payload.gap.next = self.gap.q.val();
        self.stream.next = self.owner.q.val().get_bits::<4>(0);
        self.packet_pid.next = self.pid.q.val();
        self.pcrs.valid.next = self.pcr_done.q.val();
        self.pcrs.data.next = self.pcr.q.val();
        self.transport_error.next = self.bytes.valid.val()
            && self.bytes.at.val() == self.ts.pid_high
            && self.octet.val().get_bit(self.ts.transport_error_indicator);

        self.is_first.next = false;
        self.passing.d.next = 0.into();
        self.gap.d.next = false;
        self.pcr_done.d.next = false;
        if self.bytes.valid.val() {
            if self.bytes.at.val() == self.ts.pid_high {
                self.errored.d.next = self.octet.val().get_bit(self.ts.transport_error_indicator);
                self.starts_unit.d.next = self
                    .octet
                    .val()
                    .get_bit(self.ts.payload_unit_start_indicator);
                self.pid.d.next = bit_cast::<13, 5>(self.octet.val().get_bits::<5>(0)) << 8;
            } else if self.bytes.at.val() == self.ts.pid_low {
                self.pid.d.next = self.pid.q.val() | bit_cast::<13, 8>(self.octet.val());
            } else if self.bytes.at.val() == self.ts.continuity_counter {
                self.counter.d.next = self.octet.val().get_bits::<4>(0);
                self.discontinuous.d.next = false;
                self.has_pcr.d.next = false;
                self.payload_at.d.next =
                    bit_cast::<9, 1>(self.octet.val().get_bits::<1>(self.ts.has_adaptation_field))
                        + 4;
                self.owner.d.next = 0.into();
                // Nothing in an errored packet can be trusted: the next shows it as a gap.
                if !self.errored.q.val() && self.octet.val().get_bit(self.ts.has_payload) {
                    self.owner.d.next = self.pid_owner.val();
                }
            } else if self.bytes.at.val() == self.ts.sync_byte {
                self.skipping.d.next = false;
            } else if bit_cast::<9, 8>(self.bytes.at.val()) < self.payload_at.q.val() {
                if self.bytes.at.val() == self.ts.adaptation_field_length {
                    self.payload_at.d.next = bit_cast::<9, 8>(self.octet.val()) + 5;
                } else if self.bytes.at.val() == self.ts.adaptation_flags {
                    self.discontinuous.d.next =
                        self.octet.val().get_bit(self.ts.discontinuity_indicator);
                    self.has_pcr.d.next = self.octet.val().get_bit(self.ts.pcr_flag)
                        && !self.errored.q.val()
                        && self.pid.q.val() == self.pcr_pid.val()
                        && self.pid.q.val() != self.ts.null_pid;
                } else if self.bytes.at.val() <= self.ts.pcr_ends && self.has_pcr.q.val() {
                    self.pcr.d.next = (self.pcr.q.val() << 8) | bit_cast::<48, 8>(self.octet.val());
                    self.pcr_done.d.next = self.bytes.at.val() == self.ts.pcr_ends;
                }
            } else {
                self.passed.d.next = self.octet.val();
                self.passed_start.d.next = false;
                if bit_cast::<9, 8>(self.bytes.at.val()) != self.payload_at.q.val() {
                    if !self.skipping.q.val() {
                        self.passing.d.next = self.owner.q.val();
                    }
                } else {
                    self.is_first.next = true;
                    if self.continuity.is_duplicate.val() {
                        self.skipping.d.next = true;
                    } else {
                        self.passing.d.next = self.owner.q.val();
                        self.passed_start.d.next = self.starts_unit.q.val();
                        self.gap.d.next = self.continuity.is_gap.val();
                    }
                }
            }
        }
        self.continuity.check.next = self.is_first.val();
        self.continuity.owner.next = self.owner.q.val();
        self.continuity.counter.next = self.counter.q.val();
        self.continuity.unit_start.next = self.starts_unit.q.val();
        self.continuity.discontinuous.next = self.discontinuous.q.val();
    }
}
