use crate::cores::{XbitDeframer, XbitFramer, XbitReceiver, XbitSender};
use crate::harness::{Drive, Random, equivalent};
use videotrunk_model::system::ds3_video::xbit::{Message, Unit, frame_packet, packets};

/// Packets full of framing bytes, of which some have a DLE in their CRC too.
fn awkward_payloads() -> Vec<Vec<u8>> {
    let mut random = Random(7);
    let mut payload = |length| {
        (0..length)
            .map(|_| [0x10, 0x02, 0x03, random.word() as u8][random.below(4) as usize])
            .collect()
    };
    let singles = (0..=255).map(|byte| vec![byte]);
    (1..40)
        .chain([256])
        .map(&mut payload)
        .chain(singles)
        .collect()
}

/// The packets, with a few idle bits between them.
fn channel(payloads: &[Vec<u8>]) -> Vec<bool> {
    payloads
        .iter()
        .enumerate()
        .flat_map(|(at, payload)| [vec![true; at % 11], frame_packet(payload)].concat())
        .collect()
}

fn deframe(bits: &[bool]) -> Vec<Option<Vec<u8>>> {
    let (mut deframer, mut found, mut payload) = (XbitDeframer::default(), vec![], vec![]);
    deframer.x_valid = true;
    for &bit in bits {
        deframer.x_bit = bit;
        deframer.tick();
        if deframer.valid() {
            assert_eq!(usize::from(deframer.index()), payload.len());
            payload.push(deframer.data());
        }
        if deframer.good() || deframer.bad() {
            found.push(Some(std::mem::take(&mut payload)).filter(|_| deframer.good()));
        }
    }
    found
}

fn database(name: &str, point: usize) -> Vec<u8> {
    name.bytes()
        .chain((0..32).map(|byte| u8::from(byte == point / 8) << (point % 8)))
        .collect()
}

fn damaged_channel() -> impl FnMut(&mut Drive) -> (bool, bool) {
    let payloads = [
        database("CO01", 3),
        vec![0xF0, 1],
        database("DE01", 200),
        vec![0xF0, 0x10],
    ];
    let mut bits = channel(&payloads).into_iter().cycle();
    move |drive| {
        if drive.one_in(3) {
            (false, drive.bit())
        } else {
            (true, bits.next().unwrap() ^ drive.one_in(1500))
        }
    }
}

equivalent!(framer, XbitFramer, 10_000, |framer, drive| {
    drive.randomise(framer);
    framer.data &= if drive.bit() { 0x10 } else { 0xFF };
});

equivalent!(sender, XbitSender, 10_000, |sender, drive| drive
    .randomise(sender));

equivalent!(deframer, XbitDeframer, 10_000, {
    let mut channel = damaged_channel();
    move |deframer, drive| (deframer.x_valid, deframer.x_bit) = channel(drive)
});

equivalent!(receiver, XbitReceiver, 10_000, {
    let mut channel = damaged_channel();
    move |receiver, drive| {
        (receiver.x_valid, receiver.x_bit) = channel(drive);
        (receiver.on, receiver.clear, receiver.address) =
            (drive.cycle != 9000, drive.cycle == 8000, drive.word() as u8);
    }
});

#[test]
fn the_framer_sends_the_models_packets() {
    let payloads = awkward_payloads();
    let expected: Vec<_> = payloads
        .iter()
        .flat_map(|payload| [vec![true; 8], frame_packet(payload)].concat())
        .collect();
    let bytes = payloads.iter().flat_map(|payload| {
        (1..)
            .zip(payload)
            .map(|(count, &byte)| (byte, count == payload.len()))
    });
    let (mut bytes, mut framer) = (bytes.peekable(), XbitFramer::default());
    framer.x_taken = true;
    for (at, bit) in expected.into_iter().chain([true; 40]).enumerate() {
        framer.valid = bytes.peek().is_some();
        (framer.data, framer.last) = bytes.peek().copied().unwrap_or_default();
        assert_eq!(framer.x_bit(), bit, "bit {at}");
        bytes.next_if(|_| framer.ready());
        framer.tick();
    }
}

