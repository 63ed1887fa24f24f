//! The allocations, their changes, and two channels.

use videotrunk_model::system::h221::{Allocation, WAY_BACK};
use videotrunk_types::bch::VIDEO_BITS;
use videotrunk_types::h221::Share;

use super::*;

/// The C&I channel's bits in a sub-multiframe.
const C: usize = 32;
const OF_BITS: [Stream; 5] = [
    Stream::Speech,
    Stream::FastData,
    Stream::Data,
    Stream::Application,
    Stream::Control,
];

/// The proposal's tables: video, speech, audio, D, d, a and C&I, with speech at 16 kbit/s.
#[rustfmt::skip]
const TABLES: [(u8, [usize; 7]); 42] = [
    (0x40, [1248, 0, 0, 0, 0, 0, 0]),    (0x41, [1248 - C, 0, 0, 0, 0, 0, C]),
    (0x48, [1120, 0, 0, 0, 128, 0, 0]),  (0x49, [1120, 0, 0, 0, 128 - C, 0, C]),
    (0x4A, [1120, 0, 0, 0, 0, 128, 0]),  (0x4B, [1120, 0, 0, 0, 0, 128 - C, C]),
    (0x4C, [960, 0, 0, 0, 288, 0, 0]),   (0x4D, [960, 0, 0, 0, 288 - C, 0, C]),
    (0x4E, [960, 0, 0, 0, 0, 288, 0]),   (0x4F, [960, 0, 0, 0, 0, 288 - C, C]),
    (0x50, [928, 320, 0, 0, 0, 0, 0]),   (0x51, [928 - C, 320, 0, 0, 0, 0, C]),
    (0x58, [800, 320, 0, 0, 128, 0, 0]), (0x59, [800, 320, 0, 0, 128 - C, 0, C]),
    (0x5A, [800, 320, 0, 0, 0, 128, 0]), (0x5B, [800, 320, 0, 0, 0, 128 - C, C]),
    (0x5C, [640, 320, 0, 0, 288, 0, 0]), (0x5D, [640, 320, 0, 0, 288 - C, 0, C]),
    (0x5E, [640, 320, 0, 0, 0, 288, 0]), (0x5F, [640, 320, 0, 0, 0, 288 - C, C]),

    (0x00, [0, 0, 0, 1120, 0, 0, 0]),    (0x01, [0, 0, 0, 1120, 0, 0, C]),
    (0x04, [0, 0, 1280, 0, 0, 0, 0]),    (0x05, [0, 0, 1280, 0, 0, 0, 0]),
    (0x06, [0, 0, 1280, 0, 0, 0, 0]),    (0x07, [0, 0, 0, 1280, 0, 0, 0]),
    (0x08, [0, 0, 0, 1120, 128, 0, 0]),  (0x09, [0, 0, 0, 1120, 128 - C, 0, C]),
    (0x0A, [0, 0, 0, 1120, 0, 128, 0]),  (0x0B, [0, 0, 0, 1120, 0, 128 - C, C]),
    (0x0E, [0, 0, 0, 0, 0, 0, 0]),       (0x0F, [0, 0, 0, 0, 0, 0, C]),
    (0x10, [0, 0, 1248, 0, 0, 0, 0]),    (0x11, [0, 0, 1248 - C, 0, 0, 0, C]),
    (0x18, [0, 0, 1120, 0, 128, 0, 0]),  (0x19, [0, 0, 1120, 0, 128 - C, 0, C]),
    (0x1A, [0, 0, 1120, 0, 0, 128, 0]),  (0x1B, [0, 0, 1120, 0, 0, 128 - C, C]),
    (0x1C, [0, 0, 960, 0, 288, 0, 0]),   (0x1D, [0, 0, 960, 0, 288 - C, 0, C]),
    (0x1E, [0, 0, 960, 0, 0, 288, 0]),   (0x1F, [0, 0, 960, 0, 0, 288 - C, C]),
];

