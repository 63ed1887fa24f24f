//! The service channel's codes, against figures that were worked out apart from this project.

use videotrunk_model::system::h221::{Allocation, bas, crc4};

use super::*;

#[test]
fn the_bas_has_its_parity_and_its_order() {
    for (code, even, odd) in [
        (0x00, 0b0000_0000, 0b0000_0000),
        (0x01, 0b0000_0001, 0b0110_1111),
        (0x12, 0b0100_0010, 0b0001_1111),
        (0x18, 0b0100_0100, 0b0100_1101),
        (0x21, 0b0010_0001, 0b0001_1011),
        (0x41, 0b0001_0001, 0b0011_1000),
        (0xFF, 0b1111_1111, 0b0000_1100),
    ] {
        let mut sent = Transmitters::default();
        sent.send(orders([code; 2]), 1);
        let line = &sent.lines[0];
        assert_eq!([service(line, 8), service(line, 88)], [even, odd]);
    }
}

#[test]
fn the_crc_of_a_block_is_in_the_next() {
    for (payload, crc) in [(0x00, 0b0111), (0xFF, 0b1110)] {
        let mut sent = Transmitters::default();
        sent.fill(|streams| streams.audio[0].extend([payload; 2 * BLOCK_OCTETS]));
        // Frames 2 and 3 have M = 0, and with G.722 the payload is every other bit.
        sent.send(orders([0x10; 2]), 1);
        sent.send(orders([0x12; 2]), 2);
        assert_eq!(service(&sent.lines[0], 2 * BLOCK_OCTETS + 80) & 15, crc);
    }
}

#[test]
fn the_multiframes_count_down_and_name_their_channel() {
    let mut sent = Transmitters::default();
    sent.send(Orders::default(), 16);
    let m_bits = |line: &Vec<u8>| -> String {
        let frames = line.iter().step_by(80);
        frames.map(|octet| char::from(b'0' + (octet & 1))).collect()
    };
    assert_eq!(
        sent.lines.each_ref().map(m_bits),
        [
            "00000100111100001010111011110000",
            "00000100110110001010111011011000"
        ]
    );
    assert_eq!(service(&sent.lines[0], 0) & 0x7F, 0b001_1011);
}

/// Writes a BAS into the next block of a neutral line, with the CRC of what was really sent.
struct Forger {
    neutral: Vec<u8>,
    blocks: usize,
    crc: u8,
}

impl Forger {
    fn block(&mut self, word: u16) -> [u8; BLOCK_OCTETS] {
        let mut block = self.neutral.as_chunks().0[self.blocks % 128];
        let mut write = |first: usize, count: usize, value: u16| {
            for at in 0..count {
                block[first + at] = 0xFE | (value >> (count - 1 - at)) as u8 & 1;
            }
        };
        write(8, 8, word >> 8);
        write(88, 8, word);
        write(84, 4, self.crc.into());
        (self.blocks, self.crc) = (self.blocks + 1, crc4(&block));
        block
    }
}

#[test]
#[ignore = "slow"]
fn two_errors_in_any_bas_are_corrected() {
    let patterns: Vec<_> = (0..=u16::MAX).filter(|e| e.count_ones() <= 2).collect();
    assert_eq!(patterns.len(), 137);
    let mut sent = Transmitters::default();
    sent.send(Orders::default(), 128);
    let mut forger = Forger {
        neutral: sent.lines[0].clone(),
        blocks: 0,
        crc: 0,
    };
    let mut receivers = Receivers::new(2);
    for code in 0..=255 {
        for pattern in &patterns {
            while !receivers.status().aligned {
                receivers.after(&forger.block(bas::encode(Allocation::NEUTRAL.bas())));
            }
            let block = forger.block(bas::encode(code) ^ pattern);
            let events = &receivers.push([&block, &[]]).channels[0];
            assert!(events.contains(&Event::Bas(code)), "{code} {pattern}");
        }
    }
    let status = receivers.status();
    assert_eq!((status.bas_corrected, status.bas_errors), (256 * 136, 0));

    let triples = (0..=u16::MAX).filter(|errors| errors.count_ones() == 3);
    for pattern in triples {
        assert!(bas::decode(pattern) != Some(0));
    }
    let refused = (0..=u16::MAX).find(|&word| bas::decode(word).is_none());
    assert_eq!(
        receivers.after(&forger.block(refused.unwrap())).bas_errors,
        1
    );
}

#[test]
fn the_crc_finds_a_bad_block_and_can_be_turned_off() {
    let (mut sent, mut receivers) = (Transmitters::default(), Receivers::new(2));
    let mut pass = |no_crc, blocks, is_wrong: bool| {
        let orders = Orders {
            no_crc,
            e_bits: [no_crc; 2],
            ..Orders::default()
        };
        sent.send(orders, blocks);
        let mut line = std::mem::take(&mut sent.lines[0]);
        line[100] ^= u8::from(is_wrong);
        receivers.after(&line)
    };
    assert!(pass(false, LEAD_IN, false).crc_in_use);
    let status = pass(false, 2, true);
    assert!(status.block_failed && status.crc_errors == 1);
    assert!(!pass(false, 1, false).block_failed);
    assert!(pass(true, 7, false).crc_in_use);
    let errors = pass(true, 1, false).crc_errors;
    let status = pass(true, 200, true);
    assert!(status.aligned && !status.crc_in_use);
    assert_eq!((status.crc_errors, status.far_crc_errors), (errors, 0));
    assert!(!pass(false, 1, false).crc_in_use && pass(false, 3, false).crc_in_use);
}

#[test]
fn the_a_and_e_bits_and_the_alarm_reach_the_far_end() {
    let (mut sent, mut receivers) = (Transmitters::default(), Receivers::new(2));
    sent.send(Orders::default(), LEAD_IN);
    let alarmed = Orders {
        a_bits: [true, false],
        e_bits: [false, true],
        tea: true,
        ..Orders::default()
    };
    sent.send(alarmed, 8);
    receivers.push([&sent.lines[0], &sent.lines[1]]);
    let found = (receivers.model.status())
        .map(|s| (s.far_a_bit, s.far_crc_errors, s.far_tea, s.channel_number));
    assert_eq!(found, [(true, 0, true, 1), (false, 8, true, 2)]);
}
