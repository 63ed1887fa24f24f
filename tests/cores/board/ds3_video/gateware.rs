//! What a board does between its converters and its line chip.

use super::pins::{Bench, Clock, FRAME_SECONDS, LINE_HZ, SAMPLE_HZ, next_edge};
use crate::cores::{B3zsDecoder, B3zsEncoder, M23Framer};
use videotrunk_model::system::ds3_video as model;
use videotrunk_registers::register;
use videotrunk_test_support::source::{Source, harsh, sound_samples};
use videotrunk_types::ds3_video::{Concealment, Decoded, SoundSample};
use videotrunk_types::ntsc::{FRAME_PELS, black_frame};

pub fn through_the_model(Source { frames, sound }: &Source) -> Decoded {
    let (mut coder, mut line) = (model::Coder::new(Default::default()), vec![]);
    for (n, frame) in frames.iter().enumerate() {
        coder.push(
            frame,
            &sound[sound_samples(n)..sound_samples(n + 1)],
            &mut line,
        );
    }
    coder.finish(&frames[frames.len() - 2], &mut line);
    let (mut decoder, mut decoded) = (model::Decoder::new(Concealment::Freeze), Decoded::default());
    decoder.push(&line, &mut decoded);
    decoder.finish(&mut decoded);
    decoded
}

/// The levels of the word clock and the data lines, for a count of bit clocks.
fn i2s_levels(sound: &[SoundSample], count: usize) -> (bool, u8) {
    let (set, is_right, bit) = (sound[count / 64 % sound.len()], count / 32 % 2, count % 32);
    let level = |line: usize| {
        u8::from((1..=16).contains(&bit) && set[2 * line + is_right] >> (16 - bit) & 1 == 1)
    };
    (is_right == 1, level(1) << 1 | level(0))
}

#[derive(Default)]
struct I2sListener {
    was_high: bool,
    is_right: bool,
    bit: usize,
    set: SoundSample,
    sound: Vec<SoundSample>,
}

impl I2sListener {
    fn listen(&mut self, bit_clock: bool, word_clock: bool, data: u8) {
        if std::mem::replace(&mut self.was_high, bit_clock) || !bit_clock {
            return;
        }
        self.bit = if word_clock == self.is_right {
            self.bit + 1
        } else {
            0
        };
        self.is_right = word_clock;
        if (1..=16).contains(&self.bit) {
            for line in 0..2 {
                let sample = &mut self.set[2 * line + usize::from(word_clock)];
                *sample = *sample << 1 | i16::from(data >> line & 1);
            }
        }
        if self.bit == 16 && word_clock {
            self.sound.push(self.set);
        }
    }
}

fn contains<T: PartialEq>(all: &[T], run: &[T]) -> bool {
    all.windows(run.len()).any(|window| window == run)
}

#[test]
fn picture_and_sound_go_from_the_converters_over_the_line_and_back_exactly() {
    let source = harsh(4);
    let mut bench = Bench::new(&[
        (register::tx_clock, "oscillator"),
        (register::loopback, "none"),
        (register::video_source, "adc"),
        (register::sound_source, "i2s"),
    ]);
    let mut clocks = [
        Clock::new(10.3e6, 0.0, 0.1),
        Clock::new(LINE_HZ, 20.0, 0.0),
        Clock::new(LINE_HZ, 20.0, 0.37),
        Clock::new(LINE_HZ, 20.0, 0.81),
        Clock::new(SAMPLE_HZ, -50.0, 0.2),
        Clock::new(SAMPLE_HZ, 0.0, 0.6),
        Clock::new(128.0 * 32e3, 50.0, 0.5),
    ];
    let (mut samples_in, mut half_bits, mut duty) = (250 * 910, 0, 0.5);
    let (mut video, mut listener) = (Vec::new(), I2sListener::default());
    loop {
        let (clock, now) = next_edge(&mut clocks);
        let rails = bench.rails();
        let board = &mut bench.0;
        match clock {
            _ if now > 4.1 * FRAME_SECONDS => break,
            0 => board.tick_host_clock(),
            1 => board.tick_tx_clock(),
            2 => bench.receive(rails),
            3 => {
                board.tick_rx_clock();
                listener.listen(
                    board.converters_i2s_out_bit_clock(),
                    board.converters_i2s_out_word_clock(),
                    board.converters_i2s_out(),
                );
            }
            4 => {
                board.converters_adc =
                    source.frames[samples_in / FRAME_PELS % 4][samples_in % FRAME_PELS];
                board.tick_converters_adc_clock();
                samples_in += 1;
            }
            5 => {
                board.tick_converters_dac_clock();
                video.push(board.converters_dac());
                // A VCXO that pulls 100 ppm each way, behind a filter of 70 µs.
                duty += (f64::from(u8::from(board.converters_dac_steer())) - duty) / 1000.0;
                clocks[5].hz = SAMPLE_HZ * (1.0 + (duty - 0.5) * 200e-6);
            }
            _ => {
                board.converters_i2s_in_bit_clock = half_bits % 2 == 1;
                (board.converters_i2s_in_word_clock, board.converters_i2s_in) =
                    i2s_levels(&source.sound, half_bits / 2);
                half_bits += 1;
            }
        }
    }

    let wanted = through_the_model(&source);
    assert!(contains(&video, &wanted.frames[2][..]));
    assert!(contains(&listener.sound, &wanted.sound[1500..3500]));
    // The source is 50 ppm slow, so in these four frames an unsteered DAC would have run dry.
    assert!((0.2..0.3).contains(&duty), "{duty}");
    assert_eq!(bench.read(register::parity_errors), 0);
    assert!(bench.is("video-in-locked") && bench.is("video-live") && bench.is("dac-running"));
}

