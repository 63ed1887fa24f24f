use crate::prelude::*;

/// Searches for the M-frame, apart from the data path.
///
/// An F bit comes every 170 bits and is the opposite of the one two before. All 170 columns are
/// tested at once. One that passes 16 times in a row must then go on without a fault until it shows
/// the leads of two frames. If it does not, the next good column has its turn, so payload that
/// imitates the F bits cannot block the search. Idle DS1s imitate them in most columns, for up to 49
/// bits at a time, so a column that has passed 64 times takes the turn from one that has not.
/// Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Hunter {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// With `enable`: this bit is the last F bit of an M-frame. Combinational.
    pub found: Signal<Out, Bit>,
    /// For each column, its run of passes above its last two bits.
    columns: Ram<8, 8>,
    /// The place in a block, and whether the block is odd. Together they address a column.
    place: DFF<Bits<7>>,
    odd: DFF<Bit>,
    next_place: Signal<Local, Bits<7>>,
    next_odd: Signal<Local, Bit>,
    run: Signal<Local, Bits<6>>,
    passes: Signal<Local, Bit>,
    /// This column has passed 16 times, and this bit would end one of its subframes.
    is_ready: Signal<Local, Bit>,
    checking: DFF<Bit>,
    /// The candidate has passed 64 times.
    is_steady: DFF<Bit>,
    /// The bits until the candidate's next overhead bit.
    distance: DFF<Bits<7>>,
    /// The candidate's subframes so far, above its block.
    blocks: DFF<Bits<7>>,
    /// Its latest leads, with the newest in bit 0.
    leads: DFF<Bits<7>>,
    /// They are those of a frame, whose last F bit comes next.
    framed: DFF<Bit>,
    second_frame: DFF<Bit>,
}

impl Logic for Hunter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, odd, checking, distance, blocks, leads);
        dff_setup!(self, clock, framed, second_frame, is_steady);
        clock!(self, clock, columns);
        self.next_place.next = self.place.q.val() + 1;
        self.next_odd.next = self.odd.q.val();
        if self.place.q.val() == 84 {
            self.next_place.next = 0.into();
            self.next_odd.next = !self.odd.q.val();
        }
        self.passes.next = self.data.val() != self.columns.read_data.val().get_bit(1);
        self.run.next = self.columns.read_data.val().get_bits::<6>(2);
        // A zero and then a one end a subframe.
        self.is_ready.next = self.run.val() >= 15
            && self.data.val()
            && self.columns.read_data.val().get_bits::<2>(0) == 0;
        self.columns.read_enable.next = self.enable.val();
        self.columns.read_address.next =
            bit_cast::<8, 7>(self.next_place.val()).replace_bit(7, self.next_odd.val());
        self.columns.write_enable.next = self.enable.val();
        self.columns.write_address.next =
            bit_cast::<8, 7>(self.place.q.val()).replace_bit(7, self.odd.q.val());
        self.found.next = self.framed.q.val()
            && self.second_frame.q.val()
            && self.distance.q.val() == 0
            && self.data.val();

        if self.enable.val() {
            self.place.d.next = self.next_place.val();
            self.odd.d.next = self.next_odd.val();
            self.distance.d.next = self.distance.q.val() - 1;
            if !self.checking.q.val()
                || (self.is_ready.val()
                    && self.run.val().all()
                    && !self.is_steady.q.val()
                    && self.distance.q.val() != 0)
            {
                self.checking.d.next = self.is_ready.val();
                self.is_steady.d.next = self.run.val().all();
                self.framed.d.next = false;
                self.distance.d.next = 84.into();
                self.blocks.d.next = 0.into();
                self.second_frame.d.next = false;
            } else if self.distance.q.val() == 0 {
                self.distance.d.next = 84.into();
                self.blocks.d.next = self.blocks.q.val() + 1;
                self.is_steady.d.next = self.is_steady.q.val() | self.run.val().all();
                if self.blocks.q.val().get_bits::<3>(0) == 0 {
                    self.leads.d.next = (self.leads.q.val() << 1).replace_bit(0, self.data.val());
                }
                self.framed.d.next = self.blocks.q.val().get_bits::<3>(0) == 6
                    && self.blocks.q.val().get_bits::<4>(3) >= 6
                    && self.leads.q.val().get_bits::<3>(0) == 0b010
                    && self.leads.q.val().get_bit(3) == self.leads.q.val().get_bit(4)
                    && self.leads.q.val().get_bit(5) == self.leads.q.val().get_bit(6);
                if self.framed.q.val() {
                    self.second_frame.d.next = true;
                    self.blocks.d.next = 0.into();
                }
                if (self.second_frame.q.val() && self.blocks.q.val() == 55)
                    || self.blocks.q.val().all()
                    || (self.blocks.q.val().get_bit(0)
                        && self.data.val()
                            == (self.blocks.q.val().get_bit(1) ^ self.blocks.q.val().get_bit(2)))
                {
                    self.checking.d.next = false;
                }
            }
        }

        if !self.passes.val() {
            self.run.next = 0.into();
        } else if !self.run.val().all() {
            self.run.next = self.run.val() + 1;
        }
        self.columns.write_data.next = (bit_cast::<8, 6>(self.run.val()) << 2)
            .replace_bit(1, self.columns.read_data.val().get_bit(0))
            .replace_bit(0, self.data.val());
    }
}
