//! A program against release 1: every public name by its path of then, and every port with its type.

use std::ops::RangeInclusive;
use videotrunk_hdl::prelude::*;
use videotrunk_hdl::*;

type Clk = Signal<In, Clock>;
type I1 = Signal<In, Bit>;
type O1 = Signal<Out, Bit>;
type I<const N: usize> = Signal<In, Bits<N>>;
type O<const N: usize> = Signal<Out, Bits<N>>;

/// A port, as a bench sees it.
trait Port {
    fn drive(&mut self, _clock: bool, _random: u64) {}

    fn observe(&self) -> String {
        String::new()
    }
}

impl Port for Clk {
    fn drive(&mut self, clock: bool, _: u64) {
        self.next = clock.into();
    }
}

impl Port for I1 {
    fn drive(&mut self, _: bool, random: u64) {
        self.next = random & 1 == 1;
    }
}

impl<const N: usize> Port for I<N> {
    /// Often small, since many ports take only a few values.
    fn drive(&mut self, _: bool, random: u64) {
        self.next = (random >> (64 - N) >> (random % 4 * (N as u64 / 4))).into();
    }
}

impl<T: Synth> Port for Signal<Out, T> {
    fn observe(&self) -> String {
        self.val().verilog().to_string()
    }
}

fn verilog(block: &dyn Block) -> String {
    let mut modules = ModuleDefines::default();
    block.accept("top", &mut modules);
    modules.defines()
}

/// The top module's Verilog assigns each of its outputs, and each input of its children.
fn assert_all_driven(block: &dyn Block) {
    let text = verilog(block);
    let (top, _) = text
        .split_once("module top(")
        .unwrap()
        .1
        .split_once("endmodule")
        .unwrap();
    let registers = top.lines().filter(|line| line.contains(" reg "));
    for name in registers.map(|line| line.rsplit(' ').next().unwrap().trim_end_matches(';')) {
        assert!(top.contains(&format!(" {name} = ")), "{name} in {top}");
    }
}

