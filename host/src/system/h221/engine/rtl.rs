//! The ends of a pair of channels in the synthesisable cores, clock by clock.

use videotrunk_model::system::h221::{Allocation, Arrivals, Event, Orders, Status, Streams};
use videotrunk_sim::cores::{H221Receiver, H221Transmitter};
use videotrunk_types::h221::{BLOCK_OCTETS, FRAME_OCTETS, Listening, Stream};

use super::{Receiver, Transmitter};
use crate::Result;
use crate::job::{End, Vcd, Waveform};
use crate::system::h221::Lines;

/// In picoseconds. The cores are paused between bits, so a trace shows order and not time.
const CLOCK_PERIOD: u64 = 100_000;

pub struct RtlTransmitter {
    core: H221Transmitter,
    waveform: Waveform,
}

impl RtlTransmitter {
    pub fn traced(vcd: Option<Vcd>) -> Result<Self> {
        let core = H221Transmitter::default();
        let waveform = Waveform::create(vcd, &core, CLOCK_PERIOD)?;
        Ok(Self { core, waveform })
    }

    fn tick(&mut self, streams: &mut Streams) {
        let core = &mut self.core;
        let channel = usize::from(core.channel());
        if core.audio_ready() {
            core.audio = streams.audio[channel].pop_front().unwrap_or(0xFF);
        }
        if let (true, Some(stream)) = (core.payload_ready(), Stream::numbered(core.stream())) {
            core.payload = streams.bits(channel, stream).pop_front().unwrap_or(true);
        }
        let is_ready = core.video_ready();
        let bit = streams.video.pop_front_if(|_| is_ready);
        (core.video, core.video_valid) = (bit == Some(true), bit.is_some());
        self.waveform.before_tick(core);
        core.tick();
        core.enable = false;
    }
}

impl Transmitter for RtlTransmitter {
    fn send(&mut self, orders: &Orders, streams: &mut Streams, lines: &mut Lines) -> [u8; 2] {
        let core = &mut self.core;
        [core.bas_0, core.bas_1] = orders.bas;
        [core.a_bit_0, core.a_bit_1] = orders.a_bits;
        [core.e_bit_0, core.e_bit_1] = orders.e_bits;
        (core.tea, core.no_crc, core.speech_bits) = (orders.tea, orders.no_crc, orders.speech_bits);
        (core.speech_share, core.speech_period) = (orders.speech.share, orders.speech.period);
        (core.data_share, core.data_period) = (orders.data.share, orders.data.period);
        while self.core.video_ready() && !streams.video.is_empty() {
            self.tick(streams);
        }
        for _ in 0..BLOCK_OCTETS {
            let mut octets = [0; 2];
            for _ in 0..8 {
                self.core.enable = true;
                self.tick(streams);
                while !self.core.valid() {
                    self.tick(streams);
                }
                octets[0] = octets[0] << 1 | u8::from(self.core.data_0());
                octets[1] = octets[1] << 1 | u8::from(self.core.data_1());
            }
            lines[0].push(octets[0]);
            lines[1].push(octets[1]);
        }
        [self.core.announced_0(), self.core.announced_1()]
    }

    fn is_busy(&self) -> bool {
        self.core.video_busy()
    }
}

impl End for RtlTransmitter {
    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.finish()
    }
}

#[derive(Default)]
pub struct RtlReceiver {
    core: H221Receiver,
    waveform: Waveform,
    /// Only the counts are kept here.
    counts: [Status; 2],
    video_errors: [u64; 2],
}

fn allocation(bas: u8) -> Allocation {
    Allocation::of(bas).expect("the core obeys only the codes of the tables")
}

impl RtlReceiver {
    pub fn traced(vcd: Option<Vcd>) -> Result<Self> {
        let mut receiver = Self::default();
        receiver.waveform = Waveform::create(vcd, &receiver.core, CLOCK_PERIOD)?;
        Ok(receiver)
    }

