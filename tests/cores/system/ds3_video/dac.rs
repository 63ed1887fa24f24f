//! The back end for an ordinary television, on the strobes of the decoder's own clock recovery.

use std::f64::consts::TAU;

use crate::cores::{ClockRecovery, DacDriver};
use crate::harness::{Run, equivalent_run};
use videotrunk_test_support::analog::{degrees, tone, weighted_snr};
use videotrunk_types::ds3::BIT_RATE;
use videotrunk_types::ntsc::{LINE_PELS, LINE_RATE, SAMPLE_RATE};

/// The driver, behind a line whose far end's video clock is off by some parts per million.
struct Bench {
    recovery: ClockRecovery,
    driver: Box<DacDriver>,
    /// A line, in the time stamp's half clocks.
    half_clocks: f64,
    pels: usize,
    clocks: usize,
}

impl Bench {
    fn new(ppm: f64) -> Self {
        Self {
            recovery: ClockRecovery::default(),
            driver: Box::default(),
            half_clocks: BIT_RATE / 2.0 / LINE_RATE / (1.0 + 1e-6 * ppm),
            pels: 0,
            clocks: 0,
        }
    }

    fn run(
        &mut self,
        clocks: usize,
        level: impl Fn(usize) -> u16,
        mut watch: impl FnMut(&DacDriver),
    ) {
        for _ in 0..clocks {
            self.driver.valid = self.recovery.pel_tick();
            self.recovery.line_end = false;
            if self.driver.valid {
                self.driver.sample = level(self.pels);
                self.pels += 1;
                if self.pels.is_multiple_of(LINE_PELS) {
                    let end = |line: usize| (line as f64 * self.half_clocks + 0.3).floor();
                    let line = self.pels / LINE_PELS;
                    (self.recovery.line_end, self.recovery.has_stamp) = (true, true);
                    self.recovery.stamp = end(line + 1) - end(line) == 1421.0;
                }
            }
            self.recovery.tick();
            self.driver.tick();
            watch(&self.driver);
        }
        self.clocks += clocks;
    }

    fn levels(
        &mut self,
        clocks: usize,
        level: impl Fn(usize) -> u16,
        read: fn(&DacDriver) -> f64,
    ) -> Vec<f64> {
        let mut levels = Vec::new();
        self.run(clocks, level, |driver| levels.push(read(driver)));
        levels
    }
}

fn exact(driver: &DacDriver) -> f64 {
    f64::from(driver.dac()) / 8.0
}

/// Grey under a subcarrier of 40 IRE. Its samples are whole numbers, so they bring no noise.
fn carrier(grey: u16) -> impl Fn(usize) -> u16 + Copy {
    move |pel| grey + [0, 56, 112, 56][pel % 4] - 56
}

#[test]
fn the_noise_is_65_db_down_at_eight_bits_and_55_on_the_ladder() {
    let mut bench = Bench::new(23.0);
    bench.run(4_000_000, carrier(200), |_| {});
    let mut worst = |read: fn(&DacDriver) -> f64| {
        let snr = |grey| {
            let levels = bench.levels(1000 + 4 * 2048, carrier(grey), read);
            weighted_snr(&Vec::from_iter(levels[1000..].chunks(2048)))
        };
        [70, 141, 260, 333, 440]
            .map(snr)
            .into_iter()
            .fold(f64::MAX, f64::min)
    };
    let eight = worst(|driver| f64::from(driver.dac() >> 4) * 2.0);
    let ladder = worst(|driver| f64::from(driver.ladder()) * 128.0 / 3.0);
    eprintln!("{eight:.1} dB at eight bits, and {ladder:.1} on the ladder");
    assert!(eight >= 65.0 && ladder >= 55.0);
}

#[test]
fn the_response_is_flat_after_the_dacs_hold_and_its_images_are_45_db_down() {
    let mut bench = Bench::new(0.0);
    bench.run(4_000_000, |_| 256, |_| {});
    for hz in (1..=14).map(|step| 0.3e6 * f64::from(step)) {
        let level = |pel| (256.5 + 200.0 * (TAU * hz / SAMPLE_RATE * pel as f64).sin()) as u16;
        let levels = bench.levels(5000, level, exact);
        let decibels = |hz: f64| {
            let hold = (TAU / 2.0 * hz / BIT_RATE).sin() / (TAU / 2.0 * hz / BIT_RATE);
            20.0 * (tone(&levels[500..], hz / BIT_RATE, 0).0 * hold / 200.0).log10()
        };
        assert!(decibels(hz).abs() < 0.1, "{hz}: {}", decibels(hz));
        assert!(
            decibels(SAMPLE_RATE - hz).max(decibels(SAMPLE_RATE + hz)) < -45.0,
            "{hz}"
        );
    }
}

#[test]
fn the_jack_has_one_volt_from_sync_to_white_and_blanking_with_no_samples() {
    let mut bench = Bench::new(0.0);
    // A step of the ULX3S's ladder is 110 mV into 75 ohms.
    let mut volts = |level| {
        let steps = bench.levels(3000, |_| level, |driver| driver.ladder().into());
        steps[1000..].iter().sum::<f64>() / 2000.0 * 0.110
    };
    assert!((volts(400) - volts(8) - 1.0).abs() < 0.02 && volts(511) > volts(500));
    bench.driver.valid = false;
    (0..20).for_each(|_| bench.driver.tick());
    assert_eq!(
        (bench.driver.running(), bench.driver.dac()),
        (false, 8 * 120)
    );
}

/// The worst error, in degrees, of a television whose burst lock has a bandwidth of 50 Hz.
fn phase_error(ppm: f64) -> f64 {
    let mut bench = Bench::new(ppm);
    let cycles = SAMPLE_RATE / 4.0 * (1.0 + 1e-6 * ppm) / BIT_RATE;
    let (mut followed, mut worst) = (0.0, 0.0_f64);
    for line in 0..(0.9 * LINE_RATE) as usize {
        let start = bench.clocks;
        let burst = bench.levels(112, carrier(200), exact);
        bench.run(2843 - 112, carrier(200), |_| {});
        let error = degrees(tone(&burst, cycles, start).1 - followed);
        followed += error * TAU * 50.0 / LINE_RATE;
        if line as f64 > 0.6 * LINE_RATE {
            worst = worst.max(error.abs());
        }
    }
    worst
}

/// `DAC_OFFSETS=141` in the environment tries that many more, evenly spaced.
#[test]
#[ignore = "slow"]
fn a_television_sees_under_a_degree_of_phase_error() {
    let count = std::env::var("DAC_OFFSETS").map_or(2, |count| count.parse().unwrap());
    let even = (0..count).map(|step| -70.0 + 140.0 * f64::from(step) / f64::from(count - 1));
    // Near these a line is 1421 and 2/3 or 3/5 half clocks, and the stamps' sawtooth is slowest.
    for ppm in even.chain([-39.8, 7.0]) {
        let error = phase_error(ppm);
        eprintln!("{ppm:.1} ppm: {error:.2} degrees");
        assert!(error < 1.0);
    }
}

equivalent_run!(
    dac_driver,
    Run::record::<DacDriver>(400_000, |core, drive| {
        let pels = |cycle: u64| cycle * 13_128 / 41_008;
        core.valid = pels(drive.cycle + 1) > pels(drive.cycle) && drive.cycle % 250_000 > 100;
        core.sample = drive.below(512) as u16;
    }),
    8000,
    ""
);
