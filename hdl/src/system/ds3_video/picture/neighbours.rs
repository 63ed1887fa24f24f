use super::Ntsc;
use super::ntsc::{LINES, SPLIT_LINE};
use crate::prelude::*;
use crate::system::ds3_video::streams::PlayedIn;

/// Remembers the subcarrier phase with which each stored line arrived, and tells
/// from it which of a line's neighbours (Figure 4) belong with it.
///
/// The phase inverts from one frame to the next. So after a line is lost, or while
/// the picture is frozen, a neighbour may be a frame too old, and would cancel the
/// colour. Latency: the outputs settle within the first five positions of a line.
#[derive(LogicBlock, Default)]
pub struct Neighbours {
    pub clock: Signal<In, Clock>,
    pub words: PlayedIn,
    /// The subcarrier phase of the arriving line. It settles a clock after position 0.
    pub burst_phase: Signal<Out, Bit>,
    /// The line that is shown while a line arrives, 262 before it.
    pub shown_line: Signal<Out, Bits<10>>,
    pub shown_burst_phase: Signal<Out, Bit>,
    pub shown_stored: Signal<Out, Bit>,
    /// The slots have been in lock since the shown line arrived.
    pub shown_live: Signal<Out, Bit>,
    /// They have been in lock since the line 262 before that one arrived.
    pub earlier_live: Signal<Out, Bit>,
    pub after_usable: Signal<Out, Bit>,
    pub earlier_usable: Signal<Out, Bit>,
    /// For each line: whether it was ever stored, in bit 1, and its phase.
    tags: Ram<10, 2>,
    probe: DFF<Bits<10>>,
    probing: DFF<Bit>,
    arriving_phase: DFF<Bit>,
    middle_line: DFF<Bits<10>>,
    after_tag: DFF<Bits<2>>,
    middle_tag: DFF<Bits<2>>,
    earlier_tag: DFF<Bits<2>>,
    middle_is_live: DFF<Bit>,
    earlier_is_live: DFF<Bit>,
    arriving_tag: Signal<Local, Bits<2>>,
    ntsc: Ntsc,
    field_lines: Const<10, { LINES - SPLIT_LINE }>,
}

impl Logic for Neighbours {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, probe, probing, arriving_phase, middle_line);
        dff_setup!(self, clock, after_tag, middle_tag, earlier_tag);
        dff_setup!(self, clock, middle_is_live, earlier_is_live);
        clock!(self, clock, tags);
        self.burst_phase.next = self.arriving_phase.q.val();
        self.shown_line.next = self.middle_line.q.val();
        self.shown_burst_phase.next = self.middle_tag.q.val().get_bit(0);
        self.shown_stored.next = self.middle_tag.q.val().get_bit(1);
        self.shown_live.next = self.middle_is_live.q.val();
        self.earlier_live.next = self.earlier_is_live.q.val();
        self.after_usable.next = self.after_tag.q.val() == self.middle_tag.q.val();
        // In the first field after lock, the field before is from before the outage.
        self.earlier_usable.next = self.earlier_tag.q.val() == self.middle_tag.q.val()
            && (self.earlier_is_live.q.val() || !self.middle_is_live.q.val());

        self.arriving_tag.next = bit_cast::<2, 1>(self.arriving_phase.q.val().into()) | 2;
        self.tags.write_enable.next =
            self.words.valid.val() && self.words.position.val() == 5 && self.words.fresh.val();
        self.tags.write_address.next = self.words.line.val();
        self.tags.write_data.next = self.arriving_tag.val();
        self.tags.read_enable.next = self.probing.q.val();
        self.tags.read_address.next = self.probe.q.val();

        self.probing.d.next = false;
        if self.words.valid.val() && self.words.position.val() < 4 {
            // Each probe is a field further back than the last.
            self.probing.d.next = true;
            if self.probe.q.val() < self.ntsc.split_line {
                self.probe.d.next = self.probe.q.val() + self.ntsc.split_line;
            } else {
                self.probe.d.next = self.probe.q.val() - self.field_lines.val();
            }
            if self.words.position.val() == 0 {
                self.probe.d.next = self.words.line.val();
                self.arriving_phase.d.next = !self.arriving_phase.q.val();
                if !self.words.live.val() {
                    self.middle_is_live.d.next = false;
                    self.earlier_is_live.d.next = false;
                } else if self.words.line.val() == self.ntsc.split_line {
                    self.middle_is_live.d.next = true;
                } else if self.words.line.val() == 1 {
                    self.earlier_is_live.d.next = self.middle_is_live.q.val();
                }
            } else if self.words.position.val() == 1 {
                self.after_tag.d.next = self.tags.read_data.val();
                if self.words.fresh.val() {
                    self.after_tag.d.next = self.arriving_tag.val();
                }
            } else if self.words.position.val() == 2 {
                self.middle_line.d.next = self.probe.q.val();
                self.middle_tag.d.next = self.tags.read_data.val();
            } else {
                self.earlier_tag.d.next = self.tags.read_data.val();
            }
        }
    }
}