#[test]
fn the_deframer_reads_them_at_any_bit() {
    let payloads = awkward_payloads();
    assert_eq!(
        deframe(&channel(&payloads)),
        payloads.into_iter().map(Some).collect::<Vec<_>>()
    );
    assert_eq!(
        deframe(&channel(&[vec![], vec![7; 257], vec![1]])),
        [None, None, Some(vec![1])]
    );
}

#[test]
fn damaged_packets_are_bad_as_in_the_model() {
    let (payloads, mut random) = (awkward_payloads(), Random(8));
    let bits: Vec<_> = channel(&payloads)
        .into_iter()
        .map(|bit| bit ^ random.one_in(400))
        .collect();
    let found = deframe(&bits);
    assert_eq!(found, packets(&bits));
    assert!(found.iter().filter(|packet| packet.is_none()).count() > 20);
    assert!(
        found
            .iter()
            .flatten()
            .all(|payload| payloads.contains(payload))
    );
}

#[test]
fn the_sender_puts_each_named_point_in_its_place() {
    for unit in [Unit::Coder, Unit::Decoder] {
        for (point, name) in unit.points() {
            let (section, start) = [
                ("alarms", 232),
                ("controls", 160),
                ("status", 32),
                ("failures", 0),
            ]
            .into_iter()
            .find(|section| section.1 <= point)
            .unwrap();
            let mut sender = XbitSender::default();
            (sender.on, sender.x_taken, sender.loopback_request) = (true, true, true);
            assert!(videotrunk_sim::Core::set(
                &mut sender,
                &format!("{unit:?}_{section}").to_lowercase(),
                1 << (point - start)
            ));
            let bits = std::iter::repeat_with(|| {
                sender.tick();
                sender.x_bit()
            });
            let messages: Vec<_> = packets(&bits.take(900).collect::<Vec<_>>())
                .into_iter()
                .map(|packet| Message::parse(&packet.unwrap()))
                .collect();
            let database = |of: Unit, label: &str| Message::Database {
                name: label.into(),
                unit: of,
                points: if of == unit { vec![name] } else { vec![] },
            };
            let request = Message::Loopback(true);
            assert_eq!(
                messages[..4],
                [
                    request.clone(),
                    database(Unit::Coder, "CO01"),
                    request,
                    database(Unit::Decoder, "DE01")
                ]
            );
        }
    }
}

#[test]
fn the_receiver_keeps_good_packets_and_counts_bad_ones() {
    let mut receiver = XbitReceiver::default();
    receiver.on = true;
    // Gives the request, and the points that are set.
    let mut send = |payload: &[u8], damaged: bool| {
        for (at, bit) in frame_packet(payload)
            .into_iter()
            .chain([true; 8])
            .enumerate()
        {
            (receiver.x_valid, receiver.x_bit) = (true, bit ^ (damaged && at == 30));
            receiver.tick();
        }
        let set = (0..512).filter(|point| {
            (receiver.x_valid, receiver.address) = (false, (point / 8) as u8);
            receiver.tick();
            receiver.points() >> (point % 8) & 1 == 1
        });
        (set.collect::<Vec<u32>>(), receiver.loopback())
    };
    assert_eq!(send(&database("CO01", 6), false), (vec![6], false));
    assert_eq!(send(&database("DE01", 255), false), (vec![6, 511], false));
    assert_eq!(send(&database("CO01", 40), true), (vec![6, 511], false));
    assert_eq!(send(&[0xF0, 1], true), (vec![6, 511], false));
    assert_eq!(send(&[0xF0, 1], false), (vec![6, 511], true));
    assert_eq!(
        send(&database("CO01", 41)[..35], false),
        (vec![6, 511], true)
    );
    assert_eq!(send(&database("CO01", 42), false), (vec![42, 511], true));
    assert_eq!(send(&[0xF0, 0], false), (vec![42, 511], false));
    assert_eq!(
        (
            receiver.good_packets(),
            receiver.bad_packets(),
            receiver.known()
        ),
        (6, 2, 0b11)
    );
}
