use crate::cores::{BchDeframer, BchFramer};
use crate::harness::{Random, equivalent};
use std::collections::VecDeque;
use videotrunk_model::system::bch::{Deframer, FRAME_BITS, Framer, LOCK_BITS, VIDEO_BITS};

/// Fill frames, then `frames` of random video and two more of fill. Also gives the video.
fn pipe(frames: usize) -> (Vec<bool>, Vec<bool>) {
    let (mut framer, mut random) = (Framer::default(), Random(3));
    let video: Vec<_> = (0..frames * VIDEO_BITS).map(|_| random.bit()).collect();
    let mut waiting = VecDeque::new();
    let bits = (0..LOCK_BITS + (frames + 2) * FRAME_BITS).map(|at| {
        if at == LOCK_BITS {
            waiting.extend(&video);
        }
        framer.send(&mut waiting)
    });
    (bits.collect(), video)
}

/// The video, with the counts of corrected bits and of uncorrectable frames. The model must agree.
fn received(bits: &[bool]) -> (Vec<bool>, [u64; 2]) {
    let (mut deframer, mut model) = (BchDeframer::default(), Deframer::default());
    let (mut video, mut counts, mut framing_errors) = (vec![], [0; 2], 0);
    deframer.enable = true;
    for &bit in bits {
        deframer.data = bit;
        deframer.tick();
        let given = deframer.video_valid().then_some(deframer.video());
        assert_eq!(given, model.push(bit));
        assert_eq!(deframer.locked(), model.is_locked());
        video.extend(given);
        counts[0] += u64::from(deframer.corrected());
        counts[1] += u64::from(deframer.uncorrectable());
        framing_errors += u64::from(deframer.framing_error());
    }
    let theirs = model.counts;
    assert_eq!(counts, [theirs.corrected_bits, theirs.uncorrectable_frames]);
    assert_eq!(framing_errors, theirs.framing_errors);
    (video, counts)
}

equivalent!(framer, BchFramer, 4000, |framer, drive| {
    drive.randomise(framer);
    framer.enable |= drive.cycle > 3000;
    framer.enable &= drive.cycle > 2200;
});

equivalent!(deframer, BchDeframer, 20_000, {
    let mut bits = pipe(6).0.into_iter();
    move |deframer: &mut BchDeframer, drive: &mut crate::harness::Drive| {
        deframer.enable = !drive.one_in(50);
        let error = (drive.cycle > 13_000 && drive.one_in(200)) || bits.len() == 6 * FRAME_BITS;
        deframer.data = deframer.enable && bits.next().unwrap_or_default() ^ error;
    }
});

#[test]
fn the_framer_is_the_models_under_gaps_and_back_pressure() {
    let (mut framer, mut model) = (BchFramer::default(), Framer::default());
    let (mut waiting, mut random, mut stalls) = (VecDeque::new(), Random(9), 0);
    for cycle in 0..200_000 {
        (framer.enable, framer.video) = (random.bit(), random.bit());
        framer.video_valid = random.one_in(1 + cycle / 20_000 % 4);
        if framer.enable {
            assert_eq!(framer.data(), model.send(&mut waiting), "cycle {cycle}");
        }
        if framer.video_valid && framer.video_ready() {
            waiting.push_back(framer.video);
        }
        stalls += u32::from(!framer.video_ready());
        framer.tick();
    }
    assert!(stalls > 0);
}

#[test]
fn it_locks_from_any_bit_within_32_frames() {
    let (bits, video) = pipe(2);
    let bits = [&bits[..8 * FRAME_BITS], &bits].concat();
    for start in (0..8 * FRAME_BITS).step_by(37) {
        assert_eq!(received(&bits[start..]), (video.clone(), [0; 2]));
    }
}

#[test]
fn one_or_two_errors_are_corrected_at_every_place() {
    let (mut bits, video) = pipe(3 * 511);
    let (mut random, mut planted) = (Random(4), 0);
    for (number, frame) in bits[LOCK_BITS..]
        .chunks_mut(FRAME_BITS)
        .enumerate()
        .take(3 * 511)
    {
        frame[1 + number % 511] ^= true;
        planted += 1;
        if number >= 511 {
            frame[1 + (number + 1 + random.below(510) as usize) % 511] ^= true;
            planted += 1;
        }
    }
    assert_eq!(received(&bits), (video, [planted, 0]));
}

#[test]
fn half_of_the_frames_with_three_errors_are_detected() {
    let (mut bits, mut random) = (pipe(400).0, Random(6));
    for frame in bits[LOCK_BITS..].chunks_mut(FRAME_BITS).take(400) {
        (0..3).for_each(|third| frame[1 + 170 * third + random.below(170) as usize] ^= true);
    }
    assert!((160..240).contains(&received(&bits).1[1]));
}

#[test]
fn it_locks_again_within_34_000_bits_of_a_slip() {
    let (mut bits, video) = pipe(100);
    bits.remove(LOCK_BITS + 1000);
    let after = (1000 + 34_000) / FRAME_BITS * VIDEO_BITS;
    let mut deframer = BchDeframer::default();
    deframer.enable = true;
    let given = bits.into_iter().filter_map(|bit| {
        deframer.data = bit;
        deframer.tick();
        deframer.video_valid().then_some(deframer.video())
    });
    assert!(given.collect::<Vec<_>>().ends_with(&video[after..]));
}
