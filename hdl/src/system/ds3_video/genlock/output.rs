use super::line::LineIn;
use crate::common::Fifo;
use crate::prelude::*;
use crate::system::ds3_video::picture::Ntsc;
use crate::system::ds3_video::picture::ntsc::{
    BLANKING_LEVEL, FIRST_ACTIVE_PEL, HALF_LINE, SYNC_EDGE,
};
use crate::system::ds3_video::streams::SamplesOut;

/// The steps by which `level` is behind the raster.
const DELAY: u64 = 14;

/// A table that is true for `SYNC_EDGE` pels, from `first` in each half of a line.
fn beside_edge(first: u64) -> Rom<10, Bit> {
    Rom::new(|pel| pel < 2 * HALF_LINE && (first..first + SYNC_EDGE).contains(&(pel % HALF_LINE)))
}

/// Makes the pels ready for the coder, and spaces them three clocks apart.
///
/// The coder numbers its pels from the first edge of field sync, so that edge is made square. It
/// also repeats a few lines' blanking for a whole field, so up to three levels of noise are taken
/// from that, and a burst that has been turned is put exactly on the odd pels. Latency: three clocks or more.
#[derive(LogicBlock, SmartDefault)]
pub struct Output {
    pub clock: Signal<In, Clock>,
    pub line: LineIn,
    pub level: Signal<In, Bits<9>>,
    /// The chroma is being turned.
    pub is_turning: Signal<In, Bit>,
    pub samples: SamplesOut,
    pub locked: Signal<Out, Bit>,
    number: DFF<Bits<10>>,
    pel: DFF<Bits<10>>,
    /// From the top: whether it is locked, the line, the pel and the sample.
    queue: Fifo<3, 30>,
    /// One-hot: give, and rest.
    stage: DFF<Bits<2>>,
    starts_field: Signal<Local, Bit>,
    is_locked: Signal<Local, Bit>,
    cleaned: Signal<Local, Bits<9>>,
    #[default(beside_edge(0))]
    before_edge: Rom<10, Bit>,
    #[default(beside_edge(SYNC_EDGE))]
    after_edge: Rom<10, Bit>,
    #[default(Rom::within(&[BLANKING_LEVEL - 3..=BLANKING_LEVEL + 3]))]
    near_blanking: Rom<9, Bit>,
    #[default(Rom::within(&[BLANKING_LEVEL - 31..=BLANKING_LEVEL + 31]))]
    within_burst: Rom<9, Bit>,
    #[default(Rom::new(|pel| (96..136).contains(&pel) && pel % 2 == 0))]
    burst_crosses: Rom<10, Bit>,
    first_active_pel: Const<10, FIRST_ACTIVE_PEL>,
    last_of_line: Const<10, { DELAY - 1 }>,
    ntsc: Ntsc,
}

impl Logic for Output {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number, pel, stage);
        clock!(self, clock, queue);
        self.before_edge.address.next = self.pel.q.val();
        self.after_edge.address.next = self.pel.q.val();
        self.near_blanking.address.next = self.level.val();
        self.within_burst.address.next = self.level.val();
        self.burst_crosses.address.next = self.pel.q.val();
        self.starts_field.next = self.number.q.val() == 266;
        if self.pel.q.val() < self.ntsc.half_line {
            self.starts_field.next = self.number.q.val() == 4;
        }
        self.cleaned.next = self.level.val();
        if self.pel.q.val() < self.first_active_pel.val() && self.near_blanking.data.val() {
            self.cleaned.next = self.ntsc.blanking_level;
        }
        // The first bursts of a field are turned by a guess, and they are the ones that are repeated.
        if self.is_turning.val() && self.burst_crosses.data.val() && self.within_burst.data.val() {
            self.cleaned.next = self.ntsc.blanking_level;
        }
        if self.starts_field.val() && self.line.is_numbered.val() {
            if self.before_edge.data.val() {
                self.cleaned.next = self.ntsc.blanking_level;
            } else if self.after_edge.data.val() {
                self.cleaned.next = self.ntsc.sync_level;
            }
        }
        self.is_locked.next = self.line.age.val().all()
            & (self.line.is_numbered.val() | self.line.is_progressive.val());
        if self.line.step.val() {
            self.pel.d.next = self.pel.q.val() + 1;
            if self.line.pel.val() == self.last_of_line.val() {
                self.pel.d.next = 0.into();
                self.number.d.next = self.line.number.val();
            }
        }

        self.queue.write.next = self.line.step.val();
        self.queue.write_data.next = (bit_cast::<30, 1>(self.is_locked.val().into()) << 29)
            | (bit_cast::<30, 10>(self.number.q.val()) << 19)
            | (bit_cast::<30, 10>(self.pel.q.val()) << 9)
            | bit_cast::<30, 9>(self.cleaned.val());
        self.queue.read.next = self.stage.q.val() == 0;
        self.stage.d.next = self.stage.q.val() << 1;
        if self.stage.q.val() == 0 && !self.queue.empty.val() {
            self.stage.d.next = 1.into();
        }
        self.samples.valid.next = self.stage.q.val().get_bit(0);
        self.samples.data.next = self.queue.read_data.val().get_bits::<9>(0);
        self.samples.pel.next = self.queue.read_data.val().get_bits::<10>(9);
        self.samples.line.next = self.queue.read_data.val().get_bits::<10>(19);
        self.locked.next = self.queue.read_data.val().get_bit(29);
    }
}
