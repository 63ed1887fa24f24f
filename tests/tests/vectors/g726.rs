//! The ITU's test sequences for G.726 at 16 and 32 kbit/s. Each file has a word for each sample.

// The coder is no part of the library's interface, and needs nothing else of it.
#[path = "../../../host/src/media/sound/g726.rs"]
mod coder;

use coder::G726;
use videotrunk_tests::media::to_words;

fn words(name: &str) -> Vec<u16> {
    let words = to_words(&std::fs::read(crate::shared(&format!("vectors/g726/{name}"))).unwrap());
    assert!(words.len() >= 2048, "{name}");
    words
}

/// A G.711 octet at 16 bits.
fn expand(law: char, octet: u16) -> i16 {
    let code = (octet ^ if law == 'a' { 0xD5 } else { 0xFF }) as i16;
    let (segment, step) = (code >> 4 & 7, code & 15);
    let size = match (law, segment) {
        ('a', 0) => 16 * step + 8,
        ('a', _) => (8 * step + 132) << segment,
        _ => ((8 * step + 132) << segment) - 132,
    };
    if code & 0x80 == 0 { size } else { -size }
}

#[test]
fn all_18_sequences_pass() {
    let mut results = Vec::new();
    for (rate, fresh) in [(16, G726::two_bits()), (32, G726::four_bits())] {
        let decodes = |codes: &str, samples: &str| {
            let mut decoder = fresh.clone();
            let decode = |code: u16| decoder.decode(code as u8).cast_unsigned();
            let heard = words(codes).into_iter().map(decode);
            (samples.to_owned(), heard.eq(words(samples)))
        };
        results.push(decodes(&format!("i{rate}"), &format!("i{rate}.s16")));
        for (input, kind) in [("nrm", 'n'), ("ovr", 'v')] {
            for law in ['a', 'm'] {
                let (name, mut encoder) = (format!("r{kind}{rate}f{law}"), fresh.clone());
                let encode = |octet| u16::from(encoder.encode(expand(law, octet)));
                let codes = words(&format!("{input}.{law}")).into_iter().map(encode);
                results.push((format!("{name}.i"), codes.eq(words(&format!("{name}.i")))));
                results.push(decodes(&format!("{name}.i"), &format!("{name}.s16")));
            }
        }
    }
    let passed = results.iter().filter(|result| result.1).count();
    assert_eq!(passed, 18, "{results:?}");
}
