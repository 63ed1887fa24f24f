//! The coder and decoder do the same in batches as edge by edge, and their profiles are current.

use crate::cores::{BlackBurst, Coder, CoderLanes, Decoder, DecoderLanes};
use crate::harness::{Drive, Random, with_room};
use crate::system::ds3_video::ends::{FRAME_CLOCKS, source};
use std::path::Path;
use std::{env, fs};
use videotrunk_sim::runtime::{BATCH, Batched};
use videotrunk_sim::{Core, Probe};

/// Two of a core, of which one runs in batches.
#[derive(Default)]
struct Twins<C: Batched> {
    batched: Box<C>,
    stepped: Box<C>,
    lanes: Box<C::Lanes>,
}

impl<C: Batched> Twins<C> {
    /// Runs the streams that are in the lanes. `check` gets the outputs of each clock from both.
    fn run(&mut self, clocks: usize, check: impl Fn(&C::Lanes, &C, usize)) {
        self.batched.run(&mut self.lanes, clocks);
        for at in 0..clocks {
            self.stepped.load(&self.lanes, at);
            self.stepped.edge(0);
            check(&self.lanes, &self.stepped, at);
        }
        assert_eq!(self.batched.leaves(), self.stepped.leaves());
    }

    fn set(&mut self, input: &str, value: u64) {
        assert!(self.batched.set(input, value) && self.stepped.set(input, value));
    }
}

/// Compares outputs in one clock. Those in brackets count only while their strobe is high.
macro_rules! same {
    ($lanes:ident, $core:ident, $at:ident: $($output:ident $([$($data:ident)*])?)*) => {$(
        assert_eq!($lanes.$output()[$at], $core.$output(), stringify!($output));
        $(if $core.$output() {
            same!($lanes, $core, $at: $($data)*);
        })?
    )*};
}

fn check_coder(lanes: &CoderLanes, core: &Coder, at: usize) {
    same!(lanes, core, at: pos neg nrz video_slip sound_slip
        slot_start [slot_format fifo_level video_locked]);
}

fn check_decoder(lanes: &DecoderLanes, core: &Decoder, at: usize) {
    same!(lanes, core, at: los in_frame ais rai slots_locked ds1_in_frame video_live
        code_violation f_error m_error p_error sound_crc_error sound_parity_error
        sound_slip video_slip
        video_valid [video video_line video_pel]
        sound_valid [sound sound_mark]
        slot_start [slot_format slot_line flag_corrected flag_missed]);
}

/// Three clean frames, and then a frame in which the inputs, the settings and the line go wrong.
#[test]
fn a_batch_of_any_length_gives_every_clock_and_every_register() {
    let (mut coders, mut decoders) = (Twins::<Coder>::default(), Twins::<Decoder>::default());
    let (mut feed, mut inputs, mut drive) = (source(), Box::<Coder>::default(), Drive::new());
    let (mut random, mut samples, mut alarms) = (Random(3), 0, 0);
    coders.set("x_bit", 1);
    while drive.cycle < 4 * FRAME_CLOCKS {
        let is_wild = drive.cycle > 3 * FRAME_CLOCKS;
        let is_garbage = is_wild && random.one_in(60);
        if is_wild && random.one_in(20) {
            for input in [
                "outside_ds1",
                "ds1_valid",
                "carry_data",
                "send_ais",
                "x_bit",
            ] {
                coders.set(input, random.one_in(4).into());
            }
            coders.set("example_rule", random.word());
            coders.set("lip_sync", random.word());
            for input in ["nrz", "black_on_loss", "carry_data"] {
                decoders.set(input, random.one_in(4).into());
            }
        }
        let longest = [1, 9, BATCH as u64, BATCH as u64][random.below(4) as usize];
        let clocks = (1 + random.below(2 * longest)).min(longest) as usize;
        for at in 0..clocks {
            feed(&mut inputs, &mut drive);
            drive.cycle += 1;
            if is_garbage {
                drive.randomise(&mut *inputs);
            }
            let lanes = &mut *coders.lanes;
            (lanes.video_valid[at], lanes.video[at]) = (inputs.video_valid, inputs.video);
            (lanes.sound_valid[at], lanes.sound[at]) = (inputs.sound_valid, inputs.sound);
        }
        coders.run(clocks, check_coder);
        for at in 0..clocks {
            decoders.lanes.pos[at] = coders.lanes.pos()[at] ^ (is_wild && random.one_in(3000));
            decoders.lanes.neg[at] = coders.lanes.neg()[at];
        }
        decoders.run(clocks, check_decoder);
        samples += decoders.lanes.video_valid().iter().filter(|&&v| v).count();
        alarms += usize::from(is_wild && !decoders.batched.slots_locked());
    }
    assert!(samples > 1_000_000 && alarms > 0, "{samples} and {alarms}");
}

