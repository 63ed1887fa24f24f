//! Pauses, and the ends of a film. Joins and cuts are in `random`.

use videotrunk_tests::films::*;
use videotrunk_tests::{Scratch, for_each_ffmpeg};

fn a_still_lasts_as_long_as_its_sound(folder: &Scratch) {
    let (still, sound) = (
        flashing("64x48", NTSC, 1.0, 0.0..1.0),
        beeping("mono", "FC", 0.4, 0.3..0.4),
    );
    ffmpeg(
        folder,
        &format!("{still} {sound} -map 0 -frames:v 1 still.png -map 1 tone.wav"),
    );
    for system in SYSTEMS {
        let summary = looped(
            folder,
            &format!("still.png --audio tone.wav -o out.y4m --audio-out out.wav --system {system}"),
        );
        assert!(
            summary["frames"] == 12 && summary["warnings"][0].is_null(),
            "{summary}"
        );
        assert_starts(
            &Heard::of(folder, "out.wav").beeps(0),
            &[0.3],
            FRAME,
            system,
        );
    }
    assert_eq!(looped(folder, "still.png -o out.y4m")["frames"], 1);
}

fn pauses_in_either_track_are_kept(folder: &Scratch) {
    let video = flashing("64x48", "25", 1.0, 0.8..1.0);
    let sound = beeping("stereo", "FL+FR", 1.0, 0.8..1.0);
    let gaps =
        "-vf \"select='not(between(t,0.1,0.79))'\" -af \"aselect='not(between(t,0.2,0.6))'\"";
    ffmpeg(
        folder,
        &format!("{video} {sound} {gaps} -fps_mode vfr {H264} -c:a pcm_s16le gaps.mkv"),
    );
    assert_eq!(
        looped(folder, "gaps.mkv -o out.y4m --audio-out out.wav")["frames"],
        30
    );
    assert_starts(
        &Seen::of(folder, "out.y4m").flashes(),
        &[0.8],
        FRAME / 2.0,
        "the flash",
    );
    assert_starts(
        &Heard::of(folder, "out.wav").beeps(0),
        &[0.8],
        0.003,
        "the beep",
    );
}

fn a_join_is_no_fault(folder: &Scratch) {
    let (video, sound) = (
        flashing("64x48", NTSC, 0.5, 0.2..0.3),
        beeping("mono", "FC", 0.5, 0.0..0.5),
    );
    for name in ["one.vob", "one.ts"] {
        ffmpeg(
            folder,
            &format!("{video} {sound} {H262} -bf 2 -c:a ac3 {name}"),
        );
        folder.write(name, folder.read(name).repeat(3));
        let summary = looped(folder, &format!("{name} -o out.y4m --audio-out out.wav"));
        assert_eq!(summary["frames"], 45, "{name}");
        crate::assert_said(&summary["notes"], "start again");
        let beeps = Heard::of(folder, "out.wav").beeps(0);
        assert!(beeps.len() == 1 && beeps[0].end > 1.49, "{name}: {beeps:?}");
    }
}

for_each_ffmpeg!(
    a_still_lasts_as_long_as_its_sound,
    pauses_in_either_track_are_kept,
    a_join_is_no_fault
);
