//! `measure`.

use std::f64::consts::FRAC_PI_2;

use serde_json::Value;
use videotrunk::system::ds3_video::engine::Engine;
use videotrunk_tests::media::*;
use videotrunk_tests::{Scratch, for_each_engine};

fn reading(result: &Value, name: &str) -> f64 {
    result["readings"]
        .as_array()
        .unwrap()
        .iter()
        .find(|reading| reading["name"] == name)
        .unwrap()["value"]
        .as_f64()
        .unwrap()
}

fn the_codec_meets_its_specification(engine: &dyn Engine) {
    let result = Scratch::default().json(&format!("measure codec --engine {}", engine.name()));
    assert_eq!(result["pass"], true);
    assert!(reading(&result, "weighted_snr") >= 56.0);
    for (name, most) in [
        ("multiburst_4200_khz", 0.5),
        ("differential_gain", 1.0),
        ("differential_phase", 0.5),
        ("sound_response_15000_hz", 0.1),
        ("thd_n_18_dbm", 0.3),
        ("lip_sync", 0.1),
    ] {
        assert!(reading(&result, name).abs() <= most, "{name}: {result}");
    }
}

for_each_engine!(the_codec_meets_its_specification);

#[test]
fn a_reading_outside_its_limit_fails() {
    let run = Scratch::default().run("measure codec --engine model --lip-sync 20 --ber 1e-4");
    let failed: Vec<_> = run
        .stdout
        .lines()
        .filter(|line| line.ends_with("FAIL"))
        .collect();
    assert!(
        run.status == Some(1)
            && failed[0].contains("weighted")
            && failed[failed.len() - 1].contains("3.719 ms"),
        "{run:?}"
    );
}

#[test]
fn psnr_is_what_a_known_error_gives() {
    let (folder, frames) = (Scratch::default(), ntsc(3));
    folder.write("a.pcm9", to_bytes(frames.as_flattened()));
    folder.write(
        "b.pcm9",
        to_bytes(
            &frames
                .as_flattened()
                .iter()
                .map(|pel| pel + 7)
                .collect::<Vec<_>>(),
        ),
    );
    let result = folder.json("measure psnr a.pcm9 b.pcm9");
    assert!(
        (result["psnr_db"].as_f64().unwrap() - 20.0 * 40_f64.log10()).abs() < 1e-9,
        "{result}"
    );

    for (name, level) in [("a.y4m", 100), ("b.y4m", 105)] {
        folder.write(
            name,
            [
                b"YUV4MPEG2 W8 H6 F30:1 Cmono\nFRAME\n".as_slice(),
                &[level; 48],
            ]
            .concat(),
        );
    }
    assert_eq!(
        folder.run("measure psnr a.y4m b.y4m").stdout,
        "frames     1\nY          34.15 dB\nU          identical\nV          identical\n"
    );
    assert!(
        folder
            .run("measure psnr a.pcm9 b.y4m")
            .stderr
            .contains("a.pcm9 is longer")
    );
}

/// A pulse of `volts` that is `stretch` times as wide as the middle of the template, in ns and V.
pub fn pulse(volts: f64, stretch: f64) -> impl Iterator<Item = (f64, f64)> {
    let hump = |t: f64| 0.5 * (1.0 + (FRAC_PI_2 * (1.0 + t / 0.26)).sin());
    let shape = move |t: f64| {
        if t < -0.52 {
            0.0
        } else if t < 0.36 {
            hump(t)
        } else {
            hump(0.36) * (-2.5 * (t - 0.36)).exp()
        }
    };
    (0..400).map(move |n| {
        (
            f64::from(n) * 0.25,
            volts * shape((f64::from(n) * 0.25 - 37.1) / 22.353 / stretch),
        )
    })
}

#[test]
fn a_pulse_is_held_to_the_template() {
    let folder = Scratch::default();
    for (volts, stretch, failure) in [
        (0.6, 1.0, None),
        (-0.4, 1.0, None),
        (0.3, 1.0, Some("amplitude")),
        (0.6, 1.6, Some("margin")),
        (0.6, 0.5, Some("margin")),
    ] {
        folder.write(
            "scope.csv",
            pulse(volts, stretch)
                .map(|(ns, volts)| format!("{:e},{volts}\n", ns * 1e-9))
                .collect::<String>(),
        );
        let run = folder.run("measure pulse scope.csv --plot pulse.svg");
        let failed: Vec<_> = run
            .stdout
            .lines()
            .filter(|line| line.ends_with("FAIL"))
            .collect();
        assert!(
            failed.len() == usize::from(failure.is_some())
                && failure.is_none_or(|name| failed[0].contains(name)),
            "{run:?}"
        );
        assert_eq!(run.status, Some(failure.is_some().into()));
        assert_eq!(
            String::from_utf8(folder.read("pulse.svg"))
                .unwrap()
                .contains("FAIL"),
            failure.is_some()
        );
    }
}

