//! Each of the test set's TR 101 290 indicators, on both sides of its limit.

use std::collections::HashMap;
use std::ops::Range;

use serde_json::{Value, json};
use videotrunk_model::system::h222::{Packet, stamp_bytes};
use videotrunk_tests::Scratch;
use videotrunk_tests::conference::{inspect_file, table};
use videotrunk_types::h222::NULL_PID;

const PMT: u16 = 0x20;
const VIDEO: u16 = 0x21;
const CLOCK: u16 = 0x22;
/// A packet lasts 2 ms.
const SLOT_TICKS: u64 = 54_000;

type Bytes = [u8; 188];

/// Every 10 ms: a PAT, a PMT, a PCR, a PES packet with a PTS, and a null packet. `edit` gets each
/// with its time in milliseconds, before it is numbered.
fn stream(seconds: u64, edit: impl Fn(u64, &mut Bytes)) -> Vec<u8> {
    let pat = table(0, 0, b"\0\x01\xC1\0\0\0\x01\xE0\x20");
    let pmt = table(PMT, 2, b"\0\x01\xC1\0\0\xE0\x22\xF0\0\x02\xE0\x21\xF0\0");
    let mut counters: HashMap<u16, u8> = HashMap::new();
    let packet = |slot: u64| {
        let stamp = stamp_bytes(2, slot * SLOT_TICKS / 300);
        let video = Packet {
            pid: VIDEO,
            unit_start: true,
            payload: &[b"\0\0\x01\xE0\0\0\x80\x80\x05", &stamp[..]].concat(),
            ..Packet::default()
        };
        let mut bytes =
            [pat, pmt, pcr(slot * SLOT_TICKS), video.bytes(), null()][slot as usize % 5];
        edit(2 * slot, &mut bytes);
        if !Packet::parse(&bytes).payload.is_empty() {
            let counter = counters.entry(pid(&bytes)).or_default();
            *counter = (*counter + 1 + (bytes[3] & 15)) % 16;
            bytes[3] = bytes[3] & 0xF0 | *counter;
        }
        bytes
    };
    (0..500 * seconds).flat_map(packet).collect()
}

fn pid(bytes: &Bytes) -> u16 {
    Packet::parse(bytes).pid
}

fn empty(pid: u16) -> Packet<'static> {
    Packet {
        pid,
        ..Packet::default()
    }
}

fn null() -> Bytes {
    empty(NULL_PID).bytes()
}

fn pcr(ticks: u64) -> Bytes {
    let mut packet = empty(CLOCK);
    packet.pcr = Some(ticks);
    packet.bytes()
}

/// The indicators that are raised when `edit` is done to the packets of a PID in `milliseconds`.
fn raised(target: u16, milliseconds: Range<u64>, edit: impl Fn(u64, &mut Bytes)) -> Value {
    let edit = |time, bytes: &mut Bytes| {
        if pid(bytes) == target && milliseconds.contains(&time) {
            edit(time, bytes);
        }
    };
    inspected(&edit).0
}

/// The indicators that are not zero for seven seconds of stream, and the whole report.
fn inspected(edit: &dyn Fn(u64, &mut Bytes)) -> (Value, Value) {
    let folder = Scratch::default();
    folder.write("line.ts", stream(7, edit));
    let report = folder.json("inspect line.ts");
    let mut faults = report["tr_101_290"].clone();
    let counts = faults.as_object_mut().unwrap();
    assert_eq!(counts.len(), 13);
    counts.retain(|_, count| *count != 0);
    (faults, report)
}

/// The same, when a PID is missing for `milliseconds`.
fn without(target: u16, milliseconds: u64) -> Value {
    raised(target, 1000..1000 + milliseconds, |_, bytes| {
        *bytes = null()
    })
}

/// The same, when one packet of a PID has these `bits` of a `byte` inverted.
fn flipped(target: u16, byte: usize, bits: u8) -> Value {
    raised(target, 1000..1010, |_, bytes| bytes[byte] ^= bits)
}

