use super::direction::{PointersIn, PointersOut};
use super::numbers::{Commands, FirstWord};
use super::request::RequestIn;
use crate::board::ethernet::Kinds;
use crate::common::Queue;
use crate::prelude::*;
use videotrunk_registers::datagram::MOST_DATA_WORDS;

interface! {
    /// The server's order for an answer. Its members hold while it is `busy`.
    pub(super) struct AnswerOut joins AnswerIn {
        start: Signal<Out, Bit>,
        busy: Signal<In, Bit>,
        /// The queue has room for an owner's answer; and for the longest, which is a ping's.
        has_room: Signal<In, Bit>,
        has_plenty: Signal<In, Bit>,
        is_nearly_empty: Signal<In, Bit>,
        status: Signal<Out, Bits<3>>,
        cookie: Signal<Out, Bits<32>>,
        /// The registers, or the words of the ring, that it is to carry.
        words: Signal<Out, Bits<12>>,
        pointers: PointersOut,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Nothing,
    Size,
    Header,
    Echo,
    Registers,
    Order,
}

/// Queues the records that answer a request, one for each 360 words.
///
/// A ring's words are not queued. In their place goes an order for the [`super::fetcher`], so that
/// requests are not kept waiting while they are sent. Latency: five clocks.
#[derive(LogicBlock, Default)]
pub(super) struct AnswerWriter {
    pub clock: Signal<In, Clock>,
    pub request: RequestIn,
    pub answer: AnswerIn,
    pub take: Signal<Out, Bit>,
    pub register_address: Signal<Out, Bits<7>>,
    pub register_value: Signal<In, Bits<32>>,
    /// With bit 32 it is an order: an address, and above it a count.
    pub entries: StreamOut<Bits<33>>,
    header: AnswerHeader,
    queue: Queue<10, 33>,
    part: DFF<Part>,
    index: DFF<Bits<4>>,
    offset: DFF<Bits<32>>,
    words_left: DFF<Bits<12>>,
    piece: DFF<Bits<9>>,
    address: DFF<Bits<7>>,
    has_value: DFF<Bit>,
    value: DFF<Bits<32>>,
    writing: DFF<Bit>,
    is_order: DFF<Bit>,
    word: DFF<Bits<32>>,
    room: DFF<Bit>,
    plenty: DFF<Bit>,
    nearly_empty: DFF<Bit>,
    is_udp: Signal<Local, Bit>,
    most_words: Const<12, { MOST_DATA_WORDS as u64 }>,
    kinds: Kinds,
    commands: Commands,
}

impl Logic for AnswerWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, part, index, offset, words_left, piece, address);
        dff_setup!(self, clock, has_value, value, writing, is_order, word, room);
        dff_setup!(self, clock, plenty, nearly_empty);
        clock!(self, clock, queue);
        self.queue.write.next = self.writing.q.val();
        self.queue.write_data.next = bit_cast::<33, 32>(self.word.q.val())
            | (bit_cast::<33, 1>(self.is_order.q.val().into()) << 32);
        self.entries.valid.next = self.queue.valid.val();
        self.entries.data.next = self.queue.data.val();
        self.queue.ready.next = self.entries.ready.val();
        self.room.d.next = self.queue.level.val() < 992;
        self.plenty.d.next = self.queue.level.val() < 608;
        self.nearly_empty.d.next = self.queue.level.val() < 64;
        self.answer.is_nearly_empty.next = self.nearly_empty.q.val();
        self.answer.has_room.next = self.room.q.val();
        self.answer.has_plenty.next = self.plenty.q.val();
        self.answer.busy.next = self.part.q.val() != Part::Nothing;

        self.is_udp.next = self.request.kind.val() == self.kinds.udp;
        RequestIn::link(&mut self.request, &mut self.header.request);
        PointersIn::link(&mut self.answer.pointers, &mut self.header.pointers);
        self.header.status.next = self.answer.status.val();
        self.header.cookie.next = self.answer.cookie.val();
        self.header.offset.next = self.offset.q.val();
        self.header.data_words.next = self.piece.q.val();
        self.header.index.next = self.index.q.val();

        self.register_address.next = self.address.q.val();
        self.has_value.d.next = self.part.q.val() == Part::Registers;
        self.value.d.next = self.register_value.val();
        self.writing.d.next = self.has_value.q.val();
        self.word.d.next = self.value.q.val();
        self.is_order.d.next = false;
        self.take.next = self.part.q.val() == Part::Echo && self.request.words_left.val().any();
        match self.part.q.val() {
            Part::Nothing => {
                if self.answer.start.val() {
                    self.offset.d.next = self.request.offset.val();
                    self.address.d.next = self.request.offset.val().get_bits::<7>(0);
                    self.words_left.d.next = self.answer.words.val();
                    self.part.d.next = Part::Size;
                }
            }
            Part::Size => {
                self.piece.d.next = self.words_left.q.val().get_bits::<9>(0);
                if self.words_left.q.val() > self.most_words.val() {
                    self.piece.d.next = self.most_words.val().get_bits::<9>(0);
                }
                self.index.d.next = 0.into();
                self.part.d.next = Part::Header;
            }
            Part::Header => {
                self.writing.d.next = true;
                self.word.d.next = self.header.field.val();
                self.index.d.next = self.index.q.val() + 1;
                if self.index.q.val() == 3 && !self.is_udp.val() {
                    self.part.d.next = Part::Echo;
                } else if self.index.q.val() == 11 {
                    self.words_left.d.next =
                        self.words_left.q.val() - bit_cast::<12, 9>(self.piece.q.val());
                    if !self.piece.q.val().any() {
                        self.part.d.next = Part::Nothing;
                    } else if self.request.command.val() == self.commands.read {
                        self.part.d.next = Part::Registers;
                    } else {
                        self.part.d.next = Part::Order;
                    }
                }
            }
            Part::Echo => {
                self.writing.d.next = self.take.val();
                self.word.d.next = self.request.data.val();
                if !self.take.val() {
                    self.part.d.next = Part::Nothing;
                }
            }
            Part::Registers => {
                self.address.d.next = self.address.q.val() + 1;
                self.piece.d.next = self.piece.q.val() - 1;
                if self.piece.q.val() == 1 {
                    self.part.d.next = Part::Nothing;
                }
            }
            Part::Order => {
                self.writing.d.next = true;
                self.is_order.d.next = true;
                self.word.d.next = (bit_cast::<32, 9>(self.piece.q.val()) << 21)
                    | (bit_cast::<32, 1>(self.request.receives.val().into()) << 19)
                    | bit_cast::<32, 19>(self.offset.q.val().get_bits::<19>(0));
                self.offset.d.next = self.offset.q.val() + bit_cast::<32, 9>(self.piece.q.val());
                self.part.d.next = Part::Nothing;
                if self.words_left.q.val().any() && self.room.q.val() {
                    self.part.d.next = Part::Size;
                }
            }
            _ => self.part.d.next = Part::Nothing,
        }
    }
}

