use crate::prelude::*;

/// A multiplexer's elastic store of 15 bits, which asks for stuffing when under half full.
///
/// It gives ones until it is half full, at the start and after it runs dry. So a tributary with no
/// clock is sent as AIS. Latency: about eight bits.
#[derive(LogicBlock, Default)]
struct Synchroniser {
    clock: Signal<In, Clock>,
    write: Signal<In, Bit>,
    write_data: Signal<In, Bit>,
    read: Signal<In, Bit>,
    /// The oldest bit, before it is read.
    read_data: Signal<Out, Bit>,
    stuff: Signal<Out, Bit>,
    slip: Signal<Out, Bit>,
    /// The newest bit is in bit 0.
    cells: DFF<Bits<15>>,
    level: DFF<Bits<4>>,
    running: DFF<Bit>,
    slipped: DFF<Bit>,
    reading: Signal<Local, Bit>,
    by_level: Signal<Local, Bits<16>>,
}

impl Logic for Synchroniser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cells, level, running, slipped);
        self.by_level.next = (bit_cast::<16, 15>(self.cells.q.val()) << 1) | 1;
        self.read_data.next =
            !self.running.q.val() || self.by_level.val().get_bit(self.level.q.val().index());
        self.stuff.next = !self.level.q.val().get_bit(3);
        self.slip.next = self.slipped.q.val();
        self.reading.next = self.read.val() && self.running.q.val();

        self.slipped.d.next = false;
        if self.write.val() {
            self.cells.d.next = (self.cells.q.val() << 1).replace_bit(0, self.write_data.val());
            if !self.reading.val() {
                self.level.d.next = self.level.q.val() + 1;
                if self.level.q.val() == 7 {
                    self.running.d.next = true;
                } else if self.level.q.val().all() {
                    self.level.d.next = 8.into();
                    self.slipped.d.next = true;
                }
            }
        } else if self.reading.val() {
            self.level.d.next = self.level.q.val() - 1;
            if self.level.q.val() == 1 {
                self.running.d.next = false;
                self.slipped.d.next = true;
            }
        }
    }
}

/// The elastic stores of `N` tributaries, as a framer sees them. Latency: about eight bits.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Synchronisers<const N: usize> {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bits<N>>,
    pub write_data: Signal<In, Bits<N>>,
    pub take: Signal<In, Bit>,
    pub tributary: Signal<In, Bits<3>>,
    pub payload: Signal<Out, Bit>,
    pub stuff: Signal<Out, Bits<N>>,
    pub slip: Signal<Out, Bits<N>>,
    #[default(std::array::from_fn(|_| Synchroniser::default()))]
    stores: [Synchroniser; N],
}

impl<const N: usize> Logic for Synchronisers<N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.payload.next = true;
        self.stuff.next = 0.into();
        self.slip.next = 0.into();
        for i in 0..N {
            self.stores[i].clock.next = self.clock.val();
            self.stores[i].write.next = self.write.val().get_bit(i);
            self.stores[i].write_data.next = self.write_data.val().get_bit(i);
            self.stores[i].read.next = self.take.val() && self.tributary.val().index() == i;
            if self.tributary.val().index() == i {
                self.payload.next = self.stores[i].read_data.val();
            }
            self.stuff.next = self.stuff.val().replace_bit(i, self.stores[i].stuff.val());
            self.slip.next = self.slip.val().replace_bit(i, self.stores[i].slip.val());
        }
    }
}
