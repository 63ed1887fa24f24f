//! How the DS3 video coder and decoder run in batches.
//!
//! A stage is logic that shares a rhythm: a pair of pels, a round of the seven DS3 lanes, or a bit of
//! the DS1. A plan changes only the speed, never a result.

use videotrunk_compiler::{BatchPlan, StagePlan};

const fn stage(
    name: &'static str,
    blocks: &'static [&'static str],
    rhythm: &'static [&'static str],
) -> StagePlan {
    StagePlan {
        name,
        blocks,
        rhythm,
    }
}

#[rustfmt::skip]
pub const CODER: BatchPlan = BatchPlan {
    streams: &["video_valid", "video", "sound_valid", "sound"],
    watched: &["pos", "neg", "nrz", "video_slip", "sound_slip"],
    strobed: &[("slot_start", &["slot_format", "fifo_level", "video_locked"])],
    stages: &[
        stage("input", &["core.video_input", "core.picture.first"], &["video_valid", "core.video_input.stage.q", "core.picture.first.paired.q", "core.picture.first.phases.later.q", "core.picture.first.done.q"]),
        stage("errors", &["core.picture.equaliser", "core.picture.residuals"], &["core.picture.first.done.q", "core.picture.phases.later.q"]),
        stage("blocks", &["core.picture.second"], &["core.picture.second.pass.q", "core.picture.second.seen.q", "core.picture.second.settling.q", "core.picture.second.buffer.since_whole.q", "core.picture.second.search.summed.q", "core.picture.second.signs.done.q"]),
        stage("sound", &["core.sound_encoder"], &["core.sound_encoder.beat.q", "core.sound_encoder.compressor.stage.q", "core.sound_encoder.feeding.q", "core.sound_encoder.framer.ready.q"]),
        stage("framer", &["core.lanes.advancing", "core.framer.position"], &["core.framer.position.count.lane.q", "core.framer.position.count.in_payload.q", "core.lanes.advancing.q"]),
        stage("slots", &["core.slots"], &["core.slots.word_stage.q", "core.slots.writing.q", "core.sound_delay.stage.q"]),
        stage("line", &[], &["core.fetch.q", "core.second_channel.stage.q", "core.framer.position.count.lane.q", "core.framer.position.count.in_payload.q", "core.lanes.advancing.q"]),
    ],
    profile: include_str!("../profiles/coder.txt"),
};

#[rustfmt::skip]
pub const DECODER: BatchPlan = BatchPlan {
    streams: &["pos", "neg"],
    watched: &[
        "los", "in_frame", "ais", "rai", "slots_locked", "ds1_in_frame", "video_live",
        "code_violation", "f_error", "m_error", "p_error", "sound_crc_error", "sound_parity_error",
        "sound_slip", "video_slip",
    ],
    strobed: &[
        ("video_valid", &["video", "video_line", "video_pel"]),
        ("sound_valid", &["sound", "sound_mark"]),
        ("slot_start", &["slot_format", "slot_line", "flag_corrected", "flag_missed"]),
    ],
    stages: &[
        stage("line_code", &["line_code", "line_bit", "zeros"], &[]),
        stage("line", &["deframer", "lanes", "slots"], &["deframer.aligner.position.count.lane.q", "deframer.aligner.position.count.in_payload.q", "deframer.ready.q", "lanes.round_ended.q", "lanes.descrambled.q", "slots.sorting.q"]),
        stage("picture", &["picture"], &["playout.ticked.q", "playout.stepped.q", "picture.phases.later.q", "picture.blanking.named.q", "picture.blanking.left.q"]),
        stage("sound", &[], &["ds1_playout.stage.q", "sound_decoder.deframer.ready.q", "sound_decoder.player.expander.stage.q", "sound_decoder.fetching.q", "sound_decoder.fetched.q"]),
    ],
    profile: include_str!("../profiles/decoder.txt"),
};
