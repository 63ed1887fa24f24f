use crate::prelude::*;
use videotrunk_types::h222::SYSTEM_CLOCK_HZ;

/// With no sound for 16 ms, a packet with only a PCR takes its place.
const PCR_CLOCKS: u64 = SYSTEM_CLOCK_HZ * 16 / 1000;
/// Four times a second: at the specification's two, slot jitter breaks TR 101 290.
const TABLE_CLOCKS: u64 = SYSTEM_CLOCK_HZ / 4;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub(super) enum Packet {
    Null,
    Video,
    Sound,
    Control,
    Data,
    Pat,
    Pmt,
    PcrOnly,
}

interface! {
    /// Whose packet fills a slot.
    pub(super) struct SlotOut joins SlotIn {
        /// Asks for the next. It holds from a clock later, when `begin` says that it is sent.
        choose: Signal<In, Bit>,
        begin: Signal<In, Bit>,
        packet: Signal<Out, Packet>,
        has_pcr: Signal<Out, Bit>,
    }
}

/// Gives each slot to a stream, by the rules of AVC-695 section 3. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct Scheduler {
    pub clock: Signal<In, Clock>,
    pub video_waits: Signal<In, Bit>,
    pub sound_waits: Signal<In, Bit>,
    pub control_waits: Signal<In, Bit>,
    pub data_waits: Signal<In, Bit>,
    pub slot: SlotOut,
    /// With `choose`.
    pub start_pat: Signal<Out, Bit>,
    pub start_pmt: Signal<Out, Bit>,
    packet: DFF<Packet>,
    since_pcr: DFF<Bits<19>>,
    since_tables: DFF<Bits<23>>,
    pat_sent: DFF<Bit>,
    pmt_sent: DFF<Bit>,
    announced: DFF<Bit>,
    chosen: Signal<Local, Packet>,
    pcr_clocks: Const<19, PCR_CLOCKS>,
    table_clocks: Const<23, { TABLE_CLOCKS - 1 }>,
}

impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, packet, since_pcr, since_tables, pat_sent);
        dff_setup!(self, clock, pmt_sent, announced);
        self.slot.packet.next = self.packet.q.val();
        self.slot.has_pcr.next =
            self.packet.q.val() == Packet::Sound || self.packet.q.val() == Packet::PcrOnly;
        // Nothing goes before the first tables, as it could not be read.
        if self.sound_waits.val() && self.announced.q.val() {
            self.chosen.next = Packet::Sound;
        } else if self.since_pcr.q.val() == self.pcr_clocks.val() {
            self.chosen.next = Packet::PcrOnly;
        } else if self.slot.has_pcr.val() && self.control_waits.val() {
            self.chosen.next = Packet::Control;
        } else if (self.slot.has_pcr.val() || self.packet.q.val() == Packet::Control)
            && self.data_waits.val()
        {
            self.chosen.next = Packet::Data;
        } else if !self.pat_sent.q.val() {
            self.chosen.next = Packet::Pat;
        } else if !self.pmt_sent.q.val() {
            self.chosen.next = Packet::Pmt;
        } else if self.video_waits.val() {
            self.chosen.next = Packet::Video;
        } else {
            self.chosen.next = Packet::Null;
        }
        self.start_pat.next = self.slot.choose.val() && self.chosen.val() == Packet::Pat;
        self.start_pmt.next = self.slot.choose.val() && self.chosen.val() == Packet::Pmt;
        if self.slot.choose.val() {
            self.packet.d.next = self.chosen.val();
        }

        if self.since_pcr.q.val() != self.pcr_clocks.val() {
            self.since_pcr.d.next = self.since_pcr.q.val() + 1;
        }
        self.since_tables.d.next = self.since_tables.q.val() + 1;
        if self.slot.begin.val() {
            if self.slot.has_pcr.val() {
                self.since_pcr.d.next = 0.into();
            } else if self.packet.q.val() == Packet::Pat {
                self.pat_sent.d.next = true;
            } else if self.packet.q.val() == Packet::Pmt {
                self.pmt_sent.d.next = true;
                self.announced.d.next = true;
            }
        }
        if self.since_tables.q.val() == self.table_clocks.val() {
            self.since_tables.d.next = 0.into();
            self.pat_sent.d.next = false;
            self.pmt_sent.d.next = false;
        }
    }
}
