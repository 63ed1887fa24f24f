use crate::common::Fifo;
use crate::prelude::*;
use crate::system::ds3_video::streams::{Ds1In, Ds1Out};

/// Half a millisecond: more than the longest run of slots with no sound.
const TARGET_LEVEL: u64 = 128;
/// 1.544 MHz over 44.736 MHz, in units of 2^-22. One unit is 6.9 ppm.
const NOMINAL_STEP: u64 = 144_761;

/// Turns the bursts of DS1 words from the time slots back into an even DS1
/// (section 5).
///
/// The queue's level steers the bit rate, so it follows the far end's. When the
/// queue runs dry the bits go on, as ones (AIS). Latency: 0.5 ms.
#[derive(LogicBlock, Default)]
pub struct Ds1Playout {
    pub clock: Signal<In, Clock>,
    pub words: Ds1In<Bits<6>>,
    pub ds1: Ds1Out<Bit>,
    /// The queue ran dry or over.
    pub slip: Signal<Out, Bit>,
    queue: Fifo<9, 8>,
    after_gap: DFF<Bit>,
    step: DFF<Bits<18>>,
    phase: DFF<Bits<23>>,
    flowing: DFF<Bit>,
    bits_played: DFF<Bits<3>>,
    /// Fetch a word, and play a bit.
    stage: DFF<Bits<3>>,
    shifter: DFF<Bits<6>>,
    tags: DFF<Bits<2>>,
    slipped: DFF<Bit>,
    fetching: Signal<Local, Bit>,
    target_level: Const<9, TARGET_LEVEL>,
    empty_step: Const<18, { NOMINAL_STEP - TARGET_LEVEL }>,
    nominal_step: Const<18, NOMINAL_STEP>,
}

impl Logic for Ds1Playout {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, after_gap, step, phase, flowing, bits_played);
        dff_setup!(self, clock, stage, shifter, tags, slipped);
        clock!(self, clock, queue);
        self.ds1.valid.next = self.stage.q.val().get_bit(2);
        self.ds1.data.next = self.shifter.q.val().get_bit(0);
        self.ds1.mark.next = self.tags.q.val().get_bit(0);
        self.ds1.broken.next = self.tags.q.val().get_bit(1);
        self.slip.next = self.slipped.q.val();

        self.slipped.d.next = false;
        self.queue.write.next = self.words.valid.val();
        self.queue.write_data.next = (bit_cast::<8, 1>(self.after_gap.q.val().into()) << 7)
            | (bit_cast::<8, 1>(self.words.mark.val().into()) << 6)
            | bit_cast::<8, 6>(self.words.data.val());
        if self.words.valid.val() {
            self.after_gap.d.next = self.queue.full.val();
            self.slipped.d.next = self.queue.full.val();
        } else if self.words.broken.val() {
            self.after_gap.d.next = true;
        }

        self.phase.d.next =
            (self.phase.q.val() & 0x3F_FFFF) + bit_cast::<23, 18>(self.step.q.val());
        self.stage.d.next =
            (self.stage.q.val() << 1) | bit_cast::<3, 1>(self.phase.q.val().get_bits::<1>(22));
        self.fetching.next = self.stage.q.val().get_bit(0) && self.bits_played.q.val() == 0;
        self.queue.read.next = self.fetching.val() && self.flowing.q.val();
        if self.fetching.val() {
            if self.queue.empty.val() {
                self.flowing.d.next = false;
                self.slipped.d.next = self.flowing.q.val();
            }
            if self.flowing.q.val() {
                self.step.d.next =
                    self.empty_step.val() + bit_cast::<18, 9>(self.queue.level.val());
            } else {
                self.step.d.next = self.nominal_step.val();
            }
        } else if !self.step.q.val().get_bit(17) {
            self.step.d.next = self.nominal_step.val();
        }
        if self.stage.q.val().get_bit(1) {
            self.bits_played.d.next = self.bits_played.q.val() + 1;
            self.shifter.d.next = self.shifter.q.val() >> 1;
            if self.bits_played.q.val() == 5 {
                self.bits_played.d.next = 0.into();
                if self.queue.level.val() >= self.target_level.val() {
                    self.flowing.d.next = true;
                }
            } else if self.bits_played.q.val() == 0 {
                if self.flowing.q.val() {
                    self.shifter.d.next = self.queue.read_data.val().get_bits::<6>(0);
                    self.tags.d.next = self.queue.read_data.val().get_bits::<2>(6);
                } else {
                    self.shifter.d.next = 0b11_1111.into();
                    self.tags.d.next = 0b10.into();
                }
            }
        }
    }
}
