//! Numbers as people write them: `1e-6`, `44.736e6`, `64k`, `20ppm`, `5ms`.

const PREFIXES: [(&str, f64); 10] = [
    ("", 1.0),
    ("p", 1e-12),
    ("n", 1e-9),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("m", 1e-3),
    ("k", 1e3),
    ("K", 1e3),
    ("M", 1e6),
    ("G", 1e9),
];

/// A finite number, with an SI prefix and `unit` if it likes.
pub fn parse(text: &str, unit: &str) -> Result<f64, String> {
    let plain = text.trim().replace('_', "").replace('\u{2212}', "-");
    let bare = plain
        .len()
        .checked_sub(unit.len())
        .and_then(|at| plain.split_at_checked(at));
    let bare = bare
        .filter(|(_, end)| end.eq_ignore_ascii_case(unit))
        .map_or(&*plain, |(bare, _)| bare);
    PREFIXES
        .iter()
        .find_map(|(prefix, scale)| {
            Some(bare.strip_suffix(prefix)?.trim_end().parse::<f64>().ok()? * scale)
        })
        .filter(|value| value.is_finite())
        .ok_or_else(|| format!("\"{text}\" is not a number, such as 20, 1e-6 or 64k"))
}

/// A number from `least` to `most`.
pub fn within(text: &str, unit: &str, least: f64, most: f64) -> Result<f64, String> {
    let value = parse(text, unit)?;
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(format!("it must be from {least} to {most} {unit}")
            .trim_end()
            .into())
    }
}

/// A whole number.
pub fn integer(text: &str, unit: &str) -> Result<i64, String> {
    let value = within(text, unit, -1e15, 1e15)?;
    if (value - value.round()).abs() < 1e-3 {
        Ok(value.round() as i64)
    } else {
        Err(format!("\"{text}\" is not a whole number"))
    }
}

/// A whole number that is not negative.
pub fn count(text: &str) -> Result<u64, String> {
    u64::try_from(integer(text, "")?).map_err(|_| "it must not be negative".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_understood() {
        let cases = [
            ("1e-6", "", 1e-6),
            ("44.736e6", "Hz", 44.736e6),
            ("-20", "ppm", -20.0),
            ("+20 PPM", "ppm", 20.0),
            ("20ppm", "ppm", 20.0),
            ("64k", "", 64e3),
            ("5ms", "s", 5e-3),
            ("1_000", "", 1e3),
        ];
        for (text, unit, value) in cases {
            assert_eq!(parse(text, unit), Ok(value), "{text}");
        }
        for text in ["", "k", "nan", "inf", "1e999", "20ms", "1,5", "é"] {
            assert!(parse(text, "ppm").is_err(), "{text}");
        }
        assert_eq!(count("1.5k"), Ok(1500));
        assert!(count("1.5").is_err() && count("-1").is_err());
    }
}
