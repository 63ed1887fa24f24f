use super::scheduler::{Packet, SlotIn};
use super::{continuity::ContinuityCounters, syntax::TransportPacket};
use crate::prelude::*;
use videotrunk_types::h222::SYSTEM_CLOCK_HZ;

interface! {
    /// The payload of a source's next transport packet. `data` is ready a clock after `take`.
    pub(super) struct PayloadOut joins PayloadIn {
        length: Signal<Out, Bits<8>>,
        /// It starts a PES packet or a section.
        starts: Signal<Out, Bit>,
        take: Signal<In, Bit>,
        data: Signal<Out, Bits<8>>,
    }
}

/// Connects the source that has the slot. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct PayloadSwitch {
    pub packet: Signal<In, Packet>,
    /// The four streams', and then the PMT's.
    pub pids: [Signal<In, Bits<13>>; 5],
    pub video: PayloadIn,
    pub sound: PayloadIn,
    pub control: PayloadIn,
    pub data: PayloadIn,
    pub tables: PayloadIn,
    pub pid: Signal<Out, Bits<13>>,
    pub chosen: PayloadOut,
    ts: TransportPacket,
}

impl Logic for PayloadSwitch {
    #[hdl_gen]
    fn update(&mut self) {
        self.video.take.next = self.chosen.take.val() && self.packet.val() == Packet::Video;
        self.sound.take.next = self.chosen.take.val() && self.packet.val() == Packet::Sound;
        self.control.take.next = self.chosen.take.val() && self.packet.val() == Packet::Control;
        self.data.take.next = self.chosen.take.val() && self.packet.val() == Packet::Data;
        self.tables.take.next = self.chosen.take.val()
            && (self.packet.val() == Packet::Pat || self.packet.val() == Packet::Pmt);
        self.chosen.starts.next = false;
        self.chosen.data.next = self.ts.stuffing_value;
        match self.packet.val() {
            Packet::Null => {
                self.pid.next = self.ts.null_pid;
                self.chosen.length.next = self.ts.bytes - self.ts.header_bytes;
            }
            Packet::Video => {
                self.pid.next = self.pids[0].val();
                self.chosen.starts.next = self.video.starts.val();
                self.chosen.length.next = self.video.length.val();
                self.chosen.data.next = self.video.data.val();
            }
            Packet::Sound => {
                self.pid.next = self.pids[1].val();
                self.chosen.starts.next = self.sound.starts.val();
                self.chosen.length.next = self.sound.length.val();
                self.chosen.data.next = self.sound.data.val();
            }
            Packet::Control => {
                self.pid.next = self.pids[2].val();
                self.chosen.starts.next = self.control.starts.val();
                self.chosen.length.next = self.control.length.val();
                self.chosen.data.next = self.control.data.val();
            }
            Packet::Data => {
                self.pid.next = self.pids[3].val();
                self.chosen.starts.next = self.data.starts.val();
                self.chosen.length.next = self.data.length.val();
                self.chosen.data.next = self.data.data.val();
            }

            Packet::PcrOnly => {
                self.pid.next = self.pids[1].val();
                self.chosen.length.next = 0.into();
            }
            _ => {
                self.pid.next = self.ts.pat_pid;
                if self.packet.val() == Packet::Pmt {
                    self.pid.next = self.pids[4].val();
                }
                self.chosen.starts.next = self.tables.starts.val();
                self.chosen.length.next = self.tables.length.val();
                self.chosen.data.next = self.tables.data.val();
            }
        }
    }
}

/// Writes transport packets (H.222.0 2.4.3.2) at `rate`, stuffed through the adaptation field.
///
/// Latency: a byte leaves four clocks after it is due.
#[derive(LogicBlock, Default)]
pub(super) struct PacketWriter {
    pub clock: Signal<In, Clock>,
    /// In bit/s.
    pub rate: Signal<In, Bits<25>>,
    pub pcr_base: Signal<In, Bits<33>>,
    pub pcr_extension: Signal<In, Bits<9>>,
    pub slot: SlotIn,
    pub payload_pid: Signal<In, Bits<13>>,
    pub payload: PayloadIn,
    pub bytes: FlowOut<Bits<8>>,
    /// The byte is a packet's first.
    pub first: Signal<Out, Bit>,
    continuity: ContinuityCounters,
    /// Below zero until the next byte is due.
    credit: DFF<Bits<29>>,
    /// One-hot, for each byte: choose the packet, learn its length, fetch, send.
    stage: DFF<Bits<5>>,
    at: DFF<Bits<8>>,
    pid: DFF<Bits<13>>,
    starts_unit: DFF<Bit>,
    payload_at: DFF<Bits<8>>,
    pcr: DFF<Bits<48>>,
    sent: DFF<Bits<8>>,
    has_payload: Signal<Local, Bit>,
    is_adapted: Signal<Local, Bit>,
    bit_clocks_per_byte: Const<29, { 8 * SYSTEM_CLOCK_HZ }>,
    ts: TransportPacket,
}

