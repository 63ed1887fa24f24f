//! A line as a logic analyser saves it.

use std::fmt::Write as _;
use std::io::{Cursor, Write as _};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A channel's level in a bit period, by that period's number and how far through it is.
pub type Channel<'a> = &'a dyn Fn(usize, f64) -> bool;

/// The samples of up to eight channels, with the first in bit 0.
pub struct Probe {
    pub samples: Vec<u8>,
    channels: usize,
    rate: f64,
}

impl Probe {
    /// Samples so many bit `periods` of a line that runs at `bit_rate`, `rate` times a second.
    pub fn new(channels: &[Channel], periods: usize, bit_rate: f64, rate: f64) -> Self {
        let times = (0..).map(|sample| f64::from(sample) * bit_rate / rate);
        let sample = |time: f64| {
            let levels = channels
                .iter()
                .rev()
                .map(|level| level(time as usize, time.fract()));
            levels.fold(0, |byte, level| byte << 1 | u8::from(level))
        };
        let samples = times
            .take_while(|&time| time < periods as f64)
            .map(sample)
            .collect();
        Self {
            samples,
            channels: channels.len(),
            rate,
        }
    }

    fn names(&self) -> Vec<String> {
        (0..self.channels).map(|at| format!("D{at}")).collect()
    }

    fn row(&self, sample: u8) -> String {
        let levels: Vec<_> = (0..self.channels)
            .map(|at| ["0", "1"][usize::from(sample >> at & 1)])
            .collect();
        levels.join(",") + "\n"
    }

    /// The time of each change, the levels from then on, and which of them are new.
    fn changes(&self) -> impl Iterator<Item = (f64, u8, u8)> {
        let before = [!self.samples[0]]
            .into_iter()
            .chain(self.samples.iter().copied());
        let all = self.samples.iter().zip(before).enumerate();
        let all = all.map(|(at, (&now, before))| (at as f64 / self.rate, now, now ^ before));
        all.filter(|change| change.2 != 0)
    }

    /// As sigrok writes it.
    pub fn csv_of_samples(&self) -> String {
        let (count, names) = (self.channels, self.names().join(", "));
        let kinds = vec!["logic"; count].join(",");
        let head = format!(
            "; Channels ({count}/8): {names}\n; Samplerate: {} MHz\n{kinds}\n",
            self.rate / 1e6
        );
        self.samples
            .iter()
            .fold(head, |text, &sample| text + &self.row(sample))
    }

    /// As Saleae's software writes it, with times from a trigger.
    pub fn csv_of_changes(&self) -> String {
        let head = format!("Time [s],{}\n", self.names().join(","));
        self.changes().fold(head, |text, (time, sample, _)| {
            text + &format!("{:.10},{}", time - 1e-3, self.row(sample))
        })
    }

    /// As a simulator writes it, with a bus beside the line and every level unknown at first.
    pub fn vcd(&self) -> String {
        let code = |at: usize| char::from(b'!' + at as u8);
        let mut text = String::from(
            "$timescale\n 10ps\n$end\n$scope module bench $end\n$var reg 32 ~ count [31:0] $end\n",
        );
        for (at, name) in self.names().iter().enumerate() {
            writeln!(text, "$var wire 1 {} {name} $end", code(at)).unwrap();
        }
        text += "$upscope $end\n$enddefinitions $end\n#0\n$dumpvars\nbx ~\n";
        (0..self.channels).for_each(|at| writeln!(text, "x{}", code(at)).unwrap());
        text += "$end\n";
        for (time, sample, new) in self.changes() {
            writeln!(text, "#{:.0}", 1000.0 + time * 1e11).unwrap();
            for at in (0..self.channels).filter(|at| new >> at & 1 == 1) {
                writeln!(text, "{}{}", sample >> at & 1, code(at)).unwrap();
            }
        }
        text
    }

    pub fn sigrok_metadata(&self) -> String {
        let probes = (0..self.channels).map(|at| format!("probe{}=D{at}\n", at + 1));
        let probes: String = probes.collect();
        format!(
            "[device 1]\ncapturefile=logic-1\nsamplerate={} MHz\n{probes}unitsize=1\n",
            self.rate / 1e6
        )
    }

    /// In twelve parts, whose names do not sort as their numbers do.
    pub fn sigrok(&self) -> Vec<u8> {
        let parts: Vec<_> = self
            .samples
            .chunks(self.samples.len().div_ceil(12))
            .collect();
        session(self.sigrok_metadata().as_bytes(), &parts)
    }
}

/// A sigrok session with this metadata and these parts.
pub fn session(metadata: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let parts = parts
        .iter()
        .zip(1..)
        .map(|(part, number)| (format!("logic-1-{number}"), *part));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts.chain([("metadata".into(), metadata)]) {
        zip.start_file(
            name,
            SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
