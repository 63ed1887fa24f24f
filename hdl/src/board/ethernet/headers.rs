//! What the headers of a frame hold.

use crate::prelude::*;
use videotrunk_registers::datagram::{MAC_PREFIX, UDP_PORT};

constants! {
    /// The kinds of record.
    pub(crate) struct Kinds {
        udp: Bits<2> = 0,
        ping: Bits<2> = 1,
        arp: Bits<2> = 2,
    }

    pub(super) struct Numbers {
        mac_prefix: Bits<16> = MAC_PREFIX as u64,
        ipv4: Bits<16> = 0x0800,
        arp: Bits<16> = 0x0806,
        /// The hardware is Ethernet, and the protocol IPv4.
        arp_types: Bits<32> = 0x0001_0800,
        /// The lengths of their addresses, and the operation.
        arp_request: Bits<32> = 0x0604_0001,
        arp_reply: Bits<32> = 0x0604_0002,
        /// Version 4, with no options.
        plain_header: Bits<8> = 0x45,
        do_not_fragment: Bits<32> = 0x4000,
        time_to_live: Bits<32> = 64 << 24,
        icmp: Bits<8> = 1,
        udp: Bits<8> = 17,
        echo_request: Bits<16> = 0x0800,
        udp_port: Bits<16> = UDP_PORT as u64,
    }
}

interface! {
    /// The first four words of a record.
    pub(super) struct PacketOut joins PacketIn {
        kind: Signal<Out, Bits<2>>,
        payload_bytes: Signal<Out, Bits<11>>,
        /// The top four bytes of the peer's Ethernet address, and the rest with its port.
        peer_mac: Signal<Out, Bits<32>>,
        peer_mac_and_port: Signal<Out, Bits<32>>,
        peer_address: Signal<Out, Bits<32>>,
    }
}

/// The words of an answer's headers, which are ten for a ping and otherwise eleven. Latency: one
/// clock from `index`, and two from `packet`.
#[derive(LogicBlock, Default)]
pub(super) struct HeaderWords {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<32>>,
    pub packet: PacketIn,
    /// The sums of the headers and the payload. Until they are known, the checksums are zero.
    pub has_sums: Signal<In, Bit>,
    pub header_sum: Signal<In, Bits<16>>,
    pub body_sum: Signal<In, Bits<16>>,
    pub index: Signal<In, Bits<4>>,
    pub word: Signal<Out, Bits<32>>,
    /// The length of all that follows the IP header.
    pub body_bytes: Signal<Out, Bits<11>>,
    body_length: DFF<Bits<11>>,
    header: DFF<Bits<32>>,
    ip_checksum: Signal<Local, Bits<16>>,
    body_checksum: Signal<Local, Bits<16>>,
    chosen: Signal<Local, Bits<32>>,
    /// The two halves of the Ethernet address that is ours, and of the peer's.
    own_start: Signal<Local, Bits<32>>,
    own_end: Signal<Local, Bits<32>>,
    peer_start: Signal<Local, Bits<32>>,
    peer_end: Signal<Local, Bits<32>>,
    total_bytes: Signal<Local, Bits<11>>,
    kinds: Kinds,
    of: Numbers,
}

impl Logic for HeaderWords {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, body_length, header);
        self.ip_checksum.next = 0.into();
        self.body_checksum.next = 0.into();
        if self.has_sums.val() {
            self.ip_checksum.next = !self.header_sum.val();
            self.body_checksum.next = !self.body_sum.val();
            // In a datagram, zero would mean that there is none.
            if self.body_sum.val().all() {
                self.body_checksum.next = self.body_sum.val();
            }
        }
        self.body_length.d.next = self.packet.payload_bytes.val() + 8;
        if self.packet.kind.val() == self.kinds.ping {
            self.body_length.d.next = self.packet.payload_bytes.val() + 4;
        }
        self.body_bytes.next = self.body_length.q.val();
        self.total_bytes.next = self.body_length.q.val() + 20;
        self.own_start.next =
            (bit_cast::<32, 16>(self.of.mac_prefix) << 16) | (self.address.val() >> 16);
        self.own_end.next = self.address.val() << 16;
        self.peer_start.next = self.packet.peer_mac.val() >> 16;
        self.peer_end.next =
            (self.packet.peer_mac.val() << 16) | (self.packet.peer_mac_and_port.val() >> 16);

        self.chosen.next = 0.into();
        match self.index.val().index() {
            0 => self.chosen.next = self.peer_start.val(),
            1 => self.chosen.next = self.peer_end.val(),
            2 => self.chosen.next = self.own_start.val(),
            3 => self.chosen.next = self.own_end.val() | bit_cast::<32, 16>(self.of.ipv4),
            4 => {
                self.chosen.next = (bit_cast::<32, 8>(self.of.plain_header) << 24)
                    | bit_cast::<32, 11>(self.total_bytes.val());
            }
            5 => self.chosen.next = self.of.do_not_fragment,
            6 => {
                self.chosen.next = self.of.time_to_live
                    | (bit_cast::<32, 8>(self.of.udp) << 16)
                    | bit_cast::<32, 16>(self.ip_checksum.val());
            }
            7 => self.chosen.next = self.address.val(),
            8 => self.chosen.next = self.packet.peer_address.val(),
            9 => {
                self.chosen.next = (bit_cast::<32, 16>(self.of.udp_port) << 16)
                    | (self.packet.peer_mac_and_port.val() & 0xFFFF);
            }
            _ => {
                self.chosen.next = (bit_cast::<32, 11>(self.body_length.q.val()) << 16)
                    | bit_cast::<32, 16>(self.body_checksum.val());
            }
        }
        if self.packet.kind.val() == self.kinds.ping {
            match self.index.val().index() {
                6 => {
                    self.chosen.next = self.of.time_to_live
                        | (bit_cast::<32, 8>(self.of.icmp) << 16)
                        | bit_cast::<32, 16>(self.ip_checksum.val());
                }
                // An echo reply has type 0 and code 0.
                9 => self.chosen.next = bit_cast::<32, 16>(self.body_checksum.val()),
                _ => {}
            }
        } else if self.packet.kind.val() == self.kinds.arp {
            match self.index.val().index() {
                3 => self.chosen.next = self.own_end.val() | bit_cast::<32, 16>(self.of.arp),
                4 => self.chosen.next = self.of.arp_types,
                5 => self.chosen.next = self.of.arp_reply,
                6 => self.chosen.next = self.own_start.val(),
                7 => self.chosen.next = self.own_end.val() | (self.address.val() >> 16),
                8 => self.chosen.next = self.own_end.val() | self.peer_start.val(),
                9 => self.chosen.next = self.peer_end.val(),
                10 => self.chosen.next = self.packet.peer_address.val(),
                _ => {}
            }
        }
        self.header.d.next = self.chosen.val();
        self.word.next = self.header.q.val();
    }
}
