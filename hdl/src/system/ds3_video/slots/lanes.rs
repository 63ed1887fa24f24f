//! Between 7-bit words and the seven DS2 lanes of the M23 frame (sections 6.4 and 6.5).
//!
//! Every lane is stuffed once in each M-frame, each in its own subframe. So from
//! its stuff bit until lane 6 has had its own, a lane is one word behind the rest.

use crate::prelude::*;

const LANES: usize = 7;

/// Delays each lane by its own number of words (Figure 12), so that a burst of
/// line errors does not fall on one word. Latency: one clock, plus the delay.
#[derive(LogicBlock)]
struct Skew {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub word: Signal<In, Bits<7>>,
    pub skewed: Signal<Out, Bits<7>>,
    stages: [DFF<Bits<7>>; LANES],
    /// The lane that enters each stage.
    entering: [Constant<Bits<7>>; LANES],
}

impl Skew {
    fn new(lane_with_delay: fn(usize) -> usize) -> Self {
        Self {
            clock: Signal::default(),
            valid: Signal::default(),
            word: Signal::default(),
            skewed: Signal::default(),
            stages: Default::default(),
            entering: std::array::from_fn(|delay| Constant::new(bits(1 << lane_with_delay(delay)))),
        }
    }
}

impl Logic for Skew {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..7 {
            self.stages[i].clock.next = self.clock.val();
            self.stages[i].d.next = self.stages[i].q.val();
        }
        self.skewed.next = self.stages[0].q.val();
        if self.valid.val() {
            for i in 0..6 {
                self.stages[i].d.next =
                    self.stages[i + 1].q.val() | (self.word.val() & self.entering[i].val());
            }
            self.stages[6].d.next = self.word.val() & self.entering[6].val();
        }
    }
}

/// Scrambles words, and hands their bits to an M23 framer that stuffs always.
///
/// `word` must be ready, with `word_valid`, within five clocks of `advance`.
/// Latency: one word.
#[derive(LogicBlock, SmartDefault)]
pub struct LaneTransmitter {
    pub clock: Signal<In, Clock>,
    pub advance: Signal<Out, Bit>,
    pub word_valid: Signal<In, Bit>,
    pub word: Signal<In, Bits<7>>,
    pub take: Signal<In, Bit>,
    pub stuffing: Signal<In, Bit>,
    pub tributary: Signal<In, Bits<3>>,
    pub payload: Signal<Out, Bit>,
    #[default(Skew::new(|delay| delay))]
    scrambler: Skew,
    current: DFF<Bits<7>>,
    /// The bits of this round: the current word's, or for a lane behind, the one before.
    round: DFF<Bits<8>>,
    behind: DFF<Bits<7>>,
    advancing: DFF<Bit>,
}

impl Logic for LaneTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, current, round, behind, advancing);
        clock!(self, clock, scrambler);
        self.scrambler.valid.next = self.word_valid.val();
        self.scrambler.word.next = self.word.val();
        self.advance.next = self.advancing.q.val();
        self.payload.next = self.round.q.val().get_bit(self.tributary.val().index());

        self.advancing.d.next = false;
        if self.stuffing.val() {
            self.behind.d.next = (self.behind.q.val() << 1) | 1;
            if self.tributary.val() == 6 {
                self.behind.d.next = 0.into();
                self.round.d.next = bit_cast::<8, 7>(self.current.q.val());
            }
        } else if self.take.val() && self.tributary.val() == 6 {
            self.advancing.d.next = true;
            self.current.d.next = self.scrambler.skewed.val();
            self.round.d.next = bit_cast::<8, 7>(
                (self.current.q.val() & self.behind.q.val())
                    | (self.scrambler.skewed.val() & !self.behind.q.val()),
            );
        }
    }
}

/// Gathers the payload of an M23 deframer into words, and descrambles them. The C
/// bits are ignored, as section 6.5 says. Latency: seven words.
#[derive(LogicBlock, SmartDefault)]
pub struct LaneReceiver {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub payload: Signal<In, Bit>,
    pub tributary: Signal<In, Bits<3>>,
    pub opportunity: Signal<In, Bit>,
    pub words: FlowOut<Bits<7>>,
    #[default(Skew::new(|delay| LANES - 1 - delay))]
    descrambler: Skew,
    round: DFF<Bits<7>>,
    last_round: DFF<Bits<7>>,
    /// The lanes that were stuffed before this round, and up to its end.
    behind: DFF<Bits<7>>,
    stuffed: DFF<Bits<7>>,
    round_ended: DFF<Bit>,
    descrambled: DFF<Bit>,
}

impl Logic for LaneReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, round, last_round, behind, stuffed, round_ended);
        dff_setup!(self, clock, descrambled);
        clock!(self, clock, descrambler);
        self.words.valid.next = self.descrambled.q.val();
        self.words.data.next = self.descrambler.skewed.val();

        // In the round after lane 6 is stuffed, all lanes are level again, and no word is due.
        self.descrambler.valid.next = self.round_ended.q.val() && !self.behind.q.val().get_bit(6);
        self.descrambler.word.next = (self.round.q.val() & self.behind.q.val())
            | (self.last_round.q.val() & !self.behind.q.val());
        self.descrambled.d.next = self.round_ended.q.val() && !self.behind.q.val().get_bit(6);
        if self.round_ended.q.val() {
            self.last_round.d.next = self.round.q.val();
            self.behind.d.next = self.stuffed.q.val();
            if self.stuffed.q.val().get_bit(6) {
                self.stuffed.d.next = 0.into();
            }
        }

        self.round_ended.d.next = false;
        if self.valid.val() {
            self.round.d.next =
                (self.round.q.val() >> 1) | (bit_cast::<7, 1>(self.payload.val().into()) << 6);
            self.round_ended.d.next = self.tributary.val() == 6;
            if self.opportunity.val() {
                // All lanes up to this one, whatever a new frame alignment has skipped.
                self.stuffed.d.next = !(bits::<7>(0x7E) << self.tributary.val());
            }
        }
    }
}
