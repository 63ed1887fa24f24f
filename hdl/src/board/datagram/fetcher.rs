use crate::board::memory::{MemoryOut, Requester};
use crate::prelude::*;

/// Passes answers on, with each order replaced by the words that it names in an output ring.
///
/// Those cannot wait, which suits [`crate::board::ethernet::Ethernet`]. Latency: none.
#[derive(LogicBlock, Default)]
pub(super) struct Fetcher {
    pub clock: Signal<In, Clock>,
    pub entries: StreamIn<Bits<33>>,
    pub records: StreamOut<Bits<32>>,
    pub memory: MemoryOut,
    requester: Requester,
    ring: DFF<Bits<2>>,
    place: DFF<Bits<19>>,
    words_to_ask: DFF<Bits<9>>,
    words_to_come: DFF<Bits<9>>,
    fetching: DFF<Bit>,
    is_order: Signal<Local, Bit>,
}

impl Logic for Fetcher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, ring, place, words_to_ask, words_to_come);
        dff_setup!(self, clock, fetching);
        clock!(self, clock, requester);
        MemoryOut::link(&mut self.memory, &mut self.requester.memory);
        self.requester.words.next = bit_cast::<20, 9>(self.words_to_ask.q.val());
        self.requester.writes.next = false;
        self.requester.address.next =
            (bit_cast::<21, 2>(self.ring.q.val()) << 19) | bit_cast::<21, 19>(self.place.q.val());
        self.requester.write_data.next = 0.into();
        self.is_order.next = self.entries.data.val().get_bit(32);

        // An order always follows its header, which has been taken by then, so it need not wait.
        self.entries.ready.next = !self.fetching.q.val() && self.records.ready.val();
        if self.fetching.q.val() {
            self.records.valid.next = self.requester.read.valid.val();
            self.records.data.next = self.requester.read.data.val();
            if self.requester.step.val() {
                self.place.d.next = self.place.q.val() + 1;
                self.words_to_ask.d.next = self.words_to_ask.q.val() - 1;
            }
            if self.requester.read.valid.val() {
                self.words_to_come.d.next = self.words_to_come.q.val() - 1;
                self.fetching.d.next = self.words_to_come.q.val() != 1;
            }
        } else {
            self.records.valid.next = self.entries.valid.val() && !self.is_order.val();
            self.records.data.next = self.entries.data.val().get_bits::<32>(0);
            if self.entries.valid.val() && self.is_order.val() {
                self.fetching.d.next = true;
                self.place.d.next = self.entries.data.val().get_bits::<19>(0);
                self.ring.d.next = self.entries.data.val().get_bits::<2>(19);
                self.words_to_ask.d.next = self.entries.data.val().get_bits::<9>(21);
                self.words_to_come.d.next = self.entries.data.val().get_bits::<9>(21);
            }
        }
    }
}
