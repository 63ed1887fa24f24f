use crate::cores::{CodeWordDetector, CodeWordSender, EsfFramer};
use crate::harness::{Run, equivalent, equivalent_run};
use videotrunk_test_support::trunk::{FLAG, code_word, esf, random_bits, repeat};

equivalent!(sender, CodeWordSender, 2000, |sender, drive| {
    drive.randomise(sender);
    sender.word_valid &= drive.cycle % 1000 < 500;
});

fn words() -> Run {
    let mut sender = CodeWordSender::default();
    Run::record(3000, |detector: &mut CodeWordDetector, drive| {
        drive.randomise(&mut sender);
        (detector.enable, detector.data) = (sender.enable, sender.data() ^ drive.one_in(60));
        sender.tick();
    })
}

equivalent_run!(detector, words(), 3000, "");

equivalent!(framer, EsfFramer, 8000, |framer, drive| {
    drive.randomise(framer);
    framer.enable |= drive.cycle % 8 != 0;
    (framer.send_rai, framer.word_valid) = (drive.cycle > 7000, drive.cycle > 700);
});

#[test]
fn an_esf_carries_each_word_ten_times_among_its_flags() {
    let link = [
        FLAG,
        &code_word("000111").repeat(10),
        &code_word("001010").repeat(10),
        FLAG,
    ]
    .concat();
    assert!(link.starts_with("011111101111111101110000"));
    let payload = random_bits(1, link.len() * 2 * 192);
    let (mut framer, mut bits) = (EsfFramer::default(), payload.iter());
    let mut words = vec![0b001010, 0b000111];
    for (at, expected) in esf(&payload, &link).into_iter().enumerate() {
        framer.enable = true;
        framer.payload = framer.bit_index() != 0 && *bits.next().unwrap();
        framer.word_valid = at > 15 * 193 && !words.is_empty();
        framer.word = words.last().copied().unwrap_or_default();
        if framer.word_valid && framer.word_ready() {
            words.pop();
        }
        framer.tick();
        assert_eq!(framer.data(), expected, "bit {at}");
    }
}

/// The word that stands after each 16 bits, and the count of those heard.
fn detect(text: &str) -> (Vec<Option<u8>>, usize) {
    let (mut core, mut heard) = (CodeWordDetector::default(), 0);
    let words = repeat(text, text.len());
    let standing = words.chunks(16).map(|word| {
        for &bit in word {
            (core.enable, core.data) = (true, bit);
            core.tick();
            heard += usize::from(core.heard());
        }
        core.present().then(|| core.word())
    });
    (standing.collect(), heard)
}

#[test]
fn a_word_is_taken_after_three_and_dropped_after_two_misses() {
    let miss = "1".repeat(16);
    for number in 0..64 {
        let (word, is) = (code_word(&format!("{number:06b}")), Some(number));
        let text = [
            &word, &word, &miss, &word, &word, &word, &miss, &word, &miss, &miss,
        ];
        assert_eq!(
            detect(&text.map(String::as_str).concat()),
            (vec![None, None, None, None, None, is, is, is, is, None], 2)
        );
    }
    assert_eq!(detect(&FLAG.repeat(100)).1, 0);
    assert_eq!(
        detect(&(code_word("000111") + &code_word("011100")).repeat(9)).1,
        0
    );
}
