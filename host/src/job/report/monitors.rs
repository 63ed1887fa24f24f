//! Picture monitors, a waveform monitor and a vectorscope, for any system that carries NTSC.

use std::f64::consts::TAU;

use super::chart::{Chart, GRID, PALETTE};
use super::{Page, Shown, png_url};
use crate::media::ntsc::{
    self, ACTIVE_START, BLANKING, Frame, IRE, LINE_PELS, SAMPLE_RATE, SYNC_EDGE, Setup,
};
use crate::media::picture::{HEIGHT, Matrix, Picture, still};

const DIFFERENCE_GAIN: i32 = 8;
const LEVELS: usize = 512;
/// The height of both instruments.
const SCREEN: f64 = 340.0;

/// Adds sections on a frame, if there is one.
pub fn add(page: &mut Page, shown: &Shown, setup: Setup) {
    let (source, result) = (shown.source.as_deref(), shown.result.as_deref());
    let Some(last) = result.or(source) else {
        return;
    };
    let decode = |frame: &Frame| ntsc::Decoder::new(setup).decode(frame);
    let gap = source.zip(result).map(|(one, two)| difference(one, two));
    let pictures = [
        ("Source, as NTSC", source.map(decode)),
        ("Result", result.map(decode)),
        ("Difference of the composite samples, 8 times", gap),
    ];
    let figure = |(caption, picture): (&str, Option<Picture>)| {
        let url = png_url(&still::side_by_side(&[picture?]));
        Some(format!(
            "<figure><img alt=\"{caption}\" src=\"{url}\"><figcaption>{caption}</figcaption></figure>"
        ))
    };
    let which = if source.is_some() && result.is_some() {
        "the one that fared worst"
    } else {
        "the last"
    };
    let figures: String = pictures.into_iter().filter_map(figure).collect();
    page.section(
        "Picture",
        &format!("Frame {}, {which}, on the 4:3 raster.", shown.number),
        &format!("<div class=\"row\">{figures}</div>"),
    );
    page.section(
        "Waveform monitor and vectorscope",
        &format!(
            "Every picture line of that frame's {}. The rings are in IRE, and the boxes mark 75 % colour bars.",
            if result.is_some() { "result" } else { "source" }
        ),
        &format!(
            "<div class=\"row\"><figure class=\"wide\">{}</figure><figure>{}</figure></div>",
            waveform(last),
            vectorscope(&decode(last), setup)
        ),
    );
}

fn difference(source: &Frame, result: &Frame) -> Picture {
    let mut picture = Picture::black();
    for row in 0..HEIGHT {
        let [source, result] = [source, result]
            .map(|frame| &ntsc::line(frame, ntsc::line_of_row(row))[ACTIVE_START..]);
        let [luma, ..] = picture.row_mut(row);
        for (out, (&source, &result)) in luma.iter_mut().zip(source.iter().zip(result)) {
            *out = (126 + DIFFERENCE_GAIN * (i32::from(result) - i32::from(source)) * 219 / 280)
                .clamp(16, 235) as u8;
        }
    }
    picture
}

/// A green trace that is brighter where more `points` fall. They count from the bottom left.
fn phosphor(width: usize, height: usize, points: impl Iterator<Item = (usize, usize)>) -> Vec<u8> {
    let mut hits = vec![0.0_f32; width * height];
    points.for_each(|(x, y)| {
        hits[(height - 1 - y.min(height - 1)) * width + x.min(width - 1)] += 1.0
    });
    let glow = |&hits: &f32| {
        let light = (hits.ln_1p() / 4.0).min(1.0);
        let [red, blue] = [150.0, 170.0].map(|most| most * light * light);
        [red, 255.0 * light.sqrt(), blue].map(|level| level as u8)
    };
    still::png(width, &hits.iter().map(glow).collect::<Vec<_>>())
}

fn waveform(frame: &Frame) -> String {
    let microseconds = |pel: usize| (pel as f64 - SYNC_EDGE as f64) / SAMPLE_RATE * 1e6;
    let ire = |level: usize| f64::from((level as f32 - BLANKING) / IRE);
    let times = microseconds(0)..microseconds(LINE_PELS);
    let chart = Chart::new(times, ire(0)..ire(LEVELS), SCREEN).width(900.0);
    let mut chart = chart.axes("µs from the sync edge", "IRE");
    let points = (0..HEIGHT).flat_map(|row| {
        let levels = ntsc::line(frame, ntsc::line_of_row(row)).iter();
        levels.map(|&level| usize::from(level) / 2).enumerate()
    });
    chart.trace(&phosphor(LINE_PELS, LEVELS / 2, points));
    chart.finish()
}

fn vectorscope(picture: &Picture, setup: Setup) -> String {
    const REACH: f64 = 60.0;
    const SIDE: usize = 256;
    let [_, u_gain, v_gain] = setup.gains().map(|gain| f64::from(gain / IRE));
    let ire = |cb: f64, cr: f64| ((cb - 128.0) * u_gain, (cr - 128.0) * v_gain);
    let mut chart = Chart::new(-REACH..REACH, -REACH..REACH, SCREEN).width(SCREEN);
    let at = |radius: f64, degrees: i32| {
        let (sine, cosine) = (TAU * f64::from(degrees) / 360.0).sin_cos();
        (radius * cosine, radius * sine)
    };
    for radius in [20.0, 40.0, REACH] {
        chart.curve((0..=90).map(|step| at(radius, 4 * step)), GRID);
        chart.label(at(radius - 5.0, 315), &radius.to_string());
    }
    for degrees in (0..360).step_by(30) {
        chart.curve([(0.0, 0.0), at(REACH, degrees)], GRID);
    }
    chart.label(at(REACH - 4.0, 4), "U");
    chart.label(at(REACH - 5.0, 86), "V");
    for (name, bits) in [
        ("R", 4),
        ("Yl", 6),
        ("G", 2),
        ("Cy", 3),
        ("B", 1),
        ("Mg", 5),
    ] {
        let [_, cb, cr] =
            Matrix::BT601.to_levels([4, 2, 1].map(|bit| if bits & bit == 0 { 0.0 } else { 0.75 }));
        let (u, v) = ire(cb.into(), cr.into());
        let corners = [(-3, -3), (3, -3), (3, 3), (-3, 3), (-3, -3)];
        let square = corners.map(|(x, y)| (u + f64::from(x), v + f64::from(y)));
        chart.curve(square, PALETTE[0]);
        chart.label((u + 8.0 * u / u.hypot(v), v + 8.0 * v / u.hypot(v)), name);
    }
    let cell = |value: f64| ((value + REACH) / (2.0 * REACH) * SIDE as f64) as usize;
    // Each level is spread over its whole step, or the trace would be a grid of dots.
    let spread = |level: u8, n: usize| f64::from(level) + (n % 4) as f64 / 4.0 - 0.375;
    let pels = picture.planes[1].iter().zip(&picture.planes[2]).enumerate();
    let points = pels.map(|(n, (&cb, &cr))| ire(spread(cb, n), spread(cr, n / 4)));
    let cells = points.map(|(u, v)| (cell(u), cell(v)));
    chart.trace(&phosphor(SIDE, SIDE, cells));
    chart.finish()
}
