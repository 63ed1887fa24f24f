use super::headers::{Kinds, Numbers, PacketOut};
use crate::prelude::*;

/// Reads a frame's headers as they pass, and says whether it is a packet that we answer.
///
/// Those are an ARP request or a ping for our address, and a datagram for our port, whole and with
/// no IP options. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct HeaderParser {
    pub clock: Signal<In, Clock>,
    pub address: Signal<In, Bits<32>>,
    pub words: FlowIn<Bits<32>>,
    /// The place of the word in its frame, which stops at 16.
    pub index: Signal<In, Bits<5>>,
    pub packet: PacketOut,
    pub is_wanted: Signal<Out, Bit>,
    pub is_broadcast: Signal<Out, Bit>,
    /// The length of all that follows the IP header, from word 7 on. It is 0 if it cannot be right.
    pub body_bytes: Signal<Out, Bits<11>>,
    /// A datagram need not have a checksum.
    pub has_checksum: Signal<Out, Bit>,
    pub lengths_agree: Signal<Out, Bit>,
    to_us: DFF<Bit>,
    to_all: DFF<Bit>,
    wanted: DFF<Bit>,
    kind: DFF<Bits<2>>,
    peer_mac: DFF<Bits<32>>,
    peer_mac_end: DFF<Bits<16>>,
    peer_port: DFF<Bits<16>>,
    peer_address: DFF<Bits<32>>,
    total_length: DFF<Bits<16>>,
    body_length: DFF<Bits<11>>,
    payload_length: DFF<Bits<11>>,
    checked: DFF<Bit>,
    agreed: DFF<Bit>,
    high: Signal<Local, Bits<16>>,
    low: Signal<Local, Bits<16>>,
    is_ours: Signal<Local, Bit>,
    is_ping: Signal<Local, Bit>,
    /// This word is as it should be.
    fits: Signal<Local, Bit>,
    kinds: Kinds,
    of: Numbers,
}

impl Logic for HeaderParser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, to_us, to_all, wanted, kind, peer_mac);
        dff_setup!(self, clock, peer_mac_end, peer_port, peer_address);
        dff_setup!(self, clock, total_length, body_length, payload_length);
        dff_setup!(self, clock, checked, agreed);
        self.packet.kind.next = self.kind.q.val();
        self.packet.payload_bytes.next = self.payload_length.q.val();
        self.packet.peer_mac.next = self.peer_mac.q.val();
        self.packet.peer_mac_and_port.next = (bit_cast::<32, 16>(self.peer_mac_end.q.val()) << 16)
            | bit_cast::<32, 16>(self.peer_port.q.val());
        self.packet.peer_address.next = self.peer_address.q.val();
        self.is_wanted.next = self.wanted.q.val();
        self.is_broadcast.next = self.to_all.q.val();
        self.body_bytes.next = self.body_length.q.val();
        self.has_checksum.next = self.checked.q.val();
        self.lengths_agree.next = self.agreed.q.val();
        self.high.next = self.words.data.val().get_bits::<16>(16);
        self.low.next = self.words.data.val().get_bits::<16>(0);
        self.is_ping.next = self.kind.q.val() == self.kinds.ping;
        self.is_ours.next = self.words.data.val() == self.address.val();

        self.fits.next = true;
        if self.words.valid.val() && self.index.val() < 4 {
            match self.index.val().index() {
                0 => {
                    self.to_us.d.next = self.low.val() == self.of.mac_prefix;
                    self.to_all.d.next = self.low.val().all();
                }
                1 => {
                    self.to_us.d.next = self.to_us.q.val() && self.is_ours.val();
                    self.to_all.d.next = self.to_all.q.val() && self.words.data.val().all();
                }
                2 => {
                    self.peer_mac.d.next = self.words.data.val();
                    // An answer to a group's address would reach many.
                    self.wanted.d.next = (self.to_us.q.val() || self.to_all.q.val())
                        && !self.words.data.val().get_bit(24);
                }
                _ => {
                    self.peer_mac_end.d.next = self.high.val();
                    self.payload_length.d.next = 0.into();
                    self.kind.d.next = self.kinds.arp;
                    if self.low.val() != self.of.arp {
                        self.kind.d.next = self.kinds.udp;
                        self.fits.next = self.low.val() == self.of.ipv4;
                    }
                }
            }
        } else if self.words.valid.val() && self.kind.q.val() == self.kinds.arp {
            match self.index.val().index() {
                4 => self.fits.next = self.words.data.val() == self.of.arp_types,
                5 => self.fits.next = self.words.data.val() == self.of.arp_request,
                7 => self.peer_address.d.next = self.words.data.val() << 16,
                8 => {
                    self.peer_address.d.next =
                        self.peer_address.q.val() | bit_cast::<32, 16>(self.high.val());
                }
                10 => self.fits.next = self.is_ours.val(),
                _ => {}
            }
        } else if self.words.valid.val() {
            match self.index.val().index() {
                4 => {
                    self.fits.next = self.high.val().get_bits::<8>(8) == self.of.plain_header;
                    self.total_length.d.next = self.low.val();
                }
                5 => {
                    // It is no fragment.
                    self.fits.next = self.low.val().get_bits::<14>(0) == 0;
                    self.agreed.d.next =
                        self.total_length.q.val() >= 28 && self.total_length.q.val() <= 1500;
                }
                6 => {
                    self.body_length.d.next = 0.into();
                    if self.agreed.q.val() {
                        self.body_length.d.next = self.total_length.q.val().get_bits::<11>(0) - 20;
                    }
                    if self.high.val().get_bits::<8>(0) != self.of.udp {
                        self.kind.d.next = self.kinds.ping;
                        self.fits.next =
                            self.high.val().get_bits::<8>(0) == self.of.icmp && self.to_us.q.val();
                    }
                }
                7 => self.peer_address.d.next = self.words.data.val(),
                8 => self.fits.next = self.is_ours.val() || self.to_all.q.val(),
                9 => {
                    self.peer_port.d.next = self.high.val();
                    if self.is_ping.val() {
                        self.fits.next = self.high.val() == self.of.echo_request;
                        self.payload_length.d.next = self.body_length.q.val() - 4;
                    } else {
                        self.fits.next = self.low.val() == self.of.udp_port;
                        self.payload_length.d.next = self.body_length.q.val() - 8;
                    }
                }
                10 => {
                    self.checked.d.next = self.is_ping.val() || self.low.val().any();
                    self.agreed.d.next = self.agreed.q.val()
                        && (self.is_ping.val()
                            || self.high.val() == bit_cast::<16, 11>(self.body_length.q.val()));
                }
                _ => {}
            }
        }
        if !self.fits.val() {
            self.wanted.d.next = false;
        }
    }
}
