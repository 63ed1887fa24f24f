//! The compiled B3ZS cores against another encoder's symbols.

use videotrunk_sim::cores::{B3zsDecoder, B3zsEncoder};

/// The bits and the symbols.
fn vector() -> (String, String) {
    let text = std::fs::read_to_string(crate::shared("vectors/b3zs.txt")).unwrap();
    let (bits, symbols) = text.trim().split_once('\n').unwrap();
    assert_eq!((bits.len(), symbols.len()), (19_000, 19_000));
    (bits.into(), symbols.into())
}

#[test]
fn the_encoder_gives_its_symbols() {
    let (bits, symbols) = vector();
    let (mut encoder, mut ours) = (B3zsEncoder::default(), String::new());
    for bit in bits.chars().chain(['1'; 2]) {
        (encoder.enable, encoder.data) = (true, bit == '1');
        encoder.tick();
        ours.extend(encoder.valid().then_some(
            ['0', '+', '-'][usize::from(encoder.pos()) + 2 * usize::from(encoder.neg())],
        ));
    }
    assert_eq!(ours, symbols);
}

#[test]
fn the_decoder_gives_its_bits() {
    let (bits, symbols) = vector();
    let tail = if symbols.trim_end_matches('0').ends_with('+') {
        "-+"
    } else {
        "+-"
    };
    let (mut decoder, mut ours) = (B3zsDecoder::default(), String::new());
    for symbol in symbols.chars().chain(tail.chars()) {
        (decoder.enable, decoder.pos, decoder.neg) = (true, symbol == '+', symbol == '-');
        decoder.tick();
        assert!(!decoder.code_violation());
        ours.extend(
            decoder
                .valid()
                .then_some(if decoder.data() { '1' } else { '0' }),
        );
    }
    assert_eq!(ours, bits);
}
