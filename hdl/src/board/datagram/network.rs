use super::HostStreamOut;
use super::answer::{AnswerOut, AnswerWriter};
use super::counters::Counters;
use super::direction::{Direction, ServiceOut};
use super::fetcher::Fetcher;
use super::lease::TenureOut;
use super::registers::{NetworkReadingsOut, SharedRegisters, WriteOut};
use super::request::{RequestOut, RequestReader};
use super::server::Server;
use crate::board::ethernet::{Ethernet, EventsOut, PhyControl, PhyPins, RgmiiPins};
use crate::board::link::{AccessIn, AnalogReadingsIn, AnalogSettingsOut, ReadingsIn, SettingsOut};
use crate::board::memory::{Junction, MemoryOut, MemoryTester, map};
use crate::prelude::*;
use videotrunk_registers::datagram::{RING_WORDS, SMALL_RING_WORDS};

/// All that Ethernet adds to a board: the stack, the protocol, its rings, and the registers.
///
/// At the memory the codec's own streams come first, then what arrives, and last what is to be sent.
/// Latency: under 2 µs from the end of a short request to the start of its answer.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Network {
    pub clock: Signal<In, Clock>,
    pub lease_term: Signal<In, Bits<28>>,
    pub rgmii: RgmiiPins,
    pub phy: PhyPins,
    pub serial: AccessIn,
    pub readings: ReadingsIn,
    pub settings: SettingsOut,
    pub analog_readings: AnalogReadingsIn,
    pub analog_settings: AnalogSettingsOut,
    pub tick: Signal<In, Bit>,
    pub sdram_capture: Signal<Out, Bits<3>>,
    pub memory: MemoryOut,
    pub coder_stream: Signal<Out, Bits<2>>,
    pub coder_can_run: Signal<Out, Bit>,
    pub decoder_stream: Signal<Out, Bits<2>>,
    pub decoder_can_run: Signal<Out, Bit>,
    pub tx_clock: Signal<In, Clock>,
    pub sent: HostStreamOut,
    pub rx_clock: Signal<In, Clock>,
    pub received: HostStreamOut,
    ethernet: Ethernet,
    phy_control: PhyControl,
    reader: RequestReader,
    server: Server,
    registers: SharedRegisters,
    #[default(Direction::new(map::SEND_INPUT, RING_WORDS, map::SEND_OUTPUT))]
    send: Direction,
    #[default(Direction::new(map::RECEIVE_INPUT, SMALL_RING_WORDS, map::RECEIVE_OUTPUT))]
    receive: Direction,
    writer: AnswerWriter,
    fetcher: Fetcher,
    tester: MemoryTester,
    streams: Junction,
    others: Junction,
    all: Junction,
    counters: Counters,
}

impl Logic for Network {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            ethernet,
            phy_control,
            reader,
            server,
            registers
        );
        clock!(self, clock, send, receive, writer, fetcher, tester, streams);
        clock!(self, clock, others, all, counters);
        RgmiiPins::link(&mut self.rgmii, &mut self.ethernet.rgmii);
        PhyPins::link(&mut self.phy, &mut self.phy_control.pins);
        self.phy_control.delay.next = self.registers.network_settings.rgmii_delay.val();
        self.sdram_capture.next = self.registers.network_settings.sdram_capture.val();
        self.ethernet.address.next = self.registers.network_settings.address.val();

        StreamOut::<Bits<32>>::join(&mut self.ethernet.requests, &mut self.reader.records);
        self.reader.take.next = self.writer.take.val() || self.server.take.val();
        self.reader.done.next = self.server.done.val();
        self.server.valid.next = self.reader.valid.val();
        self.server.noise.next = self.counters.readings.ethernet_clocks.val().get_bit(0);
        RequestOut::join(&mut self.reader.request, &mut self.server.request);
        RequestOut::join(&mut self.reader.request, &mut self.registers.request);
        RequestOut::join(&mut self.reader.request, &mut self.send.request);
        RequestOut::join(&mut self.reader.request, &mut self.receive.request);
        RequestOut::join(&mut self.reader.request, &mut self.writer.request);
        WriteOut::join(&mut self.server.write, &mut self.registers.write);
        ServiceOut::join(&mut self.send.service, &mut self.server.send);
        ServiceOut::join(&mut self.receive.service, &mut self.server.receive);
        AnswerOut::join(&mut self.server.answer, &mut self.writer.answer);
        StreamOut::<Bits<33>>::join(&mut self.writer.entries, &mut self.fetcher.entries);
        StreamOut::<Bits<32>>::join(&mut self.fetcher.records, &mut self.ethernet.answers);

        AccessIn::link(&mut self.serial, &mut self.registers.serial);
        ReadingsIn::link(&mut self.readings, &mut self.registers.readings);
        SettingsOut::link(&mut self.settings, &mut self.registers.settings);
        AnalogReadingsIn::link(
            &mut self.analog_readings,
            &mut self.registers.analog_readings,
        );
        AnalogSettingsOut::link(
            &mut self.analog_settings,
            &mut self.registers.analog_settings,
        );
        self.registers.read_address.next = self.writer.register_address.val();
        self.writer.register_value.next = self.registers.read_data.val();
        self.registers.leases.next = self.counters.readings.leases.val();
        NetworkReadingsOut::join(
            &mut self.counters.readings,
            &mut self.registers.network_readings,
        );

        self.send.tick.next = self.tick.val();
        self.send.term.next = self.lease_term.val();
        self.send.evict.next = self.registers.disturbed.val().get_bit(0);
        TenureOut::join(&mut self.receive.tenure, &mut self.send.other);
        self.coder_stream.next = self.send.batch.val();
        self.coder_can_run.next = self.send.can_run.val();
        self.send.core_clock.next = self.tx_clock.val();
        HostStreamOut::link(&mut self.sent, &mut self.send.stream);
        self.receive.tick.next = self.tick.val();
        self.receive.term.next = self.lease_term.val();
        self.receive.evict.next = self.registers.disturbed.val().get_bit(1);
        TenureOut::join(&mut self.send.tenure, &mut self.receive.other);
        self.decoder_stream.next = self.receive.batch.val();
        self.decoder_can_run.next = self.receive.can_run.val();
        self.receive.core_clock.next = self.rx_clock.val();
        HostStreamOut::link(&mut self.received, &mut self.receive.stream);

        self.tester.tick.next = self.tick.val();
        MemoryOut::join(&mut self.receive.memory, &mut self.streams.first);
        MemoryOut::join(&mut self.send.memory, &mut self.streams.second);
        MemoryOut::join(&mut self.tester.memory, &mut self.others.first);
        MemoryOut::join(&mut self.fetcher.memory, &mut self.others.second);
        MemoryOut::join(&mut self.streams.memory, &mut self.all.first);
        MemoryOut::join(&mut self.others.memory, &mut self.all.second);
        MemoryOut::link(&mut self.memory, &mut self.all.memory);

        self.counters.ethernet_clock.next = self.rgmii.rx_clock.val();
        EventsOut::join(&mut self.ethernet.events, &mut self.counters.events);
        self.counters.dropped.next = self.reader.malformed.val() || self.server.dropped.val();
        self.counters.memory_tested.next = self.tester.finished.val();
        self.counters.memory_error.next = self.tester.error.val();
        TenureOut::join(&mut self.send.tenure, &mut self.counters.send);
        TenureOut::join(&mut self.receive.tenure, &mut self.counters.receive);
    }
}
