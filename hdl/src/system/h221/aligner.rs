use super::{FRAME_WORD, Frame, hunter::Hunter, multiframe::Multiframe};
use crate::prelude::*;

interface! {
    /// The bits of a channel, each with its place.
    pub(super) struct PlacedOut joins PlacedIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bit>,
        column: Signal<Out, Bits<3>>,
        row: Signal<Out, Bits<7>>,
        odd: Signal<Out, Bit>,
        in_frame: Signal<Out, Bit>,
        /// In multiframe alignment.
        aligned: Signal<Out, Bit>,
        /// This bit is in the service channel, and these are the last eight that were.
        is_service: Signal<Out, Bit>,
        service: Signal<Out, Bits<8>>,
        /// The errors in the last frame word, with bit 2 of the odd frame.
        word_errors: Signal<Out, Bits<4>>,
        /// With `is_service`: the multiframe is gained or lost, so the allocation is unknown.
        restarts: Signal<Out, Bit>,
    }
}

/// Gains and loses the frame and the multiframe, by the rules on [`super::H221Deframer`].
///
/// Latency: none for `placed`, and a clock for the rest.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Aligner {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// Too many blocks have failed.
    pub is_false: Signal<In, Bit>,
    /// The next sub-multiframe is to be unframed.
    pub unframing: Signal<In, Bit>,
    pub placed: PlacedOut,
    /// The multiframe, counted upwards, and the frame in it.
    pub frame: Signal<Out, Bits<8>>,
    pub framing_error: Signal<Out, Bit>,
    pub channel_number: Signal<Out, Bits<3>>,
    pub tea: Signal<Out, Bit>,
    hunter: Hunter,
    multiframe: Multiframe,
    #[default(Rom::of(|word| (word ^ FRAME_WORD).count_ones().into()))]
    distances: Rom<7, Bits<4>>,
    at: Frame,
    framed: DFF<Bit>,
    column: DFF<Bits<3>>,
    row: DFF<Bits<7>>,
    service: DFF<Bits<7>>,
    word_errors: DFF<Bits<4>>,
    wrong_words: DFF<Bits<2>>,
    word_wrong: DFF<Bit>,
    is_service: Signal<Local, Bit>,
    errors: Signal<Local, Bits<4>>,
    gives_up: Signal<Local, Bit>,
    unframes: Signal<Local, Bit>,
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, framed, column, row, service, word_errors);
        dff_setup!(self, clock, wrong_words, word_wrong);
        clock!(self, clock, hunter, multiframe);
        self.is_service.next =
            self.enable.val() && self.framed.q.val() && self.column.q.val() == self.at.bit_8;
        self.placed.valid.next = self.enable.val();
        self.placed.data.next = self.data.val();
        self.placed.column.next = self.column.q.val();
        self.placed.row.next = self.row.q.val();
        self.placed.odd.next = self.multiframe.frame.val().get_bit(0);
        self.placed.in_frame.next = self.framed.q.val();
        self.placed.aligned.next = self.multiframe.aligned.val();
        self.placed.is_service.next = self.is_service.val();
        self.placed.service.next =
            (bit_cast::<8, 7>(self.service.q.val()) << 1).replace_bit(0, self.data.val());
        self.placed.word_errors.next = self.word_errors.q.val();
        self.frame.next = self.multiframe.frame.val();
        self.framing_error.next = self.word_wrong.q.val();
        self.channel_number.next = self.multiframe.channel_number.val();
        self.tea.next = self.multiframe.tea.val();
        self.hunter.enable.next = self.enable.val();
        self.hunter.data.next = self.data.val();

        self.distances.address.next = self.placed.service.val().get_bits::<7>(0);
        self.errors.next = self.word_errors.q.val();
        if !self.data.val() {
            self.errors.next = self.word_errors.q.val() + 1;
        }
        self.gives_up.next = false;
        self.unframes.next = false;
        if self.is_service.val() {
            if self.placed.odd.val() {
                self.gives_up.next = self.row.q.val() == self.at.bit_2
                    && self.errors.val().any()
                    && self.wrong_words.q.val() == 2;
                self.unframes.next = self.row.q.val() == self.at.last_row
                    && self.multiframe.aligned.val()
                    && self.unframing.val();
            } else {
                // This is where the hunter finds a frame, so every other place is tried first.
                self.gives_up.next = self.row.q.val() == self.at.fas_ends
                    && (self.multiframe.overdue.val() || self.is_false.val());
            }
        }
        self.multiframe.start.next =
            self.enable.val() && !self.framed.q.val() && self.hunter.found.val();
        self.multiframe.stop.next = self.gives_up.val() || self.unframes.val();
        self.multiframe.enable.next =
            self.is_service.val() && self.row.q.val() == self.at.multiframe_bit;
        self.multiframe.data.next = self.data.val();
        self.multiframe.frame_ends.next =
            self.is_service.val() && self.row.q.val() == self.at.last_row;
        self.placed.restarts.next =
            self.multiframe.changes.val() || (self.gives_up.val() && self.multiframe.aligned.val());

        self.word_wrong.d.next = self.multiframe.wrong.val();
        if self.enable.val() {
            self.column.d.next = self.column.q.val() + 1;
            if !self.framed.q.val() && self.hunter.found.val() {
                self.framed.d.next = true;
                self.column.d.next = 0.into();
                self.row.d.next = self.at.bas_starts;
                self.word_errors.d.next = 0.into();
                self.wrong_words.d.next = 0.into();
            }
        }
        if self.is_service.val() {
            self.service.d.next = self.placed.service.val().get_bits::<7>(0);
            self.row.d.next = self.row.q.val() + 1;
            if self.row.q.val() == self.at.last_row {
                self.row.d.next = 0.into();
            }
            if !self.placed.odd.val() {
                if self.row.q.val() == self.at.fas_ends {
                    self.word_errors.d.next = self.distances.data.val();
                }
            } else if self.row.q.val() == self.at.bit_2 {
                self.word_errors.d.next = self.errors.val();
                self.wrong_words.d.next = 0.into();
                if self.errors.val().any() {
                    self.wrong_words.d.next = self.wrong_words.q.val() + 1;
                    self.word_wrong.d.next = self.multiframe.aligned.val();
                }
            }
            if self.gives_up.val() {
                self.framed.d.next = false;
            }
        }
    }
}