    fn tick(&mut self, arrivals: &mut Arrivals) {
        let core = &mut self.core;
        let was_locked = core.video_locked();
        self.waveform.before_tick(core);
        core.tick();
        if core.video_valid() || (was_locked && !core.video_locked()) {
            arrivals
                .video
                .push(core.video_valid().then(|| core.video()));
        }
        self.video_errors[0] += u64::from(core.corrected());
        self.video_errors[1] += u64::from(core.uncorrectable());
    }

    /// Takes what a port gives in the clock after its bit.
    fn collect(&mut self, port: usize, events: &mut Vec<Event>) {
        let (core, counts) = (&self.core, &mut self.counts[port]);
        let stream = Stream::numbered([core.stream_0(), core.stream_1()][port]);
        if let Some(stream) = stream.filter(|s| !matches!(s, Stream::Video | Stream::Audio)) {
            let bit = [core.payload_0(), core.payload_1()][port];
            events.push(Event::Bit(stream, bit));
        }
        if [core.audio_valid_0(), core.audio_valid_1()][port] {
            events.push(Event::Audio {
                octet: [core.audio_0(), core.audio_1()][port],
                bits: [core.audio_bits_0(), core.audio_bits_1()][port],
            });
        }
        if [core.bas_valid_0(), core.bas_valid_1()][port] {
            events.push(Event::Bas([core.bas_0(), core.bas_1()][port]));
            counts.bas_corrected +=
                u64::from([core.bas_corrected_0(), core.bas_corrected_1()][port]);
        }
        if [core.boundary_0(), core.boundary_1()][port] {
            let bas = [core.allocation_0(), core.allocation_1()][port];
            events.push(Event::Boundary(allocation(bas)));
        }
        if [core.block_checked_0(), core.block_checked_1()][port] {
            counts.crc_errors += u64::from([core.block_failed_0(), core.block_failed_1()][port]);
            counts.far_crc_errors += u64::from([core.far_e_bit_0(), core.far_e_bit_1()][port]);
        }
        counts.bas_errors += u64::from([core.bas_error_0(), core.bas_error_1()][port]);
        counts.framing_errors += u64::from([core.framing_error_0(), core.framing_error_1()][port]);
    }
}

impl Receiver for RtlReceiver {
    fn push(
        &mut self,
        bits: [Option<bool>; 2],
        octet_starts: bool,
        listening: Listening,
        arrivals: &mut Arrivals,
    ) {
        let core = &mut self.core;
        [core.enable_0, core.enable_1] = bits.map(|bit| bit.is_some());
        [core.data_0, core.data_1] = bits.map(|bit| bit == Some(true));
        [core.octet_starts_0, core.octet_starts_1] = [octet_starts; 2];
        [core.expect_pcm_0, core.expect_pcm_1] = listening.expect_pcm;
        core.speech_bits = listening.speech_bits;
        self.tick(arrivals);
        for (port, events) in arrivals.channels.iter_mut().enumerate() {
            if [self.core.valid_0(), self.core.valid_1()][port] {
                self.collect(port, events);
            }
        }
        (self.core.enable_0, self.core.enable_1) = (false, false);
        while self.core.busy() {
            self.tick(arrivals);
        }
    }

    fn status(&self) -> [Status; 2] {
        let core = &self.core;
        [0, 1].map(|port| {
            let aligned = [core.aligned_0(), core.aligned_1()][port];
            let position = usize::from([core.position_0(), core.position_1()][port]);
            Status {
                aligned,
                place: usize::from(aligned) * (position / 128 * FRAME_OCTETS + position % 128),
                allocation: allocation([core.allocation_0(), core.allocation_1()][port]),
                crc_in_use: [core.crc_in_use_0(), core.crc_in_use_1()][port],
                block_failed: [core.block_failed_0(), core.block_failed_1()][port],
                far_a_bit: [core.far_a_bit_0(), core.far_a_bit_1()][port],
                far_tea: [core.far_tea_0(), core.far_tea_1()][port],
                channel_number: [core.channel_number_0(), core.channel_number_1()][port],
                ..self.counts[port]
            }
        })
    }

    fn video_errors(&self) -> [u64; 2] {
        self.video_errors
    }
}

impl End for RtlReceiver {
    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.finish()
    }
}