#[test]
fn a_table_must_come_every_half_second() {
    for (target, name) in [(0, "pat"), (PMT, "pmt")] {
        assert_eq!(without(target, 470), json!({}));
        assert_eq!(without(target, 530), json!({name: 1}));
        assert_eq!(flipped(target, 3, 0x80), json!({name: 1, "cat": 1}));
        assert_eq!(flipped(target, 187, 1), json!({"crc": 1}));
    }
    let other = raised(0, 1000..1010, |_, bytes| *bytes = table(0, 2, &[0; 9]));
    assert_eq!(other, json!({"pat": 1}));
}

#[test]
fn a_listed_stream_needs_time_stamps_and_packets() {
    assert_eq!(without(VIDEO, 670), json!({}));
    assert_eq!(without(VIDEO, 730), json!({"pts": 1}));
    assert_eq!(without(VIDEO, 4950), json!({"pts": 1}));
    assert_eq!(without(VIDEO, 5050), json!({"pts": 1, "pid": 1}));
}

#[test]
fn pcrs_must_be_frequent_continuous_and_accurate() {
    assert_eq!(without(CLOCK, 90), json!({}));
    assert_eq!(
        without(CLOCK, 100),
        json!({"pcr_repetition": 1, "pcr_discontinuity": 1})
    );
    let late = |ticks: u64, is_announced: bool| {
        raised(CLOCK, 1000..u64::MAX, |time, bytes| {
            *bytes = pcr(27_000 * time + ticks);
            bytes[5] |= u8::from(is_announced && time < 1010) << 7;
        })
    };
    // 500 ns are 13.5 ticks.
    assert_eq!(late(13, false), json!({}));
    assert_eq!(late(14, false), json!({"pcr_accuracy": 1}));
    assert_eq!(late(27_000_000, false), json!({"pcr_discontinuity": 1}));
    assert_eq!(late(27_000_000, true), json!({}));
}

#[test]
fn time_is_told_with_few_pcrs_or_none() {
    let with_pcrs = |keeps: fn(u64) -> bool| {
        inspected(&|time, bytes| match pid(bytes) {
            CLOCK if !keeps(time) => *bytes = null(),
            // The PMT has a second track, which stops after a second.
            PMT => {
                *bytes = table(
                    PMT,
                    2,
                    b"\0\x01\xC1\0\0\xE0\x22\xF0\0\x02\xE0\x21\xF0\0\x03\xE0\x23\xF0\0",
                )
            }
            NULL_PID if time < 1000 => *bytes = empty(0x23).bytes(),
            _ => {}
        })
    };
    let sparse = json!({"pid": 1, "pcr_repetition": 8, "pcr_discontinuity": 8});
    let none =
        json!({"pid": 1, "pcr_repetition": 1, "pcr_discontinuity": null, "pcr_accuracy": null});
    for ((faults, report), wanted, warning) in [
        (with_pcrs(|time| time % 800 < 10), sparse, None),
        (
            with_pcrs(|time| time < 500),
            json!({"pid": 1, "pcr_repetition": 1}),
            Some("PCRs stop"),
        ),
        (with_pcrs(|_| false), none, Some("no PCRs")),
    ] {
        assert_eq!(faults, wanted);
        assert!(
            (report["seconds"].as_f64().unwrap() - 7.0).abs() < 0.03,
            "{report}"
        );
        match warning {
            Some(text) => crate::assert_said(&report["warnings"], text),
            None => assert!(report["warnings"].is_null()),
        }
    }
}

#[test]
fn a_check_that_cannot_run_has_not_passed() {
    let (faults, report) = inspected(&|_, bytes| {
        if [CLOCK, VIDEO].contains(&pid(bytes)) {
            *bytes = null();
        }
    });
    let timed = [
        "pat",
        "pmt",
        "pid",
        "pts",
        "pcr_repetition",
        "pcr_discontinuity",
        "pcr_accuracy",
    ];
    assert_eq!(
        faults,
        Value::from_iter(timed.map(|name| (name, Value::Null)))
    );
    crate::assert_said(&report["warnings"], "nothing that is timed was checked");
}

