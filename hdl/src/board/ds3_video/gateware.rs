use super::RunControl;
use super::coder_end::CoderEnd;
use super::decoder_end::DecoderEnd;
use super::receiver::Receiver;
use super::sources::Sources;
use super::transmitter::Transmitter;
use super::x_channel::XChannel;
use crate::board::converters::{I2sTransmitter, VideoOutput};
use crate::board::link::{RegisterFile, RequestParser, Responder, Transports};
use crate::common::crossing::{PulseCounter, Synchroniser};
use crate::prelude::*;
use videotrunk_registers::protocol::{MAGIC, VERSION, channel};
use videotrunk_registers::register::{loopback, tx_clock};

/// A hash of every file of the hardware description.
const SOURCE_HASH: u64 = include!(concat!(env!("OUT_DIR"), "/source_hash.rs"));

/// The pins of the video and sound converters.
#[derive(LogicInterface, Default)]
pub struct ConverterPins {
    /// 4fsc, locked to the input's burst.
    pub adc_clock: Signal<In, Clock>,
    pub adc: Signal<In, Bits<9>>,
    /// 4fsc, from a VCXO that `dac_steer` pulls through a low-pass filter.
    pub dac_clock: Signal<In, Clock>,
    pub dac: Signal<Out, Bits<9>>,
    pub dac_steer: Signal<Out, Bit>,
    /// For a 4-bit resistor DAC.
    pub composite: Signal<Out, Bits<4>>,
    pub i2s_in_bit_clock: Signal<In, Bit>,
    pub i2s_in_word_clock: Signal<In, Bit>,
    pub i2s_in: Signal<In, Bits<2>>,
    pub i2s_out_bit_clock: Signal<Out, Bit>,
    pub i2s_out_word_clock: Signal<Out, Bit>,
    pub i2s_out: Signal<Out, Bits<2>>,
}

