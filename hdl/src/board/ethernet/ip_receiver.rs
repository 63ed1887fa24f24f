use super::buffer::FillOut;
use super::checksum::ReceivedSums;
use super::headers::{Kinds, PacketIn, PacketOut};
use super::parser::HeaderParser;
use crate::prelude::*;

interface! {
    /// A pulse for each event that the register of the same name counts.
    pub struct EventsOut joins EventsIn {
        good_frame: Signal<Out, Bit>,
        bad_frame: Signal<Out, Bit>,
        bad_checksum: Signal<Out, Bit>,
        dropped_packet: Signal<Out, Bit>,
    }
}

/// Turns the MAC's entries into records. A record is committed only if its frame and all its
/// checksums were right. Latency: eleven clocks from the end of a frame, in which it takes nothing.
#[derive(LogicBlock, Default)]
pub(super) struct IpReceiver {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<32>>,
    pub entries: StreamIn<Bits<34>>,
    pub records: FillOut<Bits<32>>,
    pub events: EventsOut,
    parser: HeaderParser,
    sums: ReceivedSums,
    head: RecordHead,
    has_word: DFF<Bit>,
    word: DFF<Bits<32>>,
    index: DFF<Bits<5>>,
    bytes_left: DFF<Bits<11>>,
    /// The frame has gone on past the end of its packet, as the FCS must.
    is_complete: DFF<Bit>,
    has_room: DFF<Bit>,
    payload_words: DFF<Bits<9>>,
    is_closing: DFF<Bit>,
    /// One-hot: wait for the sums, judge, write the record's first words, and commit.
    closing: DFF<Bits<10>>,
    is_good: DFF<Bit>,
    is_sound: DFF<Bit>,
    is_kept: DFF<Bit>,
    is_udp: Signal<Local, Bit>,
    kinds: Kinds,
}