/// An answer's first twelve words: its record's four, and the datagram's header. Latency: none.
#[derive(LogicBlock, Default)]
struct AnswerHeader {
    pub request: RequestIn,
    pub pointers: PointersIn,
    pub status: Signal<In, Bits<3>>,
    pub cookie: Signal<In, Bits<32>>,
    pub offset: Signal<In, Bits<32>>,
    pub data_words: Signal<In, Bits<9>>,
    pub index: Signal<In, Bits<4>>,
    pub field: Signal<Out, Bits<32>>,
    datagram_words: Signal<Local, Bits<9>>,
    kinds: Kinds,
    first: FirstWord,
}

impl Logic for AnswerHeader {
    #[hdl_gen]
    fn update(&mut self) {
        self.datagram_words.next = self.data_words.val() + 8;
        self.field.next = self.pointers.note.val();
        match self.index.val().index() {
            0 => {
                self.field.next = (bit_cast::<32, 2>(self.request.kind.val()) << 16)
                    | bit_cast::<32, 11>(self.request.payload_bytes.val());
                if self.request.kind.val() == self.kinds.udp {
                    self.field.next = bit_cast::<32, 9>(self.datagram_words.val()) << 2;
                }
            }
            1 => self.field.next = self.request.peer_mac.val(),
            2 => self.field.next = self.request.peer_mac_and_port.val(),
            3 => self.field.next = self.request.peer_address.val(),
            4 => {
                self.field.next = (bit_cast::<32, 16>(self.first.signature) << 16)
                    | (bit_cast::<32, 3>(self.request.command.val()) << 8)
                    | bit_cast::<32, 3>(self.status.val());
                self.field.next = self
                    .field
                    .val()
                    .replace_bit(self.first.receives, self.request.receives.val())
                    .replace_bit(self.first.answer, true);
            }
            5 => self.field.next = self.cookie.val(),
            6 => {
                self.field.next = (bit_cast::<32, 16>(self.request.session.val()) << 16)
                    | bit_cast::<32, 16>(self.request.tag.val());
            }
            7 => self.field.next = self.offset.val(),
            8 => self.field.next = self.pointers.input_head.val(),
            9 => self.field.next = self.pointers.input_tail.val(),
            10 => self.field.next = self.pointers.output_head.val(),
            _ => {}
        }
    }
}