/// A whole board, with a coder or none, a decoder or none, and rings of `2^RING` bytes.
///
/// It has six unrelated clocks. The board supplies `tx_clock` and `rx_clock` as the
/// `_from_` outputs ask, and stops each while its `_run` output is low. From power-up
/// it loops its test card from its transmitter to its receiver.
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

    transports: Transports,
    requests: RequestParser,
    responder: Responder,
    registers: RegisterFile,
    tx_control: RunControl,
    rx_control: RunControl,
    tx_reset: Synchroniser<Bit>,
    rx_reset: Synchroniser<Bit>,
    /// From bit 0: transmit from the oscillator, transmit from RCLK, receive from RCLK.
    clock_choice: DFF<Bits<3>>,
    sends_back: DFF<Bit>,
    sources: Sources,
    #[default(std::array::from_fn(|_| CoderEnd::default()))]
    coder: [CoderEnd<RING>; CODERS],
    transmitter: Transmitter,
    receiver: Receiver,
    #[default(std::array::from_fn(|_| DecoderEnd::default()))]
    decoder: [DecoderEnd<RING>; DECODERS],
    x_channel: XChannel,
    video_output: VideoOutput,
    sound_output: I2sTransmitter,
    state: Synchroniser<Bits<14>>,
    last_slot: Synchroniser<Bits<10>>,
    host_clocks: DFF<Bits<32>>,
    link_errors: DFF<Bits<32>>,
    tx_clocks: PulseCounter,
    coder_slips: PulseCounter,
    /// In the order of `rx_events`.
    rx_counters: [PulseCounter; 12],
    rx_events: DFF<Bits<12>>,
    levels: Signal<Local, Bits<14>>,
    line_errors: Signal<Local, Bits<3>>,
    decoder_events: Signal<Local, Bits<7>>,
    is_streaming: Signal<Local, Bit>,

    #[default(Constant::new(bits(0)))]
    host_clock_hz: Constant<Bits<32>>,
    #[default(Constant::new(bits(0)))]
    uart_step: Constant<Bits<16>>,
    #[default(Constant::new(bits((CODERS + 2 * DECODERS) as u64)))]
    ends: Constant<Bits<2>>,
    #[default(Constant::new(bits(1 << RING)))]
    ring_bytes: Constant<Bits<16>>,
    magic: Const<32, { MAGIC as u64 }>,
    version: Const<32, { VERSION as u64 }>,
    source_hash: Const<32, SOURCE_HASH>,
    register_channel: Const<3, { channel::REGISTERS as u64 }>,
    line_out_channel: Const<3, { channel::LINE_OUT as u64 }>,
    oscillator_timing: Const<2, { tx_clock.code("oscillator") }>,
    loop_timing: Const<2, { tx_clock.code("loop") }>,
    local_loop: Const<2, { loopback.code("local") }>,
    line_loop: Const<2, { loopback.code("line") }>,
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
        clock!(self, host_clock, transports, requests, responder, registers);
        clock!(self, host_clock, tx_control, rx_control, state, last_slot);
        clock!(self, host_clock, tx_clocks, coder_slips);
        dff_setup!(self, host_clock, clock_choice, sends_back, host_clocks);
        dff_setup!(self, host_clock, link_errors);
        clock!(self, tx_clock, tx_reset, sources, transmitter);
        clock!(self, rx_clock, rx_reset, receiver, video_output);
        clock!(self, rx_clock, sound_output, rx_events);

        // The link.
        self.transports.uart_step.next = self.uart_step.val();
        self.transports.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.transports.uart_tx.val();
        self.transports.pipe_in_write.next = self.pipe_in_write.val();
        self.transports.pipe_in_data.next = self.pipe_in_data.val();
        self.pipe_in_ready.next = self.transports.pipe_in_ready.val();
        self.transports.pipe_out_read.next = self.pipe_out_read.val();
        self.pipe_out_data.next = self.transports.pipe_out_data.val();
        self.requests.valid.next = self.transports.request_valid.val();
        self.requests.data.next = self.transports.request_data.val();
        self.transports.request_ready.next = self.requests.ready.val();
        self.requests.busy.next = self.responder.busy.val();
        self.responder.get.next = self.requests.get.val();
        self.responder.header.next = self.requests.header.val();
        self.responder.fetched.next = self.registers.fetched.val();
        self.transports.response_valid.next = self.responder.valid.val();
        self.transports.response_data.next = self.responder.data.val();
        self.responder.ready.next = self.transports.response_ready.val();
        self.registers.selected.next = self.requests.channel.val() == self.register_channel.val();
        self.registers.put.next = self.requests.put.val();
        self.registers.put_data.next = self.requests.put_data.val();
        self.registers.put_offset.next = self.requests.offset.val();
        self.registers.commit.next = self.requests.commit.val();
        self.registers.fetch.next = self.responder.fetch.val();
        self.registers.fetch_offset.next = self.responder.offset.val();

        // The clocks. A stream runs from the PLL, which is always there.
        self.is_streaming.next = self.registers.settings.coder_stream.val().any()
            || self.registers.settings.decoder_stream.val().any();
        self.sends_back.d.next = self.registers.settings.loopback.val() >= self.line_loop.val();
        self.clock_choice.d.next = bits::<3>(0)
            .replace_bit(
                0,
                self.registers.settings.tx_clock.val() == self.oscillator_timing.val(),
            )
            .replace_bit(
                1,
                self.registers.settings.tx_clock.val() == self.loop_timing.val()
                    || self.sends_back.q.val(),
            )
            .replace_bit(
                2,
                self.registers.settings.loopback.val() != self.local_loop.val(),
            );
        if self.is_streaming.val() {
            self.clock_choice.d.next = 0.into();
        }
        self.tx_from_oscillator.next = self.clock_choice.q.val().get_bit(0);
        self.tx_from_rclk.next = self.clock_choice.q.val().get_bit(1);
        self.rx_from_rclk.next = self.clock_choice.q.val().get_bit(2);
        // The rails change on the rising edge of the transmit clock.
        self.invert_tclk.next = self.registers.settings.tclk_edge.val() == 0;
        self.tx_control.clock_choice.next = self.clock_choice.q.val() & 0b011;
        self.tx_control.stream.next = self.registers.settings.coder_stream.val();
        self.tx_control.rings_can_run.next = false;
        self.tx_run.next = self.tx_control.run.val();
        self.tx_reset.level.next = self.tx_control.in_reset.val();
        self.rx_control.clock_choice.next = self.clock_choice.q.val();
        if self.rx_from_rclk.val() {
            self.rx_control.clock_choice.next = 0b100.into();
        }
        self.rx_control.stream.next = self.registers.settings.decoder_stream.val();
        self.rx_control.rings_can_run.next = false;
        self.rx_run.next = self.rx_control.run.val();
        self.rx_reset.level.next = self.rx_control.in_reset.val();

        // Around the coder.
        self.sources.from_adc.next = self.registers.settings.video_source.val().any();
        self.sources.from_i2s.next = self.registers.settings.sound_source.val().any();
        self.sources.from_decoder.next = self.x_channel.looped_by_far_end.val();
        self.sources.adc_clock.next = self.converters.adc_clock.val();
        self.sources.adc.next = self.converters.adc.val();
        self.sources.i2s_bit_clock.next = self.converters.i2s_in_bit_clock.val();
        self.sources.i2s_word_clock.next = self.converters.i2s_in_word_clock.val();
        self.sources.i2s_data.next = self.converters.i2s_in.val();
        self.sources.rx_clock.next = self.rx_clock.val();
        self.transmitter.reset.next = self.tx_reset.synced.val();
        self.transmitter.payload.next = self.registers.settings.payload.val();
        self.transmitter.inject_error.next = self.registers.settings.inject_error.val().any();
        self.transmitter.sends_back.next = self.sends_back.q.val();
        self.transmitter.rx_clock.next = self.rx_clock.val();
        self.transmitter.looped_rails.next = self.receiver.looped_rails.val();
        self.tpos.next = self.transmitter.rails.val().get_bit(0);
        self.tneg.next = self.transmitter.rails.val().get_bit(1);

        // Around the decoder.
        self.receiver.reset.next = self.rx_reset.synced.val();
        self.receiver.loopback.next = self.registers.settings.loopback.val();
        self.receiver.payload.next = self.registers.settings.payload.val();
        self.receiver.on_falling_edge.next = self.registers.settings.rclk_edge.val().any();
        self.receiver.rclk.next = self.rclk.val();
        self.receiver.rails_at_rise.next = self.rails_at_rise.val();
        self.receiver.rails_at_fall.next = self.rails_at_fall.val();
        self.receiver.tx_clock.next = self.tx_clock.val();
        self.receiver.tx_rails.next = self.transmitter.rails.val();
        self.video_output.dac_clock.next = self.converters.dac_clock.val();
        self.converters.dac.next = self.video_output.dac.val();
        self.converters.dac_steer.next = self.video_output.steer.val();
        self.converters.composite.next = self.video_output.composite.val();
        self.converters.i2s_out_bit_clock.next = self.sound_output.bit_clock.val();
        self.converters.i2s_out_word_clock.next = self.sound_output.word_clock.val();
        self.converters.i2s_out.next = self.sound_output.data.val();

        self.x_channel.tx_clock.next = self.tx_clock.val();
        self.x_channel.rx_clock.next = self.rx_clock.val();
        self.x_channel.on.next = self.registers.settings.x_channel.val().any();
        self.x_channel.request.next = self.registers.settings.far_end_loopback.val().any();
        self.x_channel.black_on_loss.next = self.registers.settings.on_loss.val().any();
        self.x_channel.state.next = self.state.synced.val();

        // The bits of the `state` register. The X-bit channel's zeros are no remote alarm.
        self.levels.next = bits::<14>(0)
            .replace_bit(1, self.receiver.los.val())
            .replace_bit(2, self.receiver.in_frame.val())
            .replace_bit(3, self.receiver.ais.val())
            .replace_bit(4, self.receiver.idle.val())
            .replace_bit(5, self.receiver.rai.val() && !self.x_channel.on.val())
            .replace_bit(9, self.receiver.prbs_locked.val())
            .replace_bit(10, self.x_channel.looped_by_far_end.val())
            .replace_bit(11, self.x_channel.far_end_looped.val())
            .replace_bit(12, self.video_output.running.val());
        self.line_errors.next = bits::<3>(0)
            .replace_bit(0, self.receiver.code_violation.val())
            .replace_bit(1, self.receiver.framing_error.val())
            .replace_bit(2, self.receiver.parity_error.val());

        // The coder, and what stands in for it in a build that has none.
        self.transmitter.coder_rails.next = 0.into();
        self.x_channel.x_taken.next = false;
        self.x_channel.coder_slips.next = 0.into();
        self.coder_slips.pulse.next = false;
        self.registers.readings.video_in_head.next = 0.into();
        self.registers.readings.video_in_tail.next = 0.into();
        self.registers.readings.sound_in_head.next = 0.into();
        self.registers.readings.sound_in_tail.next = 0.into();
        self.registers.readings.line_out_head.next = 0.into();
        for i in 0..CODERS {
            self.coder[i].host_clock.next = self.host_clock.val();
            self.coder[i].holding.next = self.tx_control.holding.val();
            self.coder[i].channel.next = self.requests.channel.val();
            self.coder[i].put_start.next = self.requests.put_start.val();
            self.coder[i].put.next = self.requests.put.val();
            self.coder[i].put_data.next = self.requests.put_data.val();
            self.coder[i].put_offset.next = self.requests.offset.val();
            self.coder[i].commit.next = self.requests.commit.val();
            self.coder[i].fetch.next = self.responder.fetch.val();
            self.coder[i].fetch_offset.next = self.responder.offset.val();
            if self.requests.channel.val() == self.line_out_channel.val() {
                self.responder.fetched.next = self.coder[i].fetched.val();
            }
            self.registers.readings.video_in_head.next = self.coder[i].video_head.val();
            self.registers.readings.video_in_tail.next = self.coder[i].video_tail.val();
            self.registers.readings.sound_in_head.next = self.coder[i].sound_head.val();
            self.registers.readings.sound_in_tail.next = self.coder[i].sound_tail.val();
            self.registers.readings.line_out_head.next = self.coder[i].line_head.val();
            self.coder[i].line_tail.next = self.registers.settings.line_out_tail.val();
            self.tx_control.rings_can_run.next = self.coder[i].can_run.val();
            self.coder[i].stream.next = self.registers.settings.coder_stream.val();
            self.coder[i].video_step.next = self.registers.settings.video_step.val();
            self.coder[i].sound_step.next = self.registers.settings.sound_step.val();
            self.coder[i].lip_sync.next = self.registers.settings.lip_sync.val();
            self.coder[i].example_rule.next = self.registers.settings.block_rule.val().any();
            self.coder[i].clock.next = self.tx_clock.val();
            self.coder[i].reset.next = self.tx_reset.synced.val();
            self.coder[i].video_valid.next = self.sources.video_valid.val();
            self.coder[i].video.next = self.sources.video.val();
            self.coder[i].sound_valid.next = self.sources.sound_valid.val();
            self.coder[i].sound.next = self.sources.sound.val();
            self.coder[i].x_bit.next = self.x_channel.sent_bit.val();
            self.x_channel.x_taken.next = self.coder[i].x_taken.val();
            self.transmitter.coder_rails.next = self.coder[i].rails.val();
            self.levels.next = self
                .levels
                .val()
                .replace_bit(0, self.coder[i].video_locked.val());
            self.coder_slips.pulse.next = self.coder[i].slips.val().any();
            self.x_channel.coder_slips.next = self.coder[i].slips.val();
        }

        // The decoder, likewise.
        self.video_output.valid.next = false;
        self.video_output.sample.next = 0.into();
        self.sound_output.valid.next = false;
        self.sound_output.sound.next = 0.into();
        self.sources.decoded_video_valid.next = false;
        self.sources.decoded_video.next = 0.into();
        self.sources.decoded_sound_valid.next = false;
        self.sources.decoded_sound.next = 0.into();
        self.x_channel.x_valid.next = false;
        self.x_channel.received_bit.next = true;
        self.decoder_events.next = 0.into();
        self.last_slot.level.next = 0.into();
        self.registers.readings.line_in_head.next = 0.into();
        self.registers.readings.line_in_tail.next = 0.into();
        self.registers.readings.video_out_head.next = 0.into();
        self.registers.readings.sound_out_head.next = 0.into();
        for i in 0..DECODERS {
            self.decoder[i].host_clock.next = self.host_clock.val();
            self.decoder[i].holding.next = self.rx_control.holding.val();
            self.decoder[i].channel.next = self.requests.channel.val();
            self.decoder[i].put_start.next = self.requests.put_start.val();
            self.decoder[i].put.next = self.requests.put.val();
            self.decoder[i].put_data.next = self.requests.put_data.val();
            self.decoder[i].put_offset.next = self.requests.offset.val();
            self.decoder[i].commit.next = self.requests.commit.val();
            self.decoder[i].fetch.next = self.responder.fetch.val();
            self.decoder[i].fetch_offset.next = self.responder.offset.val();
            if self.requests.channel.val() > self.line_out_channel.val() {
                self.responder.fetched.next = self.decoder[i].fetched.val();
            }
            self.registers.readings.line_in_head.next = self.decoder[i].line_head.val();
            self.registers.readings.line_in_tail.next = self.decoder[i].line_tail.val();
            self.registers.readings.video_out_head.next = self.decoder[i].video_head.val();
            self.registers.readings.sound_out_head.next = self.decoder[i].sound_head.val();
            self.decoder[i].video_tail.next = self.registers.settings.video_out_tail.val();
            self.decoder[i].sound_tail.next = self.registers.settings.sound_out_tail.val();
            self.rx_control.rings_can_run.next = self.decoder[i].can_run.val();
            self.decoder[i].stream.next = self.registers.settings.decoder_stream.val();
            self.decoder[i].black_on_loss.next = self.registers.settings.on_loss.val().any();
            self.decoder[i].clock.next = self.rx_clock.val();
            self.decoder[i].reset.next = self.rx_reset.synced.val();
            self.decoder[i].rails.next = self.receiver.rails.val();
            self.video_output.valid.next = self.decoder[i].video_valid.val();
            self.video_output.sample.next = self.decoder[i].video.val();
            self.sound_output.valid.next = self.decoder[i].sound_valid.val();
            self.sound_output.sound.next = self.decoder[i].sound.val();
            self.sources.decoded_video_valid.next = self.decoder[i].video_valid.val();
            self.sources.decoded_video.next = self.decoder[i].video.val();
            self.sources.decoded_sound_valid.next = self.decoder[i].sound_valid.val();
            self.sources.decoded_sound.next = self.decoder[i].sound.val();
            self.x_channel.x_valid.next = self.decoder[i].x_valid.val();
            self.x_channel.received_bit.next = self.decoder[i].x_bit.val();
            self.last_slot.level.next = self.decoder[i].last_slot.val();
            self.levels.next = self
                .levels
                .val()
                .replace_bit(6, self.decoder[i].slots_locked.val())
                .replace_bit(7, self.decoder[i].video_live.val())
                .replace_bit(8, self.decoder[i].sound_in_frame.val())
                .replace_bit(13, self.decoder[i].sound_ais.val());
            self.decoder_events.next = self.decoder[i].events.val();
            if self.decoder[i].is_streaming.val() {
                self.line_errors.next = self.decoder[i].line_errors.val();
            }
        }

        self.x_channel.decoder_faults.next =
            bit_cast::<3, 2>(self.decoder_events.val().get_bits::<2>(5))
                .replace_bit(2, self.receiver.parity_error.val());

        // What the host can read.
        self.state.level.next = self.levels.val();
        self.host_clocks.d.next = self.host_clocks.q.val() + 1;
        if self.requests.damaged.val() {
            self.link_errors.d.next = self.link_errors.q.val() + 1;
        }
        self.tx_clocks.source_clock.next = self.tx_clock.val();
        self.tx_clocks.pulse.next = true;
        self.coder_slips.source_clock.next = self.tx_clock.val();
        self.rx_events.d.next = bit_cast::<12, 3>(self.line_errors.val())
            | (bit_cast::<12, 6>(self.decoder_events.val().get_bits::<6>(0)) << 3)
            | (bit_cast::<12, 1>(self.decoder_events.val().get_bits::<1>(6)) << 8)
            | (bit_cast::<12, 1>(self.receiver.prbs_bit.val().into()) << 9)
            | (bit_cast::<12, 1>(self.receiver.prbs_error.val().into()) << 10)
            | 0x800;
        for i in 0..12 {
            self.rx_counters[i].source_clock.next = self.rx_clock.val();
            self.rx_counters[i].clock.next = self.host_clock.val();
            self.rx_counters[i].pulse.next = self.rx_events.q.val().get_bit(i);
        }
        self.registers.readings.magic.next = self.magic.val();
        self.registers.readings.protocol_version.next = self.version.val();
        self.registers.readings.source_hash.next = self.source_hash.val();
        self.registers.readings.ends.next = self.ends.val();
        self.registers.readings.ring_bytes.next = self.ring_bytes.val();
        self.registers.readings.host_clock_hz.next = self.host_clock_hz.val();
        self.registers.readings.state.next = self.state.synced.val();
        self.registers.readings.last_slot.next = self.last_slot.synced.val();
        self.registers.readings.host_clocks.next = self.host_clocks.q.val();
        self.registers.readings.link_errors.next = self.link_errors.q.val();
        self.registers.readings.tx_clocks.next = self.tx_clocks.total.val();
        self.registers.readings.coder_slips.next = self.coder_slips.total.val();
        self.registers.readings.code_violations.next = self.rx_counters[0].total.val();
        self.registers.readings.framing_errors.next = self.rx_counters[1].total.val();
        self.registers.readings.parity_errors.next = self.rx_counters[2].total.val();
        self.registers.readings.corrected_flags.next = self.rx_counters[3].total.val();
        self.registers.readings.missed_flags.next = self.rx_counters[4].total.val();
        self.registers.readings.sound_crc_errors.next = self.rx_counters[5].total.val();
        self.registers.readings.sound_parity_errors.next = self.rx_counters[6].total.val();
        self.registers.readings.frames.next = self.rx_counters[7].total.val();
        self.registers.readings.decoder_slips.next = self.rx_counters[8].total.val();
        self.registers.readings.prbs_bits.next = self.rx_counters[9].total.val();
        self.registers.readings.prbs_errors.next = self.rx_counters[10].total.val();
        self.registers.readings.rx_clocks.next = self.rx_counters[11].total.val();
        self.leds.next = bit_cast::<8, 1>(self.host_clocks.q.val().get_bits::<1>(24))
            .replace_bit(1, self.state.synced.val().get_bit(0))
            .replace_bit(2, self.state.synced.val().get_bit(2))
            .replace_bit(3, self.state.synced.val().get_bit(7))
            .replace_bit(4, self.state.synced.val().get_bit(8))
            .replace_bit(5, self.state.synced.val().get_bit(9))
            .replace_bit(6, self.state.synced.val().get_bit(1))
            .replace_bit(7, (self.state.synced.val() & 0b10_1000).any());
    }
}
