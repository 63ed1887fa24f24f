use crate::cores::*;
use crate::harness::{Drive, Random, equivalent};
use videotrunk_model::line::code::Ds1Code;
use videotrunk_sim::Core;

fn sparse_bits<C: Core>(encoder: &mut C, drive: &mut Drive) {
    encoder.set("enable", u64::from(!drive.one_in(4)));
    encoder.set("data", drive.one_in(5).into());
}

/// Mostly a legal line for `E`, with errors and dead spells.
fn damaged_line<E: Core + Default, D: Core>() -> impl FnMut(&mut D, &mut Drive) {
    let mut encoder = E::default();
    move |decoder, drive| {
        sparse_bits(&mut encoder, drive);
        encoder.edge(0);
        decoder.set("enable", encoder.get("valid").unwrap());
        for rail in ["pos", "neg"] {
            let level = encoder.get(rail).unwrap() ^ u64::from(drive.one_in(300));
            decoder.set(rail, if drive.cycle % 3000 > 2500 { 0 } else { level });
        }
    }
}

equivalent!(ami_encoder, AmiEncoder, 10_000, sparse_bits);
equivalent!(b3zs_encoder, B3zsEncoder, 10_000, sparse_bits);
equivalent!(b8zs_encoder, B8zsEncoder, 10_000, sparse_bits);
equivalent!(
    ami_decoder,
    AmiDecoder,
    10_000,
    damaged_line::<AmiEncoder, _>()
);
equivalent!(
    b3zs_decoder,
    B3zsDecoder,
    10_000,
    damaged_line::<B3zsEncoder, _>()
);
equivalent!(
    b8zs_decoder,
    B8zsDecoder,
    10_000,
    damaged_line::<B8zsEncoder, _>()
);

/// The symbols for `bits`, as `+`, `-` and `0`.
fn encode<E: Core + Default>(bits: &str) -> String {
    let (mut encoder, mut symbols) = (E::default(), String::new());
    encoder.set("enable", 1);
    for bit in bits.chars().chain(['1'; 7]) {
        encoder.set("data", (bit == '1').into());
        encoder.edge(0);
        if encoder.get("valid") == Some(1) {
            symbols.push(
                ['0', '+', '-']
                    [(encoder.get("pos").unwrap() + 2 * encoder.get("neg").unwrap()) as usize],
            );
        }
    }
    symbols[..bits.len()].into()
}

#[derive(Default)]
struct Decoded {
    bits: String,
    violations: u64,
    /// The counts of symbols after which LOS changed.
    los_changes: Vec<usize>,
}

/// `*` is a pulse on both rails. The last symbols are pushed through with ones.
fn decode<D: Core + Default>(symbols: &str) -> Decoded {
    let (mut decoder, mut decoded) = (D::default(), Decoded::default());
    let tail = if symbols.trim_end_matches('0').ends_with('+') {
        "-+-+-+-+"
    } else {
        "+-+-+-+-"
    };
    decoder.set("enable", 1);
    for (symbol, count) in symbols.chars().chain(tail.chars()).zip(1..) {
        decoder.set("pos", "+*".contains(symbol).into());
        decoder.set("neg", "-*".contains(symbol).into());
        decoder.edge(0);
        if decoder.get("valid") == Some(1) {
            decoded.bits += &decoder.get("data").unwrap().to_string();
        }
        decoded.violations += decoder.get("code_violation").unwrap();
        if decoder.get("los") != Some(decoded.los_changes.len() as u64 % 2) {
            decoded.los_changes.push(count);
        }
    }
    decoded.bits.truncate(symbols.len());
    decoded
}

#[test]
fn substitutions_are_those_of_the_standards() {
    assert_eq!(encode::<AmiEncoder>("1000000001101"), "-00000000+-0+");
    assert_eq!(
        encode::<B3zsEncoder>("0000001000110001"),
        "00+-0-+00+-+-0-+"
    );
    assert_eq!(
        encode::<B8zsEncoder>("10000000000000000100000001"),
        "-000-+0+-000-+0+-+0000000-"
    );
}

