//! Finding, keeping and losing the frame.

use bitvec::prelude::*;
use videotrunk_types::h221::BLOCK_BITS;

use super::*;

/// Video and speech, with noise for both.
fn busy_line(blocks: usize) -> Vec<u8> {
    let mut sent = Transmitters::default();
    sent.fill(|streams| {
        streams.video.extend(random_bits(1, blocks * BLOCK_BITS));
        (streams.bits(0, Stream::Speech)).extend(random_bits(2, blocks * BLOCK_BITS));
    });
    sent.send(orders([0x50, 0x0E]), blocks);
    sent.lines[0].clone()
}

fn from_bit(line: &[u8], first: usize) -> Vec<u8> {
    let bits: BitVec<u8, Msb0> = line.view_bits::<Msb0>()[first..].iter().collect();
    bits.as_raw_slice()[..bits.len() / 8].into()
}

#[test]
#[ignore = "slow"]
fn it_locks_from_any_bit() {
    let line = busy_line(8 + LEAD_IN + 2);
    // Each bit of a sub-multiframe, and among them each sub-multiframe of a multiframe.
    for first in (0..BLOCK_BITS).map(|bit| bit + bit / 8 % 8 * BLOCK_BITS) {
        let line = from_bit(&line, first);
        let status = Receivers::new(2).after(&line[..LEAD_IN * BLOCK_OCTETS]);
        let found = (status.aligned, status.allocation.bas(), status.crc_errors);
        assert_eq!(found, (true, 0x50, 0), "bit {first}");
    }
}

#[test]
fn three_wrong_words_lose_an_alignment_and_two_do_not() {
    // Bit 3 of the even frames, bit 2 of the odd, and bit 1 of frame 5 in each multiframe.
    for (octet, blocks) in [(2, 1), (81, 1), (5 * 80, 8)] {
        for wrong in [2, 3] {
            let mut line = busy_line(3 * LEAD_IN);
            for word in 0..wrong {
                line[(LEAD_IN + word * blocks) * BLOCK_OCTETS + octet] ^= 1;
            }
            let (before, after) = line.split_at((LEAD_IN + 3 * blocks) * BLOCK_OCTETS);
            let mut receivers = Receivers::new(2);
            let status = receivers.after(before);
            assert_eq!(status.framing_errors, wrong as u64);
            assert_eq!(status.aligned, wrong == 2);
            assert!(receivers.after(after).aligned);
        }
    }
}

/// G.722 whose seven other bits each copy `rows` of a frame's service channel, some octets early.
fn imitations(rows: std::ops::Range<usize>, no_crc: bool, blocks: usize) -> Vec<u8> {
    let orders = Orders {
        no_crc,
        ..orders([0x10; 2])
    };
    let mut sent = Transmitters::default();
    sent.send(orders, blocks + 1);
    let model = sent.lines[0].clone();
    let mut audio = noise(3, blocks * BLOCK_OCTETS);
    for (at, octet) in audio.iter_mut().enumerate() {
        for bit in (1..8).filter(|bit| rows.contains(&((at + 8 * bit) % 80))) {
            *octet = *octet & !(1 << bit) | (model[at + 8 * bit] & 1) << bit;
        }
    }
    let mut sent = Transmitters::default();
    sent.fill(|streams| streams.audio[0].extend(&audio));
    sent.send(orders, blocks);
    // The search meets all seven before the true frame.
    sent.lines[0][BLOCK_OCTETS + 12..].into()
}

#[test]
fn payload_that_imitates_the_frame_cannot_hold_the_lock() {
    // Each of seven is judged in 100 blocks, and by luck may outlast its first hundred.
    let most_blocks = 1000;
    // The frame word alone; with the multiframe word; and with a good BAS too.
    for (rows, no_crc) in [(1..8, false), (0..8, false), (0..8, true), (0..16, false)] {
        let line = imitations(rows.clone(), no_crc, most_blocks + LEAD_IN + 250);
        let (searching, found) = line.split_at((most_blocks + LEAD_IN) * BLOCK_OCTETS);
        let mut receivers = Receivers::new(2);
        let (early, late) = searching.split_at(LEAD_IN * BLOCK_OCTETS);
        let is_true = |status: Status| status.aligned && status.place % 80 == 11;
        assert!(!is_true(receivers.after(early)), "nothing was imitated");
        let before = receivers.after(late);
        assert!(is_true(before), "{rows:?}");
        let after = receivers.after(found);
        let errors = |status: Status| (status.crc_errors, status.bas_errors, status.framing_errors);
        assert!(after.aligned && errors(after) == errors(before), "{rows:?}");
    }
}

#[test]
fn the_engines_agree_on_a_ruined_line() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut sent = Transmitters::default();
    sent.fill(|streams| streams.video.extend(random_bits(5, 1 << 21)));
    for _ in 0..500 {
        let bas = [0; 2].map(|_| random.u8(8..32) | [0, 0x40, 0x40][random.usize(..3)]);
        sent.send(orders(bas), 4);
    }
    let ruin = |line: &Vec<u8>| {
        let mut ruined = Vec::new();
        for stretch in line.chunks(40 * BLOCK_OCTETS) {
            let mut stretch = from_bit(stretch, random.usize(..2000) * usize::from(random.bool()));
            for _ in 0..[0, 20, 600, 6000][random.usize(..4)] {
                let at = random.usize(..stretch.len());
                stretch[at] ^= 1 << random.u8(..8);
            }
            ruined.extend(stretch);
        }
        ruined
    };
    let lines = sent.lines.each_ref().map(ruin);
    for expect_pcm in [false, true] {
        let mut receivers = Receivers::new(3);
        receivers.listening.expect_pcm[0] = expect_pcm;
        let arrivals = receivers.push([&lines[0], &lines[1]]);
        let status = receivers.status();
        assert!(status.bas_errors * status.bas_corrected * status.framing_errors > 0);
        assert!(arrivals.channels.iter().all(|events| events.len() > 10_000));
    }
}
