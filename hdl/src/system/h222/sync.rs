use super::syntax::TransportPacket;
use crate::prelude::*;

interface! {
    /// The bytes of whole packets, each with its place.
    pub(super) struct PacketsOut joins PacketsIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<8>>,
        at: Signal<Out, Bits<8>>,
    }
}

/// Finds the packets in a stream of bytes, by TR 101 290's rule: five sync bytes to
/// lock, and two wrong to lose it.
///
/// It searches all 188 places at once, and delays the stream by four packets, so
/// the five that lock it are not lost, and a packet cut short is known in time.
/// Bytes must be two clocks apart. Latency: 752 bytes and two clocks.
#[derive(LogicBlock, Default)]
pub(super) struct PacketSync {
    pub clock: Signal<In, Clock>,
    pub in_valid: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<8>>,
    pub bytes: PacketsOut,
    pub locked: Signal<Out, Bit>,
    pub sync_error: Signal<Out, Bit>,
    /// For each place, the bytes that were there in the last four packets, the oldest on top.
    columns: Ram<8, 32>,
    place: DFF<Bits<8>>,
    newest: DFF<Bits<8>>,
    was_read: DFF<Bit>,
    in_lock: DFF<Bit>,
    whole: DFF<Bit>,
    position: DFF<Bits<8>>,
    oldest: DFF<Bits<8>>,
    given: DFF<Bit>,
    wrong: DFF<Bit>,
    /// Which of those and the newest are sync bytes, the oldest in bit 0.
    syncs: Signal<Local, Bits<5>>,
    earlier: Signal<Local, Bits<8>>,
    ts: TransportPacket,
}

impl Logic for PacketSync {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, newest, was_read, in_lock, whole);
        dff_setup!(self, clock, position, oldest, given, wrong);
        clock!(self, clock, columns);
        self.bytes.valid.next = self.given.q.val() && self.whole.q.val();
        self.bytes.data.next = self.oldest.q.val();
        self.bytes.at.next = self.position.q.val();
        self.locked.next = self.in_lock.q.val();
        self.sync_error.next = self.wrong.q.val();
        self.columns.read_enable.next = self.in_valid.val();
        self.columns.read_address.next = self.place.q.val();
        self.columns.write_enable.next = self.was_read.q.val();
        self.columns.write_address.next = self.place.q.val();
        self.columns.write_data.next =
            (self.columns.read_data.val() << 8) | bit_cast::<32, 8>(self.newest.q.val());
        self.syncs.next = bits::<5>(0).replace_bit(4, self.newest.q.val() == self.ts.sync_value);
        for i in 0..4 {
            self.earlier.next = self.columns.read_data.val().get_bits::<8>(24 - 8 * i);
            self.syncs.next = self
                .syncs
                .val()
                .replace_bit(i, self.earlier.val() == self.ts.sync_value);
        }

        self.was_read.d.next = self.in_valid.val();
        if self.in_valid.val() {
            self.newest.d.next = self.in_data.val();
        }
        self.given.d.next = self.was_read.q.val();
        self.wrong.d.next = false;
        if self.was_read.q.val() {
            self.oldest.d.next = self.columns.read_data.val().get_bits::<8>(24);
            self.place.d.next = self.place.q.val() + 1;
            if self.place.q.val() == self.ts.last_byte {
                self.place.d.next = 0.into();
            }
            self.position.d.next = self.position.q.val() + 1;
            if !self.in_lock.q.val() {
                self.position.d.next = 0.into();
                self.in_lock.d.next = self.syncs.val().all();
                self.whole.d.next = self.syncs.val().all();
            } else if self.position.q.val() == self.ts.last_byte {
                // If the next two are missing, bytes were lost in this packet: search at once.
                self.position.d.next = 0.into();
                self.wrong.d.next = !self.syncs.val().get_bit(0);
                self.in_lock.d.next = (self.syncs.val() & 0b110).any();
                self.whole.d.next = self.syncs.val().get_bit(0) && (self.syncs.val() & 0b110).any();
            }
        }
    }
}
