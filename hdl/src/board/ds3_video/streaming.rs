//! The parts from which the streamers of both links are built.

use super::ports::DecodedIn;
use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;

/// Times a batch for the coder. A step is a strobe's rate, in units of 2^-32 of the line's.
///
/// It waits 16 clocks from reset, for the first samples to be fetched, so that every run is the same.
#[derive(LogicBlock, Default)]
pub(super) struct BatchTiming {
    pub clock: Signal<In, Clock>,
    pub video_step: Signal<In, Bits<32>>,
    pub sound_step: Signal<In, Bits<32>>,
    /// High for a clock, early in the wait.
    pub fetch: Signal<Out, Bit>,
    /// The coder must leave reset one clock after this rises.
    pub going: Signal<Out, Bit>,
    /// The coder has had a clock, so its line has begun.
    pub has_line: Signal<Out, Bit>,
    pub video_due: Signal<Out, Bit>,
    pub sound_due: Signal<Out, Bit>,
    waited: DFF<Bits<5>>,
    started: DFF<Bits<2>>,
    video_phase: DFF<Bits<33>>,
    sound_phase: DFF<Bits<33>>,
}

impl Logic for BatchTiming {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, waited, started, video_phase, sound_phase);
        self.fetch.next = self.waited.q.val() == 1;
        self.going.next = self.waited.q.val().get_bit(4);
        self.has_line.next = self.started.q.val().get_bit(1);
        self.video_due.next = self.video_phase.q.val().get_bit(32);
        self.sound_due.next = self.sound_phase.q.val().get_bit(32);
        self.started.d.next =
            (self.started.q.val() << 1) | bit_cast::<2, 1>(self.going.val().into());
        if self.going.val() {
            self.video_phase.d.next =
                bit_cast::<33, 32>(self.video_phase.q.val().get_bits::<32>(0))
                    + bit_cast::<33, 32>(self.video_step.val());
            self.sound_phase.d.next =
                bit_cast::<33, 32>(self.sound_phase.q.val().get_bits::<32>(0))
                    + bit_cast::<33, 32>(self.sound_step.val());
        } else {
            self.waited.d.next = self.waited.q.val() + 1;
        }
    }
}

/// Packs a line's bits, or its pairs of rails, into words, the first on top. Latency: one clock.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct LinePacker<const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub as_rails: Signal<In, Bit>,
    pub nrz: Signal<In, Bit>,
    pub rails: Signal<In, Bits<2>>,
    pub words: FlowOut<Bits<WIDTH>>,
    word: DFF<Bits<WIDTH>>,
    bits_held: DFF<Bits<5>>,
    is_whole: DFF<Bit>,
    next_count: Signal<Local, Bits<5>>,
    #[default(Constant::new(bits(WIDTH as u64)))]
    width: Constant<Bits<5>>,
}

impl<const WIDTH: usize> Logic for LinePacker<WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word, bits_held, is_whole);
        self.words.valid.next = self.is_whole.q.val();
        self.words.data.next = self.word.q.val();
        self.is_whole.d.next = false;
        self.next_count.next = self.bits_held.q.val() + 1;
        if self.enable.val() {
            self.word.d.next =
                (self.word.q.val() << 1) | bit_cast::<WIDTH, 1>(self.nrz.val().into());
            if self.as_rails.val() {
                self.word.d.next =
                    (self.word.q.val() << 2) | bit_cast::<WIDTH, 2>(self.rails.val());
                self.next_count.next = self.bits_held.q.val() + 2;
            }
            self.bits_held.d.next = self.next_count.val();
            if self.next_count.val() >= self.width.val() {
                self.bits_held.d.next = 0.into();
                self.is_whole.d.next = true;
            }
        }
    }
}

/// The reverse: a bit in bit 0 of `symbol`, or both rails. Latency: one clock.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct LineUnpacker<const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    /// It may take a word.
    pub enable: Signal<In, Bit>,
    pub as_rails: Signal<In, Bit>,
    pub words: StreamIn<Bits<WIDTH>>,
    pub symbol: FlowOut<Bits<2>>,
    word: DFF<Bits<WIDTH>>,
    /// After the one on show.
    symbols_left: DFF<Bits<5>>,
    has_word: DFF<Bit>,
    top: Signal<Local, Bits<WIDTH>>,
    #[default(Constant::new(bits(WIDTH as u64 - 1)))]
    last_bit: Constant<Bits<5>>,
    #[default(Constant::new(bits(WIDTH as u64 - 2)))]
    last_pair: Constant<Bits<5>>,
}

impl<const WIDTH: usize> Logic for LineUnpacker<WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, word, symbols_left, has_word);
        self.symbol.valid.next = self.has_word.q.val();
        self.top.next = self.word.q.val() >> self.last_bit.val();
        self.word.d.next = self.word.q.val() << 1;
        if self.as_rails.val() {
            self.top.next = self.word.q.val() >> self.last_pair.val();
            self.word.d.next = self.word.q.val() << 2;
        }
        self.symbol.data.next = self.top.val().get_bits::<2>(0);
        self.words.ready.next = self.enable.val() && !self.symbols_left.q.val().any();
        if self.symbols_left.q.val().any() {
            self.symbols_left.d.next = self.symbols_left.q.val() - 1;
        } else if self.enable.val() && self.words.valid.val() {
            self.has_word.d.next = true;
            self.word.d.next = self.words.data.val();
            self.symbols_left.d.next = self.last_bit.val();
            if self.as_rails.val() {
                self.symbols_left.d.next = self.last_bit.val() >> 1;
            }
        } else {
            self.has_word.d.next = false;
        }
    }
}

/// The flags that go to the host with the decoder's samples. `docs/board-protocol.md` lists them.
#[derive(LogicBlock, Default)]
pub(super) struct DecodedFlags {
    pub clock: Signal<In, Clock>,
    pub decoded: DecodedIn,
    /// The sample is pel 0 of line 263. Latency: none.
    pub mid_frame: Signal<Out, Bit>,
    /// Those of the last set of sound. Latency: one clock.
    pub of_sound: Signal<Out, Bits<9>>,
    showing: DFF<Bit>,
    seen: DFF<Bits<7>>,
    flags: DFF<Bits<9>>,
    ntsc: Ntsc,
}

impl Logic for DecodedFlags {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, showing, seen, flags);
        self.mid_frame.next =
            self.decoded.pel.val() == 0 && self.decoded.line.val() == self.ntsc.split_line;
        self.of_sound.next = self.flags.q.val();
        if self.decoded.video.valid.val() {
            self.showing.d.next = true;
        }
        self.seen.d.next = self.seen.q.val() | self.decoded.alarms.val();
        if self.decoded.sound.valid.val() {
            self.seen.d.next = 0.into();
            self.flags.d.next = (bit_cast::<9, 7>(self.seen.q.val()) << 2)
                | (bit_cast::<9, 1>(self.showing.q.val().into()) << 1)
                | bit_cast::<9, 1>(self.decoded.sound_mark.val().into());
        }
    }
}
