use videotrunk_hdl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Colour {
    Red,
    Green,
    Blue,
}

#[derive(LogicInterface, Default)]
#[join = "Sink"]
pub struct Source {
    pub word: Signal<Out, Bits<8>>,
    pub stall: Signal<In, Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "Source"]
pub struct Sink {
    pub word: Signal<In, Bits<8>>,
    pub stall: Signal<Out, Bit>,
}

#[derive(LogicBlock, Default)]
struct Stage {
    clock: Signal<In, Clock>,
    from: Sink,
    to: Source,
    total: DFF<Bits<8>>,
}

impl Logic for Stage {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.from.stall.next = self.to.stall.val() ^ self.total.q.val().get_bit(0);
        self.to.word.next = self.total.q.val();
        if !self.to.stall.val() {
            self.total.d.next = self.total.q.val() + self.from.word.val();
        }
    }
}

/// Every construct that the compiler supports, on two clocks.
#[derive(LogicBlock, SmartDefault)]
pub struct Features {
    pub clock: Signal<In, Clock>,
    pub other_clock: Signal<In, Clock>,
    pub a: Signal<In, Bits<16>>,
    pub b: Signal<In, Bits<16>>,
    pub wide: Signal<In, Bits<64>>,
    pub by: Signal<In, Bits<7>>,
    pub from: Sink,
    pub to: Source,
    pub product: Signal<Out, Bits<32>>,
    pub sum: Signal<Out, Bits<64>>,
    pub shifted: Signal<Out, Bits<16>>,
    pub slices: [Signal<Out, Bits<4>>; 2],
    pub flags: Signal<Out, Bits<5>>,
    pub colour: Signal<Out, Colour>,
    pub remembered: Signal<Out, Bits<16>>,
    pub crossed: Signal<Out, Bits<16>>,
    first: Stage,
    second: Stage,
    #[default(Rom::of(|address| address * address))]
    squares: Rom<4, Bits<8>>,
    #[default(Ram::with_depth(11))]
    memory: Ram<4, 16>,
    big: Const<64, 0xFEDC_BA98_7654_3210>,
    total: DFF<Bits<64>>,
    state: DFF<Colour>,
    delay: [DFF<Bits<16>>; 3],
    /// No output depends on it.
    unobserved: DFF<Bits<8>>,
}

impl Logic for Features {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total, state, unobserved);
        clock!(self, clock, first, second, memory);
        Sink::link(&mut self.from, &mut self.first.from);
        Source::join(&mut self.first.to, &mut self.second.from);
        Source::link(&mut self.to, &mut self.second.to);

        self.product.next = self.a.val() * self.b.val();
        self.total.d.next =
            (self.total.q.val() ^ self.big.val()) + self.wide.val() - (self.wide.val() >> 9);
        self.sum.next = self.total.q.val();
        self.shifted.next =
            (self.a.val() << self.by.val()) ^ (self.b.val() >> self.by.val().get_bits::<4>(0));
        self.slices[0].next = self
            .a
            .val()
            .get_bits::<4>(self.by.val().get_bits::<2>(0).index() * 3);
        self.slices[1].next = self.squares.data.val().get_bits::<4>(2);
        self.squares.address.next = self.slices[0].val();
        self.flags.next = bits::<5>(0)
            .replace_bit(0, self.a.val().xor())
            .replace_bit(1, self.by.val().all())
            .replace_bit(2, self.slices[0].val().any())
            .replace_bit(3, self.a.val() <= self.b.val())
            .replace_bit(
                4,
                self.wide
                    .val()
                    .get_bit(self.by.val().get_bits::<6>(1).index()),
            );
        self.unobserved.d.next = self.unobserved.q.val() + 1;

        self.colour.next = self.state.q.val();
        match self.state.q.val() {
            Colour::Red => self.state.d.next = Colour::Green,
            Colour::Green => {
                if self.a.val() > self.b.val() {
                    self.state.d.next = Colour::Blue;
                }
            }
            Colour::Blue => self.state.d.next = Colour::Red,
        }

        self.memory.write_enable.next = self.state.q.val() == Colour::Green;
        self.memory.write_address.next = self.a.val().get_bits::<4>(0);
        self.memory.write_data.next = self.b.val();
        self.memory.read_enable.next = self.b.val().get_bit(9);
        self.memory.read_address.next = self.b.val().get_bits::<4>(0) & 0b1001;
        self.remembered.next = self.memory.read_data.val();

        self.delay[0].d.next = self.remembered.val();
        for i in 0..3 {
            self.delay[i].clock.next = self.other_clock.val();
        }
        for i in 1..3 {
            self.delay[i].d.next = self.delay[i - 1].q.val();
        }
        self.crossed.next = self.delay[2].q.val();
    }
}
