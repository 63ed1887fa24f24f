//! Drives the two-channel cores with the model's types.

use crate::cores::{H221Receiver, H221Transmitter};
use videotrunk_model::system::h221::{Allocation, Arrivals, Event, Orders, Status, Streams};
use videotrunk_sim::Core;
use videotrunk_types::h221::{BLOCK_BITS, FRAME_OCTETS, Listening, Stream};

fn feed_and_tick(core: &mut H221Transmitter, streams: &mut Streams) {
    let channel = usize::from(core.channel());
    if core.audio_ready() {
        core.audio = streams.audio[channel].pop_front().unwrap_or(0xFF);
    }
    if let Some(stream) = Stream::numbered(core.stream()).filter(|_| core.payload_ready()) {
        core.payload = streams.bits(channel, stream).pop_front().unwrap_or(true);
    }
    let bit = streams.video.pop_front_if(|_| core.video_ready());
    (core.video, core.video_valid) = (bit == Some(true), bit.is_some());
    core.tick();
    core.enable = false;
}

/// A sub-multiframe of each channel, after the BAS that each had.
pub fn send(
    core: &mut H221Transmitter,
    orders: &Orders,
    streams: &mut Streams,
) -> ([u8; 2], [Vec<u8>; 2]) {
    [core.bas_0, core.bas_1] = orders.bas;
    [[core.a_bit_0, core.a_bit_1], [core.e_bit_0, core.e_bit_1]] = [orders.a_bits, orders.e_bits];
    (core.tea, core.no_crc, core.speech_bits) = (orders.tea, orders.no_crc, orders.speech_bits);
    [
        (core.speech_share, core.speech_period),
        (core.data_share, core.data_period),
    ] = [orders.speech, orders.data].map(|turns| (turns.share, turns.period));
    while core.video_ready() && !streams.video.is_empty() {
        feed_and_tick(core, streams);
    }
    let mut lines = [vec![], vec![]];
    for _ in 0..BLOCK_BITS {
        core.enable = true;
        while core.enable || !core.valid() {
            feed_and_tick(core, streams);
        }
        lines[0].push(core.data_0());
        lines[1].push(core.data_1());
    }
    let octets = lines.map(|bits| videotrunk_test_support::bits::pack(&bits));
    ([core.announced_0(), core.announced_1()], octets)
}

#[derive(Default)]
pub struct Receiver {
    core: H221Receiver,
    /// Only the counts are kept here.
    counts: [Status; 2],
    /// The bits that the BCH code has corrected, and the frames that it could not.
    pub video_errors: [u64; 2],
}

/// An output of one channel. It is looked up by its name only once.
macro_rules! output {
    ($core:expr, $name:ident[$port:expr]) => {{
        static FIRST: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
        let is_first = |port: &videotrunk_sim::Port| port.name == concat!(stringify!($name), "$0");
        let find = || {
            $core
                .description()
                .outputs
                .iter()
                .position(is_first)
                .unwrap()
        };
        $core.output(FIRST.get_or_init(find) + $port)
    }};
}

impl Receiver {
    pub fn push(
        &mut self,
        bits: [Option<bool>; 2],
        octet_starts: bool,
        listening: Listening,
        arrivals: &mut Arrivals,
    ) {
        let core = &mut self.core;
        [(core.enable_0, core.data_0), (core.enable_1, core.data_1)] =
            bits.map(|bit| (bit.is_some(), bit == Some(true)));
        (core.octet_starts_0, core.octet_starts_1) = (octet_starts, octet_starts);
        ([core.expect_pcm_0, core.expect_pcm_1], core.speech_bits) =
            (listening.expect_pcm, listening.speech_bits);
        loop {
            let was_locked = core.video_locked();
            core.tick();
            (core.enable_0, core.enable_1) = (false, false);
            if core.video_valid() || (was_locked && !core.video_locked()) {
                arrivals
                    .video
                    .push(core.video_valid().then(|| core.video()));
            }
            self.video_errors[0] += u64::from(core.corrected());
            self.video_errors[1] += u64::from(core.uncorrectable());
            for port in (0..2).filter(|&port| output!(core, valid[port]) == 1) {
                collect(
                    core,
                    port,
                    &mut self.counts[port],
                    &mut arrivals.channels[port],
                );
            }
            if !core.busy() {
                break;
            }
        }
    }

    pub fn status(&self) -> [Status; 2] {
        let core = &self.core;
        [0, 1].map(|port| {
            let (aligned, position) = (output!(core, aligned[port]), output!(core, position[port]));
            Status {
                aligned: aligned == 1,
                place: (aligned * (position / 128 * FRAME_OCTETS as u64 + position % 128)) as usize,
                allocation: allocation(core, port),
                crc_in_use: output!(core, crc_in_use[port]) == 1,
                block_failed: output!(core, block_failed[port]) == 1,
                far_a_bit: output!(core, far_a_bit[port]) == 1,
                far_tea: output!(core, far_tea[port]) == 1,
                channel_number: output!(core, channel_number[port]) as u8,
                ..self.counts[port]
            }
        })
    }
}

fn allocation(core: &H221Receiver, port: usize) -> Allocation {
    Allocation::of(output!(core, allocation[port]) as u8).unwrap()
}

/// Takes what a port gives in the clock after its bit.
fn collect(core: &H221Receiver, port: usize, counts: &mut Status, events: &mut Vec<Event>) {
    match Stream::numbered(output!(core, stream[port]) as u8) {
        None | Some(Stream::Video | Stream::Audio) => {}
        Some(stream) => events.push(Event::Bit(stream, output!(core, payload[port]) == 1)),
    }
    if output!(core, audio_valid[port]) == 1 {
        let (octet, bits) = (
            output!(core, audio[port]) as u8,
            output!(core, audio_bits[port]) as u8,
        );
        events.push(Event::Audio { octet, bits });
    }
    if output!(core, bas_valid[port]) == 1 {
        events.push(Event::Bas(output!(core, bas[port]) as u8));
        counts.bas_corrected += output!(core, bas_corrected[port]);
    }
    if output!(core, boundary[port]) == 1 {
        events.push(Event::Boundary(allocation(core, port)));
    }
    let checked = output!(core, block_checked[port]);
    counts.crc_errors += checked & output!(core, block_failed[port]);
    counts.far_crc_errors += checked & output!(core, far_e_bit[port]);
    counts.bas_errors += output!(core, bas_error[port]);
    counts.framing_errors += output!(core, framing_error[port]);
}