/// Sends a stuffed DS3 with some wrong F bits to a looped board. Gives the bits as they would be
/// without the errors, as they were sent, and as they came back.
fn loop_back(kind: &str) -> [Vec<bool>; 3] {
    let mut bench = Bench::new(&[(register::loopback, kind)]);
    assert!(bench.0.tx_from_rclk() && bench.0.rx_from_rclk());
    let (mut framer, mut encoder, mut decoder) = (
        M23Framer::default(),
        B3zsEncoder::default(),
        B3zsDecoder::default(),
    );
    (framer.enable, framer.x_bit, encoder.enable, decoder.enable) = (true, true, true, true);
    let mut bits = [const { Vec::new() }; 3];
    for count in 0..20 * 4760_u32 {
        let noise = count.wrapping_mul(2_654_435_761).rotate_left(count % 29);
        (framer.payload, framer.stuff) = (noise & 1 == 1, (noise >> 8) as u8 & 0x7F);
        framer.tick();
        encoder.data = framer.data() ^ (count > 50_000 && count % 4760 == 85);
        encoder.tick();
        bench.0.tick_host_clock();
        bench.0.tick_tx_clock();
        bench.receive(u8::from(encoder.neg()) << 1 | u8::from(encoder.pos()));
        bench.0.tick_rx_clock();
        (decoder.pos, decoder.neg) = (bench.0.tpos(), bench.0.tneg());
        decoder.tick();
        for (bits, bit) in bits
            .iter_mut()
            .zip([framer.data(), encoder.data, decoder.data()])
        {
            bits.push(bit);
        }
    }
    assert_eq!(bench.read(register::framing_errors), 9);
    bits
}

#[test]
fn a_line_loopback_returns_errors_and_a_payload_loopback_mends_the_frame() {
    const LATER: std::ops::Range<usize> = 45_000..90_000;
    let [_, sent, returned] = loop_back("line");
    assert!(contains(&returned, &sent[LATER]));
    let [clean, sent, returned] = loop_back("payload");
    assert!(contains(&returned, &clean[LATER]) && clean[LATER] != sent[LATER]);
}

#[test]
fn the_far_end_sends_our_picture_back_when_asked() {
    let on_line = [
        (register::tx_clock, "oscillator"),
        (register::loopback, "none"),
        (register::x_channel, "on"),
    ];
    let (mut near, mut far) = (Bench::new(&on_line), Bench::new(&on_line));
    near.set(register::video_source, "adc");
    near.set(register::far_end_loopback, "on");
    // The far end's own test card has nothing as bright as this.
    let mut picture = black_frame();
    picture
        .chunks_mut(910)
        .skip(30)
        .take(200)
        .for_each(|line| line[300..700].fill(460));
    let mut clocks = [
        Clock::new(6.1e6, 0.0, 0.0),
        Clock::new(LINE_HZ, 20.0, 0.2),
        Clock::new(LINE_HZ, -20.0, 0.7),
        Clock::new(SAMPLE_HZ, 30.0, 0.4),
    ];
    let (mut samples_in, mut bright) = (250 * 910, 0);
    while bright < 50_000 {
        let (clock, now) = next_edge(&mut clocks);
        assert!(now < 12.0 * FRAME_SECONDS, "the picture did not come back");
        let send = |from: &mut Bench, to: &mut Bench| {
            from.0.tick_tx_clock();
            to.receive(from.rails());
            to.0.tick_rx_clock();
        };
        match clock {
            0 => [&mut near, &mut far]
                .into_iter()
                .for_each(|bench| bench.0.tick_host_clock()),
            1 => send(&mut near, &mut far),
            2 => send(&mut far, &mut near),
            _ => {
                near.0.converters_adc = picture[samples_in % FRAME_PELS];
                near.0.tick_converters_adc_clock();
                samples_in += 1;
                bright += usize::from(near.0.converters_composite() >= 11);
            }
        }
    }
    assert!(far.is("looped-by-far-end") && !near.is("looped-by-far-end"));
    assert!(!far.is("rai"), "the channel's zeros are no alarm");
}
