use super::MemoryIn;
use crate::common::Taps;
use crate::prelude::*;

/// An SDRAM whose CS and DQM are grounded, as its pads' registers see it.
#[derive(LogicInterface, Default)]
pub struct SdramPins {
    /// RAS, CAS and WE, from bit 2 down, all active low.
    pub command: Signal<Out, Bits<3>>,
    pub bank: Signal<Out, Bits<2>>,
    pub address: Signal<Out, Bits<11>>,
    pub data: Signal<Out, Bits<32>>,
    pub drives: Signal<Out, Bit>,
    /// The data pins at the last rising edge but one, and at the falling edge after it.
    pub at_rise: Signal<In, Bits<32>>,
    pub at_fall: Signal<In, Bits<32>>,
}

constants! {
    /// A command is RAS, CAS and WE, active high, above the bank and the address.
    struct Commands {
        activate: Bits<16> = 0b100 << 13,
        read: Bits<16> = 0b010 << 13,
        write: Bits<16> = 0b011 << 13,
        precharge_all: Bits<16> = 0b101 << 13 | 1 << 10,
        refresh: Bits<16> = 0b110 << 13,
        /// A CAS latency of 2, and bursts of one word.
        set_mode: Bits<16> = 0b111 << 13 | 2 << 4,
    }
}

/// Each lasts a clock, but for `Starting` and `Moving`.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum State {
    Starting,
    Idle,
    Refreshing,
    AfterRefresh,
    Loading,
    Activating,
    AfterActivate,
    Moving,
    AfterMove,
    Precharging,
}

/// Drives an M12L64322A-6, of 4 banks of 2,048 rows of 256 words, at 62.5 MHz.
///
/// A burst opens a row, moves a word on every clock, and closes the row, which costs six clocks.
/// Latency: three clocks from a step to the pins.
#[derive(LogicBlock, Default)]
pub struct SdramController {
    pub clock: Signal<In, Clock>,
    pub port: MemoryIn,
    /// The `sdram_capture` register.
    pub capture: Signal<In, Bits<3>>,
    /// High for a clock in each refresh interval, of 15.4 µs. Other blocks take it as their tick.
    pub interval: Signal<Out, Bit>,
    pub pins: SdramPins,
    state: DFF<State>,
    timer: DFF<Bits<10>>,
    ticked: DFF<Bit>,
    ticks_since_start: DFF<Bits<5>>,
    refresh_is_due: DFF<Bit>,
    /// The row, the bank and the column.
    address: DFF<Bits<21>>,
    words_left: DFF<Bits<7>>,
    writing: DFF<Bit>,
    command: Signal<Local, Bits<16>>,
    bank: Signal<Local, Bits<16>>,
    commands: Taps<3, 16>,
    written: DFF<Bits<32>>,
    /// A bit for each clock since a read's step.
    reads: DFF<Bits<9>>,
    returning: Signal<Local, Bits<4>>,
    has_word: DFF<Bit>,
    word: DFF<Bits<32>>,
    of: Commands,
}

impl Logic for SdramController {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, timer, ticked, ticks_since_start);
        dff_setup!(self, clock, refresh_is_due, address, words_left, writing);
        dff_setup!(self, clock, written, reads, has_word, word);
        clock!(self, clock, commands);
        self.interval.next = self.ticked.q.val();
        self.ticked.d.next = self.timer.q.val() == 958;
        self.timer.d.next = self.timer.q.val() + 1;
        if self.ticked.q.val() {
            self.timer.d.next = 0.into();
            self.refresh_is_due.d.next = true;
        }

        self.port.choose.next = self.state.q.val() == State::Idle;
        self.port.step.next = self.state.q.val() == State::Moving;
        self.bank.next = bit_cast::<16, 2>(self.address.q.val().get_bits::<2>(8)) << 11;
        self.command.next = 0.into();
        match self.state.q.val() {
            State::Starting => {
                if self.ticked.q.val() {
                    self.ticks_since_start.d.next = self.ticks_since_start.q.val() + 1;
                    // The chip needs 200 µs of rest first.
                    match self.ticks_since_start.q.val().index() {
                        16 => self.command.next = self.of.precharge_all,
                        17 => self.command.next = self.of.refresh,
                        18 => self.command.next = self.of.refresh,
                        19 => {
                            self.command.next = self.of.set_mode;
                            self.state.d.next = State::Idle;
                        }
                        _ => {}
                    }
                }
            }
            State::Idle => {
                if self.refresh_is_due.q.val() {
                    self.state.d.next = State::Refreshing;
                } else if self.port.wants.val() {
                    self.state.d.next = State::Loading;
                }
            }
            State::Refreshing => {
                self.command.next = self.of.refresh;
                self.refresh_is_due.d.next = false;
                self.state.d.next = State::AfterRefresh;
            }
            State::Loading => {
                self.address.d.next = self.port.address.val();
                self.words_left.d.next = self.port.length.val();
                self.writing.d.next = self.port.writes.val();
                self.state.d.next = State::Activating;
            }
            State::Activating => {
                self.command.next = self.of.activate
                    | self.bank.val()
                    | bit_cast::<16, 11>(self.address.q.val().get_bits::<11>(10));
                self.state.d.next = State::AfterActivate;
            }
            State::AfterActivate => self.state.d.next = State::Moving,
            State::Moving => {
                self.command.next = self.of.read
                    | self.bank.val()
                    | bit_cast::<16, 8>(self.address.q.val().get_bits::<8>(0));
                if self.writing.q.val() {
                    self.command.next = self.command.val() | self.of.write;
                }
                self.address.d.next = self.address.q.val() + 1;
                self.words_left.d.next = self.words_left.q.val() - 1;
                if self.words_left.q.val() <= 1 || self.address.q.val().get_bits::<8>(0) == 255 {
                    self.state.d.next = State::AfterMove;
                }
            }
            State::AfterMove => self.state.d.next = State::Precharging,
            State::Precharging => {
                self.command.next = self.of.precharge_all;
                self.state.d.next = State::Idle;
            }
            _ => self.state.d.next = State::Idle,
        }

        self.commands.shift.next = true;
        self.commands.data.next = self.command.val();
        self.written.d.next = self.port.write_data.val();
        self.pins.command.next = !self.commands.at[2].val().get_bits::<3>(13);
        self.pins.bank.next = self.commands.at[2].val().get_bits::<2>(11);
        self.pins.address.next = self.commands.at[2].val().get_bits::<11>(0);
        self.pins.data.next = self.written.q.val();
        self.pins.drives.next = self.pins.command.val() == 0b100;

        self.reads.d.next = self.reads.q.val() << 1;
        if self.port.step.val() && !self.writing.q.val() {
            self.reads.d.next = (self.reads.q.val() << 1) | 1;
        }
        self.returning.next = self.reads.q.val().get_bits::<4>(5);
        self.has_word.d.next = self
            .returning
            .val()
            .get_bit(self.capture.val().get_bits::<2>(1).index());
        self.word.d.next = self.pins.at_rise.val();
        if self.capture.val().get_bit(0) {
            self.word.d.next = self.pins.at_fall.val();
        }
        self.port.read_valid.next = self.has_word.q.val();
        self.port.read_data.next = self.word.q.val();
    }
}
