use super::ntsc::{BLANKING_LEVEL, FIRST_ACTIVE_PEL, HALF_LINE, HalfLine, LAST_PEL, SPLIT_LINE};
use super::raster::{FIRST_ACTIVE_POSITION, LAST_POSITION, SECOND_HALF_POSITION};
use super::reconstruction::GUESS_LAG;
use crate::prelude::*;

/// Rebuilds sync, burst and blanking from the little of them that is sent, and
/// puts the picture inside (section 4.3.1.1).
///
/// One sent line holds both sampling phases of a half line of equalising or
/// serration pulses. The blanking interval comes from lines 10 and 11, for its even
/// pels, and 273 and 274, for its odd ones, kept apart by the phase of the burst.
/// Latency: pel 0 of a line leaves a clock after the 16th `pel_tick` of the arriving one.
#[derive(LogicBlock, SmartDefault)]
pub struct Blanking {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub slot_line: Signal<In, Bits<10>>,
    pub slot_position: Signal<In, Bits<9>>,
    pub slot_word: Signal<In, Bits<6>>,
    pub slot_burst_phase: Signal<In, Bit>,
    pub fresh: Signal<In, Bit>,
    pub pel_tick: Signal<In, Bit>,
    pub shown_line: Signal<In, Bits<10>>,
    pub shown_burst_phase: Signal<In, Bit>,
    /// The pel that is leaving, should it be an active one. Taken with `pel_tick`.
    pub picture: Signal<In, Bits<9>>,
    pub valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<9>>,
    pub line: Signal<Out, Bits<10>>,
    pub pel: Signal<Out, Bits<10>>,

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

    // A pel is named at one tick, fetched a clock later, and leaves at the next tick.
    named: DFF<Bit>,
    named_line: DFF<Bits<10>>,
    named_pel: DFF<Bits<10>>,
    pel_in_half: DFF<Bits<9>>,
    half: DFF<HalfLine>,
    named_second_field: DFF<Bit>,
    burst_phase: DFF<Bit>,
    is_picture: DFF<Bit>,
    left: DFF<Bit>,
    level: DFF<Bits<9>>,
    left_line: DFF<Bits<10>>,
    left_pel: DFF<Bits<10>>,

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
    #[default(Rom::new(HalfLine::first))]
    first_half: Rom<10, HalfLine>,
    #[default(Rom::new(HalfLine::second))]
    second_half: Rom<10, HalfLine>,
    first_active_position: Const<9, FIRST_ACTIVE_POSITION>,
    second_half_position: Const<9, SECOND_HALF_POSITION>,
    last_position: Const<9, LAST_POSITION>,
    line_start_position: Const<9, { GUESS_LAG as u64 }>,
    half_line: Const<10, HALF_LINE>,
    last_in_half: Const<9, { HALF_LINE - 1 }>,
    first_active_pel: Const<10, FIRST_ACTIVE_PEL>,
    last_pel: Const<10, LAST_PEL>,
    split_line: Const<10, SPLIT_LINE>,
    blanking_level: Const<9, BLANKING_LEVEL>,
}

