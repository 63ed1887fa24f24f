//! Finds sync at any level, and numbers the lines and pels.

use videotrunk_types::ntsc::{HALF_LINE, LINE_PELS, LINES};

/// Where line sync should have been low for long enough.
const SYNC_PEL: u16 = 74;

#[derive(Default)]
struct Slicer {
    earlier: [u16; 2],
    smooth: u32,
    count: u16,
    least: u16,
    most: u16,
    slice: u16,
    /// The pels for which it has been low.
    run: u8,
}

impl Slicer {
    fn push(&mut self, pel: u16) {
        let level = (self.smooth >> 4) as u16;
        self.smooth =
            self.smooth - (self.smooth >> 3) + u32::from(pel) + u32::from(self.earlier[1]);
        self.earlier = [pel, self.earlier[0]];
        self.run = match level < self.slice {
            true => self.run.saturating_add(1),
            false => 0,
        };
        if self.count == 0 {
            let span = self.most - self.least;
            self.slice = self.least + span / 8 + span / 16;
            (self.least, self.most) = (level, level);
        }
        (self.least, self.most) = (self.least.min(level), self.most.max(level));
        self.count = (self.count + 1) % 1024;
    }
}

#[derive(Default)]
pub struct Raster {
    slicer: Slicer,
    pub pel: u16,
    pub line: u16,
    is_odd_line: bool,
    /// Lines since the source was found, up to 255.
    pub age: u8,
    /// This line's pulse is in place, and longer than an equalising one.
    pub has_sync: bool,
    /// It is one of field sync's.
    pub is_broad: bool,
    /// The lines until the signal counts as lost.
    presence: u8,
    misses: u8,
    /// Counts down from the last field sync.
    field_timer: u16,
    /// Whether that was a second field's, if it was seen whole and the raster has not jumped since.
    was_second_field: Option<bool>,
    pub is_numbered: bool,
    is_progressive: bool,
    has_doubt: bool,
}

impl Raster {
    pub fn is_locked(&self) -> bool {
        self.age == u8::MAX && (self.is_numbered || self.is_progressive)
    }

    /// The quarter of the standard subcarrier's cycle.
    pub fn quadrant(&self) -> u16 {
        (self.pel + 2 * u16::from(self.is_odd_line)) % 4
    }

    fn is_sync_in_place(&self) -> bool {
        self.pel.abs_diff(SYNC_PEL) <= 20
    }

    /// Whether this pel moves the raster to a new source's sync.
    pub fn is_jumping(&self) -> bool {
        self.slicer.run == 44
            && (self.presence == 0 || (self.misses == 3 && !self.is_sync_in_place()))
    }

    pub fn step(&mut self, filtered: u16) {
        let (run, mut next_pel) = (self.slicer.run, self.pel + 1);
        let is_new = self.presence == 0 || self.is_jumping();
        if self.pel == 131 {
            self.is_broad = run > 0;
        }
        if self.is_jumping() {
            (next_pel, self.presence, self.misses) = (SYNC_PEL + 1, 15, 0);
            self.has_sync = false;
        } else if run == 44 && self.is_sync_in_place() {
            (self.has_sync, self.presence, self.misses) = (true, 15, 0);
        } else if run == 44 {
            self.misses += 1;
        }
        if next_pel == LINE_PELS as u16 {
            next_pel = 0;
            self.end_line();
        } else if run == 200 && self.field_timer < 496 {
            self.see_field_sync();
        }
        if is_new {
            self.was_second_field = None;
            self.restart();
        }
        self.pel = next_pel;
        self.slicer.push(filtered);
    }

    fn restart(&mut self) {
        (self.age, self.is_numbered, self.is_progressive) = (0, false, false);
    }

    fn end_line(&mut self) {
        self.line = self.line % LINES as u16 + 1;
        (self.is_odd_line, self.has_sync) = (!self.is_odd_line, false);
        self.age = self.age.saturating_add(1);
        self.presence = self.presence.saturating_sub(1);
        self.field_timer = self.field_timer.saturating_sub(1);
    }

    fn see_field_sync(&mut self) {
        let is_second = self.pel >= HALF_LINE as u16;
        let line = if is_second { 266 } else { 4 };
        let lines = 511 - std::mem::replace(&mut self.field_timer, 511);
        let was_second = self.was_second_field;
        self.was_second_field = (self.age >= 4).then_some(is_second);
        let repeats = was_second == Some(is_second);
        if was_second.is_some() && self.line == line && !self.is_progressive {
            (self.is_numbered, self.has_doubt) = (true, false);
        } else if self.is_numbered && !self.has_doubt {
            self.has_doubt = true;
        } else {
            if self.is_numbered {
                self.restart();
            }
            self.is_progressive = repeats && (261..=264).contains(&lines);
            self.line = if self.is_progressive { 4 } else { line };
        }
    }
}
