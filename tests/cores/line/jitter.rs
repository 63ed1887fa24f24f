//! The jitter that the multiplexes take, and that they give out. `--nocapture` prints the figures.
//!
//! With `JITTER_SEARCH=1` in the environment, the first test tries every corner of the masks, and
//! finds the most that each stage takes there.

use super::multiplex::{DS1, DS2, DS3, Sink, assert_intact, collect, ones, pattern};
use crate::cores::*;
use std::f64::consts::TAU;

/// It takes the tributaries' enables and bits, and gives the same from the far end, and the slips.
type Clock = Box<dyn FnMut(u32, u32) -> [u32; 3]>;

/// A multiplexer and its demultiplexer.
struct Stage {
    name: &'static str,
    line_rate: f64,
    tributary_rate: f64,
    /// Of its first three tributaries: the standard's limits, and nominal.
    ppm: [f64; 3],
    make: fn() -> Clock,
}

macro_rules! stage {
    ($name:literal, $near:ty, $far:ty, $line:expr, $rate:expr, $ppm:literal, $enable:ident $data:ident $valid:ident) => {
        Stage {
            name: $name,
            line_rate: $line,
            tributary_rate: $rate,
            ppm: [-$ppm, 0.0, $ppm],
            make: || {
                let (mut near, mut far) = (<$near>::default(), <$far>::default());
                (near.enable, far.enable) = (true, true);
                Box::new(move |enable, data| {
                    (near.$enable, near.$data) = (enable as _, data as _);
                    near.tick();
                    far.data = near.data();
                    far.tick();
                    [far.$valid(), far.$data(), near.slip() | far.slip()].map(u32::from)
                })
            },
        }
    };
}

const STAGES: [Stage; 4] = [
    stage!("M12", M12Multiplexer, M12Demultiplexer, DS2, DS1, 130.0, ds1_enable ds1_data ds1_valid),
    stage!("M23", M23Multiplexer, M23Demultiplexer, DS3, DS2, 33.0, ds2_enable ds2_data ds2_valid),
    stage!("M13", M13Multiplexer, M13Demultiplexer, DS3, DS1, 130.0, ds1_enable ds1_data ds1_valid),
    stage!("C-bit", CbitMultiplexer, CbitDemultiplexer, DS3, DS1, 130.0, ds1_enable ds1_data ds1_valid),
];

/// Both ends are in frame by then, and their loops have settled.
const SETTLING: f64 = 0.02;

impl Stage {
    /// Sends tributaries with a sine of `ui` peak to peak. Unless one slips, it gives the times of
    /// each one's bits from the far end, in UI from those of its clock without the sine.
    fn run(&self, ui: f64, hertz: f64, seconds: f64) -> Option<[Vec<f64>; 3]> {
        let (mut clock, mut sinks) = ((self.make)(), vec![Sink::default(); 3]);
        let (mut bits, mut sent) = ([0, 1, 2].map(pattern), [0.0; 3]);
        let rates = self.ppm.map(|ppm| self.tributary_rate * (1.0 + ppm * 1e-6));
        let (mut times, mut jitter) = ([const { vec![] }; 3], 0.0);
        for tick in 0..((SETTLING + seconds) * self.line_rate) as u64 {
            let time = tick as f64 / self.line_rate;
            if tick % 4 == 0 {
                jitter = ui / 2.0 * (TAU * hertz * time).sin();
            }
            let (mut enable, mut data) = (0, 0);
            for at in 0..3 {
                if rates[at] * time + jitter >= sent[at] {
                    sent[at] += 1.0;
                    enable |= 1 << at;
                    data |= u32::from(bits[at].next().unwrap()) << at;
                }
            }
            let [valid, data, slip] = clock(enable, data);
            if slip & 7 != 0 {
                return None;
            }
            collect(&mut sinks, tick, valid & 7, data, 0);
            for at in ones(valid & 7).filter(|_| time > SETTLING) {
                times[at].push(time * rates[at] - sinks[at].bits.len() as f64);
            }
        }
        (0..3).for_each(|at| assert_intact(at, &sinks[at].bits, 8000));
        Some(times)
    }

    fn takes(&self, ui: f64, hertz: f64) -> bool {
        self.run(ui, hertz, (1.1 / hertz).max(0.01)).is_some()
    }

    /// To a quarter of a UI.
    fn most(&self, hertz: f64) -> f64 {
        let steps = [128.0, 64.0, 32.0, 16.0, 8.0, 4.0, 2.0, 1.0, 0.5, 0.25];
        steps.iter().fold(0.0, |ui, step| {
            ui + step * f64::from(self.takes(ui + step, hertz))
        })
    }
}

#[test]
#[ignore = "slow"]
fn every_stage_takes_5_ui() {
    let searches = std::env::var_os("JITTER_SEARCH").is_some();
    let corners = match searches {
        true => &[10.0, 120.0, 192.9, 300.0, 500.0, 2300.0, 8000.0, 40_000.0][..],
        false => &[120.0, 2300.0],
    };
    for stage in &STAGES {
        for &hertz in corners {
            assert!(stage.takes(5.0, hertz), "{} at {hertz} Hz", stage.name);
            if searches {
                println!("{} at {hertz} Hz: {} UI", stage.name, stage.most(hertz));
            }
        }
        assert!(
            !stage.takes(28.0, 500.0),
            "{} cannot hold so much",
            stage.name
        );
    }
}

#[test]
#[ignore = "slow"]
fn a_clean_tributary_comes_out_with_under_one_ui() {
    for stage in &STAGES {
        let span = |times: Vec<f64>| {
            let most = |sign: f64| {
                times
                    .iter()
                    .fold(f64::MIN, |most, time| most.max(sign * time))
            };
            most(1.0) + most(-1.0)
        };
        let spans = stage.run(0.0, 1.0, 0.1).unwrap().map(span);
        println!(
            "{} at {:?} ppm: {spans:.2?} UI peak to peak",
            stage.name, stage.ppm
        );
        assert!(spans.iter().all(|&span| span < 1.0));
    }
}

/// A demultiplexer runs on the line's own clock, so it has no store for that clock's jitter to fill.
#[test]
fn a_ds3_may_have_the_jitter_of_category_ii() {
    let (mut near, mut bits) = (M23Multiplexer::default(), pattern(0));
    near.enable = true;
    let line = (0..450_000_u64).map(|tick| {
        near.ds2_enable = u8::from((tick + 1) * 263 / 1864 > tick * 263 / 1864);
        near.ds2_data = u8::from(near.ds2_enable == 1 && bits.next().unwrap());
        near.tick();
        near.data()
    });
    let line: Vec<_> = line.collect();
    for (ui, hertz) in [(10.0, 669.0), (5.0, 2300.0), (0.3, 300_000.0)] {
        let (mut far, mut sent, mut received) = (M23Demultiplexer::default(), 0, vec![]);
        // The core's clock is twice the line's, so that the enables can move.
        for tick in 0..2 * (line.len() - 10) {
            let time = tick as f64 / 2.0;
            far.enable = time + ui / 2.0 * (TAU * hertz * time / DS3).sin() >= sent as f64;
            far.data = line[sent];
            sent += usize::from(far.enable);
            far.tick();
            received.extend((far.ds2_valid() & 1 == 1).then_some(far.ds2_data() & 1 == 1));
            assert_eq!(far.slip() & 1, 0);
        }
        assert_intact(0, &received, 5000);
    }
}