impl Logic for IpReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, has_word, word, index, bytes_left, is_complete);
        dff_setup!(self, clock, has_room, payload_words, is_closing, closing);
        dff_setup!(self, clock, is_good, is_sound, is_kept);
        clock!(self, clock, parser, sums);
        self.entries.ready.next = !self.is_closing.q.val();
        self.has_word.d.next = false;
        self.closing.d.next = self.closing.q.val() << 1;
        if self.entries.valid.val() && !self.is_closing.q.val() {
            self.word.d.next = self.entries.data.val().get_bits::<32>(0);
            self.has_word.d.next = !self.entries.data.val().get_bit(32);
            self.is_closing.d.next = self.entries.data.val().get_bit(32);
            self.closing.d.next = bit_cast::<10, 1>(self.entries.data.val().get_bits::<1>(32));
            self.is_good.d.next = self.entries.data.val().get_bit(33);
        }
        self.parser.address.next = self.address.val();
        self.parser.words.valid.next = self.has_word.q.val();
        self.parser.words.data.next = self.word.q.val();
        self.parser.index.next = self.index.q.val();
        PacketOut::join(&mut self.parser.packet, &mut self.head.packet);
        self.head.is_broadcast.next = self.parser.is_broadcast.val();
        self.head.which.next = self.closing.q.val().get_bits::<4>(5);
        self.is_udp.next = self.parser.packet.kind.val() == self.kinds.udp;

        self.sums.bytes_left.next = self.bytes_left.q.val();
        self.sums.clear.next = self.closing.q.val().get_bit(9);
        self.sums.is_udp.next = self.is_udp.val();
        self.sums.index.next = self.index.q.val();
        self.sums.valid.next = self.has_word.q.val();
        self.sums.word.next = self.word.q.val();
        self.sums.ends.next = self.closing.q.val().get_bit(0);
        self.sums.body_bytes.next = self.parser.body_bytes.val();

        self.records.write.next = self.has_word.q.val()
            && self.has_room.q.val()
            && self.bytes_left.q.val().any()
            && (self.index.q.val() > 10 || (self.index.q.val() == 10 && !self.is_udp.val()));
        self.records.offset.next = self.payload_words.q.val() + 4;
        self.records.data.next = self.sums.masked.val();
        if self.records.write.val() {
            self.payload_words.d.next = self.payload_words.q.val() + 1;
        }
        if self.has_word.q.val() && !self.index.q.val().get_bit(4) {
            self.index.d.next = self.index.q.val() + 1;
        }
        if self.index.q.val() < 9 {
            self.has_room.d.next = self.records.has_room.val();
            self.is_complete.d.next = false;
            self.payload_words.d.next = 0.into();
            self.bytes_left.d.next = self.parser.body_bytes.val();
            if self.parser.packet.kind.val() == self.kinds.arp {
                self.bytes_left.d.next = 0.into();
            }
        } else if self.has_word.q.val() && self.bytes_left.q.val() < 4 {
            self.bytes_left.d.next = 0.into();
            self.is_complete.d.next = true;
        } else if self.has_word.q.val() {
            self.bytes_left.d.next = self.bytes_left.q.val() - 4;
        }

        self.events.good_frame.next = self.closing.q.val().get_bit(1) && self.is_good.q.val();
        self.events.bad_frame.next = self.closing.q.val().get_bit(1) && !self.is_good.q.val();
        self.events.bad_checksum.next = false;
        self.events.dropped_packet.next = false;
        self.records.commit.next = self.closing.q.val().get_bit(9) && self.is_kept.q.val();
        if self.is_closing.q.val() {
            self.is_good.d.next = self.is_good.q.val() && self.index.q.val().get_bit(4);
            self.is_kept.d.next = self.is_good.q.val()
                && self.parser.is_wanted.val()
                && self.is_sound.q.val()
                && self.has_room.q.val();
            self.is_sound.d.next = self.parser.packet.kind.val() == self.kinds.arp
                || (self.is_complete.q.val()
                    && self.parser.lengths_agree.val()
                    && self.sums.header_is_right.val()
                    && (self.sums.body_is_right.val() || !self.parser.has_checksum.val()));
            if self.closing.q.val().get_bits::<4>(5) != 0 {
                self.records.write.next = self.has_room.q.val();
                self.records.offset.next = bit_cast::<9, 2>(self.head.offset.val());
                self.records.data.next = self.head.word.val();
            }
            if self.closing.q.val().get_bit(9) {
                self.is_closing.d.next = false;
                self.index.d.next = 0.into();
                if self.is_good.q.val() && self.parser.is_wanted.val() {
                    self.events.bad_checksum.next = !self.is_sound.q.val();
                    self.events.dropped_packet.next =
                        self.is_sound.q.val() && !self.has_room.q.val();
                }
            }
        }
    }
}

/// One of a record's first four words, by a one-hot choice. Latency: none.
#[derive(LogicBlock, Default)]
struct RecordHead {
    pub packet: PacketIn,
    pub is_broadcast: Signal<In, Bit>,
    pub which: Signal<In, Bits<4>>,
    pub offset: Signal<Out, Bits<2>>,
    pub word: Signal<Out, Bits<32>>,
}

impl Logic for RecordHead {
    #[hdl_gen]
    fn update(&mut self) {
        if self.which.val().get_bit(1) {
            self.offset.next = 1.into();
            self.word.next = self.packet.peer_mac.val();
        } else if self.which.val().get_bit(2) {
            self.offset.next = 2.into();
            self.word.next = self.packet.peer_mac_and_port.val();
        } else if self.which.val().get_bit(3) {
            self.offset.next = 3.into();
            self.word.next = self.packet.peer_address.val();
        } else {
            self.offset.next = 0.into();
            self.word.next = (bit_cast::<32, 1>(self.is_broadcast.val().into()) << 18)
                | (bit_cast::<32, 2>(self.packet.kind.val()) << 16)
                | bit_cast::<32, 11>(self.packet.payload_bytes.val());
        }
    }
}
