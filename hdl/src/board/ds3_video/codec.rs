use super::clocks::Clocks;
use super::ports::{
    CoderPointersIn, DecodedOut, DecoderPointersIn, FeedIn, LineFeedIn, LineOut, RasterOut,
};
use super::status::{CoderStatusOut, DecoderStatusOut, LineStatusOut, Status, XStatusOut};
use super::{
    coder_end::CoderEnd, decoder_end::DecoderEnd, receiver::Receiver, sources::Sources,
    transmitter::Transmitter, x_channel::XChannel,
};
use crate::board::converters::{AnalogOut, ConverterPins, Converters, MediaOut};
use crate::board::link::{AnalogReadingsOut, AnalogSettingsIn, ReadingsOut, SettingsIn};
use crate::common::Optional;
use crate::prelude::*;
use crate::system::ds3_video::picture::StoreOut;

/// What every board has: a coder or none, a decoder or none, the line, the converters and the test
/// signals. The board adds a link to its host, and memory for the coder. Latency: that of each end.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Codec<const CODERS: usize, const DECODERS: usize> {
    pub host_clock: Signal<In, Clock>,
    pub settings: SettingsIn,
    pub readings: ReadingsOut,
    pub leds: Signal<Out, Bits<8>>,
    // For the registers.
    pub host_clock_hz: Signal<In, Bits<32>>,
    pub ring_bytes: Signal<In, Bits<16>>,
    pub link_error: Signal<In, Bit>,
    pub coder_pointers: CoderPointersIn,
    pub decoder_pointers: DecoderPointersIn,
    /// Each end's batch, with the values of `coder_stream`, and whether it has input and room.
    pub coder_stream: Signal<In, Bits<2>>,
    pub coder_can_run: Signal<In, Bit>,
    pub decoder_stream: Signal<In, Bits<2>>,
    pub decoder_can_run: Signal<In, Bit>,
    pub line: LineOut,
    pub rclk: Signal<In, Clock>,
    pub converters: ConverterPins,
    pub analog: AnalogOut,
    pub analog_settings: AnalogSettingsIn,
    pub analog_readings: AnalogReadingsOut,

    pub tx_clock: Signal<In, Clock>,
    pub feed: FeedIn,
    pub raster: RasterOut,
    pub store: StoreOut,

    pub rx_clock: Signal<In, Clock>,
    pub line_feed: LineFeedIn,
    pub decoded: DecodedOut,
    /// The line as it is received.
    pub received_rails: Signal<Out, Bits<2>>,
    pub received_nrz: Signal<Out, Bit>,

    clocks: Clocks,
    ports: Converters<CODERS, DECODERS>,
    sources: Sources,
    coder: Optional<CoderEnd, CODERS>,
    transmitter: Transmitter,
    receiver: Receiver,
    decoder: Optional<DecoderEnd, DECODERS>,
    x_channel: XChannel,
    status: Status,
    #[default(Constant::new(bits((CODERS + 2 * DECODERS) as u64)))]
    ends: Constant<Bits<2>>,
}