#[test]
fn every_program_is_checked() {
    let with_second = |edit: &dyn Fn(u64, &mut Bytes)| {
        inspected(&|time, bytes| match pid(bytes) {
            0 => *bytes = table(0, 0, b"\0\x01\xC1\0\0\0\x01\xE0\x20\0\x02\xE0\x30"),
            NULL_PID => {
                *bytes = table(0x30, 2, b"\0\x02\xC1\0\0\xE0\x31\xF0\0\x1B\xE0\x31\xF0\0");
                if time % 20 > 10 {
                    *bytes = pcr(27_000 * time + 999_999);
                    bytes[2] = 0x31;
                }
                edit(time, bytes);
            }
            _ => {}
        })
    };
    let (faults, report) = with_second(&|_, _| {});
    let roles = report["multiplex"]["pids"]
        .as_array()
        .unwrap()
        .iter()
        .map(|row| row["carries"].clone());
    assert_eq!(
        Value::from_iter(roles),
        json!(["PAT", "PMT", "video", "PCR", "PMT", "video"])
    );
    assert_eq!(faults, json!({}));

    let (faults, report) = with_second(&|_, bytes| bytes[187] ^= u8::from(pid(bytes) == 0x30));
    assert_eq!(faults, json!({"crc": 350, "pmt": 13}));
    crate::assert_said(&report["warnings"], "program 2");
    let (faults, _) = with_second(&|time, bytes| {
        if pid(bytes) == 0x31 && time > 1000 {
            *bytes = null();
        }
    });
    assert_eq!(faults, json!({"pid": 1, "pcr_repetition": 1}));
}

#[test]
fn a_counter_stands_still_without_a_payload_and_a_duplicate_has_the_same_bytes() {
    let stepped = raised(CLOCK, 1000..u64::MAX, |_, bytes| bytes[3] += 5);
    assert_eq!(stepped, json!({"continuity": 1}));
    assert_eq!(flipped(VIDEO, 3, 15), json!({"continuity": 1}));
    assert_eq!(flipped(PMT, 3, 15), json!({}));
}

#[test]
fn a_broadcasts_own_tables_have_their_crcs_checked() {
    let wrong = raised(NULL_PID, 1000..1100, |time, bytes| {
        *bytes = table(0x11, 0x42, b"\0\x01\xC1\0\0\0\x01\xFF");
        bytes[187] ^= u8::from(time < 1020);
    });
    assert_eq!(wrong, json!({"crc": 2}));
}

#[test]
fn a_packets_header_is_checked() {
    assert_eq!(flipped(NULL_PID, 0, 1), json!({"sync_byte": 1}));
    assert_eq!(flipped(NULL_PID, 1, 0x80), json!({"transport": 1}));
    assert_eq!(flipped(VIDEO, 3, 1), json!({"continuity": 1}));
    assert_eq!(flipped(VIDEO, 3, 0x80), json!({"cat": 1}));
}

#[test]
fn a_payload_of_zeros_is_no_loss_of_signal() {
    let folder = Scratch::default();
    let edit = |_, bytes: &mut Bytes| {
        if pid(bytes) == NULL_PID {
            bytes[6..].fill(0);
        }
    };
    folder.write("line.ts", stream(1, edit));
    assert_eq!(folder.json("inspect line.ts")["alarms"], json!([]));
}

#[test]
fn scrambling_is_no_fault_after_a_cat() {
    let folder = Scratch::default();
    let edit = |time, bytes: &mut Bytes| match pid(bytes) {
        NULL_PID => *bytes = table(1, 1, b"\xFF\xFF\xC1\0\0"),
        VIDEO if time > 500 => bytes[3] |= 0x80,
        _ => {}
    };
    folder.write("line.ts", stream(1, edit));
    assert_eq!(folder.json("inspect line.ts")["tr_101_290"]["cat"], 0);
}

#[test]
fn a_long_stream_is_judged_to_its_end_in_flat_memory() {
    let folder = Scratch::default();
    let peak = |seconds: u64| {
        let late = |time, bytes: &mut Bytes| {
            if pid(bytes) == CLOCK {
                *bytes = pcr(27_000 * time + time / 5000 * 20);
            }
        };
        folder.write("line.ts", stream(seconds, late));
        let found = folder.json("inspect line.ts");
        assert_eq!(found["tr_101_290"]["pcr_accuracy"], seconds / 5 - 1);
        assert!((found["multiplex"]["bit_rate"].as_f64().unwrap() - 752e3).abs() < 1.0);
        allocation_counter::measure(|| assert!(inspect_file(&folder, "line.ts"))).bytes_max
    };
    let (short, long) = (peak(25), peak(125));
    assert!(long < short + 20_000, "{short} bytes, then {long}");
}
