//! A moving colour test card.

use std::f32::consts::TAU;

use super::Picture;
use super::draw::{Colour, Point, SCREEN_WIDTH};

const WHITE: Colour = [0.95; 3];
const INK: Colour = [0.03, 0.04, 0.08];
const CENTRE: Point = (320.0, 244.0);
const WHEEL_RADIUS: f32 = 92.0;
/// Screen units in a microsecond of line.
const UNITS_A_MICROSECOND: f32 = SCREEN_WIDTH / 52.94;

pub struct TestCard {
    background: Picture,
}

impl TestCard {
    pub fn new() -> Self {
        let mut card = Picture::black();
        card.rectangle((-2.0, -2.0), (642.0, 482.0), |(x, y)| {
            let glow = 1.0 - (x - CENTRE.0).hypot(y - CENTRE.1) / 520.0;
            [0.05 + 0.10 * glow, 0.08 + 0.20 * glow, 0.16 + 0.32 * glow]
        });
        for at in (1..16).map(|i| 40.0 * i as f32) {
            card.stroke((at, 0.0), (at, 480.0), 1.5, [0.42, 0.48, 0.58]);
            card.stroke((0.0, at), (SCREEN_WIDTH, at), 2.0, [0.42, 0.48, 0.58]);
        }
        card.rectangle((140.0, 14.0), (500.0, 66.0), |_| INK);
        card.text("VIDEOTRUNK", (320.0, 40.0), 30.0, WHITE);

        // The standard 75 % bars are a count in green, red and blue.
        card.rectangle((40.0, 80.0), (600.0, 140.0), |(x, _)| {
            let bar = 7 - (((x - 40.0) / 70.0) as usize).min(7);
            [2, 4, 1].map(|bit| if bar & bit == 0 { 0.0 } else { 0.75 })
        });
        card.rectangle((40.0, 348.0), (600.0, 394.0), |(x, _)| {
            let packet = (((x - 40.0) / 112.0) as usize).min(4);
            let microseconds = (x - 40.0 - 112.0 * packet as f32) / UNITS_A_MICROSECOND;
            [0.5 + 0.3 * (TAU * [0.5, 1.0, 1.5, 2.0, 3.0][packet] * microseconds).sin(); 3]
        });
        card.rectangle((40.0, 394.0), (600.0, 420.0), |(x, _)| {
            [((x - 40.0) / 70.0).floor().clamp(0.0, 7.0) / 7.0; 3]
        });
        card.rectangle((40.0, 420.0), (600.0, 440.0), |(x, _)| {
            [((x - 40.0) / 560.0).clamp(0.0, 1.0); 3]
        });
        card.disc(CENTRE, WHEEL_RADIUS + 4.0, |_| WHITE);
        card.rectangle((440.0, 200.0), (600.0, 280.0), |_| INK);
        Self { background: card }
    }

    /// A wheel that turns, a ball that bounces, and the frame's number.
    pub fn frame(&self, number: u64) -> Picture {
        let mut card = self.background.clone();
        let turns = (number % 60) as f32 / 60.0;
        card.disc(CENTRE, WHEEL_RADIUS, |(x, y)| {
            let (hue, depth) = (y.atan2(x) - TAU * turns, x.hypot(y) / WHEEL_RADIUS);
            // Every hue has the same size of subcarrier, so a vectorscope shows a circle.
            let (u, v) = (-0.24 * depth * hue.sin(), 0.24 * depth * hue.cos());
            [1.140 * v, -0.395 * u - 0.581 * v, 2.032 * u].map(|part| 0.85 - 0.35 * depth + part)
        });
        let (sine, cosine) = (TAU * turns).sin_cos();
        let tip = (CENTRE.0 + 80.0 * sine, CENTRE.1 - 80.0 * cosine);
        card.stroke(CENTRE, tip, 5.0, INK);
        card.disc(CENTRE, 9.0, |_| INK);

        let ball = (
            120.0 - 50.0 * cosine,
            318.0 - 140.0 * (TAU * turns * 1.5).sin().abs(),
        );
        card.disc(ball, 28.0, |(x, y)| {
            let light = (1.0 - (x + 9.0).hypot(y + 10.0) / 44.0).max(0.0);
            [
                0.55 + 0.45 * light,
                0.15 + 0.7 * light * light,
                0.05 + 0.6 * light.powi(4),
            ]
        });
        let count = format!("{:04}", number % 10_000);
        card.text(&count, (520.0, 240.0), 34.0, [0.35, 0.9, 0.55]);
        card
    }
}
