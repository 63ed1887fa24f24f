use super::RgmiiPins;
use super::buffer::{FillOut, PacketBuffer};
use super::ip_receiver::{EventsOut, IpReceiver};
use super::ip_transmitter::IpTransmitter;
use super::mac_receiver::MacReceiver;
use super::mac_transmitter::MacTransmitter;
use crate::prelude::*;

/// All the layers, from RGMII to records. Joined to each other, `requests` and `answers` answer ARP
/// and ping, and echo datagrams. Latency: a whole frame each way.
#[derive(LogicBlock, Default)]
pub struct Ethernet {
    pub clock: Signal<In, Clock>,
    /// Our IP address.
    pub address: Signal<In, Bits<32>>,
    pub rgmii: RgmiiPins,
    /// Once a record starts, it never stalls.
    pub requests: StreamOut<Bits<32>>,
    pub answers: StreamIn<Bits<32>>,
    pub events: EventsOut,
    mac_receiver: MacReceiver,
    receiver: IpReceiver,
    inbox: PacketBuffer<11, 32>,
    transmitter: IpTransmitter,
    outbox: PacketBuffer<10, 35>,
    mac_transmitter: MacTransmitter,
}

impl Logic for Ethernet {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            mac_receiver,
            receiver,
            inbox,
            transmitter,
            outbox
        );
        clock!(self, clock, mac_transmitter);
        self.mac_receiver.rx_clock.next = self.rgmii.rx_clock.val();
        self.mac_receiver.at_rise.next = self.rgmii.rx_at_rise.val();
        self.mac_receiver.at_fall.next = self.rgmii.rx_at_fall.val();
        StreamOut::<Bits<34>>::join(&mut self.mac_receiver.entries, &mut self.receiver.entries);
        self.receiver.address.next = self.address.val();
        EventsOut::link(&mut self.events, &mut self.receiver.events);
        FillOut::<Bits<32>>::join(&mut self.receiver.records, &mut self.inbox.fill);
        StreamOut::<Bits<32>>::link(&mut self.requests, &mut self.inbox.words);

        StreamIn::<Bits<32>>::link(&mut self.answers, &mut self.transmitter.records);
        self.transmitter.address.next = self.address.val();
        FillOut::<Bits<35>>::join(&mut self.transmitter.frames, &mut self.outbox.fill);
        StreamOut::<Bits<35>>::join(&mut self.outbox.words, &mut self.mac_transmitter.frames);
        self.mac_transmitter.tx_clock.next = self.rgmii.tx_clock.val();
        self.rgmii.tx_at_rise.next = self.mac_transmitter.at_rise.val();
        self.rgmii.tx_at_fall.next = self.mac_transmitter.at_fall.val();
    }
}