impl Logic for PacketWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, credit, stage, at, pid, starts_unit, payload_at);
        dff_setup!(self, clock, pcr, sent);
        clock!(self, clock, continuity);
        self.bytes.valid.next = self.stage.q.val().get_bit(4);
        self.bytes.data.next = self.sent.q.val();
        self.first.next = self.at.q.val() == 1;
        self.stage.d.next = self.stage.q.val() << 1;
        if self.credit.q.val().get_bit(28) {
            self.credit.d.next = self.credit.q.val() + bit_cast::<29, 25>(self.rate.val());
        } else {
            self.credit.d.next = self.credit.q.val() + bit_cast::<29, 25>(self.rate.val())
                - self.bit_clocks_per_byte.val();
            self.stage.d.next = 1.into();
        }

        self.slot.choose.next = self.stage.q.val().get_bit(0) && self.at.q.val() == 0;
        self.slot.begin.next = self.stage.q.val().get_bit(1) && self.at.q.val() == 0;
        self.continuity.count.next = self.slot.begin.val();
        self.continuity.packet.next = self.slot.packet.val();
        if self.slot.begin.val() {
            self.pid.d.next = self.payload_pid.val();
            self.starts_unit.d.next = self.payload.starts.val();
            self.payload_at.d.next = self.ts.bytes - self.payload.length.val();
        }
        self.payload.take.next =
            self.stage.q.val().get_bit(2) && self.at.q.val() >= self.payload_at.q.val();
        self.has_payload.next = self.payload_at.q.val() != self.ts.bytes;
        self.is_adapted.next = self.payload_at.q.val() != self.ts.header_bytes;
        if self.stage.q.val().get_bit(3) {
            self.at.d.next = self.at.q.val() + 1;
            if self.at.q.val() == self.ts.last_byte {
                self.at.d.next = 0.into();
            }
            self.sent.d.next = self.ts.stuffing_value;
            if self.at.q.val() >= self.payload_at.q.val() {
                self.sent.d.next = self.payload.data.val();
            } else if self.at.q.val() == self.ts.sync_byte {
                self.sent.d.next = self.ts.sync_value;
            } else if self.at.q.val() == self.ts.pid_high {
                self.sent.d.next = bit_cast::<8, 5>(self.pid.q.val().get_bits::<5>(8)).replace_bit(
                    self.ts.payload_unit_start_indicator,
                    self.starts_unit.q.val(),
                );
            } else if self.at.q.val() == self.ts.pid_low {
                self.sent.d.next = self.pid.q.val().get_bits::<8>(0);
            } else if self.at.q.val() == self.ts.continuity_counter {
                self.sent.d.next = bit_cast::<8, 4>(self.continuity.counter.val())
                    .replace_bit(self.ts.has_payload, self.has_payload.val())
                    .replace_bit(self.ts.has_adaptation_field, self.is_adapted.val());
            } else if self.at.q.val() == self.ts.adaptation_field_length {
                self.sent.d.next = self.payload_at.q.val() - self.ts.adaptation_flags;
            } else if self.at.q.val() == self.ts.adaptation_flags {
                self.sent.d.next =
                    bits::<8>(0).replace_bit(self.ts.pcr_flag, self.slot.has_pcr.val());
                // Taken five bytes early in every packet, which no receiver can tell.
                self.pcr.d.next = (bit_cast::<48, 33>(self.pcr_base.val()) << 15)
                    | bit_cast::<48, 9>(self.pcr_extension.val())
                    | 0x7E00;
            } else if self.at.q.val() <= self.ts.pcr_ends && self.slot.has_pcr.val() {
                self.sent.d.next = self.pcr.q.val().get_bits::<8>(40);
                self.pcr.d.next = self.pcr.q.val() << 8;
            }
        }
    }
}
