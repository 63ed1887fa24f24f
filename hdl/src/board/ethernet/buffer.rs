use crate::prelude::*;

/// The words of the longest frame, and a few more.
const LONGEST: u64 = 384;

interface! {
    /// Fills a packet in any order, so that its header can be written last.
    pub(super) struct FillOut<T> joins FillIn {
        /// The longest packet would fit. It knows of a commit three clocks later.
        has_room: Signal<In, Bit>,
        write: Signal<Out, Bit>,
        offset: Signal<Out, Bits<9>>,
        data: Signal<Out, T>,
        /// The packet is whole, and `offset` is its length. Until then it can be written over.
        commit: Signal<Out, Bit>,
    }
}

/// A queue of whole packets, in `2^ADDRESS` words. Latency: two clocks from a commit.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct PacketBuffer<const ADDRESS: usize, const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    pub fill: FillIn<Bits<WIDTH>>,
    pub words: StreamOut<Bits<WIDTH>>,
    memory: Ram<ADDRESS, WIDTH>,
    head: DFF<Bits<ADDRESS>>,
    tail: DFF<Bits<ADDRESS>>,
    level: DFF<Bits<ADDRESS>>,
    is_roomy: DFF<Bit>,
    offering: DFF<Bit>,
    place: Signal<Local, Bits<ADDRESS>>,
    reading: Signal<Local, Bit>,
    #[default(Constant::new(bits((1 << ADDRESS) - LONGEST)))]
    limit: Constant<Bits<ADDRESS>>,
}

impl<const ADDRESS: usize, const WIDTH: usize> Logic for PacketBuffer<ADDRESS, WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, tail, level, is_roomy, offering);
        clock!(self, clock, memory);
        self.level.d.next = self.head.q.val() - self.tail.q.val();
        self.is_roomy.d.next = self.level.q.val() < self.limit.val();
        self.fill.has_room.next = self.is_roomy.q.val();
        self.place.next = self.head.q.val() + bit_cast::<ADDRESS, 9>(self.fill.offset.val());
        self.memory.write_enable.next = self.fill.write.val();
        self.memory.write_address.next = self.place.val();
        self.memory.write_data.next = self.fill.data.val();
        if self.fill.commit.val() {
            self.head.d.next = self.place.val();
        }

        self.words.valid.next = self.offering.q.val();
        self.words.data.next = self.memory.read_data.val();
        self.reading.next = false;
        if self.words.ready.val() || !self.offering.q.val() {
            self.reading.next = self.tail.q.val() != self.head.q.val();
            self.offering.d.next = self.reading.val();
        }
        self.memory.read_enable.next = self.reading.val();
        self.memory.read_address.next = self.tail.q.val();
        if self.reading.val() {
            self.tail.d.next = self.tail.q.val() + 1;
        }
    }
}
