use super::fields::Fields;
use super::line::{LineOut, Schedule};
use super::slicer::Slicer;
use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;

/// Where line sync should have been low for long enough.
const SYNC_PEL: u64 = 74;
/// The steering mends an error of up to this many pels, such as a tape's head switch leaves.
const TOLERANCE: u64 = 20;

/// Numbers the pels by line sync, coarsely.
///
/// It jumps when four pulses running are out of place, and that starts every loop again. Latency:
/// none.
#[derive(LogicBlock, SmartDefault)]
pub struct Raster {
    pub clock: Signal<In, Clock>,
    pub pels: FlowIn<Bits<16>>,
    pub line: LineOut,
    pub has_signal: Signal<Out, Bit>,
    pub is_pal: Signal<Out, Bit>,
    slicer: Slicer,
    fields: Fields,
    pel: DFF<Bits<10>>,
    is_odd: DFF<Bit>,
    age: DFF<Bits<8>>,
    has_sync: DFF<Bit>,
    is_broad: DFF<Bit>,
    /// The lines until the signal counts as lost.
    presence: DFF<Bits<4>>,
    misses: DFF<Bits<2>>,
    is_line_sync: Signal<Local, Bit>,
    is_jumping: Signal<Local, Bit>,
    ends_line: Signal<Local, Bit>,
    is_new: Signal<Local, Bit>,
    #[default(Rom::within(&[SYNC_PEL - TOLERANCE..=SYNC_PEL + TOLERANCE]))]
    in_place: Rom<10, Bit>,
    after_sync: Const<10, { SYNC_PEL + 1 }>,
    /// Longer than an equalising pulse, and than line sync.
    line_pulse: Const<8, 44>,
    broad_pulse: Const<8, 200>,
    at: Schedule,
    ntsc: Ntsc,
}

impl Logic for Raster {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pel, is_odd, age, has_sync, is_broad, presence);
        dff_setup!(self, clock, misses);
        clock!(self, clock, slicer, fields);
        self.slicer.pels.valid.next = self.pels.valid.val();
        self.slicer.pels.data.next = self.pels.data.val();
        self.in_place.address.next = self.pel.q.val();
        self.is_line_sync.next = self.slicer.run.val() == self.line_pulse.val();
        self.is_jumping.next = self.is_line_sync.val()
            && (self.presence.q.val() == 0
                || (self.misses.q.val().all() && !self.in_place.data.val()));
        self.ends_line.next = self.pel.q.val() == self.ntsc.last_pel && !self.is_jumping.val();
        self.is_new.next = self.is_jumping.val() || self.presence.q.val() == 0;
        self.fields.step.next = self.pels.valid.val();
        self.fields.ends_line.next = self.ends_line.val();
        self.fields.is_broad.next = self.slicer.run.val() == self.broad_pulse.val();
        self.fields.in_second_half.next = self.pel.q.val() >= self.ntsc.half_line;
        self.fields.is_recent.next = self.age.q.val() < 4;
        self.fields.forget.next = self.is_new.val();

        self.line.step.next = self.pels.valid.val();
        self.line.pel.next = self.pel.q.val();
        self.line.number.next = self.fields.line.val();
        self.line.is_odd.next = self.is_odd.q.val();
        self.line.is_jumping.next = self.is_jumping.val();
        self.line.age.next = self.age.q.val();
        self.line.has_sync.next = self.has_sync.q.val();
        self.line.is_broad.next = self.is_broad.q.val();
        self.line.is_numbered.next = self.fields.is_numbered.val();
        self.line.is_progressive.next = self.fields.is_progressive.val();
        self.has_signal.next = self.presence.q.val().any();
        self.is_pal.next = self.fields.is_pal.val();

        if self.pels.valid.val() {
            self.pel.d.next = self.pel.q.val() + 1;
            if self.pel.q.val() == self.at.porch_last {
                self.is_broad.d.next = self.slicer.run.val().any();
            }
            if self.is_jumping.val() || (self.is_line_sync.val() && self.in_place.data.val()) {
                self.has_sync.d.next = !self.is_jumping.val();
                self.presence.d.next = 15.into();
                self.misses.d.next = 0.into();
            } else if self.is_line_sync.val() {
                self.misses.d.next = self.misses.q.val() + 1;
            }
            if self.is_jumping.val() {
                self.pel.d.next = self.after_sync.val();
            }
            if self.ends_line.val() {
                self.pel.d.next = 0.into();
                self.is_odd.d.next = !self.is_odd.q.val();
                self.has_sync.d.next = false;
                if !self.age.q.val().all() {
                    self.age.d.next = self.age.q.val() + 1;
                }
                if self.presence.q.val().any() {
                    self.presence.d.next = self.presence.q.val() - 1;
                }
            }
            if self.is_new.val() || self.fields.has_moved.val() {
                self.age.d.next = 0.into();
            }
        }
    }
}
