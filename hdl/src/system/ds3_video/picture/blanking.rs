use super::Ntsc;
use super::blanking_store::BlankingStore;
use super::ntsc::{HALF_LINE, HalfLine};
use super::reconstruction::GUESS_LAG;
use crate::prelude::*;
use crate::system::ds3_video::streams::{PlayedIn, SamplesOut};

/// Rebuilds sync, burst and blanking from the little of them that is sent, and
/// puts the picture inside (section 4.3.1.1).
///
/// Latency: pel 0 of a line leaves a clock after the 16th `pel_tick` of the arriving one.
#[derive(LogicBlock, SmartDefault)]
pub struct Blanking {
    pub clock: Signal<In, Clock>,
    pub phase: Signal<In, Bits<6>>,
    pub words: PlayedIn,
    pub slot_burst_phase: Signal<In, Bit>,
    pub shown_line: Signal<In, Bits<10>>,
    pub shown_burst_phase: Signal<In, Bit>,
    /// The pel that is leaving, should it be an active one. Taken with `pel_tick`.
    pub picture: Signal<In, Bits<9>>,
    pub samples: SamplesOut,

    store: BlankingStore,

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

    #[default(Rom::new(HalfLine::first))]
    first_half: Rom<10, HalfLine>,
    #[default(Rom::new(HalfLine::second))]
    second_half: Rom<10, HalfLine>,
    line_start_position: Const<9, { GUESS_LAG as u64 }>,
    ntsc: Ntsc,
    last_in_half: Const<9, { HALF_LINE - 1 }>,
}

impl Logic for Blanking {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, named, named_line, named_pel, pel_in_half, half);
        dff_setup!(self, clock, named_second_field, burst_phase, is_picture);
        dff_setup!(self, clock, left, level, left_line, left_pel);
        clock!(self, clock, store);
        self.samples.valid.next = self.left.q.val();
        self.samples.data.next = self.level.q.val();
        self.samples.line.next = self.left_line.q.val();
        self.samples.pel.next = self.left_pel.q.val();

        PlayedIn::link(&mut self.words, &mut self.store.words);
        self.store.phase.next = self.phase.val();
        self.store.slot_burst_phase.next = self.slot_burst_phase.val();
        self.store.read.next = self.named.q.val();
        self.store.second_field.next = self.named_second_field.q.val();
        self.store.half.next = self.half.q.val();
        self.store.pel.next = self.pel_in_half.q.val();
        self.store.burst_phase.next = self.burst_phase.q.val();

        self.first_half.address.next = self.shown_line.val();
        self.second_half.address.next = self.shown_line.val();
        self.named.d.next = self.words.pel_tick.val();
        self.left.d.next = self.words.pel_tick.val();
        if self.words.pel_tick.val() {
            self.left_line.d.next = self.named_line.q.val();
            self.left_pel.d.next = self.named_pel.q.val();
            if self.is_picture.q.val() {
                self.level.d.next = self.picture.val();
            } else if self.half.q.val() == HalfLine::Ordinary {
                self.level.d.next = bit_cast::<9, 6>(self.store.interval.val()) << 2;
            } else if self.half.q.val() == HalfLine::Blank {
                self.level.d.next = self.ntsc.blanking_level;
            } else {
                self.level.d.next = bit_cast::<9, 6>(self.store.pulse.val()) << 2;
            }

            if self.phase.val().get_bit(0)
                && self.words.position.val() == self.line_start_position.val()
            {
                self.named_line.d.next = self.shown_line.val();
                self.named_pel.d.next = 0.into();
                self.pel_in_half.d.next = 0.into();
                self.half.d.next = self.first_half.data.val();
                self.named_second_field.d.next = self.shown_line.val().get_bit(8);
                self.burst_phase.d.next = self.shown_burst_phase.val();
            } else if self.named_pel.q.val() != self.ntsc.last_pel {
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
                && self.named_pel.q.val() >= self.ntsc.first_active_pel)
                || (self.named_line.q.val() == self.ntsc.split_line
                    && self.named_pel.q.val() == self.ntsc.half_line);
        }
    }
}
