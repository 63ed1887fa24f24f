//! WAV in all its forms.

use videotrunk::system::ds3_video::engine::SoundSample;
use videotrunk_tests::media::*;
use videotrunk_tests::{Scratch, sound_snr};

use crate::assert_said;

/// Samples in three frames.
const LENGTH: usize = 3203;

fn through(wav: Vec<u8>, options: &str) -> (Vec<SoundSample>, serde_json::Value) {
    let folder = Scratch::default();
    folder.write("in.y4m", y4m(16, 12, "F30000:1001", 3));
    folder.write("in.wav", wav);
    let summary = folder.json(&format!(
        "loop in.y4m --audio in.wav -o out.pcm9 --audio-out out.wav --engine model {options}"
    ));
    let sound = read_wav(&folder.read("out.wav"));
    assert_eq!((sound.len(), summary["frames"].as_u64()), (LENGTH, Some(3)));
    (sound, summary)
}

fn clean() -> Vec<u8> {
    wav(&tones(LENGTH, 32e3), 4, 32_000, 16, false)
}

#[test]
fn every_sample_format_and_header_gives_the_same_sound() {
    let (source, wanted) = (tones(LENGTH, 32e3), through(clean(), "").0);
    for (bits, float) in [(24, false), (32, false), (32, true)] {
        assert!(
            through(wav(&source, 4, 32_000, bits, float), "").0 == wanted,
            "{bits} bits"
        );
    }
    assert!(
        sound_snr(
            &source,
            &through(wav(&source, 4, 32_000, 8, false), "").0,
            0
        ) > 40.0
    );

    let file = clean();
    let (format, samples) = (
        &file[12..file.len() - 8 * LENGTH - 8],
        &file[file.len() - 8 * LENGTH..],
    );
    let piped = [
        b"RIFF\xFF\xFF\xFF\xFFWAVE",
        format,
        b"LIST\x05\0\0\0INFO!\0data\xFF\xFF\xFF\xFF",
        samples,
    ]
    .concat();
    let (sound, summary) = through(piped, "");
    assert!(sound == wanted && summary["warnings"] == serde_json::json!([]));
    assert!(through([clean(), b"LIST\x04\0\0\0INFO".to_vec()].concat(), "").0 == wanted);
}

#[test]
fn other_rates_are_resampled_with_no_delay() {
    for rate in [22_050, 44_100, 48_000, 96_000] {
        let sound = through(
            wav(&tones(rate as usize / 10, rate.into()), 4, rate, 16, false),
            "",
        )
        .0;
        let source = tones(LENGTH, 32e3);
        for channel in 0..4 {
            let snr = sound_snr(&source[200..3000], &sound[200..3000], channel);
            assert!(snr > 50.0, "{rate} Hz, channel {channel}: {snr} dB");
        }
    }
}

#[test]
fn channels_are_mapped_with_a_note() {
    let wanted = through(clean(), "").0;
    // Silence is 2, as J.41 has no code for 0.
    for (channels, sources, note) in [
        (
            1,
            [Some(0), Some(0), None, None],
            "one sound channel goes to channels 1 and 2",
        ),
        (2, [Some(0), Some(1), None, None], "left and right"),
        (3, [Some(0), Some(1), Some(2), None], "channels 1 to 3"),
        (
            20,
            [0, 1, 2, 3].map(Some),
            "20 sound channels have no layout",
        ),
    ] {
        let (sound, summary) = through(wav(&tones(LENGTH, 32e3), channels, 32_000, 16, false), "");
        assert!(
            sound
                .iter()
                .zip(&wanted)
                .all(|(got, all)| *got == sources.map(|source| source.map_or(2, |c| all[c])))
        );
        assert_said(&summary["notes"], note);
    }
}

#[test]
fn sound_of_another_length_is_padded_or_cut() {
    let (sound, summary) = through(wav(&tones(32_000, 32e3), 4, 32_000, 16, false), "");
    assert!(sound == through(clean(), "").0);
    assert_said(&summary["warnings"], "was cut");

    let (sound, summary) = through(wav(&[[16_000; 4]], 4, 32_000, 16, false), "");
    assert!(sound[0] == [16_032; 4] && sound[1..].iter().all(|sample| *sample == [2; 4]));
    assert_said(&summary["warnings"], "shorter");
    let sound = through(wav(&[[16_000; 4]], 1, 48_000, 16, false), "").0;
    assert!(
        sound[0][0] > 9000 && sound[1..].iter().all(|sample| *sample == [2; 4]),
        "{:?}",
        &sound[..4]
    );
    assert_said(
        &through(clean()[..9001].to_vec(), "").1["warnings"],
        "sooner than its header says",
    );
}

#[test]
fn the_lip_sync_setting_moves_the_sound() {
    let wanted = through(clean(), "").0;
    // 20 ms is 80 steps, which is 15 more than the default, and 0 is 65 fewer.
    assert!(through(clean(), "--lip-sync 20ms").0[119..] == wanted[..LENGTH - 119]);
    assert!(through(clean(), "--lip-sync 0").0[..LENGTH - 517] == wanted[517..]);
}

#[test]
fn a_bad_wav_is_refused() {
    let folder = Scratch::default();
    folder.write("in.y4m", plain_y4m(1));
    let patched =
        |at: usize, bytes: &[u8]| [&clean()[..at], bytes, &clean()[at + bytes.len()..]].concat();
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (plain_y4m(1), "not a WAV"),
        (clean()[..30].to_vec(), "ends before its sound"),
        (patched(22, &[0xFF, 0xFF]), "channels is 1 to 64"),
        (patched(24, &[0; 4]), "samples a second is 1000 to 768000"),
        (patched(16, &[0xF0; 4]), "WAV header in bytes"),
    ] {
        folder.write("in.wav", bytes);
        folder.refuses(
            "encode in.y4m --audio in.wav -o out.ds3 --engine model",
            1,
            cause,
        );
    }
}