impl Logic for Blanking {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_odd_pels, storing_pulse, storing_interval);
        dff_setup!(self, clock, stored_pel, stored_kind, stored_word, named);
        dff_setup!(self, clock, named_line, named_pel, pel_in_half, half);
        dff_setup!(self, clock, named_second_field, burst_phase, is_picture);
        dff_setup!(self, clock, left, level, left_line, left_pel);
        clock!(self, clock, pulses, intervals);
        self.valid.next = self.left.q.val();
        self.sample.next = self.level.q.val();
        self.line.next = self.left_line.q.val();
        self.pel.next = self.left_pel.q.val();

        // Of the slots that are stored, those of the second field have bit 8 set.
        self.pulses_in_first_half.address.next = self.slot_line.val();
        self.pulses_in_second_half.address.next = self.slot_line.val();
        self.serration_slot.address.next = self.slot_line.val();
        self.interval_slot.address.next = self.slot_line.val();
        self.slot_pel.next = (bit_cast::<10, 9>(self.slot_position.val()) << 1)
            | bit_cast::<10, 1>(self.slot_line.val().get_bits::<1>(8));
        self.slot_pel_in_half.next = self.slot_pel.val();
        if self.slot_pel.val() >= self.half_line.val() {
            self.slot_pel_in_half.next = self.slot_pel.val() - self.half_line.val();
        }
        self.storing_pulse.d.next = false;
        self.storing_interval.d.next = false;
        if self.phase.val().get_bit(0) && self.fresh.val() {
            if self.slot_position.val() < self.second_half_position.val() {
                self.storing_pulse.d.next = self.pulses_in_first_half.data.val();
            } else {
                self.storing_pulse.d.next = self.pulses_in_second_half.data.val();
            }
            self.storing_interval.d.next = self.interval_slot.data.val()
                && self.slot_position.val() < self.first_active_position.val();
            self.stored_pel.d.next = self.slot_pel_in_half.val().get_bits::<9>(0);
            self.stored_kind.d.next = (bit_cast::<2, 1>(self.slot_line.val().get_bits::<1>(8))
                << 1)
                | bit_cast::<2, 1>(self.serration_slot.data.val().into());
            self.stored_word.d.next = self.slot_word.val();
            if self.slot_position.val() == self.last_position.val() {
                // Bit 0 is the time stamp.
                self.stored_word.d.next = self.slot_word.val() & 0x3E;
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

        self.first_half.address.next = self.shown_line.val();
        self.second_half.address.next = self.shown_line.val();
        self.named.d.next = self.pel_tick.val();
        self.left.d.next = self.pel_tick.val();
        if self.pel_tick.val() {
            self.left_line.d.next = self.named_line.q.val();
            self.left_pel.d.next = self.named_pel.q.val();
            if self.is_picture.q.val() {
                self.level.d.next = self.picture.val();
            } else if self.half.q.val() == HalfLine::Ordinary {
                self.level.d.next = bit_cast::<9, 6>(self.intervals.read_data.val()) << 2;
            } else if self.half.q.val() == HalfLine::Blank {
                self.level.d.next = self.blanking_level.val();
            } else {
                self.level.d.next = bit_cast::<9, 6>(self.pulses.read_data.val()) << 2;
            }

            if self.phase.val().get_bit(0)
                && self.slot_position.val() == self.line_start_position.val()
            {
                self.named_line.d.next = self.shown_line.val();
                self.named_pel.d.next = 0.into();
                self.pel_in_half.d.next = 0.into();
                self.half.d.next = self.first_half.data.val();
                self.named_second_field.d.next = self.shown_line.val().get_bit(8);
                self.burst_phase.d.next = self.shown_burst_phase.val();
            } else if self.named_pel.q.val() != self.last_pel.val() {
                self.named_pel.d.next = self.named_pel.q.val() + 1;
                self.pel_in_half.d.next = self.pel_in_half.q.val() + 1;
                if self.pel_in_half.q.val() == self.last_in_half.val() {
                    self.pel_in_half.d.next = 0.into();
                    self.half.d.next = self.second_half.data.val();
                }
            }
        }
        if self.named.q.val() {
            // Line 263's last picture pel is the first of its second half.
            self.is_picture.d.next = (self.half.q.val() == HalfLine::Ordinary
                && self.named_pel.q.val() >= self.first_active_pel.val())
                || (self.named_line.q.val() == self.split_line.val()
                    && self.named_pel.q.val() == self.half_line.val());
        }
        self.pulses.read_enable.next = self.named.q.val();
        self.pulses.read_address.next = (bit_cast::<11, 1>(self.named_second_field.q.val().into())
            << 10)
            | (bit_cast::<11, 1>((self.half.q.val() == HalfLine::Serration).into()) << 9)
            | bit_cast::<11, 9>(self.pel_in_half.q.val());
        self.intervals.read_enable.next = self.named.q.val();
        // Until the second field has brought the odd pels, the even ones stand in.
        if self.burst_phase.q.val() {
            self.intervals.read_address.next = (self.pel_in_half.q.val() & 0xFE) | 0x100;
            if self.has_odd_pels.q.val().get_bit(1) {
                self.intervals.read_address.next = self.pel_in_half.q.val() | 0x100;
            }
        } else {
            self.intervals.read_address.next = self.pel_in_half.q.val() & 0xFE;
            if self.has_odd_pels.q.val().get_bit(0) {
                self.intervals.read_address.next = self.pel_in_half.q.val() & 0xFF;
            }
        }
    }
}
