use super::Ntsc;
use super::ntsc::HalfLine;
use crate::prelude::*;
use crate::system::ds3_video::streams::PlayedIn;

/// Keeps the little of sync, burst and blanking that is sent (section 4.3.1.1).
///
/// One sent line holds both sampling phases of a half line of equalising or
/// serration pulses. The blanking interval comes from lines 10 and 11, for its even
/// pels, and 273 and 274, for its odd ones, kept apart by the phase of the burst.
/// Latency: a clock from `read`.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct BlankingStore {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub words: PlayedIn,
    pub slot_burst_phase: Signal<In, Bit>,
    /// Fetches the pel of a half line that the next four describe.
    pub read: Signal<In, Bit>,
    pub second_field: Signal<In, Bit>,
    pub half: Signal<In, HalfLine>,
    pub pel: Signal<In, Bits<9>>,
    pub burst_phase: Signal<In, Bit>,
    /// Its word if the half line has pulses, and if it is an ordinary one.
    pub pulse: Signal<Out, Bits<6>>,
    pub interval: Signal<Out, Bits<6>>,
    /// By field, kind of pulse, and pel of the half line.
    pulses: Ram<11, 6>,
    /// By burst phase and pel.
    intervals: Ram<9, 6>,
    has_odd_pels: DFF<Bits<2>>,
    storing_pulse: DFF<Bit>,
    storing_interval: DFF<Bit>,
    stored_pel: DFF<Bits<9>>,
    stored_kind: DFF<Bits<2>>,
    stored_word: DFF<Bits<6>>,
    slot_pel: Signal<Local, Bits<10>>,
    slot_pel_in_half: Signal<Local, Bits<10>>,
    #[default(Rom::within(&[1..=1, 4..=4, 264..=264, 267..=267]))]
    pulses_in_first_half: Rom<10, Bit>,
    #[default(Rom::within(&[1..=1, 4..=4, 263..=263, 266..=266]))]
    pulses_in_second_half: Rom<10, Bit>,
    #[default(Rom::within(&[4..=4, 266..=267]))]
    serration_slot: Rom<10, Bit>,
    #[default(Rom::within(&[10..=11, 273..=274]))]
    interval_slot: Rom<10, Bit>,
    ntsc: Ntsc,
}

impl Logic for BlankingStore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_odd_pels, storing_pulse, storing_interval);
        dff_setup!(self, clock, stored_pel, stored_kind, stored_word);
        clock!(self, clock, pulses, intervals);
        // Of the slots that are stored, those of the second field have bit 8 set.
        self.pulses_in_first_half.address.next = self.words.line.val();
        self.pulses_in_second_half.address.next = self.words.line.val();
        self.serration_slot.address.next = self.words.line.val();
        self.interval_slot.address.next = self.words.line.val();
        self.slot_pel.next = (bit_cast::<10, 9>(self.words.position.val()) << 1)
            | bit_cast::<10, 1>(self.words.line.val().get_bits::<1>(8));
        self.slot_pel_in_half.next = self.slot_pel.val();
        if self.slot_pel.val() >= self.ntsc.half_line {
            self.slot_pel_in_half.next = self.slot_pel.val() - self.ntsc.half_line;
        }
        self.storing_pulse.d.next = false;
        self.storing_interval.d.next = false;
        if self.phase.val().get_bit(0) && self.words.fresh.val() {
            if self.words.position.val() < self.ntsc.second_half_position {
                self.storing_pulse.d.next = self.pulses_in_first_half.data.val();
            } else {
                self.storing_pulse.d.next = self.pulses_in_second_half.data.val();
            }
            self.storing_interval.d.next = self.interval_slot.data.val()
                && self.words.position.val() < self.ntsc.first_active_position;
            self.stored_pel.d.next = self.slot_pel_in_half.val().get_bits::<9>(0);
            self.stored_kind.d.next = (bit_cast::<2, 1>(self.words.line.val().get_bits::<1>(8))
                << 1)
                | bit_cast::<2, 1>(self.serration_slot.data.val().into());
            self.stored_word.d.next = self.words.data.val();
            if self.words.position.val() == self.ntsc.last_position {
                // Bit 0 is the time stamp.
                self.stored_word.d.next = self.words.data.val() & 0x3E;
            }
        }
        self.pulses.write_enable.next = self.storing_pulse.q.val();
        self.pulses.write_address.next = (bit_cast::<11, 2>(self.stored_kind.q.val()) << 9)
            | bit_cast::<11, 9>(self.stored_pel.q.val());
        self.pulses.write_data.next = self.stored_word.q.val();
        self.intervals.write_enable.next = self.storing_interval.q.val();
        self.intervals.write_address.next =
            (bit_cast::<9, 1>(self.slot_burst_phase.val().into()) << 8) | self.stored_pel.q.val();
        self.intervals.write_data.next = self.stored_word.q.val();
        if self.storing_interval.q.val() && self.stored_pel.q.val().get_bit(0) {
            if self.slot_burst_phase.val() {
                self.has_odd_pels.d.next = self.has_odd_pels.q.val() | 2;
            } else {
                self.has_odd_pels.d.next = self.has_odd_pels.q.val() | 1;
            }
        }

        self.pulses.read_enable.next = self.read.val();
        self.pulses.read_address.next = bit_cast::<11, 9>(self.pel.val())
            .replace_bit(9, self.half.val() == HalfLine::Serration)
            .replace_bit(10, self.second_field.val());
        self.pulse.next = self.pulses.read_data.val();
        self.intervals.read_enable.next = self.read.val();
        // Until the second field has brought the odd pels, the even ones stand in.
        if self.burst_phase.val() {
            self.intervals.read_address.next = (self.pel.val() & 0xFE) | 0x100;
            if self.has_odd_pels.q.val().get_bit(1) {
                self.intervals.read_address.next = self.pel.val() | 0x100;
            }
        } else {
            self.intervals.read_address.next = self.pel.val() & 0xFE;
            if self.has_odd_pels.q.val().get_bit(0) {
                self.intervals.read_address.next = self.pel.val() & 0xFF;
            }
        }
        self.interval.next = self.intervals.read_data.val();
    }
}
