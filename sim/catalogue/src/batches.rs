//! How the DS3 video coder and decoder run in batches.
//!
//! A stage is logic that shares a rhythm: a pair of pels, a round of the seven DS3 lanes, or a bit of
//! the DS1. A plan changes only the speed, never a result.

use videotrunk_compiler::{BatchPlan, StagePlan};

pub const CODER: BatchPlan = BatchPlan {
    streams: &["video_valid", "video", "sound_valid", "sound"],
    watched: &["pos", "neg", "nrz", "video_slip", "sound_slip"],
    strobed: &[("slot_start", &["slot_format", "fifo_level", "video_locked"])],
    stages: &[
        StagePlan {
            name: "input",
            blocks: &["core.video_input", "core.picture.first"],
            rhythm: &[
                "video_valid",
                "core.video_input.stage.q",
                "core.picture.first.paired.q",
                "core.picture.first.phases.later.q",
                "core.picture.first.done.q",
            ],
        },
        StagePlan {
            name: "errors",
            blocks: &["core.picture.equaliser", "core.picture.residuals"],
            rhythm: &["core.picture.first.done.q", "core.picture.phases.later.q"],
        },
        StagePlan {
            name: "blocks",
            blocks: &["core.picture.second"],
            rhythm: &[
                "core.picture.second.pass.q",
                "core.picture.second.seen.q",
                "core.picture.second.settling.q",
                "core.picture.second.buffer.since_whole.q",
                "core.picture.second.search.summed.q",
                "core.picture.second.signs.done.q",
            ],
        },
        StagePlan {
            name: "sound",
            blocks: &["core.sound_encoder"],
            rhythm: &[
                "core.sound_encoder.beat.q",
                "core.sound_encoder.compressor.stage.q",
                "core.sound_encoder.feeding.q",
                "core.sound_encoder.framer.ready.q",
            ],
        },
        StagePlan {
            name: "framer",
            blocks: &["core.lanes.advancing", "core.framer.position"],
            rhythm: &[
                "core.framer.position.count.lane.q",
                "core.framer.position.count.in_payload.q",
                "core.lanes.advancing.q",
            ],
        },
        StagePlan {
            name: "slots",
            blocks: &["core.slots"],
            rhythm: &[
                "core.slots.word_stage.q",
                "core.slots.writing.q",
                "core.sound_delay.stage.q",
            ],
        },
        StagePlan {
            name: "line",
            blocks: &[],
            rhythm: &[
                "core.fetch.q",
                "core.second_channel.stage.q",
                "core.framer.position.count.lane.q",
                "core.framer.position.count.in_payload.q",
                "core.lanes.advancing.q",
            ],
        },
    ],
    profile: include_str!("../profiles/coder.txt"),
};

pub const DECODER: BatchPlan = BatchPlan {
    streams: &["pos", "neg"],
    watched: &[
        "los",
        "in_frame",
        "ais",
        "rai",
        "slots_locked",
        "ds1_in_frame",
        "video_live",
        "code_violation",
        "f_error",
        "m_error",
        "p_error",
        "sound_crc_error",
        "sound_parity_error",
        "sound_slip",
        "video_slip",
    ],
    strobed: &[
        ("video_valid", &["video", "video_line", "video_pel"]),
        ("sound_valid", &["sound", "sound_mark"]),
        (
            "slot_start",
            &["slot_format", "slot_line", "flag_corrected", "flag_missed"],
        ),
    ],
    stages: &[
        StagePlan {
            name: "line_code",
            blocks: &["line_code", "line_bit", "zeros"],
            rhythm: &[],
        },
        StagePlan {
            name: "line",
            blocks: &["deframer", "lanes", "slots"],
            rhythm: &[
                "deframer.aligner.position.count.lane.q",
                "deframer.aligner.position.count.in_payload.q",
                "deframer.ready.q",
                "lanes.round_ended.q",
                "lanes.descrambled.q",
                "slots.sorting.q",
            ],
        },
        StagePlan {
            name: "picture",
            blocks: &["picture"],
            rhythm: &[
                "playout.ticked.q",
                "playout.stepped.q",
                "picture.phases.later.q",
                "picture.blanking.named.q",
                "picture.blanking.left.q",
            ],
        },
        StagePlan {
            name: "sound",
            blocks: &[],
            rhythm: &[
                "ds1_playout.stage.q",
                "sound_decoder.deframer.ready.q",
                "sound_decoder.player.expander.stage.q",
                "sound_decoder.fetching.q",
                "sound_decoder.fetched.q",
            ],
        },
    ],
    profile: include_str!("../profiles/decoder.txt"),
};
