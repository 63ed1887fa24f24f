use super::codec::Codec;
use super::ports::{DecodedOut, FeedOut, LineFeedOut, LineOut, RasterOut};
use super::receive_end::ReceiveEnd;
use super::send_end::SendEnd;
use crate::board::converters::{AnalogOut, ConverterPins};
use crate::board::datagram::{HostStreamOut, Network};
use crate::board::ethernet::{PhyPins, RgmiiPins};
use crate::board::link::{
    AccessOut, AnalogReadingsOut, AnalogSettingsOut, Endpoint, ReadingsOut, RegisterPort,
    SettingsOut, WritesOut, uart_step,
};
use crate::board::memory::{Junction, MemoryOut, SdramController, SdramPins, SdramStore};
use crate::prelude::*;
use crate::system::ds3_video::picture::StoreOut;
use videotrunk_registers::protocol::channel;

/// A whole board with gigabit Ethernet and SDRAM. It has both ends, and streams live.
///
/// `host_clock` is the SDRAM's, and must be 62.5 MHz. The line's clocks are as for
/// [`super::Gateware`]. The serial port reaches only the registers. Latency: that of the coder and
/// of the decoder, and what the host keeps in the rings.
#[derive(LogicBlock, SmartDefault)]
pub struct NetworkGateware {
    pub host_clock: Signal<In, Clock>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub leds: Signal<Out, Bits<8>>,
    pub rgmii: RgmiiPins,
    pub phy: PhyPins,
    pub sdram: SdramPins,
    pub tx_clock: Signal<In, Clock>,
    pub rx_clock: Signal<In, Clock>,
    pub rclk: Signal<In, Clock>,
    pub line: LineOut,
    pub converters: ConverterPins,
    pub analog: AnalogOut,

    endpoint: Endpoint,
    serial_port: RegisterPort,
    network: Network,
    send_end: SendEnd,
    receive_end: ReceiveEnd,
    codec: Codec<1, 1>,
    store: SdramStore,
    junction: Junction,
    controller: SdramController,

    #[default(Constant::new(bits(0)))]
    uart_step: Constant<Bits<16>>,
    #[default(Constant::new(bits(0)))]
    lease_term: Constant<Bits<28>>,
    host_clock_hz: Const<32, { NetworkGateware::HOST_CLOCK_HZ as u64 }>,
    register_channel: Const<3, { channel::REGISTERS as u64 }>,
}

impl NetworkGateware {
    pub const HOST_CLOCK_HZ: u32 = 62_500_000;

    pub fn new(uart_baud: u32, lease_milliseconds: u32) -> Self {
        let term = u64::from(Self::HOST_CLOCK_HZ / 1000) * u64::from(lease_milliseconds);
        assert!(term >> 28 == 0, "a lease cannot be longer than 4.2 s");
        Self {
            uart_step: uart_step(Self::HOST_CLOCK_HZ, uart_baud),
            lease_term: Constant::new(bits(term)),
            ..Self::default()
        }
    }
}

