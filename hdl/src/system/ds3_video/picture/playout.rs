use super::ClockRecovery;
use super::Ntsc;
use super::ntsc::{LAST_PEL, LINES};
use crate::prelude::*;
use crate::system::ds3_video::streams::{PlayedOut, SlotsIn};

/// Where the raster should be when a SOF arrives: two lines before its own line 1,
/// which centres the slots in the four-line buffer.
const TARGET_LINE: u64 = LINES - 1;
/// The coder's FIFO moves the SOF by up to this many pels, so less is left alone.
const SLACK_PELS: u64 = 364;
/// Beyond this many pels the buffer could run over or dry, so the raster jumps.
const LIMIT_PELS: u64 = 819;

/// Takes time slots as the line delivers them, and plays their words out evenly
/// on the recovered video clock (sections 4.1.5 and 6.1).
///
/// The raster never stops, whatever the line does. A SOF that is a little out of place steers it,
/// and one that is far out moves it. Latency: two lines.
#[derive(LogicBlock, Default)]
pub struct Playout {
    pub clock: Signal<In, Clock>,
    pub slots: SlotsIn,
    /// Nothing is shown yet, so the raster may jump freely.
    pub unseen: Signal<In, Bit>,
    pub words: PlayedOut,
    /// The raster had to jump.
    pub retimed: Signal<Out, Bit>,
    recovery: ClockRecovery,
    buffer: Ram<11, 6>,
    write_bank: DFF<Bits<2>>,
    read_bank: DFF<Bits<2>>,
    first_line_bank: DFF<Bits<2>>,
    damaged: DFF<Bits<4>>,
    /// The pel that the next tick plays.
    next_line: DFF<Bits<10>>,
    next_pel: DFF<Bits<10>>,
    jumping: DFF<Bit>,
    hurry: DFF<Bit>,
    linger: DFF<Bit>,
    armed: DFF<Bit>,
    is_live: DFF<Bit>,
    is_fresh: DFF<Bit>,
    ticked: DFF<Bits<2>>,
    stepped: DFF<Bits<2>>,
    played_line: DFF<Bits<10>>,
    played_position: DFF<Bits<9>>,
    played_word: DFF<Bits<6>>,
    next_bank: Signal<Local, Bits<2>>,
    behind: Signal<Local, Bit>,
    ahead: Signal<Local, Bit>,
    ntsc: Ntsc,
    target_line: Const<10, TARGET_LINE>,
    line_before_target: Const<10, { TARGET_LINE - 1 }>,
    slack_ahead: Const<10, SLACK_PELS>,
    slack_behind: Const<10, { LAST_PEL - SLACK_PELS }>,
    limit_ahead: Const<10, LIMIT_PELS>,
    limit_behind: Const<10, { LAST_PEL - LIMIT_PELS }>,
}

