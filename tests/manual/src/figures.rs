//! The drawings of the page on how the codec works.

use std::f64::consts::FRAC_PI_2;

use videotrunk_types::ntsc::{LINE_PELS, black_frame};

use crate::svg::{BLUE, FAINT, INK, MINT, ROSE, SAND, SKY, Svg};

pub fn all() -> Vec<(&'static str, String)> {
    vec![
        ("ntsc-line", ntsc_line()),
        ("two-channels", two_channels()),
        ("time-slots", time_slots()),
        ("m-frame", m_frame()),
    ]
}

/// A line of 75 % colour bars, less the sync pulse.
fn bars(pel: usize) -> f64 {
    let (sine, cosine) = (FRAC_PI_2 * pel as f64).sin_cos();
    match pel {
        96..132 => -56.0 * sine,
        156..908 => {
            let bar = (pel - 156) / 94;
            let [blue, red, green] =
                [0, 1, 2].map(|bit| if bar >> bit & 1 == 0 { 0.75 } else { 0.0 });
            let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
            let chroma = 0.492 * (blue - luma) * sine + 0.877 * (red - luma) * cosine;
            2.8 * (7.5 + 92.5 * (luma + chroma))
        }
        _ => 0.0,
    }
}

fn ntsc_line() -> String {
    let mut svg = Svg::new("A line of colour bars", 848, 270);
    let (x, y) = (
        |pel: usize| 104 + pel * 4 / 5,
        |level: f64| (232.0 - level / 2.0).round() as usize,
    );
    for (level, name) in [
        (8.0, "sync, 8"),
        (120.0, "blanking, 120"),
        (400.0, "white, 400"),
    ] {
        svg.path(&format!("M{} {}H{}", x(0), y(level), x(LINE_PELS)), FAINT);
        svg.text((x(0) - 8, y(level)), "end", name);
    }
    let frame = black_frame();
    let level = |pel: usize| f64::from(frame[30 * LINE_PELS + pel]) + bars(pel);
    let points =
        (0..LINE_PELS).map(|pel| format!(" {:.1} {}", 104.0 + 0.8 * pel as f64, y(level(pel))));
    svg.path(&format!("M{}", String::from_iter(points)), BLUE);
    svg.text((x(53), y(70.0)), "middle", "sync");
    svg.text((x(114), y(200.0)), "middle", "burst");
    svg.cell((x(0), 240), (x(152) - x(0), 22), SAND, "152 pels, blanked");
    svg.cell(
        (x(152), 240),
        (x(910) - x(152), 22),
        SKY,
        "758 pels of picture: here grey, six colours and black",
    );
    svg.finish()
}

fn two_channels() -> String {
    let mut svg = Svg::new("Kept and dropped pels", 848, 190);
    for (row, name) in ["the field before", "this field", "the field after"]
        .into_iter()
        .enumerate()
    {
        svg.text((136, 30 + 44 * row), "end", name);
        for pel in 0..17_usize {
            let place = (146 + 40 * pel, 16 + 44 * row);
            let is_near = pel.abs_diff(8) <= if row == 1 { 3 } else { 2 };
            match (pel + row) % 2 {
                0 => svg.cell(place, (36, 28), SKY, if is_near { "•" } else { "" }),
                _ if (row, pel) == (1, 8) => svg.cell(place, (36, 28), SAND, "?"),
                _ => svg.cell(place, (36, 28), "none", ""),
            }
        }
    }
    for (x, fill, mark, text) in [
        (146, SKY, "", "kept"),
        (250, "none", "", "dropped"),
        (380, SAND, "?", "is guessed from the ten pels with a dot"),
    ] {
        svg.cell((x, 154), (28, 22), fill, mark);
        svg.text((x + 36, 165), "start", text);
    }
    svg.finish()
}

fn time_slots() -> String {
    let mut svg = Svg::new("The four kinds of time slot", 848, 168);
    let (blanking, sound) = (
        (150, SAND, "76 words of blanking"),
        (96, MINT, "24 of sound"),
    );
    for (row, (name, extra)) in [
        ("SOF", Some(blanking)),
        ("SYNC", Some(blanking)),
        ("VIDEO", None),
        ("VIDAUX", Some(sound)),
    ]
    .into_iter()
    .enumerate()
    {
        let (mut x, y) = (84, 14 + 37 * row);
        svg.text((x - 8, y + 14), "end", name);
        let parts = [
            Some((44, ROSE, "flag")),
            extra,
            Some((554, SKY, "379 words of picture")),
        ];
        for (width, fill, label) in parts.into_iter().flatten() {
            svg.cell((x, y), (width, 28), fill, label);
            x += width;
        }
    }
    svg.finish()
}

fn m_frame() -> String {
    let mut svg = Svg::new("The DS3's M-frame", 848, 290);
    for (row, first) in ["X", "X", "P", "P", "M", "M", "M"].into_iter().enumerate() {
        for (block, bit) in [first, "F", "C", "F", "C", "F", "C", "F"]
            .into_iter()
            .enumerate()
        {
            let (x, y) = (16 + 102 * block, 14 + 28 * row);
            svg.cell((x, y), (24, 24), if bit == "C" { SAND } else { ROSE }, bit);
            svg.cell(
                (x + 24, y),
                (78, 24),
                SKY,
                if row == 0 { "84 bits" } else { "" },
            );
        }
    }
    svg.path("M40 206L16 246M118 206L832 246", INK);
    svg.cell((16, 246), (120, 28), MINT, "second channel");
    for bit in 0..6 {
        svg.cell(
            (136 + 76 * bit, 246),
            (76, 28),
            SKY,
            &format!("word, bit {bit}"),
        );
    }
    svg.cell(
        (592, 246),
        (240, 28),
        "none",
        "and the same, eleven times more",
    );
    svg.finish()
}
