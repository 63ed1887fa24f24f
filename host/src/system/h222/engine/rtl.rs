//! The ends of a transport stream in the synthesisable cores, clock by clock.

use std::collections::VecDeque;

use videotrunk_sim::cores::{H222Demultiplexer, H222Multiplexer};
use videotrunk_types::h222::{
    Delivery, DemultiplexerReport, PACKET_BYTES, Piece, Setup, Stamp, Stream,
};

use super::{Demultiplexer, Multiplexer};
use crate::Result;
use crate::job::{End, Vcd, Waveform};

/// The demultiplexer's bytes must be this many clocks apart.
const CLOCKS_PER_BYTE: usize = 4;
/// One clock of 27 MHz, in picoseconds.
const CLOCK_PERIOD: u64 = 37_037;

pub struct RtlMultiplexer {
    core: H222Multiplexer,
    waveform: Waveform,
    /// Each stream's pieces, and how many bytes of the first have been taken.
    waiting: [(VecDeque<Piece>, usize); 4],
}

impl RtlMultiplexer {
    pub fn new(setup: Setup, vcd: Option<Vcd>) -> Result<Self> {
        let mut core = H222Multiplexer::default();
        [
            core.video_pid,
            core.sound_pid,
            core.control_pid,
            core.data_pid,
        ] = setup.pids;
        (core.rate, core.pmt_pid, core.mpeg_audio) = (setup.rate, setup.pmt_pid, setup.mpeg_audio);
        (core.frame_rate_code, core.profile_and_level) =
            (setup.frame_rate_code, setup.profile_and_level);
        (core.set_time, core.new_time) = (true, setup.start_time);
        Ok(Self {
            waveform: Waveform::create(vcd, &core, CLOCK_PERIOD)?,
            core,
            waiting: Default::default(),
        })
    }

    /// Puts a stream's next byte on its port.
    fn offer(&mut self, stream: Stream) {
        let (pieces, at) = &self.waiting[stream as usize];
        let piece = pieces.front();
        let (valid, byte) = (piece.is_some(), piece.map_or(0, |piece| piece.bytes[*at]));
        let last = piece.is_some_and(|piece| piece.ends && at + 1 == piece.bytes.len());
        let stamp = piece.and_then(|piece| piece.stamp).filter(|_| *at == 0);
        let Stamp { pts, dts } = stamp.unwrap_or(Stamp { pts: 0, dts: 0 });
        let core = &mut self.core;
        match stream {
            Stream::Video => {
                (core.video_valid, core.video, core.video_last) = (valid, byte, last);
                (core.picture_start, core.video_pts, core.video_dts) = (stamp.is_some(), pts, dts);
            }
            Stream::Sound => {
                (core.sound_valid, core.sound, core.sound_last) = (valid, byte, last);
                (core.sound_start, core.sound_pts) = (stamp.is_some(), pts);
            }
            Stream::Control => {
                (core.control_valid, core.control, core.control_last) = (valid, byte, last)
            }
            Stream::Data => {
                (core.data_valid, core.data) = (valid, byte);
                core.data_length = piece.map_or(0, |piece| {
                    (piece.remaining - at).min(stream.pes_bytes()) as u16
                });
            }
        }
    }

    fn tick(&mut self) {
        let core = &mut self.core;
        let taken = [
            core.video_valid && core.video_ready(),
            core.sound_valid && core.sound_ready(),
            core.control_valid && core.control_ready(),
            core.data_valid && core.data_ready(),
        ];
        self.waveform.before_tick(core);
        core.tick();
        core.set_time = false;
        for stream in Stream::ALL
            .into_iter()
            .filter(|&stream| taken[stream as usize])
        {
            let (pieces, at) = &mut self.waiting[stream as usize];
            *at += 1;
            if *at == pieces[0].bytes.len() {
                *at = 0;
                pieces.pop_front();
            }
            self.offer(stream);
        }
    }
}

impl Multiplexer for RtlMultiplexer {
    fn list(&mut self, used: [bool; 4]) {
        self.core.streams = used
            .iter()
            .rev()
            .fold(0, |bits, &bit| bits << 1 | u8::from(bit));
    }

    fn push(&mut self, stream: Stream, piece: Piece) {
        if !piece.bytes.is_empty() {
            self.waiting[stream as usize].0.push_back(piece);
            self.offer(stream);
        }
    }

    fn next_packet(&mut self) -> [u8; PACKET_BYTES] {
        std::array::from_fn(|_| {
            loop {
                self.tick();
                if self.core.out_valid() {
                    return self.core.out();
                }
            }
        })
    }
}

impl End for RtlMultiplexer {
    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.finish()
    }
}

pub struct RtlDemultiplexer {
    core: H222Demultiplexer,
    waveform: Waveform,
    report: DemultiplexerReport,
}

impl RtlDemultiplexer {
    pub fn new(vcd: Option<Vcd>) -> Result<Self> {
        let core = H222Demultiplexer::default();
        Ok(Self {
            waveform: Waveform::create(vcd, &core, CLOCK_PERIOD)?,
            core,
            report: DemultiplexerReport::default(),
        })
    }

    fn tick(&mut self, deliveries: &mut Vec<Delivery>) {
        let (core, report) = (&mut self.core, &mut self.report);
        let was_in_sync = core.in_sync();
        self.waveform.before_tick(core);
        core.tick();
        core.valid = false;
        report.sync_losses += u64::from(was_in_sync && !core.in_sync());
        report.sync_errors += u64::from(core.sync_error());
        report.transport_errors += u64::from(core.transport_error());
        report.continuity_errors += u64::from(core.continuity_error());
        report.crc_errors += u64::from(core.crc_error());
        report.mpeg_audio = core.mpeg_audio();
        let Some(&stream) = Stream::ALL.get(core.out_valid().trailing_zeros() as usize) else {
            return;
        };
        let first = core.first();
        match deliveries.last_mut() {
            Some(last) if last.stream == stream && !first => last.bytes.push(core.out()),
            _ => deliveries.push(Delivery {
                stream,
                bytes: vec![core.out()],
                first,
                pts: (first && core.has_pts()).then(|| core.pts()),
                is_copy: first && core.is_copy(),
            }),
        }
    }
}

impl Demultiplexer for RtlDemultiplexer {
    fn push(&mut self, bytes: &[u8], ended: bool) -> Vec<Delivery> {
        // It holds four packets back. Sync bytes push them out, wherever the stream was cut.
        let flush = std::iter::repeat_n(&0x47, usize::from(ended) * 4 * PACKET_BYTES);
        let mut deliveries = Vec::new();
        for &byte in bytes.iter().chain(flush) {
            (self.core.valid, self.core.data) = (true, byte);
            (0..CLOCKS_PER_BYTE).for_each(|_| self.tick(&mut deliveries));
        }
        if ended {
            (0..2 * CLOCKS_PER_BYTE).for_each(|_| self.tick(&mut deliveries));
        }
        deliveries
    }

    fn report(&self) -> DemultiplexerReport {
        self.report
    }
}

impl End for RtlDemultiplexer {
    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.finish()
    }
}