/// A digest of the outputs in rust-hdl's simulator, under random inputs but for those that `steer` sets.
fn digest<B: Block + Default>(
    cycles: u64,
    ports: fn(&mut B) -> Vec<&mut dyn Port>,
    steer: fn(&mut B, u64),
) -> u32 {
    let mut block = B::default();
    block.connect_all();
    check_all(&block).unwrap();
    assert_all_driven(&block);
    let mut digest = 0x811C_9DC5_u32;
    for cycle in 0..cycles {
        for clock in [false, true] {
            for (port, number) in ports(&mut block).into_iter().zip(1_u64..) {
                let seed = (cycle << 8 | number).wrapping_mul(0x9E37_79B9_7F4A_7C15);
                let mixed = (seed ^ seed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9);
                port.drive(clock, mixed ^ mixed >> 29);
            }
            steer(&mut block, cycle);
            assert!(simulate(&mut block, 100));
        }
        for byte in ports(&mut block)
            .iter()
            .flat_map(|port| port.observe().into_bytes())
        {
            digest = (digest ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
    }
    digest
}

/// A block with `=>` is now a wrapper, and must give the digest that it gave in release 1.
macro_rules! blocks {
    (@one $block:ty { $($($($port:ident).+),+: $kind:ty;)* }) => {
        let _: fn(&$block) -> &dyn Block = |block| {
            $($(let _: &$kind = &block.$($port).+;)+)*
            block
        };
    };
    (@one $block:ty { $($($($port:ident).+),+: $kind:ty;)* } $digest:literal) => {
        let found = digest::<$block>(
            2000,
            |block| vec![$($(&mut block.$($port).+ as &mut $kind),+),*],
            |_, _| {},
        );
        assert_eq!(found, $digest, "{}", stringify!($block));
    };
    ($($block:ty { $($ports:tt)* } $(=> $digest:literal)?)*) => {
        #[test]
        fn every_block_has_its_ports_and_every_wrapper_is_wired_as_before() {
            $(blocks!(@one $block { $($ports)* } $($digest)?);)*
        }
    };
}

blocks! {
    board::CoderStreamer { clock: Clk; video_step, sound_step: I<32>; as_rails, nrz: I1; video_read,
        sound_read, line_write, going, video_valid, sound_valid: O1; video_byte, sound_byte: I<8>;
        line_byte: O<8>; video: O<9>; sound: O<64>; rails: I<2>; } => 0xC68E_A1E2
    board::ConverterPins { adc_clock, dac_clock: Clk; adc: I<9>; dac: O<9>; dac_steer,
        i2s_out_bit_clock, i2s_out_word_clock: O1; composite: O<4>; i2s_in_bit_clock,
        i2s_in_word_clock: I1; i2s_in: I<2>; i2s_out: O<2>; }
    board::DecoderStreamer { clock: Clk; as_rails, video_valid, sound_valid, sound_mark: I1;
        line_read, video_write, sound_write, going: O1; line_byte: I<8>; video_byte, sound_byte:
        O<8>; rails: O<2>; video: I<9>; video_line, video_pel: I<10>; sound: I<64>; alarms: I<7>; }
        => 0x105A_D020
    board::Gateware<1, 1, 13> { host_clock, tx_clock, rx_clock, rclk: Clk; uart_rx, pipe_in_write,
        pipe_out_read: I1; uart_tx, pipe_in_ready, tx_from_rclk, tx_from_oscillator, tx_run,
        invert_tclk, tpos, tneg, rx_from_rclk, rx_run: O1; pipe_in_data: I<16>; pipe_out_data:
        O<16>; leds: O<8>; rails_at_rise, rails_at_fall: I<2>; converters: board::ConverterPins; }
    board::I2sReceiver { clock: Clk; bit_clock, word_clock: I1; data: I<2>; valid: O1; sound: O<64>;
        }
    board::I2sTransmitter { clock: Clk; valid: I1; sound: I<64>; bit_clock, word_clock: O1; data:
        O<2>; }
    board::PayloadLoop { clock: Clk; data, last_opportunity: I1; looped: O1; }
    board::RunControl { clock: Clk; clock_choice: I<3>; stream: I<2>; rings_can_run: I1; holding,
        in_reset, run: O1; }
    board::TestCard { clock: Clk; enable: I1; valid: O1; sample: O<9>; }
    board::Tones { clock: Clk; enable: I1; valid: O1; sound: O<64>; }
    board::VideoOutput { clock, dac_clock: Clk; valid: I1; sample: I<9>; composite: O<4>; dac: O<9>;
        steer, running: O1; }
    codec::Coder { clock: Clk; video_valid, sound_valid, outside_ds1, ds1_valid, ds1_data,
        carry_data, example_rule, x_bit, send_ais: I1; video: I<9>; sound: I<64>; data_take,
        x_taken, pos, neg, nrz, video_locked, slot_start, video_slip, sound_slip: O1; data_ds0:
        O<3>; data_octet, lip_sync: I<8>; slot_format: Signal<Out, codec::SlotFormat>; fifo_level:
        O<10>; }
    codec::Decoder { clock: Clk; pos, neg, nrz, black_on_loss, carry_data: I1; video_valid,
        sound_valid, sound_mark, ds1_valid, ds1_data, data_valid, x_valid, x_bit, los, in_frame,
        ais, idle, rai, slots_locked, video_live, ds1_in_frame, ds1_ais, slot_start, code_violation,
        f_error, m_error, p_error, flag_corrected, flag_missed, sound_crc_error, sound_parity_error,
        video_slip, sound_slip: O1; video: O<9>; video_line, video_pel, slot_line: O<10>; sound:
        O<64>; data_ds0: O<3>; data_octet: O<8>; slot_format: Signal<Out, codec::SlotFormat>; }
    codec::LaneReceiver { clock: Clk; valid, payload, opportunity: I1; tributary: I<3>; word_valid:
        O1; word: O<7>; } => 0x28E4_6AFC
    codec::LaneTransmitter { clock: Clk; advance, payload: O1; word_valid, take, stuffing: I1; word:
        I<7>; tributary: I<3>; }
    codec::SlotDemultiplexer { clock: Clk; in_frame, word_valid: I1; lanes: I<7>; slot_start,
        flag_good, flag_errored, frame_start, locked, framed, video_valid, sound_valid, sound_mark,
        second_valid, second_data, run_start: O1; slot_format: Signal<Out, codec::SlotFormat>; line:
        O<10>; word: O<6>; position: O<9>; } => 0x7B89_44F0
    codec::SlotMultiplexer { clock: Clk; step, sound_ready, read: I1; line: I<10>; position: I<9>;
        word, sound_word: I<6>; sound_read, run_start, slot_start, slip: O1; out_word: O<6>;
        slot_format: Signal<Out, codec::SlotFormat>; level: O<10>; } => 0x7667_D2CE
    crossing::AsyncFifo<4, 8> { source_clock, clock: Clk; write, read: I1; write_data: I<8>;
        read_data: O<8>; level: O<4>; }
    crossing::CountCrossing<4> { source_clock, clock: Clk; count: I<4>; crossed: O<4>; }
    crossing::ElasticStore<4, 2, 3> { source_clock, clock: Clk; write: I1; write_data: I<2>; data:
        O<2>; flowing: O1; level: O<4>; }
    crossing::PulseCounter { source_clock, clock: Clk; pulse: I1; total: O<32>; }
    crossing::PulseCrossing { source_clock, clock: Clk; pulse: I1; crossed: O1; }
    crossing::SampleCrossing { source_clock, clock: Clk; source_valid: I1; source_sample: I<9>;
        valid: O1; sample: O<9>; }
    crossing::Synchroniser<Bit> { clock: Clk; level: I1; synced: O1; }
    ds1::Ds1Deframer { clock: Clk; enable, esf, data: I1; valid, payload, in_frame, ais, rai,
        f_error, crc_error: O1; bit_index: O<8>; frame: O<5>; }
    ds1::Ds1Framer { clock: Clk; enable, esf, send_rai, payload: I1; bit_index: O<8>; frame: O<5>;
        valid, data: O1; }
    ds2::M12Demultiplexer { clock: Clk; enable, data: I1; ds1_valid, ds1_data, stuffed, slip: O<4>;
        in_frame, rai, frame_error: O1; }
    ds2::M12Multiplexer { clock: Clk; enable, send_rai: I1; ds1_enable, ds1_data: I<4>; valid, data:
        O1; slip: O<4>; }
    ds3::Ds3Monitor { clock: Clk; enable, pos, neg, clear: I1; los, oof, ais, idle, rai: O1;
        f_errors, m_errors, p_errors: O<16>; code_errors: O<26>; }
    ds3::M13Demultiplexer { clock: Clk; enable, data: I1; ds1_valid, ds1_data, ds1_stuffed, slip:
        O<28>; ds2_stuffed, ds2_in_frame, ds2_rai, ds2_frame_error: O<7>; in_frame, ais, idle, rai,
        f_error, m_error, p_error: O1; }
    ds3::M13Multiplexer { clock: Clk; enable, x_bit, send_ais, send_idle: I1; ds1_enable, ds1_data:
        I<28>; send_ds2_rai: I<7>; x_taken, valid, data: O1; slip: O<28>; }
    ds3::M23Deframer { clock: Clk; enable, data: I1; valid, payload, opportunity, stuffed,
        frame_start, in_frame, ais, idle, rai, x_valid, x_bit, f_error, m_error, p_error: O1;
        tributary: O<3>; }
    ds3::M23Demultiplexer { clock: Clk; enable, data: I1; ds2_valid, ds2_data, stuffed, slip: O<7>;
        in_frame, ais, idle, rai, f_error, m_error, p_error: O1; }
    ds3::M23Framer { clock: Clk; enable, x_bit, send_ais, send_idle, payload: I1; stuff: I<7>; take,
        stuffing, x_taken, valid, data: O1; tributary: O<3>; }
    ds3::M23Multiplexer { clock: Clk; enable, x_bit, send_ais, send_idle: I1; ds2_enable, ds2_data:
        I<7>; x_taken, valid, data: O1; slip: O<7>; }
    h130::AlawCompressor { clock: Clk; enable: I1; sample: I<16>; octet: O<8>; }
    h130::AlawExpander { clock: Clk; enable: I1; octet: I<8>; sample: O<16>; }
    h130::H130Gateware { clock, tx_clock, rx_clock: Clk; tpos, tneg, video_out, video_hold_off,
        speech_in_sync, speech_out_sync, speech_out: O1; rpos, rneg, video_in, speech_in: I1;
        switches, data_in: I<4>; data_out, data_hold_off: O<4>; leds: O<8>; }
    h130::H130Receiver { clock: Clk; enable, b8zs, pos, neg: I1; speech_valid, video_valid, video,
        octet_valid, split_screen, clock_justification, buffer_state, encryption_data,
        graphics_mode_1, high_quality_speech, capable_4x384, encryption, system_m, colour,
        fast_update, interruption, sound_power, data_distribution, ts2_data, ts16_data, ts17_data,
        ts18_data, working_4x384, graphics, error_correction, boundary, los, ais, in_frame, aligned,
        video_locked, code_violation, f_error, multiframe_error, corrected, uncorrectable: O1;
        speech: O<16>; speech_alaw, octet: O<8>; channel: O<2>; }
    h130::H130Scrambler { clock: Clk; enable, odd, data: I1; bit_index: I<8>; scrambled, error: O1;
        }
    h130::H130Transmitter { clock: Clk; enable, b8zs, speech_is_alaw, video, video_valid,
        octet_valid, split_screen, clock_justification, buffer_state, encryption_data,
        graphics_mode_1, high_quality_speech, encryption, colour, fast_update, interruption,
        sound_power, data_distribution, ts2_data, ts16_data, ts17_data, graphics, error_correction:
        I1; speech: I<16>; speech_ready, video_ready, video_busy, octet_ready, boundary, valid,
        data, symbol_valid, pos, neg, scrambler_error: O1; channel: O<2>; octet: I<8>; }
    h221::H221Deframer { clock: Clk; enable, data, expect_pcm, octet_starts: I1; speech_bits: I<3>;
        valid, payload, octet_ends, audio_valid, boundary, bas_valid, bas_corrected, bas_error,
        in_frame, aligned, framing_error, crc_in_use, block_failed, block_checked, far_a_bit,
        far_e_bit, far_tea: O1; stream, channel_number: O<3>; position: O<15>; audio, allocation,
        bas: O<8>; audio_bits: O<4>; }
    h221::H221Framer { clock: Clk; enable, a_bit, e_bit, tea, no_crc, payload: I1; bas: I<8>;
        speech_bits, channel_number: I<3>; stream: O<3>; data, boundary: O1; announced: O<8>; }
    h221::H221Receiver { clock: Clk; enable, data, expect_pcm, octet_starts: [I1; 2]; speech_bits:
        I<3>; valid, payload, audio_valid, boundary, bas_valid, bas_corrected, bas_error, aligned,
        framing_error, crc_in_use, block_failed, block_checked, far_a_bit, far_e_bit, far_tea:
        [O1; 2]; stream, channel_number: [O<3>; 2]; audio, allocation, bas: [O<8>; 2]; audio_bits:
        [O<4>; 2]; position: [O<15>; 2]; busy, video, video_valid, video_locked, corrected,
        uncorrectable: O1; }
    h221::H221Transmitter { clock: Clk; enable, tea, no_crc, video, video_valid, payload: I1; valid,
        boundary, video_ready, video_busy, channel, audio_ready, payload_ready: O1; data: [O1; 2];
        bas: [I<8>; 2]; announced: [O<8>; 2]; a_bit, e_bit: [I1; 2]; speech_bits: I<3>;
        speech_share, speech_period, data_share, data_period: I<20>; audio: I<8>; stream: O<3>; }
    h222::TsDemultiplexer { clock: Clk; valid: I1; data: I<8>; out_valid, streams: O<4>; out: O<8>;
        first, has_pts, is_copy, in_sync, mpeg_audio, clock_locked, sync_error, transport_error,
        continuity_error, crc_error: O1; pts, system_time: O<33>; clock_offset: O<20>; }
    h222::TsMultiplexer { clock: Clk; rate: I<25>; streams, frame_rate_code: I<4>; mpeg_audio,
        set_time, video_valid, video_last, picture_start, sound_valid, sound_last, sound_start,
        control_valid, control_last, data_valid: I1; pmt_pid, video_pid, sound_pid, control_pid,
        data_pid, data_length: I<13>; profile_and_level, video, sound, control, data: I<8>;
        new_time, video_pts, video_dts, sound_pts: I<33>; system_time: O<33>; video_ready,
        sound_ready, control_ready, data_ready, out_valid, out_start: O1; out: O<8>; }
    h261::BchDeframer { clock: Clk; enable, data: I1; video, video_valid, locked, corrected,
        uncorrectable, framing_error: O1; }
    h261::BchFramer { clock: Clk; video, video_valid, enable: I1; video_ready, data, busy: O1; }
    line::AmiDecoder { clock: Clk; enable, pos, neg: I1; valid, data, code_violation, los: O1; }
    line::AmiEncoder { clock: Clk; enable, data: I1; valid, pos, neg: O1; }
    line::B3zsDecoder { clock: Clk; enable, pos, neg: I1; valid, data, code_violation, los: O1; }
    line::B3zsEncoder { clock: Clk; enable, data: I1; valid, pos, neg: O1; }
    line::B8zsDecoder { clock: Clk; enable, pos, neg: I1; valid, data, code_violation, los: O1; }
    line::B8zsEncoder { clock: Clk; enable, data: I1; valid, pos, neg: O1; }
    line::ClockSampler { clock: Clk; line_clock, line_data: I1; valid, data: O1; }
    link::InputRing<7> { clock, core_clock: Clk; clear, selected, put_start, put, commit,
        core_reset, read: I1; put_data: I<8>; offset: I<16>; head, tail: O<16>; can_run: O1; data:
        O<8>; } => 0x5A30_D2DB
    link::OutputRing<7> { clock, core_clock: Clk; fetch, core_reset, write: I1; offset, tail: I<16>;
        fetched: O<8>; head: O<16>; can_run: O1; data: I<8>; } => 0x25F5_99C1
    link::RegisterFile { clock: Clk; selected, put, commit, fetch: I1; put_data: I<8>; put_offset,
        fetch_offset, readings.ring_bytes, readings.video_in_head, readings.video_in_tail,
        readings.sound_in_head, readings.sound_in_tail, readings.line_out_head,
        readings.line_in_head, readings.line_in_tail, readings.video_out_head,
        readings.sound_out_head: I<16>; fetched, settings.lip_sync: O<8>; readings.magic,
        readings.protocol_version, readings.source_hash, readings.host_clock_hz,
        readings.host_clocks, readings.tx_clocks, readings.rx_clocks, readings.code_violations,
        readings.framing_errors, readings.parity_errors, readings.corrected_flags,
        readings.missed_flags, readings.sound_crc_errors, readings.sound_parity_errors,
        readings.coder_slips, readings.decoder_slips, readings.frames, readings.prbs_bits,
        readings.prbs_errors, readings.link_errors: I<32>; readings.ends: I<2>; readings.state:
        I<14>; readings.last_slot: I<10>; settings.tx_clock, settings.loopback,
        settings.coder_stream, settings.decoder_stream: O<2>; settings.payload: O<3>;
        settings.video_source, settings.sound_source, settings.tclk_edge, settings.rclk_edge,
        settings.block_rule, settings.on_loss, settings.x_channel, settings.far_end_loopback,
        settings.inject_error: O<1>; settings.video_step, settings.sound_step: O<32>;
        settings.line_out_tail, settings.video_out_tail, settings.sound_out_tail: O<16>; }
        => 0xE08A_A6DB
    link::RequestParser { clock: Clk; valid, busy: I1; data: I<8>; ready, put_start, put, commit,
        get, damaged: O1; header: O<48>; channel: O<3>; put_data: O<8>; offset: O<16>; }
        => 0x154E_2717
    link::Responder { clock: Clk; get, ready: I1; header: I<48>; busy, fetch, valid: O1; offset:
        O<16>; fetched: I<8>; data: O<8>; } => 0x7D54_EE7B
    link::Transports { clock: Clk; uart_step, pipe_in_data: I<16>; uart_rx, pipe_in_write,
        pipe_out_read, request_ready, response_valid: I1; uart_tx, pipe_in_ready, request_valid,
        response_ready: O1; pipe_out_data: O<16>; request_data: O<8>; response_data: I<8>; }
        => 0x44DD_E2CE
    link::UartReceiver { clock: Clk; step: I<16>; line: I1; valid: O1; data: O<8>; }
    link::UartTransmitter { clock: Clk; step: I<16>; valid: I1; data: I<8>; ready, line: O1; }
    prbs::PrbsChecker { clock: Clk; enable, data, clear: I1; pattern: I<2>; locked, error: O1;
        errors: O<32>; }
    prbs::PrbsGenerator { clock: Clk; enable, inject: I1; pattern: I<2>; valid, data: O1; }
    primitives::DualClockRam<4, 8> { clock, read_clock: Clk; write_enable, read_enable: I1;
        write_address, read_address: I<4>; write_data: I<8>; read_data: O<8>; }
    primitives::EventCounter<4> { clock: Clk; pulse, clear: I1; count: O<4>; }
    primitives::Fifo<3, 8> { clock: Clk; write, read: I1; write_data: I<8>; read_data: O<8>; level:
        O<3>; empty, full: O1; }
    primitives::Persistence<3, 4> { clock: Clk; sample, condition: I1; active: O1; }
    primitives::Queue<3, 8> { clock: Clk; write, ready: I1; write_data: I<8>; level: O<3>; valid:
        O1; data: O<8>; }
    primitives::Ram<4, 8> { clock: Clk; write_enable, read_enable: I1; write_address, read_address:
        I<4>; write_data: I<8>; read_data: O<8>; }
    primitives::RateDivider<12, 1, 1398> { clock: Clk; enable: I1; tick: O1; }
    primitives::Resettable<ds3::M23Framer> { reset: I1; }
    primitives::Rom<4, Bits<8>> { address: I<4>; data: O<8>; }
    sound::Compressor { clock: Clk; sample_valid: I1; sample: I<16>; valid: O1; word: O<12>; }
    sound::Concealment { clock: Clk; sample_valid, errored: I1; sample: I<16>; valid: O1; sound:
        O<64>; }
    sound::Ds1Playout { clock: Clk; word_valid, word_mark, gap: I1; word: I<6>; valid, data, mark,
        broken, slip: O1; } => 0x5462_5822
    sound::Expander { clock: Clk; word_valid: I1; word: I<12>; valid, errored: O1; sample: O<16>; }
    sound::LipSync { clock: Clk; delay: I<8>; ds1_valid, ds1_data, read: I1; slot_ready, overflow:
        O1; word: O<6>; }
    sound::SoundDecoder { clock: Clk; ds1_valid, ds1_data, mark, broken, carry_data: I1;
        sound_valid, sound_mark, data_valid, in_frame, ais, crc_error, parity_error: O1; sound:
        O<64>; data_ds0: O<3>; data_octet: O<8>; } => 0x25F0_7457
    sound::SoundEncoder { clock: Clk; sound_valid, carry_data: I1; sound: I<64>; data_take,
        ds1_valid, ds1_data: O1; data_ds0: O<3>; data_octet: I<8>; }
    terminal::Terminal { clock: Clk; rx_pos, rx_neg, nrz, video_in_valid, sound_in_valid,
        outside_ds1, ds1_in_valid, ds1_in, black_on_loss, x_channel, loopback_request, clear: I1;
        tx_pos, tx_neg, tx_nrz, video_out_valid, sound_out_valid, ds1_out_valid, ds1_out, looping,
        los, oof, ais, rai: O1; video_in: I<9>; sound_in: I<64>; lip_sync: I<8>; video_out: O<9>;
        video_line, video_pel: O<10>; sound_out: O<64>; far_address: I<6>; far_points: O<8>;
        far_known: O<2>; good_packets, bad_packets: O<16>; }
    video::BlackBurst { clock: Clk; valid: I1; line, pel: I<10>; sample: O<9>; visible: O1;
        quadrant: O<2>; }
    video::Blanking { clock: Clk; phase, slot_word: I<6>; slot_line, shown_line: I<10>;
        slot_position, picture: I<9>; slot_burst_phase, fresh, pel_tick, shown_burst_phase: I1;
        valid: O1; sample: O<9>; line, pel: O<10>; } => 0xE4DD_DE07
    video::BlockCoder { clock: Clk; example_rule, align, error_valid: I1; error: I<10>; valid: O1;
        block: O<20>; } => 0xADA4_5C75
    video::BlockDecoder { clock: Clk; bit_valid, data, run_start: I1; phase: I<6>; line: I<10>;
        index: I<9>; sent: O<13>; } => 0x6D38_9755
    video::BlockSender { clock: Clk; field_start, block_valid, advance, run_start: I1; block: I<20>;
        data: O1; } => 0xDED7_8972
    video::ClockRecovery { clock: Clk; line_end, has_stamp, stamp, hurry, linger: I1; pel_tick: O1;
        }
    video::CorrectionFilter { clock: Clk; phase: I<6>; even_column: I1; sent: I<13>; correction:
        O<10>; }
    video::DpcmDecoder { clock: Clk; phase, word: I<6>; restart: I1; pel: O<9>; }
    video::DpcmEncoder { clock: Clk; phase: I<6>; restart: I1; pel: I<9>; word: O<6>;
        reconstruction: O<9>; }
    video::Equaliser { clock: Clk; phase: I<6>; line: I<10>; index: I<9>; bypass: I1; error: I<12>;
        valid: O1; equalised: O<10>; } => 0x47B0_06A3
    video::FieldStore { clock: Clk; phase, word: I<6>; line: I<10>; index: I<9>; fresh: I1; after,
        middle, earlier: O<6>; } => 0xAD2D_96AB
    video::HighPass { clock: Clk; phase: I<6>; bypass: I1; value: I<13>; filtered: O<14>; }
    video::InterpolationError { clock: Clk; phase: I<6>; line: I<10>; index: I<9>; unfiltered: I1;
        own, across: I<13>; field_start: O1; error: O<12>; }
    video::Interpolator { clock: Clk; phase: I<6>; horizontal, second_field: I1; middle, earlier,
        after: I<9>; kept, guess: O<9>; sum: O<17>; }
    video::LineDelay { clock: Clk; in_step: I1; in_line: I<10>; in_position: I<9>; in_word: I<6>;
        step: O1; line: O<10>; position: O<9>; word: O<6>; } => 0x4AC8_24E9
    video::LineTerms { clock: Clk; phase, word: I<6>; line: I<10>; index, dropped: I<9>; own,
        across: O<13>; late_dropped, guess: O<9>; } => 0xC6F5_6D28
    video::Neighbours { clock: Clk; step, live, fresh: I1; line: I<10>; position: I<9>; burst_phase,
        shown_burst_phase, shown_stored, shown_live, earlier_live, after_usable, earlier_usable: O1;
        shown_line: O<10>; } => 0x6D0A_AD7A
    video::Phases { clock: Clk; step: I1; phase: O<6>; }
    video::PictureCoder { clock: Clk; example_rule, valid: I1; sample: I<9>; sample_line,
        sample_pel: I<10>; step, field_start, block_valid: O1; line: O<10>; position: O<9>; word:
        O<6>; block: O<20>; } => 0xE5A1_9644
    video::PictureDecoder { clock: Clk; black_on_loss, pel_tick, step, live, fresh, second_valid,
        second_data, run_start: I1; slot_line: I<10>; slot_position: I<9>; slot_word: I<6>; valid,
        showing, moving: O1; sample: O<9>; line, pel: O<10>; } => 0x3BA7_8C1F
    video::PictureRaster { clock: Clk; phase: I<6>; line: I<10>; position: I<9>; late_line: O<10>;
        index: O<9>; } => 0x74E0_7369
    video::Playout { clock: Clk; slot_start, flag_good, frame_start, framed, slot_valid, unseen: I1;
        slot_position: I<9>; slot_word: I<6>; pel_tick, step, live, fresh, retimed: O1; line: O<10>;
        position: O<9>; word: O<6>; } => 0x37A2_6165
    video::Reconstruction { clock: Clk; phase, word: I<6>; line: I<10>; index: I<9>; fresh,
        after_usable, earlier_usable: I1; kept, guess: O<9>; } => 0xB001_185B
    video::ResidualCoder { clock: Clk; phase, slot_word: I<6>; line, slot_line: I<10>; index,
        dropped, guess, slot_position: I<9>; slot_step: I1; step: O1; word: O<6>; } => 0x12C9_B66A
    video::ResidualDecoder { clock: Clk; phase, slot_word: I<6>; slot_line, line: I<10>;
        slot_position, index: I<9>; sent: O<13>; } => 0x9CCB_A193
    video::SyncSeparator { clock: Clk; valid: I1; sample: I<9>; pulse, field_sync, second_field: O1;
        }
    video::VideoInput { clock: Clk; in_valid: I1; in_sample: I<9>; valid, locked: O1; sample: O<9>;
        line, pel: O<10>; } => 0x3635_8A1C
    video::WordCoder { clock: Clk; valid: I1; sample: I<9>; sample_line, sample_pel: I<10>; step:
        O1; line: O<10>; position, dropped: O<9>; word: O<6>; } => 0x334A_054D
    xbit::XbitDeframer { clock: Clk; x_valid, x_bit: I1; valid, good, bad: O1; data, index: O<8>; }
    xbit::XbitFramer { clock: Clk; x_taken, valid, last: I1; data: I<8>; ready, x_bit: O1; }
    xbit::XbitReceiver { clock: Clk; x_valid, x_bit, on, clear: I1; address: I<6>; points: O<8>;
        known: O<2>; loopback: O1; good_packets, bad_packets: O<16>; }
    xbit::XbitSender { clock: Clk; x_taken, on, loopback_request: I1; coder_failures,
        coder_controls, coder_alarms, decoder_failures, decoder_controls, decoder_alarms: I<16>;
        coder_status, decoder_status: I<32>; x_bit: O1; }
}

#[test]
fn the_rasters_constants() {
    use video::ntsc::*;
    assert_eq!(
        [LINES, PELS, LAST_PEL, HALF_LINE, SPLIT_LINE],
        [525_u64, 910, 909, 455, 263]
    );
    assert_eq!([SYNC_EDGE, FIRST_ACTIVE_PEL], [20_u64, 152]);
    assert_eq!([SYNC_LEVEL, BLANKING_LEVEL, BLACK_LEVEL], [8_u64, 120, 141]);
    assert_eq!(
        [SAMPLES_PER_CLOCKS, CLOCKS_PER_SAMPLES],
        [13_125_u64, 41_008]
    );
    assert_eq!(SECOND_FIELD, RangeInclusive::<u64>::new(264, 525));
    assert_eq!(
        [TEST_LINES, WHOLE_ACTIVE_LINES],
        [[10..=21, 273..=284], [22..=262, 285..=525]]
    );
    let halves = [
        HalfLine::Ordinary,
        HalfLine::Equalising,
        HalfLine::Serration,
        HalfLine::Blank,
    ];
    assert_eq!(halves.map(|half| half as u8), [0, 1, 2, 3]);
    use codec::SlotFormat::*;
    assert_eq!(
        [Sof, Sync, Video, Vidaux].map(|format| format as u8),
        [0, 1, 2, 3]
    );
    assert!(std::path::Path::new(SOURCE_FOLDER).is_dir());
}

#[test]
fn the_tables_functions() {
    use video::tables::*;
    assert_eq!(
        [q1(-12), representative(7), q2(60), word_code(33)],
        [-7_i64, 13, 31, -2]
    );
    assert_eq!(
        [amplitude_code(10), amplitude(2), signed_word(-2)],
        [2_u64, 12, 33]
    );
}

/// It needs a field's lines in order, and one phase at a time. Three positions stand for each line.
#[test]
fn the_interpolation_error_is_as_before_on_a_raster() {
    let found = digest::<video::InterpolationError>(
        600 * 18,
        |block| {
            vec![
                &mut block.clock,
                &mut block.own,
                &mut block.across,
                &mut block.field_start,
                &mut block.error,
            ]
        },
        |block, cycle| {
            block.phase.next = (1 << (cycle % 6)).into();
            block.index.next = [32, 200, 201][(cycle / 6 % 3) as usize].into();
            block.line.next = (cycle / 18 % 525 + 1).into();
        },
    );
    assert_eq!(found, 0x6CEF_B176);
}

#[test]
fn the_constructors() {
    assert_eq!(primitives::Const::<4, 9>::default().val(), 9);
    let framer = ds3::M23Framer::default();
    let blocks: [&dyn Block; 8] = [
        &primitives::with_reset(&framer),
        &Ram::<4, 8>::with_depth(10),
        &primitives::DualClockRam::<4, 8>::with_depth(10),
        &Rom::<4, Bit>::new(|address| address == 3),
        &Rom::<4, Bits<8>>::of(|address| address),
        &Rom::<4, Bit>::within(&[1..=2, 5..=6]),
        &board::Gateware::<0, 0, 13>::new(25_000_000, 3_000_000),
        &primitives::Resettable::<ds3::M23Framer>::default(),
    ];
    for block in blocks {
        assert!(verilog(block).contains("module top("));
    }
}