#[test]
fn a_spreadsheets_csv_reads_as_a_scopes_does() {
    let folder = Scratch::default();
    let rows = || {
        pulse(0.6, 1.0)
            .map(|(ns, volts)| format!("{ns};{:.2}\r\n", 1e3 * volts).replace('.', ","))
            .collect::<String>()
    };
    folder.write(
        "sheet.csv",
        to_bytes(
            &format!(
                "\u{FEFF}Messung 1;\r\nZeit [ns];CH1 [mV]\r\n{};\r\n",
                rows()
            )
            .encode_utf16()
            .collect::<Vec<_>>(),
        ),
    );
    assert!((reading(&folder.json("measure pulse sheet.csv"), "amplitude") - 0.6).abs() < 0.005);
    folder.write(
        "bare.csv",
        pulse(0.6, 1.0)
            .map(|(ns, volts)| format!("{ns}\t{volts}\n"))
            .collect::<String>(),
    );
    folder.refuses("measure pulse bare.csv", 1, "--time-unit");
    assert_eq!(
        folder.json("measure pulse bare.csv --time-unit ns")["pass"],
        true
    );
}

#[test]
fn a_scope_may_cut_a_pulse_add_dc_or_keep_its_time_base_in_the_header() {
    let folder = Scratch::default();
    let clean: Vec<_> = pulse(0.6, 1.0).map(|point| point.1).collect();
    let larger = |from: usize| (0..400).map(move |n| (n + 400 - from) % 400);
    // The peak is sample 148, so these have another 5 ns from the start, and 3 ns from the end.
    let with = |shift: usize, kept: std::ops::Range<usize>| -> Vec<f64> {
        let sum = |(n, other): (usize, usize)| {
            clean[n] - 1.02 * clean[other] * f64::from(kept.contains(&n))
        };
        larger(shift).enumerate().map(sum).collect()
    };
    let shifted = |by: f64| clean.iter().map(|volts| volts + by).collect::<Vec<_>>();
    let timed = |n, volts| format!("{:e},{volts}\n", n as f64 * 0.25e-9);
    let (plain, rigol) = ("Time (s),CH1 (V)\n", "CH1V,t0 = -1e-07s, tInc = 2.5e-10,\n");
    let owon =
        "Channel:,CH1\nProbe attenuation:,1X\nTime interval:,0.25000nS\n\nindex,CH1_Voltage(mV)\n";
    for (head, levels, row, note) in [
        (
            plain,
            with(272, 0..40),
            timed as fn(usize, f64) -> String,
            "largest whole",
        ),
        (plain, with(240, 330..400), timed, "largest whole"),
        (plain, shifted(0.08), timed, "offset of 0.080 V"),
        (plain, shifted(-0.5), timed, "offset of -0.500 V"),
        (rigol, shifted(0.0), |_, volts| format!("{volts:e},,\n"), ""),
        (
            owon,
            shifted(0.0),
            |n, volts| format!("{},{:.2}\n", n + 1, 1e3 * volts),
            "",
        ),
        (
            "Sample Rate;4 GSa/s\n",
            shifted(0.0),
            |_, volts| format!("{volts:.4}\n").replace('.', ","),
            "",
        ),
    ] {
        let rows: String = levels
            .into_iter()
            .enumerate()
            .map(|(n, volts)| row(n, volts))
            .collect();
        folder.write("scope.csv", format!("{head}{rows}"));
        let run = folder.run("measure pulse scope.csv --json");
        assert!(
            run.status == Some(0) && run.stderr.contains(note),
            "{head}: {run:?}"
        );
        let amplitude = reading(&serde_json::from_str(&run.stdout).unwrap(), "amplitude");
        assert!((amplitude - 0.6).abs() < 0.005, "{head}: {amplitude}");
    }
}

#[test]
fn a_capture_past_the_limit_on_size_is_refused() {
    let folder = Scratch::default();
    let file = std::fs::File::create(folder.path("long.csv")).unwrap();
    file.set_len((64 << 20) + 1).unwrap();
    folder.refuses("measure pulse long.csv", 1, "limit on the size of a CSV");
}