#[test]
fn each_code_comes_back_with_no_violation() {
    fn round_trip<E: Core + Default, D: Core + Default>(bits: &str) {
        let decoded = decode::<D>(&encode::<E>(bits));
        assert_eq!((&decoded.bits[..], decoded.violations), (bits, 0));
    }
    let mut random = Random(2);
    for _ in 0..200 {
        let bits: String = (0..200)
            .map(|_| if random.one_in(6) { '1' } else { '0' })
            .collect();
        round_trip::<B3zsEncoder, B3zsDecoder>(&(bits.clone() + "1"));
        round_trip::<B8zsEncoder, B8zsDecoder>(&(bits.clone() + "1"));
        round_trip::<AmiEncoder, AmiDecoder>(&bits.replace("00000000", "00000001"));
    }
}

#[test]
fn each_kind_of_violation_counts_once() {
    let zeros = |count| format!("+{}-", "0".repeat(count));
    for (symbols, count) in [
        ("+-+", 0),
        ("-+-", 0),
        ("-++-", 1),
        ("+00+-00-", 0),
        ("+00+00+", 1),
        ("+0+-+0+", 1),
        ("+*+", 1),
    ] {
        assert_eq!(
            decode::<B3zsDecoder>(symbols).violations,
            count,
            "{symbols}"
        );
    }
    for (symbols, count) in [
        ("+000+-0-+", 0),
        ("+000+-0+-", 1),
        ("+00+-0-+", 2),
        ("+000+-0--", 3),
        ("++", 1),
        ("+*+", 1),
    ] {
        assert_eq!(
            decode::<B8zsDecoder>(symbols).violations,
            count,
            "{symbols}"
        );
    }
    assert_eq!(decode::<AmiDecoder>("+0+-0-").violations, 2);
    assert_eq!(
        [2, 3, 99].map(|run| decode::<B3zsDecoder>(&zeros(run)).violations),
        [0, 1, 1]
    );
    assert_eq!(
        [7, 8, 300].map(|run| decode::<B8zsDecoder>(&zeros(run)).violations),
        [0, 1, 1]
    );
    assert_eq!(
        [15, 16, 600].map(|run| decode::<AmiDecoder>(&zeros(run)).violations),
        [0, 1, 1]
    );
}

#[test]
fn los_sets_and_clears_at_192_symbols() {
    fn check<D: Core + Default>(run: usize) {
        let changes = |parts: &[&str]| decode::<D>(&parts.concat()).los_changes;
        let (zeros, ones) = (|count| "0".repeat(count), "+-".repeat(100));
        assert_eq!(changes(&["-", &zeros(191), &ones]), []);
        assert_eq!(changes(&["-", &zeros(192), &ones]), [193, 193 + 192]);
        assert_eq!(
            changes(&[&zeros(500), "-", &zeros(run - 1), &ones]),
            [192, 500 + 192]
        );
        assert_eq!(
            changes(&[&zeros(500), "-", &zeros(run), &ones]),
            [192, 501 + run + 192]
        );
    }
    check::<B3zsDecoder>(3);
    check::<B8zsDecoder>(8);
    check::<AmiDecoder>(16);
}

#[test]
fn the_ds1_codes_match_the_model_on_a_damaged_line() {
    fn check<E: Core + Default, D: Core + Default>(code: Ds1Code) {
        let mut random = Random(9);
        let text = |symbols: &[i8]| {
            symbols
                .iter()
                .map(|&symbol| ['-', '0', '+'][(symbol + 1) as usize])
                .collect::<String>()
        };
        let digits = |bits: &[bool]| {
            bits.iter()
                .map(|&bit| if bit { '1' } else { '0' })
                .collect::<String>()
        };
        let bits: Vec<_> = (0..20_000)
            .map(|at| random.one_in(8) || at >= 19_980)
            .collect();
        let mut symbols = code.encode(&bits);
        assert_eq!(encode::<E>(&digits(&bits)), text(&symbols));
        (0..300).for_each(|_| symbols[random.below(19_900) as usize] = random.below(3) as i8 - 1);
        let (ours, (bits, violations)) = (decode::<D>(&text(&symbols)), code.decode(&symbols));
        assert_eq!((ours.bits, ours.violations), (digits(&bits), violations));
    }
    check::<AmiEncoder, AmiDecoder>(Ds1Code::Ami);
    check::<B8zsEncoder, B8zsDecoder>(Ds1Code::B8zs);
}
