use super::numbers::{Commands, FirstWord};
use crate::board::ethernet::Kinds;
use crate::prelude::*;

interface! {
    /// A record's first words, and for a datagram its header. Each has held for two clocks by the
    /// time that the request is valid.
    pub(super) struct RequestOut joins RequestIn {
        kind: Signal<Out, Bits<2>>,
        is_broadcast: Signal<Out, Bit>,
        payload_bytes: Signal<Out, Bits<11>>,
        peer_mac: Signal<Out, Bits<32>>,
        peer_mac_and_port: Signal<Out, Bits<32>>,
        peer_address: Signal<Out, Bits<32>>,
        command: Signal<Out, Bits<3>>,
        receives: Signal<Out, Bit>,
        is_quiet: Signal<Out, Bit>,
        cookie: Signal<Out, Bits<32>>,
        session: Signal<Out, Bits<16>>,
        tag: Signal<Out, Bits<16>>,
        offset: Signal<Out, Bits<32>>,
        value: Signal<Out, Bits<32>>,
        acknowledged: Signal<Out, Bits<32>>,
        /// The offset and the value suit the command.
        is_in_range: Signal<Out, Bit>,
        /// The words that have not been taken, and the first of them.
        words_left: Signal<Out, Bits<9>>,
        data: Signal<Out, Bits<32>>,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Reading,
    Judging,
    Serving,
    Skipping,
}

/// Takes each record apart, and holds it until it is done with. It drops a datagram that is not a
/// request. Latency: 13 clocks.
#[derive(LogicBlock, Default)]
pub(super) struct RequestReader {
    pub clock: Signal<In, Clock>,
    pub records: StreamIn<Bits<32>>,
    pub valid: Signal<Out, Bit>,
    pub request: RequestOut,
    /// Takes `request.data`.
    pub take: Signal<In, Bit>,
    pub done: Signal<In, Bit>,
    pub malformed: Signal<Out, Bit>,
    phase: DFF<Phase>,
    index: DFF<Bits<4>>,
    words_left: DFF<Bits<9>>,
    description: DFF<Bits<19>>,
    peer_mac: DFF<Bits<32>>,
    peer_mac_and_port: DFF<Bits<32>>,
    peer_address: DFF<Bits<32>>,
    first_word: DFF<Bits<32>>,
    cookie: DFF<Bits<32>>,
    session_and_tag: DFF<Bits<32>>,
    offset: DFF<Bits<32>>,
    value: DFF<Bits<32>>,
    acknowledged: DFF<Bits<32>>,
    is_in_range: DFF<Bit>,
    rounded_bytes: Signal<Local, Bits<11>>,
    /// It is a datagram of whole words, and long enough for a header.
    has_header: Signal<Local, Bit>,
    kinds: Kinds,
    first: FirstWord,
    commands: Commands,
}

impl Logic for RequestReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, index, words_left, description, peer_mac);
        dff_setup!(self, clock, peer_mac_and_port, peer_address, first_word);
        dff_setup!(self, clock, cookie, session_and_tag, offset, value);
        dff_setup!(self, clock, acknowledged, is_in_range);
        self.valid.next = self.phase.q.val() == Phase::Serving;
        self.request.kind.next = self.description.q.val().get_bits::<2>(16);
        self.request.is_broadcast.next = self.description.q.val().get_bit(18);
        self.request.payload_bytes.next = self.description.q.val().get_bits::<11>(0);
        self.request.peer_mac.next = self.peer_mac.q.val();
        self.request.peer_mac_and_port.next = self.peer_mac_and_port.q.val();
        self.request.peer_address.next = self.peer_address.q.val();
        self.request.command.next = self.first_word.q.val().get_bits::<3>(8);
        self.request.receives.next = self.first_word.q.val().get_bit(self.first.receives);
        self.request.is_quiet.next = self.first_word.q.val().get_bit(self.first.quiet);
        self.request.cookie.next = self.cookie.q.val();
        self.request.session.next = self.session_and_tag.q.val().get_bits::<16>(16);
        self.request.tag.next = self.session_and_tag.q.val().get_bits::<16>(0);
        self.request.offset.next = self.offset.q.val();
        self.request.value.next = self.value.q.val();
        self.request.acknowledged.next = self.acknowledged.q.val();
        self.request.words_left.next = self.words_left.q.val();
        self.request.data.next = self.records.data.val();
        self.request.is_in_range.next = self.is_in_range.q.val();
        self.is_in_range.d.next = self.request.command.val() <= self.commands.get;
        if self.request.command.val() == self.commands.read {
            self.is_in_range.d.next =
                self.offset.q.val().get_bits::<25>(7) == 0 && self.value.q.val() <= 128;
        } else if self.request.command.val() == self.commands.write {
            self.is_in_range.d.next = self.offset.q.val().get_bits::<25>(7) == 0;
        } else if self.request.command.val() == self.commands.get {
            self.is_in_range.d.next = self.value.q.val().get_bits::<20>(12) == 0;
        }
        self.rounded_bytes.next = self.request.payload_bytes.val() + 3;
        self.has_header.next = self.request.kind.val() == self.kinds.udp
            && self.description.q.val().get_bits::<6>(5) != 0
            && self.description.q.val().get_bits::<2>(0) == 0;

        self.records.ready.next = self.take.val()
            || self.phase.q.val() == Phase::Reading
            || (self.phase.q.val() == Phase::Skipping && self.words_left.q.val().any());
        if self.records.valid.val() && self.records.ready.val() {
            self.words_left.d.next = self.words_left.q.val() - 1;
        }
        self.malformed.next = false;
        match self.phase.q.val() {
            Phase::Reading => {
                if self.records.valid.val() {
                    self.index.d.next = self.index.q.val() + 1;
                    match self.index.q.val().index() {
                        0 => self.description.d.next = self.records.data.val().get_bits::<19>(0),
                        1 => self.peer_mac.d.next = self.records.data.val(),
                        2 => self.peer_mac_and_port.d.next = self.records.data.val(),
                        3 => {
                            self.peer_address.d.next = self.records.data.val();
                            self.words_left.d.next = self.rounded_bytes.val().get_bits::<9>(2);
                            if !self.has_header.val() {
                                self.phase.d.next = Phase::Judging;
                            }
                        }
                        4 => self.first_word.d.next = self.records.data.val(),
                        5 => self.cookie.d.next = self.records.data.val(),
                        6 => self.session_and_tag.d.next = self.records.data.val(),
                        7 => self.offset.d.next = self.records.data.val(),
                        8 => self.value.d.next = self.records.data.val(),
                        9 => self.acknowledged.d.next = self.records.data.val(),
                        11 => self.phase.d.next = Phase::Judging,
                        _ => {}
                    }
                }
            }
            Phase::Judging => {
                self.index.d.next = 0.into();
                self.phase.d.next = Phase::Serving;
                // Two boards that answered each other's answers would never stop.
                if self.request.kind.val() == self.kinds.udp
                    && (!self.has_header.val()
                        || self.first_word.q.val().get_bits::<16>(16) != self.first.signature
                        || self.first_word.q.val().get_bit(self.first.answer))
                {
                    self.malformed.next = true;
                    self.phase.d.next = Phase::Skipping;
                }
            }
            Phase::Serving => {
                if self.done.val() {
                    self.phase.d.next = Phase::Skipping;
                }
            }
            Phase::Skipping => {
                if !self.words_left.q.val().any() {
                    self.phase.d.next = Phase::Reading;
                }
            }
        }
    }
}
