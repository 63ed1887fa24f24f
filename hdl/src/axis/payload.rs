//! Between a frame's payload bits and a packet of `OCTETS` octets, each MSB first.

use crate::common::Queue;
use crate::prelude::*;

/// Gives each octet of a packet its own place in a frame. One that is late waits for that place in
/// the next frame, and ones are sent until then. Latency: two clocks, and the wait for the place.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct PayloadSender<const OCTETS: u64> {
    pub clock: Signal<In, Clock>,
    pub octets: StreamIn<Bits<8>>,
    /// The next octet belongs at the start of a frame.
    pub last: Signal<In, Bit>,
    /// Takes `payload`. The first is at the start of a frame.
    pub take: Signal<In, Bit>,
    pub payload: Signal<Out, Bit>,
    /// High for a clock for each place that is filled with ones.
    pub underrun: Signal<Out, Bit>,
    queue: Queue<5, 9>,
    /// The place of the next bit.
    place: DFF<Bits<10>>,
    bit_number: DFF<Bits<3>>,
    /// The place of the octet at the head of the queue.
    head_place: DFF<Bits<10>>,
    rest: DFF<Bits<8>>,
    filled: DFF<Bit>,
    starts: Signal<Local, Bit>,
    is_due: Signal<Local, Bit>,
    /// What is left to send of this octet, from the top.
    sending: Signal<Local, Bits<8>>,
    #[default(Constant::new(bits(OCTETS - 1)))]
    last_place: Constant<Bits<10>>,
}

impl<const OCTETS: u64> Logic for PayloadSender<OCTETS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, bit_number, head_place, rest, filled);
        clock!(self, clock, queue);
        self.queue.write.next = self.octets.valid.val();
        self.queue.write_data.next =
            bit_cast::<9, 8>(self.octets.data.val()).replace_bit(8, self.last.val());
        self.octets.ready.next = !self.queue.level.val().all();

        self.starts.next = self.bit_number.q.val() == 0;
        self.is_due.next = self.queue.valid.val() && self.head_place.q.val() == self.place.q.val();
        self.sending.next = self.rest.q.val();
        if self.starts.val() {
            self.sending.next = 0xFF.into();
            if self.is_due.val() {
                self.sending.next = self.queue.data.val().get_bits::<8>(0);
            }
        }
        self.payload.next = self.sending.val().get_bit(7);
        self.queue.ready.next = self.take.val() && self.starts.val() && self.is_due.val();
        self.filled.d.next = self.take.val() && self.starts.val() && !self.is_due.val();
        self.underrun.next = self.filled.q.val();

        if self.take.val() {
            self.rest.d.next = self.sending.val() << 1;
            self.bit_number.d.next = self.bit_number.q.val() + 1;
            if self.bit_number.q.val().all() {
                self.place.d.next = self.place.q.val() + 1;
                if self.place.q.val() == self.last_place.val() {
                    self.place.d.next = 0.into();
                }
            }
            if self.starts.val() && self.is_due.val() {
                self.head_place.d.next = self.place.q.val() + 1;
                if self.queue.data.val().get_bit(8) || self.place.q.val() == self.last_place.val() {
                    self.head_place.d.next = 0.into();
                }
            }
        }
    }
}

/// Makes a packet of each frame that starts in frame. A packet is always whole, even if the frame
/// is lost in it. The queue holds `2^ADDRESS` octets. Latency: two clocks from an octet's last bit.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct PayloadReceiver<const OCTETS: u64, const ADDRESS: usize> {
    pub clock: Signal<In, Clock>,
    /// High in a clock before the first payload bit of such a frame.
    pub start: Signal<In, Bit>,
    pub payload: FlowIn<Bit>,
    pub octets: StreamOut<Bits<8>>,
    pub last: Signal<Out, Bit>,
    /// High for a clock for each octet that the queue has no room for.
    pub overflow: Signal<Out, Bit>,
    queue: Queue<ADDRESS, 9>,
    running: DFF<Bit>,
    /// The bits of the packet so far.
    count: DFF<Bits<13>>,
    earlier: DFF<Bits<7>>,
    octet: Signal<Local, Bits<8>>,
    octet_ends: Signal<Local, Bit>,
    packet_ends: Signal<Local, Bit>,
    #[default(Constant::new(bits(8 * OCTETS - 1)))]
    last_bit: Constant<Bits<13>>,
}

impl<const OCTETS: u64, const ADDRESS: usize> Logic for PayloadReceiver<OCTETS, ADDRESS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, running, count, earlier);
        clock!(self, clock, queue);
        self.octet.next =
            (bit_cast::<8, 7>(self.earlier.q.val()) << 1).replace_bit(0, self.payload.data.val());
        self.octet_ends.next =
            self.payload.valid.val() && self.count.q.val().get_bits::<3>(0).all();
        self.packet_ends.next = self.count.q.val() == self.last_bit.val();
        if self.start.val() {
            self.running.d.next = true;
        }
        if self.payload.valid.val() && self.running.q.val() {
            self.earlier.d.next = self.octet.val().get_bits::<7>(0);
            self.count.d.next = self.count.q.val() + 1;
            if self.packet_ends.val() {
                self.count.d.next = 0.into();
                self.running.d.next = false;
            }
        }

        self.queue.write.next = self.octet_ends.val();
        self.queue.write_data.next =
            bit_cast::<9, 8>(self.octet.val()).replace_bit(8, self.packet_ends.val());
        self.overflow.next = self.octet_ends.val() && self.queue.level.val().all();
        self.octets.valid.next = self.queue.valid.val();
        self.octets.data.next = self.queue.data.val().get_bits::<8>(0);
        self.last.next = self.queue.data.val().get_bit(8);
        self.queue.ready.next = self.octets.ready.val();
    }
}