/// A core's signals in some clocks.
struct Samples {
    probe: Probe,
    clocks: Vec<Vec<u8>>,
}

impl Samples {
    fn new(core: &dyn Core) -> Self {
        Self {
            probe: Probe::new(core),
            clocks: vec![],
        }
    }

    /// A profile asks only for narrow signals.
    fn take(&mut self, core: &dyn Core) {
        let values = self.probe.values(core);
        (self.clocks).push(values.into_iter().map(|value| value as u8).collect());
    }

    fn of(&self, name: &str) -> Vec<u64> {
        let index = self.probe.signals().iter().position(|s| s.name == name);
        let index = index.expect("a probe has every register");
        self.clocks.iter().map(|all| all[index].into()).collect()
    }
}

/// Both ends, on a soft picture with bands of noise. The four frames that are sampled take each of the decoder's
/// line buffers in turn, and the second run has the other settings.
fn typical_runs() -> [Samples; 2] {
    let mut samples = [
        Samples::new(&Coder::default()),
        Samples::new(&Decoder::default()),
    ];
    for (has_other_settings, apart) in [(false, 500), (true, 2000)] {
        let (mut coder, mut decoder) = (Box::<Coder>::default(), Box::<Decoder>::default());
        (coder.lip_sync, coder.x_bit) = (65, true);
        (coder.example_rule, decoder.nrz) = (has_other_settings, has_other_settings);
        let (mut black, mut random, mut pel) = (BlackBurst::default(), Random(5), 0);
        black.valid = true;
        for cycle in 0..6 * FRAME_CLOCKS {
            let due = |cycle: u64| cycle * 13_125 / 41_008;
            coder.video_valid = due(cycle + 1) > due(cycle);
            if coder.video_valid {
                (black.line, black.pel) = ((pel / 910 % 525 + 1) as u16, (pel % 910) as u16);
                black.tick();
                let noise = random.below(if black.line % 128 < 16 { 64 } else { 8 }) as u16;
                let picture = (black.pel + black.line).abs_diff(700) / 4 + noise;
                coder.video = black.sample() + picture * u16::from(black.visible());
                pel += 1;
            }
            (coder.sound_valid, coder.sound) = (cycle % 1398 == 0, random.word());
            (decoder.pos, decoder.neg) = match decoder.nrz {
                true => (coder.nrz(), false),
                false => (coder.pos(), coder.neg()),
            };
            if cycle > 2 * FRAME_CLOCKS && random.one_in(apart) {
                samples[0].take(&*coder);
            }
            // Its start counts a little, so that its beats also serve while the picture is not live.
            if random.one_in(if cycle > 2 * FRAME_CLOCKS {
                apart
            } else {
                10 * apart
            }) {
                samples[1].take(&*decoder);
            }
            coder.tick();
            decoder.tick();
        }
    }
    samples
}

#[test]
fn the_profiles_are_those_of_a_typical_run() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../sim/catalogue/profiles");
    with_room(|| {
        let entries = videotrunk_catalogue::list();
        for (name, samples) in ["coder", "decoder"].into_iter().zip(typical_runs()) {
            let entry = entries.iter().find(|entry| entry.module == name).unwrap();
            let (plan, mut design) = (
                entry.batch.unwrap(),
                videotrunk_compiler::compile(&*entry.block).unwrap(),
            );
            let profile = design.profile(plan, &|signal| samples.of(signal));
            if env::var_os("UPDATE_PROFILES").is_some() {
                fs::write(folder.join(format!("{name}.txt")), profile).unwrap();
            } else {
                assert_eq!(
                    plan.profile, profile,
                    "run this test again with UPDATE_PROFILES=1"
                );
            }
        }
    });
}
