use super::clocks::{Clocks, RunOut};
use super::status::{CoderStatusOut, DecoderStatusOut, LineStatusOut, Status, XStatusOut};
use super::{
    coder_end::CoderEnd, decoder_end::DecoderEnd, receiver::Receiver, sources::Sources,
    transmitter::Transmitter, x_channel::XChannel,
};
use crate::board::converters::{ConverterPins, Converters, MediaOut};
use crate::board::link::{BusOut, Endpoint, ReadingsOut, RegisterFile, SettingsOut, WritesOut};
use crate::common::Optional;
use crate::prelude::*;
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

    endpoint: Endpoint,
    registers: RegisterFile,
    clocks: Clocks,
    ports: Converters,
    sources: Sources,
    coder: Optional<CoderEnd<RING>, CODERS>,
    transmitter: Transmitter,
    receiver: Receiver,
    decoder: Optional<DecoderEnd<RING>, DECODERS>,
    x_channel: XChannel,
    status: Status,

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
        let (clock, baud) = (u64::from(host_clock_hz), u64::from(uart_baud));
        assert!(4 * baud <= clock, "the UART needs four clocks for each bit");
        Self {
            host_clock_hz: Constant::new(bits(clock)),
            uart_step: Constant::new(bits(((baud << 16) + clock / 2) / clock)),
            ..Self::default()
        }
    }
}

impl<const CODERS: usize, const DECODERS: usize, const RING: usize> Logic
    for Gateware<CODERS, DECODERS, RING>
{
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, endpoint, registers, clocks, status);
        clock!(self, tx_clock, sources, coder, transmitter);
        clock!(self, rx_clock, receiver, decoder);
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
            self.endpoint.fetched.next = self.decoder.fetched.val();
        } else if self.ends.val().get_bit(0)
            && self.endpoint.bus.channel.val() == self.line_out_channel.val()
        {
            self.endpoint.fetched.next = self.coder.fetched.val();
        } else {
            self.endpoint.fetched.next = self.registers.fetched.val();
        }

        SettingsOut::join(&mut self.registers.settings, &mut self.clocks.settings);
        self.clocks.tx_clock.next = self.tx_clock.val();
        self.clocks.rx_clock.next = self.rx_clock.val();
        self.tx_from_oscillator.next = self.clocks.tx_from_oscillator.val();
        self.tx_from_rclk.next = self.clocks.tx_from_rclk.val();
        self.rx_from_rclk.next = self.clocks.rx_from_rclk.val();
        self.tx_run.next = self.clocks.tx_run.val();
        self.rx_run.next = self.clocks.rx_run.val();
        // The rails change on the rising edge of the transmit clock.
        self.invert_tclk.next = self.registers.settings.tclk_edge.val() == 0;

        ConverterPins::link(&mut self.converters, &mut self.ports.pins);
        self.ports.tx_clock.next = self.tx_clock.val();
        self.ports.rx_clock.next = self.rx_clock.val();
        SettingsOut::join(&mut self.registers.settings, &mut self.sources.settings);
        MediaOut::join(&mut self.ports.captured, &mut self.sources.captured);
        MediaOut::join(&mut self.decoder.media, &mut self.sources.decoded);
        self.sources.rx_clock.next = self.rx_clock.val();
        self.sources.from_decoder.next = self.x_channel.report.looped_by_far_end.val();
        self.coder.host_clock.next = self.host_clock.val();
        BusOut::join(&mut self.endpoint.bus, &mut self.coder.bus);
        SettingsOut::join(&mut self.registers.settings, &mut self.coder.settings);
        RunOut::join(&mut self.clocks.tx, &mut self.coder.run);
        MediaOut::join(&mut self.sources.chosen, &mut self.coder.media);
        self.coder.x_bit.next = self.x_channel.sent_bit.val();
        SettingsOut::join(&mut self.registers.settings, &mut self.transmitter.settings);
        self.transmitter.reset.next = self.clocks.tx.reset.val();
        self.transmitter.sends_back.next = self.clocks.looping.val();
        self.transmitter.coder_rails.next = self.coder.rails.val();
        self.transmitter.rx_clock.next = self.rx_clock.val();
        self.transmitter.looped_rails.next = self.receiver.looped_rails.val();
        self.tpos.next = self.transmitter.rails.val().get_bit(0);
        self.tneg.next = self.transmitter.rails.val().get_bit(1);

        SettingsOut::join(&mut self.registers.settings, &mut self.receiver.settings);
        self.receiver.reset.next = self.clocks.rx.reset.val();
        self.receiver.rclk.next = self.rclk.val();
        self.receiver.rails_at_rise.next = self.rails_at_rise.val();
        self.receiver.rails_at_fall.next = self.rails_at_fall.val();
        self.receiver.tx_clock.next = self.tx_clock.val();
        self.receiver.tx_rails.next = self.transmitter.rails.val();
        self.decoder.host_clock.next = self.host_clock.val();
        BusOut::join(&mut self.endpoint.bus, &mut self.decoder.bus);
        SettingsOut::join(&mut self.registers.settings, &mut self.decoder.settings);
        RunOut::join(&mut self.clocks.rx, &mut self.decoder.run);
        self.decoder.rails.next = self.receiver.rails.val();
        MediaOut::join(&mut self.decoder.media, &mut self.ports.played);

        SettingsOut::join(&mut self.registers.settings, &mut self.x_channel.settings);
        CoderStatusOut::join(&mut self.coder.status, &mut self.x_channel.coder);
        DecoderStatusOut::join(&mut self.decoder.status, &mut self.x_channel.decoder);
        self.x_channel.tx_clock.next = self.tx_clock.val();
        self.x_channel.rx_clock.next = self.rx_clock.val();
        self.x_channel.state.next = self.status.readings.state.val();
        self.x_channel.parity_error.next = self.receiver.status.parity_error.val();

        LineStatusOut::join(&mut self.receiver.status, &mut self.status.line);
        CoderStatusOut::join(&mut self.coder.status, &mut self.status.coder);
        DecoderStatusOut::join(&mut self.decoder.status, &mut self.status.decoder);
        XStatusOut::join(&mut self.x_channel.report, &mut self.status.x_channel);
        self.status.tx_clock.next = self.tx_clock.val();
        self.status.rx_clock.next = self.rx_clock.val();
        self.status.dac_running.next = self.ports.dac_running.val();
        self.status.link_error.next = self.endpoint.damaged.val();
        self.status.ends.next = self.ends.val();
        self.status.ring_bytes.next = self.ring_bytes.val();
        self.status.host_clock_hz.next = self.host_clock_hz.val();
        ReadingsOut::join(&mut self.status.readings, &mut self.registers.readings);
        self.leds.next = self.status.leds.val();
    }
}