impl<const CODERS: usize, const DECODERS: usize> Logic for Codec<CODERS, DECODERS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, host_clock, clocks, status);
        clock!(self, tx_clock, sources, coder, transmitter);
        clock!(self, rx_clock, receiver, decoder);
        SettingsIn::link(&mut self.settings, &mut self.clocks.settings);
        self.clocks.coder_stream.next = self.coder_stream.val();
        self.clocks.coder_can_run.next = self.coder_can_run.val();
        self.clocks.decoder_stream.next = self.decoder_stream.val();
        self.clocks.decoder_can_run.next = self.decoder_can_run.val();
        self.clocks.tx_clock.next = self.tx_clock.val();
        self.clocks.rx_clock.next = self.rx_clock.val();
        self.line.tx_from_oscillator.next = self.clocks.tx_from_oscillator.val();
        self.line.tx_from_rclk.next = self.clocks.tx_from_rclk.val();
        self.line.rx_from_rclk.next = self.clocks.rx_from_rclk.val();
        self.line.tx_run.next = self.clocks.tx_run.val();
        self.line.rx_run.next = self.clocks.rx_run.val();
        // The rails change on the rising edge of the transmit clock.
        self.line.invert_tclk.next = self.settings.tclk_edge.val() == 0;

        ConverterPins::link(&mut self.converters, &mut self.ports.pins);
        AnalogOut::link(&mut self.analog, &mut self.ports.analog);
        AnalogSettingsIn::link(&mut self.analog_settings, &mut self.ports.settings);
        AnalogReadingsOut::link(&mut self.analog_readings, &mut self.ports.readings);
        self.ports.host_clock.next = self.host_clock.val();
        self.ports.tx_clock.next = self.tx_clock.val();
        self.ports.rx_clock.next = self.rx_clock.val();
        SettingsIn::link(&mut self.settings, &mut self.sources.settings);
        MediaOut::join(&mut self.ports.captured, &mut self.sources.captured);
        MediaOut::join(&mut self.decoder.media, &mut self.sources.decoded);
        self.sources.rx_clock.next = self.rx_clock.val();
        self.sources.from_decoder.next = self.x_channel.report.looped_by_far_end.val();
        RasterOut::link(&mut self.raster, &mut self.sources.raster);
        SettingsIn::link(&mut self.settings, &mut self.coder.settings);
        self.coder.stream.next = self.coder_stream.val();
        self.coder.reset.next = self.clocks.tx_reset.val();
        FeedIn::link(&mut self.feed, &mut self.coder.feed);
        StoreOut::link(&mut self.store, &mut self.coder.store);
        MediaOut::join(&mut self.sources.chosen, &mut self.coder.media);
        self.coder.x_bit.next = self.x_channel.sent_bit.val();
        SettingsIn::link(&mut self.settings, &mut self.transmitter.settings);
        self.transmitter.reset.next = self.clocks.tx_reset.val();
        self.transmitter.sends_back.next = self.clocks.looping.val();
        self.transmitter.coder_rails.next = self.coder.rails.val();
        self.transmitter.rx_clock.next = self.rx_clock.val();
        self.transmitter.looped_rails.next = self.receiver.looped_rails.val();
        self.line.tpos.next = self.transmitter.rails.val().get_bit(0);
        self.line.tneg.next = self.transmitter.rails.val().get_bit(1);

        SettingsIn::link(&mut self.settings, &mut self.receiver.settings);
        self.receiver.reset.next = self.clocks.rx_reset.val();
        self.receiver.rclk.next = self.rclk.val();
        self.receiver.rails_at_rise.next = self.line.rails_at_rise.val();
        self.receiver.rails_at_fall.next = self.line.rails_at_fall.val();
        self.receiver.tx_clock.next = self.tx_clock.val();
        self.receiver.tx_rails.next = self.transmitter.rails.val();
        self.received_rails.next = self.receiver.rails.val();
        self.received_nrz.next = self.receiver.nrz.val();
        SettingsIn::link(&mut self.settings, &mut self.decoder.settings);
        self.decoder.stream.next = self.decoder_stream.val();
        self.decoder.reset.next = self.clocks.rx_reset.val();
        LineFeedIn::link(&mut self.line_feed, &mut self.decoder.line_feed);
        self.decoder.rails.next = self.receiver.rails.val();
        DecodedOut::link(&mut self.decoded, &mut self.decoder.decoded);
        MediaOut::join(&mut self.decoder.media, &mut self.ports.played);

        SettingsIn::link(&mut self.settings, &mut self.x_channel.settings);
        CoderStatusOut::join(&mut self.coder.status, &mut self.x_channel.coder);
        DecoderStatusOut::join(&mut self.decoder.status, &mut self.x_channel.decoder);
        self.x_channel.tx_clock.next = self.tx_clock.val();
        self.x_channel.rx_clock.next = self.rx_clock.val();
        self.x_channel.state.next = self.status.levels.val();
        self.x_channel.parity_error.next = self.receiver.status.parity_error.val();

        LineStatusOut::join(&mut self.receiver.status, &mut self.status.line);
        CoderStatusOut::join(&mut self.coder.status, &mut self.status.coder);
        DecoderStatusOut::join(&mut self.decoder.status, &mut self.status.decoder);
        XStatusOut::join(&mut self.x_channel.report, &mut self.status.x_channel);
        self.status.tx_clock.next = self.tx_clock.val();
        self.status.rx_clock.next = self.rx_clock.val();
        self.status.dac_running.next = self.ports.dac_running.val();
        self.status.link_error.next = self.link_error.val();
        self.status.ends.next = self.ends.val();
        self.status.ring_bytes.next = self.ring_bytes.val();
        self.status.host_clock_hz.next = self.host_clock_hz.val();
        CoderPointersIn::link(&mut self.coder_pointers, &mut self.status.coder_pointers);
        DecoderPointersIn::link(
            &mut self.decoder_pointers,
            &mut self.status.decoder_pointers,
        );
        ReadingsOut::link(&mut self.readings, &mut self.status.readings);
        self.leds.next = self.status.leds.val();
    }
}
