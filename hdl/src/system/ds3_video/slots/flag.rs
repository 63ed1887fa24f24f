use super::SlotFormat;
use super::format::{CODES, FLAG};
use crate::prelude::*;

fn distance_to(word: u64) -> Rom<6, Bits<4>> {
    Rom::of(|received| u64::from((received ^ word).count_ones()))
}

/// The nearest format and its distance, given the distances to SOF (in the high
/// four bits) and to SYNC. The codes of the other two are their complements.
fn nearest(distances: u64) -> (u64, SlotFormat) {
    let (sof, sync) = (distances >> 4, distances & 15);
    let candidates = [
        (sync, SlotFormat::Sync),
        (12_u64.saturating_sub(sof), SlotFormat::Vidaux),
        (12_u64.saturating_sub(sync), SlotFormat::Video),
    ];
    candidates
        .into_iter()
        .fold((sof, SlotFormat::Sof), |best, next| {
            if next.0 < best.0 { next } else { best }
        })
}

/// Finds the format whose flag is nearest to the last three words (section 6.1).
///
/// Latency: four clocks from `decode` to `done`. The words must hold for one of them.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct FlagDecoder {
    pub clock: Signal<In, Clock>,
    /// The newest word, which `shift` makes the one before.
    pub word: Signal<In, Bits<6>>,
    pub shift: Signal<In, Bit>,
    /// The oldest of the three is the word that starts every flag.
    pub has_flag_word: Signal<Out, Bit>,
    pub decode: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    pub nearest: Signal<Out, SlotFormat>,
    /// The bits that differ from its flag.
    pub errors: Signal<Out, Bits<4>>,
    previous: DFF<Bits<6>>,
    oldest: DFF<Bits<6>>,
    /// One-hot: measure the distances, pick the nearest code, add the flag word's, act.
    stage: DFF<Bits<4>>,
    flag_distance: DFF<Bits<4>>,
    sof_distance: DFF<Bits<4>>,
    sync_distance: DFF<Bits<4>>,
    distance: DFF<Bits<4>>,
    format: DFF<SlotFormat>,
    #[default(distance_to(FLAG))]
    to_flag: Rom<6, Bits<4>>,
    #[default(CODES[SlotFormat::Sof as usize].map(distance_to))]
    to_sof: [Rom<6, Bits<4>>; 2],
    #[default(CODES[SlotFormat::Sync as usize].map(distance_to))]
    to_sync: [Rom<6, Bits<4>>; 2],
    #[default(Rom::of(|distances| nearest(distances).0))]
    least_distance: Rom<8, Bits<4>>,
    #[default(Rom::new(|distances| nearest(distances).1))]
    nearest_format: Rom<8, SlotFormat>,
}

impl Logic for FlagDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, previous, oldest, stage, flag_distance);
        dff_setup!(self, clock, sof_distance, sync_distance, distance, format);
        self.has_flag_word.next = self.oldest.q.val().all();
        self.done.next = self.stage.q.val().get_bit(3);
        self.nearest.next = self.format.q.val();
        self.errors.next = self.distance.q.val();
        if self.shift.val() {
            self.previous.d.next = self.word.val();
            self.oldest.d.next = self.previous.q.val();
        }
        self.stage.d.next = self.stage.q.val() << 1;
        if self.decode.val() {
            self.stage.d.next = 1.into();
        }

        self.to_flag.address.next = self.oldest.q.val();
        self.to_sof[0].address.next = self.previous.q.val();
        self.to_sof[1].address.next = self.word.val();
        self.to_sync[0].address.next = self.previous.q.val();
        self.to_sync[1].address.next = self.word.val();
        self.least_distance.address.next = (bit_cast::<8, 4>(self.sof_distance.q.val()) << 4)
            | bit_cast::<8, 4>(self.sync_distance.q.val());
        self.nearest_format.address.next = (bit_cast::<8, 4>(self.sof_distance.q.val()) << 4)
            | bit_cast::<8, 4>(self.sync_distance.q.val());
        if self.stage.q.val().get_bit(0) {
            self.flag_distance.d.next = self.to_flag.data.val();
            self.sof_distance.d.next = self.to_sof[0].data.val() + self.to_sof[1].data.val();
            self.sync_distance.d.next = self.to_sync[0].data.val() + self.to_sync[1].data.val();
        }
        if self.stage.q.val().get_bit(1) {
            self.distance.d.next = self.least_distance.data.val();
            self.format.d.next = self.nearest_format.data.val();
        }
        if self.stage.q.val().get_bit(2) {
            self.distance.d.next = self.distance.q.val() + self.flag_distance.q.val();
        }
    }
}