fn audio_of(events: &[Event]) -> Vec<(u8, u8)> {
    let octet = |event: &Event| match *event {
        Event::Audio { octet, bits } => Some((octet, bits)),
        _ => None,
    };
    events.iter().filter_map(octet).collect()
}

#[test]
#[ignore = "slow"]
fn each_stream_gets_its_tables_bits() {
    assert_eq!(Allocation::all().count(), TABLES.len());
    for (bas, mut expected) in TABLES {
        let speech = expected[1] / 2;
        let shared = expected[0] + expected[1];
        for speech_bits in [1, 2, 3, 4] {
            expected[1] = speech * usize::from(speech_bits);
            expected[0] = shared - expected[1];
            let (mut sent, mut receivers) = (Transmitters::default(), Receivers::new(speech_bits));
            let orders = Orders {
                speech_bits,
                ..orders([bas, 0x0E])
            };
            sent.send(Orders::default(), LEAD_IN);
            sent.send(orders, 1);
            receivers.after(&std::mem::take(&mut sent.lines[0]));
            // 512 sub-multiframes are whole BCH frames. The second 512 find the deframer locked.
            let blocks = if expected[0] > 0 && speech_bits == 2 {
                512
            } else {
                1
            };
            sent.fill(|streams| streams.video.extend(random_bits(1, 2600 * blocks)));
            let [_, arrivals] = [0; 2].map(|_| {
                sent.send(orders, blocks);
                receivers.push([&std::mem::take(&mut sent.lines[0]), &[]])
            });
            let events = &arrivals.channels[0];
            let mut found = Stream::ALL.map(|stream| bits_of(events, stream).len());
            found[2] = audio_of(events).iter().map(|&(_, n)| usize::from(n)).sum();
            found[0] = match blocks {
                512 => arrivals.video.len() * 512 / VIDEO_BITS,
                _ => Allocation::of(bas)
                    .unwrap()
                    .bits(Stream::Video, speech_bits),
            };
            assert_eq!(found, expected.map(|bits| bits * blocks), "{bas:02X}");
        }
    }
}

/// Noise for every stream of both channels.
fn everything(streams: &mut Streams) {
    streams.video.extend(random_bits(9, 1 << 21));
    for channel in 0..2 {
        streams.audio[channel].extend(noise(channel as u64, 1 << 18));
        for stream in OF_BITS {
            let seed = 10 * stream as u64 + channel as u64;
            (streams.bits(channel, stream)).extend(random_bits(seed, 1 << 20));
        }
    }
}

#[test]
fn a_change_in_every_sub_multiframe_loses_nothing_at_any_skew() {
    let mut random = fastrand::Rng::with_seed(1);
    let framed: Vec<_> = Allocation::all().filter(|all| all.is_framed()).collect();
    let mut sent = Transmitters::default();
    sent.send(orders([0x40; 2]), 130);
    sent.fill(everything);
    for _ in 0..1000 {
        // A code that is no allocation leaves the last in force.
        let code = |_| framed.get(random.usize(..40)).map_or(0x81, |all| all.bas());
        sent.send(orders([0; 2].map(code)), 1);
    }
    sent.send(orders([0x40; 2]), 70);
    let (mut all, left) = (Streams::default(), &mut sent.streams[0]);
    everything(&mut all);

    // 1.2 s is 9600 octets.
    for (delays, crossed) in [
        ([0, 0], true),
        ([9600, 0], false),
        ([3, 9603], true),
        ([0, 77], false),
    ] {
        let mut lines = [0, 1].map(|at| [&vec![0xFF; delays[at]][..], &sent.lines[at]].concat());
        lines.rotate_left(crossed.into());
        let mut arrivals = Receivers::new(2).push([&lines[0], &lines[1]]);
        arrivals.channels.rotate_left(crossed.into());
        let video: Vec<_> = arrivals.video.iter().flatten().copied().collect();
        assert!(all.video.len() - left.video.len() - video.len() < 2000);
        assert!(all.video.make_contiguous().starts_with(&video));
        for (channel, events) in arrivals.channels.iter().enumerate() {
            for stream in OF_BITS {
                let all = all.bits(channel, stream).make_contiguous();
                let taken = all.len() - left.bits(channel, stream).len();
                assert!(taken > 0 && bits_of(events, stream) == all[..taken]);
            }
            let (audio, all) = (audio_of(events), &all.audio[channel]);
            assert_eq!(audio.len(), all.len() - left.audio[channel].len());
            let is_exact =
                |(&(got, bits), sent): (&(u8, u8), &u8)| got == sent & 0xFF << (8 - bits);
            assert!(audio.iter().zip(all).all(is_exact));
        }
    }
}