impl Logic for NetworkGateware {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, endpoint, serial_port, network, store);
        clock!(self, host_clock, junction, controller);
        clock!(self, tx_clock, send_end);
        clock!(self, rx_clock, receive_end);
        self.endpoint.uart_step.next = self.uart_step.val();
        self.endpoint.pins.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.endpoint.pins.uart_tx.val();
        self.endpoint.pins.pipe_in_write.next = false;
        self.endpoint.pins.pipe_in_data.next = 0.into();
        self.endpoint.pins.pipe_out_read.next = false;
        self.serial_port.selected.next =
            self.endpoint.bus.channel.val() == self.register_channel.val();
        WritesOut::join(&mut self.endpoint.bus.writes, &mut self.serial_port.writes);
        FlowOut::<Bits<16>>::join(&mut self.endpoint.bus.fetch, &mut self.serial_port.fetch);
        self.endpoint.fetched.next = self.serial_port.fetched.val();
        AccessOut::join(&mut self.serial_port.access, &mut self.network.serial);

        RgmiiPins::link(&mut self.rgmii, &mut self.network.rgmii);
        PhyPins::link(&mut self.phy, &mut self.network.phy);
        self.network.lease_term.next = self.lease_term.val();
        self.network.tx_clock.next = self.tx_clock.val();
        self.network.rx_clock.next = self.rx_clock.val();
        HostStreamOut::join(&mut self.network.sent, &mut self.send_end.stream);
        SettingsOut::join(&mut self.network.settings, &mut self.send_end.settings);
        RasterOut::join(&mut self.codec.raster, &mut self.send_end.raster);
        FeedOut::join(&mut self.send_end.feed, &mut self.codec.feed);
        HostStreamOut::join(&mut self.network.received, &mut self.receive_end.stream);
        LineFeedOut::join(&mut self.receive_end.line_feed, &mut self.codec.line_feed);
        DecodedOut::join(&mut self.codec.decoded, &mut self.receive_end.decoded);
        self.receive_end.rails.next = self.codec.received_rails.val();
        self.receive_end.nrz.next = self.codec.received_nrz.val();

        self.codec.host_clock.next = self.host_clock.val();
        self.codec.tx_clock.next = self.tx_clock.val();
        self.codec.rx_clock.next = self.rx_clock.val();
        self.codec.rclk.next = self.rclk.val();
        LineOut::link(&mut self.line, &mut self.codec.line);
        ConverterPins::link(&mut self.converters, &mut self.codec.converters);
        AnalogOut::link(&mut self.analog, &mut self.codec.analog);
        AnalogSettingsOut::join(
            &mut self.network.analog_settings,
            &mut self.codec.analog_settings,
        );
        AnalogReadingsOut::join(
            &mut self.codec.analog_readings,
            &mut self.network.analog_readings,
        );
        self.leds.next = self.codec.leds.val();
        SettingsOut::join(&mut self.network.settings, &mut self.codec.settings);
        ReadingsOut::join(&mut self.codec.readings, &mut self.network.readings);
        self.codec.coder_stream.next = self.network.coder_stream.val();
        self.codec.coder_can_run.next = self.network.coder_can_run.val();
        self.codec.decoder_stream.next = self.network.decoder_stream.val();
        self.codec.decoder_can_run.next = self.network.decoder_can_run.val();
        self.codec.host_clock_hz.next = self.host_clock_hz.val();
        self.codec.link_error.next = self.endpoint.damaged.val();
        // It has no rings of bytes.
        self.codec.ring_bytes.next = 0.into();
        self.codec.coder_pointers.video_in_head.next = 0.into();
        self.codec.coder_pointers.video_in_tail.next = 0.into();
        self.codec.coder_pointers.sound_in_head.next = 0.into();
        self.codec.coder_pointers.sound_in_tail.next = 0.into();
        self.codec.coder_pointers.line_out_head.next = 0.into();
        self.codec.decoder_pointers.line_in_head.next = 0.into();
        self.codec.decoder_pointers.line_in_tail.next = 0.into();
        self.codec.decoder_pointers.video_out_head.next = 0.into();
        self.codec.decoder_pointers.sound_out_head.next = 0.into();

        self.store.core_clock.next = self.tx_clock.val();
        StoreOut::join(&mut self.codec.store, &mut self.store.port);
        self.store.tick.next = self.controller.interval.val();
        self.network.tick.next = self.controller.interval.val();
        MemoryOut::join(&mut self.store.memory, &mut self.junction.first);
        MemoryOut::join(&mut self.network.memory, &mut self.junction.second);
        MemoryOut::join(&mut self.junction.memory, &mut self.controller.port);
        self.controller.capture.next = self.network.sdram_capture.val();
        SdramPins::link(&mut self.sdram, &mut self.controller.pins);
    }
}
