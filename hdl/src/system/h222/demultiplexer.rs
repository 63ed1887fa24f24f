use super::NULL_PID;
use super::clock::PcrLoop;
use super::depacketiser::Depacketiser;
use super::sections::SectionReader;
use super::sync::PacketSync;
use crate::prelude::*;

/// H.222.0 transport-stream demultiplexer for one program of video, sound, control and data (AVC-695).
///
/// It finds sync at any byte, follows the PAT and PMT, checks continuity and CRCs, and
/// locks a system time to the PCRs; for that, `clock` must be near 27 MHz. A packet that
/// is lost, or has its error bit set, costs the rest of its PES packet. A duplicate is
/// dropped. Bytes must be at least four clocks apart.
///
/// Latency: four packets and four clocks.
#[derive(LogicBlock, Default)]
pub struct TsDemultiplexer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`, a byte of the transport stream.
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// High for a clock with each byte of a stream: from bit 0, video, sound, control and data.
    pub out_valid: Signal<Out, Bits<4>>,
    pub out: Signal<Out, Bits<8>>,
    /// The byte is the first of a PES packet. The next three go with it.
    pub first: Signal<Out, Bit>,
    pub has_pts: Signal<Out, Bit>,
    pub pts: Signal<Out, Bits<33>>,
    /// The packet is marked as a copy, as a repeated control message is.
    pub is_copy: Signal<Out, Bit>,
    pub in_sync: Signal<Out, Bit>,
    /// The streams that the PMT lists.
    pub streams: Signal<Out, Bits<4>>,
    /// The sound is MPEG audio, not G.722.
    pub mpeg_audio: Signal<Out, Bit>,
    /// The recovered system time, at 90 kHz.
    pub system_time: Signal<Out, Bits<33>>,
    /// The last PCR was within 0.6 µs of it.
    pub clock_locked: Signal<Out, Bit>,
    /// The far clock's rate above `clock`'s, in two's complement, in units of 2^-26.
    pub clock_offset: Signal<Out, Bits<20>>,
    /// High for a clock for each packet with a wrong sync byte.
    pub sync_error: Signal<Out, Bit>,
    /// High for a clock for each packet with its error bit set.
    pub transport_error: Signal<Out, Bit>,
    /// High for a clock for each gap in a continuity counter.
    pub continuity_error: Signal<Out, Bit>,
    /// High for a clock for each PAT or PMT with a wrong CRC.
    pub crc_error: Signal<Out, Bit>,
    sync: PacketSync,
    sections: SectionReader,
    depacketisers: [Depacketiser; 4],
    recovery: PcrLoop,
    errored: DFF<Bit>,
    starts_unit: DFF<Bit>,
    pid: DFF<Bits<13>>,
    /// One-hot: the four streams, the PAT and the PMT.
    owner: DFF<Bits<6>>,
    /// Its counter, and above that whether it has a payload and an adaptation field.
    controls: DFF<Bits<6>>,
    payload_at: DFF<Bits<9>>,
    discontinuous: DFF<Bit>,
    has_pcr: DFF<Bit>,
    pcr: DFF<Bits<48>>,
    pcr_done: DFF<Bit>,
    /// Each owner's last counter, whether there has been one, and whether it was a duplicate.
    counters: [DFF<Bits<4>>; 6],
    counted: DFF<Bits<6>>,
    doubled: DFF<Bits<6>>,
    skipping: DFF<Bit>,
    // A byte of payload, on its way to its owner.
    passing: DFF<Bits<6>>,
    passed: DFF<Bits<8>>,
    passed_start: DFF<Bit>,
    gap: DFF<Bit>,
    last_counter: Signal<Local, Bits<4>>,
    next_counter: Signal<Local, Bits<4>>,
    is_checked: Signal<Local, Bit>,
    is_duplicate: Signal<Local, Bit>,
    null_pid: Const<13, NULL_PID>,
}

impl Logic for TsDemultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, errored, starts_unit, pid, owner, controls);
        dff_setup!(self, clock, payload_at, discontinuous, has_pcr, pcr);
        dff_setup!(self, clock, pcr_done, counted, doubled, skipping, passing);
        dff_setup!(self, clock, passed, passed_start, gap);
        clock!(self, clock, sync, sections, recovery);
        self.sync.in_valid.next = self.valid.val();
        self.sync.in_data.next = self.data.val();
        self.in_sync.next = self.sync.locked.val();
        self.sync_error.next = self.sync.sync_error.val();
        self.streams.next = self.sections.streams.val();
        self.mpeg_audio.next = self.sections.mpeg_audio.val();
        self.crc_error.next = self.sections.crc_error.val();
        self.continuity_error.next = self.gap.q.val();
        self.transport_error.next =
            self.sync.valid.val() && self.sync.at.val() == 1 && self.sync.data.val().get_bit(7);
        self.recovery.valid.next = self.pcr_done.q.val();
        self.recovery.pcr_base.next = self.pcr.q.val().get_bits::<33>(15);
        self.recovery.pcr_extension.next = self.pcr.q.val().get_bits::<9>(0);
        self.system_time.next = self.recovery.system_time.val();
        self.clock_locked.next = self.recovery.locked.val();
        self.clock_offset.next = self.recovery.offset.val();

        self.sections.valid.next = self.passing.q.val() > 0b1111;
        self.sections.data.next = self.passed.q.val();
        self.sections.is_pat.next = self.passing.q.val().get_bit(4);
        self.sections.unit_start.next = self.passed_start.q.val();
        self.sections.gap.next = self.gap.q.val();
        self.out.next = self.passed.q.val();
        self.out_valid.next = 0.into();
        self.first.next = false;
        self.has_pts.next = false;
        self.pts.next = 0.into();
        self.is_copy.next = false;
        for i in 0..4 {
            self.depacketisers[i].clock.next = self.clock.val();
            self.depacketisers[i].in_valid.next = self.passing.q.val().get_bit(i);
            self.depacketisers[i].in_data.next = self.passed.q.val();
            self.depacketisers[i].unit_start.next = self.passed_start.q.val();
            self.depacketisers[i].gap.next = self.gap.q.val();
            if self.depacketisers[i].valid.val() {
                self.out_valid.next = self.owner.q.val().get_bits::<4>(0);
                self.first.next = self.depacketisers[i].first.val();
                self.has_pts.next = self.depacketisers[i].has_pts.val();
                self.pts.next = self.depacketisers[i].pts.val();
                self.is_copy.next = self.depacketisers[i].is_copy.val();
            }
        }

        self.last_counter.next = 0.into();
        for i in 0..6 {
            self.counters[i].clock.next = self.clock.val();
            self.counters[i].d.next = self.counters[i].q.val();
            if self.owner.q.val().get_bit(i) {
                self.last_counter.next = self.counters[i].q.val();
            }
        }
        self.next_counter.next = self.last_counter.val() + 1;
        self.is_checked.next =
            (self.counted.q.val() & self.owner.q.val()).any() && !self.discontinuous.q.val();
        self.is_duplicate.next = self.is_checked.val()
            && self.controls.q.val().get_bits::<4>(0) == self.last_counter.val()
            && !(self.doubled.q.val() & self.owner.q.val()).any();

        self.passing.d.next = 0.into();
        self.gap.d.next = false;
        self.pcr_done.d.next = false;
        if self.sync.valid.val() {
            if self.sync.at.val() == 1 {
                self.errored.d.next = self.sync.data.val().get_bit(7);
                self.starts_unit.d.next = self.sync.data.val().get_bit(6);
                self.pid.d.next = bit_cast::<13, 5>(self.sync.data.val().get_bits::<5>(0)) << 8;
            } else if self.sync.at.val() == 2 {
                self.pid.d.next = self.pid.q.val() | bit_cast::<13, 8>(self.sync.data.val());
            } else if self.sync.at.val() == 3 {
                self.controls.d.next = self.sync.data.val().get_bits::<6>(0);
                self.discontinuous.d.next = false;
                self.has_pcr.d.next = false;
                self.payload_at.d.next =
                    bit_cast::<9, 1>(self.sync.data.val().get_bits::<1>(5)) + 4;
                self.owner.d.next = 0.into();
                // Nothing in an errored packet can be trusted: the next shows it as a gap.
                if !self.errored.q.val() && self.sync.data.val().get_bit(4) {
                    for i in 0..4 {
                        if self.sections.streams.val().get_bit(i)
                            && self.pid.q.val() == self.sections.pids[i].val()
                        {
                            self.owner.d.next = bits::<6>(0).replace_bit(i, true);
                        }
                    }
                    if self.pid.q.val() == 0 {
                        self.owner.d.next = 0b01_0000.into();
                    } else if self.sections.has_program.val()
                        && self.pid.q.val() == self.sections.pmt_pid.val()
                    {
                        self.owner.d.next = 0b10_0000.into();
                    }
                }
            } else if self.sync.at.val() == 0 {
                self.skipping.d.next = false;
            } else if bit_cast::<9, 8>(self.sync.at.val()) < self.payload_at.q.val() {
                if self.sync.at.val() == 4 {
                    self.payload_at.d.next = bit_cast::<9, 8>(self.sync.data.val()) + 5;
                } else if self.sync.at.val() == 5 {
                    self.discontinuous.d.next = self.sync.data.val().get_bit(7);
                    self.has_pcr.d.next = self.sync.data.val().get_bit(4)
                        && !self.errored.q.val()
                        && self.pid.q.val() == self.sections.pcr_pid.val()
                        && self.pid.q.val() != self.null_pid.val();
                } else if self.sync.at.val() < 12 && self.has_pcr.q.val() {
                    self.pcr.d.next =
                        (self.pcr.q.val() << 8) | bit_cast::<48, 8>(self.sync.data.val());
                    self.pcr_done.d.next = self.sync.at.val() == 11;
                }
            } else {
                self.passed.d.next = self.sync.data.val();
                self.passed_start.d.next = false;
                if bit_cast::<9, 8>(self.sync.at.val()) != self.payload_at.q.val() {
                    if !self.skipping.q.val() {
                        self.passing.d.next = self.owner.q.val();
                    }
                } else if self.is_duplicate.val() {
                    self.skipping.d.next = true;
                    self.doubled.d.next = self.doubled.q.val() | self.owner.q.val();
                } else {
                    self.passing.d.next = self.owner.q.val();
                    self.passed_start.d.next = self.starts_unit.q.val();
                    self.gap.d.next = self.is_checked.val()
                        && self.controls.q.val().get_bits::<4>(0) != self.next_counter.val();
                    self.counted.d.next = self.counted.q.val() | self.owner.q.val();
                    self.doubled.d.next = self.doubled.q.val() & !self.owner.q.val();
                    for i in 0..6 {
                        if self.owner.q.val().get_bit(i) {
                            self.counters[i].d.next = self.controls.q.val().get_bits::<4>(0);
                        }
                    }
                }
            }
        }
    }
}
