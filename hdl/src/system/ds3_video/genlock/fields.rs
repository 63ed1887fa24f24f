use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;

/// A table that is true when the timer says that a field had this many lines.
fn field_of(least: u64, most: u64) -> Rom<9, Bit> {
    Rom::within(&[511 - most..=511 - least])
}

/// Numbers the lines by field sync, and tells other standards by the length of their fields.
///
/// Once the numbers are confirmed, one damaged field sync does not move them. Latency: one step.
#[derive(LogicBlock, SmartDefault)]
pub struct Fields {
    pub clock: Signal<In, Clock>,
    pub step: Signal<In, Bit>,
    pub ends_line: Signal<In, Bit>,
    /// A pulse has just become too long for line sync.
    pub is_broad: Signal<In, Bit>,
    pub in_second_half: Signal<In, Bit>,
    /// The source is new, or there is none.
    pub forget: Signal<In, Bit>,
    /// It was found too lately for this field sync to have been seen from its start.
    pub is_recent: Signal<In, Bit>,
    pub line: Signal<Out, Bits<10>>,
    pub is_numbered: Signal<Out, Bit>,
    pub is_progressive: Signal<Out, Bit>,
    pub is_pal: Signal<Out, Bit>,
    /// This step shows a new source whose lines happen to be in place.
    pub has_moved: Signal<Out, Bit>,
    number: DFF<Bits<10>>,
    /// Counts the lines down from 511, from each field sync.
    timer: DFF<Bits<9>>,
    was_second: DFF<Bit>,
    /// That field sync was seen whole, and the raster has not jumped since.
    is_steady: DFF<Bit>,
    numbered: DFF<Bit>,
    doubted: DFF<Bit>,
    progressive: DFF<Bit>,
    pal: DFF<Bit>,
    is_field_sync: Signal<Local, Bit>,
    its_line: Signal<Local, Bits<10>>,
    is_in_place: Signal<Local, Bit>,
    repeats: Signal<Local, Bit>,
    #[default(field_of(0, 15))]
    same_field: Rom<9, Bit>,
    #[default(field_of(261, 264))]
    ntsc_field: Rom<9, Bit>,
    #[default(field_of(288, 340))]
    pal_field: Rom<9, Bit>,
    first_broad_line: Const<10, 4>,
    second_broad_line: Const<10, 266>,
    ntsc: Ntsc,
}

impl Logic for Fields {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number, timer, was_second, numbered, doubted);
        dff_setup!(self, clock, is_steady, progressive, pal);
        self.line.next = self.number.q.val();
        self.is_numbered.next = self.numbered.q.val();
        self.is_progressive.next = self.progressive.q.val();
        self.is_pal.next = self.pal.q.val();
        self.same_field.address.next = self.timer.q.val();
        self.ntsc_field.address.next = self.timer.q.val();
        self.pal_field.address.next = self.timer.q.val();
        self.is_field_sync.next =
            self.is_broad.val() && !self.ends_line.val() && !self.same_field.data.val();
        self.repeats.next = self.is_steady.q.val()
            && self.in_second_half.val() == self.was_second.q.val()
            && self.ntsc_field.data.val();
        self.its_line.next = self.first_broad_line.val();
        if self.in_second_half.val() {
            self.its_line.next = self.second_broad_line.val();
        }
        self.is_in_place.next = self.is_steady.q.val()
            && self.number.q.val() == self.its_line.val()
            && !self.progressive.q.val();
        self.has_moved.next = self.is_field_sync.val()
            && !self.is_in_place.val()
            && self.numbered.q.val()
            && self.doubted.q.val();

        if self.step.val() {
            if self.ends_line.val() {
                self.number.d.next = self.number.q.val() + 1;
                if self.number.q.val() == self.ntsc.last_line {
                    self.number.d.next = 1.into();
                }
                if self.timer.q.val().any() {
                    self.timer.d.next = self.timer.q.val() - 1;
                } else {
                    self.pal.d.next = false;
                }
            }
            if self.is_field_sync.val() {
                self.timer.d.next = 511.into();
                self.is_steady.d.next = !self.is_recent.val();
                self.was_second.d.next = self.in_second_half.val();
                self.pal.d.next = self.pal_field.data.val();
                if self.is_in_place.val() {
                    self.numbered.d.next = true;
                    self.doubted.d.next = false;
                } else if self.numbered.q.val() && !self.doubted.q.val() {
                    self.doubted.d.next = true;
                } else {
                    self.numbered.d.next = false;
                    self.progressive.d.next = self.repeats.val();
                    self.number.d.next = self.its_line.val();
                    if self.repeats.val() {
                        self.number.d.next = self.first_broad_line.val();
                    }
                }
            }
            if self.forget.val() {
                self.is_steady.d.next = false;
                self.numbered.d.next = false;
                self.progressive.d.next = false;
            }
        }
    }
}
