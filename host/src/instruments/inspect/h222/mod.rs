//! A transport stream: what each PID carries, how well it is timed, and its faults.

mod deadlines;
mod faults;
mod pcr;
mod tr101290;

use std::collections::BTreeMap;

use serde::Serialize;
use videotrunk_model::line::bits::Bits;
use videotrunk_model::system::h222::{Packet, PacketFinder, PesHeader};
use videotrunk_types::h222::{NULL_PID, PACKET_BYTES, STAMP_WRAP, SYSTEM_CLOCK_HZ, Stream};

use super::{Inspection, Inspector, Section};
use pcr::PCR_WRAP;
use tr101290::{Findings, Monitor};

#[derive(Default)]
struct Pid {
    packets: u64,
    pes_packets: u64,
    elementary_bytes: u64,
    /// Of packets with a PCR and a PTS: the least and most ticks from one to the other.
    slack: Option<(u64, u64)>,
    /// The bytes in its first PES packet. A shorter one, as at the end, leaves sooner.
    usual_bytes: Option<usize>,
    /// The offsets of its first and last PES packets.
    span: Option<(u64, u64)>,
}

impl Pid {
    fn push(&mut self, offset: u64, packet: &Packet) {
        self.packets += 1;
        let header = PesHeader::parse(packet.payload).filter(|_| packet.unit_start);
        if let Some(header) = header {
            self.pes_packets += 1;
            self.span.get_or_insert((offset, offset)).1 = offset;
            self.usual_bytes = self.usual_bytes.or(header.data_bytes);
            if header.data_bytes == self.usual_bytes
                && let Some((pts, pcr)) = header.pts.zip(packet.pcr)
            {
                let slack = ((pts % STAMP_WRAP) * 300 + PCR_WRAP - pcr % PCR_WRAP) % PCR_WRAP;
                let (least, most) = self.slack.unwrap_or((slack, slack));
                self.slack = Some((least.min(slack), most.max(slack)));
            }
        }
        self.elementary_bytes +=
            (packet.payload.len() - header.map_or(0, |header| header.header_bytes)) as u64;
    }

    /// The time to fill a PES packet, the longest wait for a slot, and the slot.
    fn delay_seconds(&self, rate: f64) -> Option<f64> {
        let ((least, most), (first, last)) =
            self.slack.zip(self.span).filter(|_| self.pes_packets > 1)?;
        let bytes = (last - first) as f64 / (self.pes_packets - 1) as f64 + PACKET_BYTES as f64;
        Some(8.0 * bytes / rate + (most - least) as f64 / SYSTEM_CLOCK_HZ as f64)
    }
}

#[derive(Serialize)]
struct PidRow {
    pid: u16,
    carries: &'static str,
    packets: u64,
    bit_rate: Option<f64>,
}

#[derive(Serialize)]
struct Multiplex {
    bit_rate: Option<f64>,
    pids: Vec<PidRow>,
    efficiency_percent: f64,
    pes_packets_per_second: Option<f64>,
    sound_delay_ms: Option<f64>,
    pcr_accuracy_ns: Option<f64>,
    longest_pcr_gap_ms: Option<f64>,
}

impl Section for Multiplex {
    const KEY: &str = "multiplex";
    const LABEL: &str = "multiplex";

    fn lines(&self) -> Vec<String> {
        let kilobits = |rate: Option<f64>| {
            rate.map_or(String::new(), |rate| format!("{:9.1} kbit/s", rate / 1e3))
        };
        let figures = [
            self.bit_rate.map(|rate| format!("{rate:.0} bit/s")),
            Some(format!("efficiency {:.2} %", self.efficiency_percent)),
            self.pes_packets_per_second
                .map(|rate| format!("{rate:.1} PES packets a second")),
            self.sound_delay_ms
                .map(|delay| format!("the sound is delayed by {delay:.2} ms")),
            (self.pcr_accuracy_ns.zip(self.longest_pcr_gap_ms)).map(|(error, gap)| {
                format!("PCRs are within {error:.0} ns, and at most {gap:.1} ms apart")
            }),
        ];
        let pids = self.pids.iter().map(|row| {
            let (pid, carries, packets) = (row.pid, row.carries, row.packets);
            format!("PID {pid:#06x} {carries:<8}{packets:8} packets") + &kilobits(row.bit_rate)
        });
        figures.into_iter().flatten().chain(pids).collect()
    }
}

#[derive(Default)]
pub struct H222 {
    finder: PacketFinder,
    monitor: Monitor,
    pids: BTreeMap<u16, Pid>,
    first_packet: Option<u64>,
}

impl H222 {
    fn push_bytes(&mut self, bytes: &[u8], ended: bool) {
        self.finder.push(bytes, ended, |offset, bytes| {
            let packet = Packet::parse(bytes);
            self.first_packet.get_or_insert(offset);
            self.monitor.push(offset, &packet);
            if !packet.errored {
                let pid = self.pids.entry(packet.pid).or_default();
                pid.push(offset, &packet);
            }
        });
    }

    fn carries(&self, pid: u16) -> &'static str {
        match pid {
            0 => "PAT",
            NULL_PID => "null",
            _ => self.monitor.roles.get(&pid).unwrap_or(&"other"),
        }
    }
}

impl Inspector for H222 {
    fn push(&mut self, bits: &Bits) {
        self.push_bytes(&bits.to_bytes(), false);
    }

    fn finish(mut self: Box<Self>) -> Inspection {
        self.push_bytes(&[], true);
        let mut inspection = Inspection {
            system: "ts",
            ..Inspection::default()
        };
        inspection.locked_at_bit = self.first_packet.map(|offset| 8 * offset);
        inspection.note_unframed();
        if self.first_packet.is_none() {
            inspection.name_signal(Inspection::UNKNOWN, "no transport stream");
            return inspection;
        }
        inspection.name_signal("transport-stream", "H.222.0 transport stream");
        let Findings {
            faults,
            timing,
            bit_rate: rate,
            warnings,
        } = self.monitor.finish(&self.finder);
        let sum = |count: fn(&Pid) -> u64| self.pids.values().map(count).sum::<u64>() as f64;
        let packets = sum(|pid| pid.packets).max(1.0);
        let bytes = packets * PACKET_BYTES as f64;
        let is_sound = |(pid, _): &(&u16, _)| self.carries(**pid) == Stream::Sound.name();
        let sound = self.pids.iter().find(is_sound).map(|(_, sound)| sound);
        let row = |(&pid, counts): (&u16, &Pid)| PidRow {
            pid,
            carries: self.carries(pid),
            packets: counts.packets,
            bit_rate: rate.map(|rate| rate * counts.packets as f64 / packets),
        };
        inspection.add(Multiplex {
            bit_rate: rate,
            pids: self.pids.iter().map(row).collect(),
            efficiency_percent: 100.0 * sum(|pid| pid.elementary_bytes * pid.pes_packets.min(1))
                / bytes,
            pes_packets_per_second: rate
                .map(|rate| sum(|pid| pid.pes_packets) * rate / (8.0 * bytes)),
            sound_delay_ms: sound
                .zip(rate)
                .and_then(|(sound, rate)| Some(1e3 * sound.delay_seconds(rate)?)),
            pcr_accuracy_ns: timing.as_ref().map(|timing| timing.worst_error_ns),
            longest_pcr_gap_ms: timing.as_ref().map(|timing| timing.longest_gap_ms),
        });
        (inspection.framing_errors, inspection.parity_errors) = (faults.sync_byte, faults.crc);
        (inspection.bit_rate, inspection.warnings) = (rate, warnings);
        inspection.add(faults);
        inspection
    }
}
