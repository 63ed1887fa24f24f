use super::buffer::FillOut;
use super::checksum::Checksum;
use super::headers::{HeaderWords, Kinds, Numbers, PacketOut};
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    /// Waits until the buffer has room.
    Resting,
    Addressing,
    Payload,
    /// Goes through the headers for their checksums, and then again to write them.
    Summing,
    Heading,
    Committing,
}

/// Turns records into frames for the MAC. Once it has taken a record's first word, it takes the
/// rest as they come. Latency: 30 clocks from the last.
#[derive(LogicBlock, Default)]
pub(super) struct IpTransmitter {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<32>>,
    pub records: StreamIn<Bits<32>>,
    pub frames: FillOut<Bits<35>>,
    head: HeadReader,
    headers: HeaderWords,
    header_sum: Checksum,
    body_sum: Checksum,
    step: DFF<Step>,
    count: DFF<Bits<4>>,
    bytes_left: DFF<Bits<11>>,
    /// Where the next word of payload goes.
    length: DFF<Bits<9>>,
    has_payload: DFF<Bit>,
    payload: DFF<Bits<35>>,
    is_udp: Signal<Local, Bit>,
    is_ping: Signal<Local, Bit>,
    kinds: Kinds,
    of: Numbers,
}

impl Logic for IpTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            step,
            count,
            bytes_left,
            length,
            has_payload,
            payload
        );
        clock!(self, clock, head, headers, header_sum, body_sum);
        self.is_udp.next = self.head.packet.kind.val() == self.kinds.udp;
        self.is_ping.next = self.head.packet.kind.val() == self.kinds.ping;
        self.headers.address.next = self.address.val();
        self.head.take.next = self.step.q.val() == Step::Addressing && self.records.valid.val();
        self.head.is_first.next = self.count.q.val() == 0;
        self.head.word.next = self.records.data.val();
        PacketOut::join(&mut self.head.packet, &mut self.headers.packet);
        self.headers.index.next = self.count.q.val();
        self.headers.has_sums.next = self.step.q.val() == Step::Heading;
        self.headers.header_sum.next = self.header_sum.sum.val();
        self.headers.body_sum.next = self.body_sum.sum.val();

        self.records.ready.next =
            self.step.q.val() == Step::Addressing || self.step.q.val() == Step::Payload;
        self.frames.write.next = self.has_payload.q.val();
        self.frames.offset.next = self.length.q.val();
        self.frames.data.next = self.payload.q.val();
        self.frames.commit.next = self.step.q.val() == Step::Committing;
        self.header_sum.clear.next = self.frames.commit.val();
        self.header_sum.words.valid.next = false;
        self.header_sum.words.data.next = self.headers.word.val();
        self.body_sum.clear.next = self.frames.commit.val();
        self.body_sum.words.valid.next = self.has_payload.q.val();
        self.body_sum.words.data.next = self.payload.q.val().get_bits::<32>(0);
        self.has_payload.d.next = false;
        if self.has_payload.q.val() {
            self.length.d.next = self.length.q.val() + 1;
        }

        // The header word in hand is the one before `count`.
        self.count.d.next = self.count.q.val() + 1;
        match self.step.q.val() {
            Step::Resting => {
                if self.count.q.val() == 3 {
                    self.count.d.next = 0.into();
                    if self.frames.has_room.val() {
                        self.step.d.next = Step::Addressing;
                    }
                }
            }
            Step::Addressing => {
                self.bytes_left.d.next = self.head.packet.payload_bytes.val();
                self.length.d.next = 11.into();
                if self.is_ping.val() {
                    self.length.d.next = 10.into();
                }
                if !self.records.valid.val() {
                    self.count.d.next = self.count.q.val();
                } else if self.count.q.val() == 3 && self.head.packet.payload_bytes.val().any() {
                    self.step.d.next = Step::Payload;
                } else if self.count.q.val() == 3 {
                    self.step.d.next = Step::Summing;
                }
            }
            Step::Payload => {
                self.count.d.next = 4.into();
                if self.records.valid.val() {
                    self.has_payload.d.next = true;
                    self.payload.d.next = bit_cast::<35, 32>(self.records.data.val());
                    self.bytes_left.d.next = self.bytes_left.q.val() - 4;
                    if self.bytes_left.q.val() <= 4 {
                        self.payload.d.next = bit_cast::<35, 32>(self.records.data.val())
                            | (bit_cast::<35, 3>(self.bytes_left.q.val().get_bits::<3>(0)) << 32);
                        self.step.d.next = Step::Summing;
                    }
                }
            }
            Step::Summing => {
                self.header_sum.words.valid.next =
                    self.count.q.val() > 4 && self.count.q.val() < 10;
                if self.count.q.val() == 7 {
                    self.body_sum.words.valid.next = self.is_udp.val();
                    self.body_sum.words.data.next = (bit_cast::<32, 8>(self.of.udp) << 16)
                        | bit_cast::<32, 11>(self.headers.body_bytes.val());
                } else if self.count.q.val() > 7 {
                    self.body_sum.words.valid.next = self.is_udp.val();
                    self.body_sum.words.data.next = self.headers.word.val();
                }
                if self.count.q.val() == 11 {
                    self.count.d.next = 0.into();
                    self.step.d.next = Step::Heading;
                }
            }
            Step::Heading => {
                self.frames.write.next = self.count.q.val().any();
                self.frames.offset.next = bit_cast::<9, 4>(self.count.q.val()) - 1;
                self.frames.data.next = bit_cast::<35, 32>(self.headers.word.val());
                if self.count.q.val() == 11 && !self.head.packet.payload_bytes.val().any() {
                    self.frames.data.next =
                        bit_cast::<35, 32>(self.headers.word.val()) | (bits::<35>(4) << 32);
                }
                if self.count.q.val() == 11 || (self.count.q.val() == 10 && self.is_ping.val()) {
                    self.step.d.next = Step::Committing;
                }
            }
            _ => {
                self.count.d.next = 0.into();
                self.step.d.next = Step::Resting;
            }
        }
    }
}

/// Keeps a record's first four words. Latency: one clock.
#[derive(LogicBlock, Default)]
struct HeadReader {
    pub clock: Signal<In, Clock>,
    pub take: Signal<In, Bit>,
    pub is_first: Signal<In, Bit>,
    pub word: Signal<In, Bits<32>>,
    pub packet: PacketOut,
    kind: DFF<Bits<2>>,
    payload_bytes: DFF<Bits<11>>,
    peer_mac: DFF<Bits<32>>,
    peer_mac_and_port: DFF<Bits<32>>,
    peer_address: DFF<Bits<32>>,
}

impl Logic for HeadReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            kind,
            payload_bytes,
            peer_mac,
            peer_mac_and_port
        );
        dff_setup!(self, clock, peer_address);
        self.packet.kind.next = self.kind.q.val();
        self.packet.payload_bytes.next = self.payload_bytes.q.val();
        self.packet.peer_mac.next = self.peer_mac.q.val();
        self.packet.peer_mac_and_port.next = self.peer_mac_and_port.q.val();
        self.packet.peer_address.next = self.peer_address.q.val();
        if self.take.val() && self.is_first.val() {
            self.kind.d.next = self.word.val().get_bits::<2>(16);
            self.payload_bytes.d.next = self.word.val().get_bits::<11>(0);
        } else if self.take.val() {
            self.peer_mac.d.next = self.peer_mac_and_port.q.val();
            self.peer_mac_and_port.d.next = self.peer_address.q.val();
            self.peer_address.d.next = self.word.val();
        }
    }
}
