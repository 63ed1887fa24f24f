use super::byte_rings::{CoderRings, DecoderRings};
use super::codec::Codec;
use super::ports::{CoderPointersOut, DecodedOut, DecoderPointersOut, FeedOut, LineFeedOut};
use crate::board::converters::{AnalogOut, ConverterPins};
use crate::board::link::{
    AnalogReadingsOut, AnalogSettingsOut, BusOut, Endpoint, ReadingsOut, RegisterFile, SettingsOut,
    WritesOut, uart_step,
};
use crate::common::Optional;
use crate::prelude::*;
use crate::system::ds3_video::picture::{ErrorStore, StoreOut};
use videotrunk_registers::protocol::channel;

/// A whole board, with a coder or none, a decoder or none, and rings of `2^RING` bytes.
///
/// It has six unrelated clocks. The board supplies `tx_clock` and `rx_clock` as the `_from_`
/// outputs ask, and stops each while its `_run` output is low. From power-up it loops its test card
/// from its transmitter to its receiver. Latency: that of the coder and of the decoder.
#[derive(LogicBlock, SmartDefault)]
pub struct Gateware<const CODERS: usize, const DECODERS: usize, const RING: usize> {
    pub host_clock: Signal<In, Clock>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    pub pipe_in_write: Signal<In, Bit>,
    pub pipe_in_data: Signal<In, Bits<16>>,
    pub pipe_in_ready: Signal<Out, Bit>,
    pub pipe_out_read: Signal<In, Bit>,
    pub pipe_out_data: Signal<Out, Bits<16>>,
    /// Heartbeat, video in, DS3 in frame, picture live, sound in frame, PRBS locked, LOS, AIS or RAI.
    pub leds: Signal<Out, Bits<8>>,

    pub tx_clock: Signal<In, Clock>,
    /// With neither, `tx_clock` comes from the PLL.
    pub tx_from_rclk: Signal<Out, Bit>,
    pub tx_from_oscillator: Signal<Out, Bit>,
    pub tx_run: Signal<Out, Bit>,
    pub invert_tclk: Signal<Out, Bit>,
    pub tpos: Signal<Out, Bit>,
    pub tneg: Signal<Out, Bit>,
    pub rx_clock: Signal<In, Clock>,
    /// Without it, `rx_clock` has the source that `tx_clock` has.
    pub rx_from_rclk: Signal<Out, Bit>,
    pub rx_run: Signal<Out, Bit>,
    pub rclk: Signal<In, Clock>,
    /// RNEG and RPOS, as sampled on each edge of `rclk`.
    pub rails_at_rise: Signal<In, Bits<2>>,
    pub rails_at_fall: Signal<In, Bits<2>>,
    pub converters: ConverterPins,
    pub analog: AnalogOut,

    endpoint: Endpoint,
    registers: RegisterFile,
    coder_rings: Optional<CoderRings<RING>, CODERS>,
    decoder_rings: Optional<DecoderRings<RING>, DECODERS>,
    codec: Codec<CODERS, DECODERS>,
    store: Optional<ErrorStore, CODERS>,

    #[default(Constant::new(bits(0)))]
    host_clock_hz: Constant<Bits<32>>,
    #[default(Constant::new(bits(0)))]
    uart_step: Constant<Bits<16>>,
    #[default(Constant::new(bits((CODERS + 2 * DECODERS) as u64)))]
    ends: Constant<Bits<2>>,
    #[default(Constant::new(bits(1 << RING)))]
    ring_bytes: Constant<Bits<16>>,
    register_channel: Const<3, { channel::REGISTERS as u64 }>,
    line_out_channel: Const<3, { channel::LINE_OUT as u64 }>,
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize>
    Gateware<CODERS, DECODERS, RING>
{
    pub fn new(host_clock_hz: u32, uart_baud: u32) -> Self {
        Self {
            host_clock_hz: Constant::new(bits(host_clock_hz.into())),
            uart_step: uart_step(host_clock_hz, uart_baud),
            ..Self::default()
        }
    }
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Logic
    for Gateware<CODERS, DECODERS, RING>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, endpoint, registers);
        clock!(self, tx_clock, coder_rings, store);
        clock!(self, rx_clock, decoder_rings);
        self.endpoint.uart_step.next = self.uart_step.val();
        self.endpoint.pins.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.endpoint.pins.uart_tx.val();
        self.endpoint.pins.pipe_in_write.next = self.pipe_in_write.val();
        self.endpoint.pins.pipe_in_data.next = self.pipe_in_data.val();
        self.pipe_in_ready.next = self.endpoint.pins.pipe_in_ready.val();
        self.endpoint.pins.pipe_out_read.next = self.pipe_out_read.val();
        self.pipe_out_data.next = self.endpoint.pins.pipe_out_data.val();
        self.registers.selected.next =
            self.endpoint.bus.channel.val() == self.register_channel.val();
        WritesOut::join(&mut self.endpoint.bus.writes, &mut self.registers.writes);
        FlowOut::<Bits<16>>::join(&mut self.endpoint.bus.fetch, &mut self.registers.fetch);
        if self.ends.val().get_bit(1)
            && self.endpoint.bus.channel.val() > self.line_out_channel.val()
        {
            self.endpoint.fetched.next = self.decoder_rings.fetched.val();
        } else if self.ends.val().get_bit(0)
            && self.endpoint.bus.channel.val() == self.line_out_channel.val()
        {
            self.endpoint.fetched.next = self.coder_rings.fetched.val();
        } else {
            self.endpoint.fetched.next = self.registers.fetched.val();
        }