#[test]
fn an_unframed_mode_and_the_way_back_lose_nothing() {
    for (unframed, blocks) in [(0x04, 1), (0x05, 13), (0x06, 500), (0x07, 30)] {
        let mut sent = Transmitters::default();
        sent.send(Orders::default(), LEAD_IN);
        sent.fill(everything);
        sent.send(orders([unframed; 2]), 1 + blocks);
        let back = orders([0x58; 2]);
        assert_eq!(sent.send(back, usize::from(WAY_BACK) - 1), [0x0E; 2]);
        assert_eq!(sent.send(back, 1 + 10), [0x58; 2]);
        let events = &Receivers::new(2).push([&sent.lines[0], &[]]).channels[0];
        let mut all = Streams::default();
        everything(&mut all);
        let octets = blocks * BLOCK_OCTETS;
        if unframed == 0x07 {
            let data = all.bits(0, Stream::FastData).make_contiguous();
            assert!(bits_of(events, Stream::FastData).starts_with(&data[..8 * octets]));
        } else {
            let sent = all.audio[0].iter().take(octets).map(|&octet| (octet, 8));
            assert!(audio_of(events).starts_with(&sent.collect::<Vec<_>>()));
        }
        let data = all.bits(0, Stream::Data).make_contiguous();
        assert_eq!(bits_of(events, Stream::Data), data[..10 * 128]);
    }
}

#[test]
fn a_share_of_the_sub_multiframes_gives_any_lower_rate() {
    // The proposal's own examples are 3 in 8, 16 in 21 and 1 in 6.
    for (bas, stream, bits, share, period) in [
        (0x4A, Stream::Application, 128, 2400, 6400),
        (0x50, Stream::Speech, 480, 16_000, 21_000),
        (0x50, Stream::Speech, 320, 16_000, 96_000),
        (0x1C, Stream::Data, 288, 9600, 14_400),
        (0x08, Stream::Data, 128, 1, 168),
    ] {
        let (share, speech_bits) = (Share { share, period }, (bits / 160).max(1) as u8);
        let mut orders = Orders {
            speech_bits,
            ..orders([bas; 2])
        };
        match stream {
            Stream::Speech => orders.speech = share,
            _ => orders.data = share,
        }
        let mut sent = Transmitters::default();
        sent.send(Orders::default(), LEAD_IN);
        sent.send(orders, 168);
        sent.send(Orders::default(), 1);
        let events = &Receivers::new(speech_bits)
            .push([&sent.lines[0], &[]])
            .channels[0];
        let count = bits_of(events, stream).len() as u32;
        assert_eq!(count, 168 * share.share / period * bits);
    }
}

#[test]
fn video_goes_on_when_the_other_channel_stops() {
    for stopped in [&[][..], &[0xFF; 150 * BLOCK_OCTETS]] {
        let (mut sent, mut receivers) = (Transmitters::default(), Receivers::new(2));
        sent.send(orders([0x0E, 0x40]), 2 * LEAD_IN);
        let lines = std::mem::take(&mut sent.lines);
        receivers.push([&lines[0], &lines[1]]);
        let video = random_bits(1, 100 * VIDEO_BITS);
        sent.fill(|streams| streams.video.extend(&video));
        sent.send(orders([0x0E, 0x40]), 150);
        let arrivals = receivers.push([stopped, &sent.lines[1]]);
        assert!(arrivals.video.into_iter().eq(video.into_iter().map(Some)));
    }
}