impl Logic for Playout {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_bank, read_bank, first_line_bank, damaged);
        dff_setup!(self, clock, next_line, next_pel, jumping, hurry, linger);
        dff_setup!(self, clock, armed, is_live, is_fresh, ticked, stepped);
        dff_setup!(self, clock, played_line, played_position, played_word);
        clock!(self, clock, recovery, buffer);
        self.words.pel_tick.next = self.ticked.q.val().get_bit(1);
        self.words.valid.next = self.stepped.q.val().get_bit(1);
        self.words.line.next = self.played_line.q.val();
        self.words.position.next = self.played_position.q.val();
        self.words.data.next = self.played_word.q.val();
        self.words.live.next = self.is_live.q.val();
        self.words.fresh.next = self.is_fresh.q.val();
        self.retimed.next = self.jumping.q.val() && !self.unseen.val();

        // The raster.
        self.ticked.d.next =
            (self.ticked.q.val() << 1) | bit_cast::<2, 1>(self.recovery.pel_tick.val().into());
        self.stepped.d.next = self.stepped.q.val() << 1;
        self.buffer.read_enable.next =
            self.recovery.pel_tick.val() && !self.next_pel.q.val().get_bit(0);
        self.buffer.read_address.next = (bit_cast::<11, 2>(self.read_bank.q.val()) << 9)
            | bit_cast::<11, 9>(self.next_pel.q.val().get_bits::<9>(1));
        if self.recovery.pel_tick.val() {
            self.next_pel.d.next = self.next_pel.q.val() + 1;
            if !self.next_pel.q.val().get_bit(0) {
                self.stepped.d.next = 1.into();
            } else if self.jumping.q.val() {
                self.jumping.d.next = false;
                self.is_live.d.next = false;
                self.next_pel.d.next = 0.into();
                self.next_line.d.next = self.target_line.val();
            } else if self.next_pel.q.val() == self.ntsc.last_pel {
                self.next_pel.d.next = 0.into();
                self.next_line.d.next = self.next_line.q.val() + 1;
                self.read_bank.d.next = self.read_bank.q.val() + 1;
                if !self.slots.framed.val() {
                    self.is_live.d.next = false;
                }
                if self.next_line.q.val() == self.ntsc.last_line {
                    self.next_line.d.next = 1.into();
                    self.read_bank.d.next = self.first_line_bank.q.val();
                    self.is_live.d.next = self.armed.q.val() && self.slots.framed.val();
                    self.armed.d.next = false;
                }
            }
        }
        if self.stepped.q.val().get_bit(0) {
            self.played_line.d.next = self.next_line.q.val();
            self.played_position.d.next = self.next_pel.q.val().get_bits::<9>(1);
            self.played_word.d.next = self.buffer.read_data.val();
            if self.next_pel.q.val() == 1 {
                self.is_fresh.d.next = self.is_live.q.val()
                    && !self.damaged.q.val().get_bit(self.read_bank.q.val().index());
            }
        }
        self.recovery.line_end.next = self.stepped.q.val().get_bit(1)
            && self.played_position.q.val() == self.ntsc.last_position;
        self.recovery.has_stamp.next = self.is_fresh.q.val();
        self.recovery.stamp.next = self.played_word.q.val().get_bit(0);
        self.recovery.hurry.next = self.hurry.q.val() && self.is_live.q.val();
        self.recovery.linger.next = self.linger.q.val() && self.is_live.q.val();

        // The slots.
        self.buffer.write_enable.next = self.slots.valid.val();
        self.buffer.write_address.next = (bit_cast::<11, 2>(self.write_bank.q.val()) << 9)
            | bit_cast::<11, 9>(self.slots.position.val());
        self.buffer.write_data.next = self.slots.data.val();
        self.next_bank.next = self.write_bank.q.val() + 1;
        self.behind.next = self.next_line.q.val() == self.line_before_target.val()
            && self.next_pel.q.val() > self.limit_behind.val();
        self.ahead.next = self.next_line.q.val() == self.target_line.val()
            && self.next_pel.q.val() < self.limit_ahead.val();
        if self.slots.start.val() {
            self.write_bank.d.next = self.next_bank.val();
            if self.slots.flag_good.val() {
                self.damaged.d.next =
                    self.damaged.q.val() & !(bits::<4>(1) << self.next_bank.val());
            } else {
                // The trouble began somewhere in the slot before.
                self.damaged.d.next = self.damaged.q.val()
                    | (bits::<4>(1) << self.next_bank.val())
                    | (bits::<4>(1) << self.write_bank.q.val());
            }
            if self.slots.frame_start.val() {
                self.first_line_bank.d.next = self.next_bank.val();
                self.armed.d.next = true;
                self.hurry.d.next = false;
                self.linger.d.next = false;
                if self.unseen.val() || !(self.behind.val() || self.ahead.val()) {
                    self.jumping.d.next = true;
                } else if self.behind.val() {
                    self.hurry.d.next = self.next_pel.q.val() < self.slack_behind.val();
                } else {
                    self.linger.d.next = self.next_pel.q.val() > self.slack_ahead.val();
                }
            }
        }
    }
}