        self.coder_rings.host_clock.next = self.host_clock.val();
        BusOut::join(&mut self.endpoint.bus, &mut self.coder_rings.bus);
        SettingsOut::join(&mut self.registers.settings, &mut self.coder_rings.settings);
        CoderPointersOut::join(
            &mut self.coder_rings.pointers,
            &mut self.codec.coder_pointers,
        );
        self.codec.coder_stream.next = self.registers.settings.coder_stream.val();
        self.codec.coder_can_run.next = self.coder_rings.can_run.val();
        FeedOut::join(&mut self.coder_rings.feed, &mut self.codec.feed);
        self.codec.raster.is_wanted.next = false;
        StoreOut::join(&mut self.codec.store, &mut self.store.port);

        self.decoder_rings.host_clock.next = self.host_clock.val();
        BusOut::join(&mut self.endpoint.bus, &mut self.decoder_rings.bus);
        SettingsOut::join(
            &mut self.registers.settings,
            &mut self.decoder_rings.settings,
        );
        DecoderPointersOut::join(
            &mut self.decoder_rings.pointers,
            &mut self.codec.decoder_pointers,
        );
        self.codec.decoder_stream.next = self.registers.settings.decoder_stream.val();
        self.codec.decoder_can_run.next = self.decoder_rings.can_run.val();
        LineFeedOut::join(&mut self.decoder_rings.line_feed, &mut self.codec.line_feed);
        DecodedOut::join(&mut self.codec.decoded, &mut self.decoder_rings.decoded);

        SettingsOut::join(&mut self.registers.settings, &mut self.codec.settings);
        ReadingsOut::join(&mut self.codec.readings, &mut self.registers.readings);
        ConverterPins::link(&mut self.converters, &mut self.codec.converters);
        AnalogOut::link(&mut self.analog, &mut self.codec.analog);
        AnalogSettingsOut::join(
            &mut self.registers.analog_settings,
            &mut self.codec.analog_settings,
        );
        AnalogReadingsOut::join(
            &mut self.codec.analog_readings,
            &mut self.registers.analog_readings,
        );
        self.codec.link_error.next = self.endpoint.damaged.val();
        self.codec.ring_bytes.next = self.ring_bytes.val();
        self.codec.host_clock_hz.next = self.host_clock_hz.val();
        self.codec.host_clock.next = self.host_clock.val();
        self.codec.tx_clock.next = self.tx_clock.val();
        self.codec.rx_clock.next = self.rx_clock.val();
        self.codec.rclk.next = self.rclk.val();
        self.codec.line.rails_at_rise.next = self.rails_at_rise.val();
        self.codec.line.rails_at_fall.next = self.rails_at_fall.val();
        self.leds.next = self.codec.leds.val();
        self.tx_from_rclk.next = self.codec.line.tx_from_rclk.val();
        self.tx_from_oscillator.next = self.codec.line.tx_from_oscillator.val();
        self.tx_run.next = self.codec.line.tx_run.val();
        self.invert_tclk.next = self.codec.line.invert_tclk.val();
        self.tpos.next = self.codec.line.tpos.val();
        self.tneg.next = self.codec.line.tneg.val();
        self.rx_from_rclk.next = self.codec.line.rx_from_rclk.val();
        self.rx_run.next = self.codec.line.rx_run.val();
    }
}
