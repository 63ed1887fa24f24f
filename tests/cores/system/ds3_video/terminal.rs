use crate::cores::{BlackBurst, Terminal};
use crate::harness::{Run, equivalent_run};
use videotrunk_model::system::ds3_video::xbit::Unit;

const MILLISECOND: u64 = 44_736;

/// A terminal's own source: one grey, and one steady sample in every channel.
#[derive(Default)]
struct Source {
    grey: u16,
    level: u16,
    black: BlackBurst,
    samples: u64,
}

impl Source {
    fn drive(&mut self, terminal: &mut Terminal, clock: u64) {
        terminal.video_in_valid = self.grey != 0 && (clock + 1) * 13_125 / 41_008 > self.samples;
        if terminal.video_in_valid {
            let black = &mut self.black;
            (black.valid, black.line, black.pel) = (
                true,
                (self.samples / 910 % 525 + 1) as u16,
                (self.samples % 910) as u16,
            );
            black.tick();
            terminal.video_in = if black.visible() {
                self.grey
            } else {
                black.sample()
            };
            self.samples += 1;
        }
        terminal.sound_in_valid = clock.is_multiple_of(1398);
        terminal.sound_in = u64::from(self.level) * 0x0001_0001_0001_0001;
    }
}

struct Link {
    ends: [Box<Terminal>; 2],
    sources: [Source; 2],
    clock: u64,
    /// The line towards end 1 is cut.
    cut: bool,
    /// The grey and the sample that each end last gave.
    seen: [(u16, u16); 2],
}

impl Link {
    fn new(x_channel: bool) -> Self {
        let mut ends: [Box<Terminal>; 2] = Default::default();
        ends.iter_mut().for_each(|end| end.x_channel = x_channel);
        let sources = [(300, 1000), (200, 4000)].map(|(grey, level)| Source {
            grey,
            level,
            ..Source::default()
        });
        Self {
            ends,
            sources,
            clock: 0,
            cut: false,
            seen: [(0, 0); 2],
        }
    }

    #[inline(never)]
    fn run(&mut self, milliseconds: u64) {
        for _ in 0..milliseconds * MILLISECOND {
            let rails = [1, 0].map(|from| (self.ends[from].tx_pos(), self.ends[from].tx_neg()));
            for (at, end) in self.ends.iter_mut().enumerate() {
                self.sources[at].drive(end, self.clock);
                (end.rx_pos, end.rx_neg) = if self.cut && at == 1 {
                    (false, false)
                } else {
                    rails[at]
                };
                videotrunk_sim::Core::edge(&mut **end as &mut dyn videotrunk_sim::Core, 0);
                if end.video_out_valid() && end.video_pel() == 500 && end.video_line() % 263 == 100
                {
                    self.seen[at].0 = end.video_out();
                }
                if end.sound_out_valid() {
                    self.seen[at].1 = end.sound_out() as u16;
                }
            }
            self.clock += 1;
        }
    }

    #[track_caller]
    fn assert_shows(&self, end: usize, source: usize) {
        let ((grey, level), source) = (self.seen[end], &self.sources[source]);
        assert!(
            grey.abs_diff(source.grey) <= 2 && level.abs_diff(source.level) <= 16,
            "{grey}, {level}"
        );
    }

    /// The names of the far end's points that are set, as end 0 has them.
    fn far_points(&self, unit: Unit) -> Vec<&'static str> {
        let mut near = self.ends[0].clone();
        assert_eq!(near.far_known(), 0b11);
        let set = unit.points().filter(|(point, _)| {
            near.far_address = (point / 8) as u8 + if unit == Unit::Decoder { 32 } else { 0 };
            videotrunk_sim::Core::edge(&mut *near as &mut dyn videotrunk_sim::Core, 0);
            near.far_points() >> (point % 8) & 1 == 1
        });
        set.map(|(_, name)| name).collect()
    }
}

#[test]
#[ignore = "slow"]
fn a_request_loops_the_far_ends_picture_and_sound() {
    let mut link = Link::new(true);
    link.run(100);
    link.assert_shows(0, 1);
    link.ends[0].loopback_request = true;
    link.run(220);
    link.assert_shows(0, 0);
    link.assert_shows(1, 0);
    assert_eq!([0, 1].map(|end| link.ends[end].looping()), [false, true]);
    assert!(link.far_points(Unit::Coder).contains(&"Loopback_status"));
    link.ends[0].loopback_request = false;
    link.run(220);
    link.assert_shows(0, 1);
    assert!(
        link.ends
            .iter()
            .all(|end| end.good_packets() > 15 && end.bad_packets() == 0 && !end.rai())
    );
}

#[test]
fn the_databases_carry_real_status() {
    let mut link = Link::new(true);
    link.run(200);
    // A FIFO may slip as a link starts, and that is reported for a while.
    let points = |link: &Link, unit| {
        link.far_points(unit)
            .into_iter()
            .filter(|name| !name.contains("fifo"))
            .collect::<Vec<_>>()
    };
    assert_eq!(points(&link, Unit::Coder), ["Unit_on"]);
    let healthy = [
        "Freeze_on_video_loss",
        "Frame_store_equipped",
        "Disable_black",
        "Unit_on_status",
        "Audio_channel_active_status",
    ];
    assert_eq!(points(&link, Unit::Decoder), healthy);

    (link.cut, link.sources[1].grey) = (true, 0);
    link.run(160);
    assert_eq!(
        points(&link, Unit::Coder),
        ["No_video", "No_video", "Video_sync_loss", "Unit_on"]
    );
    let broken = points(&link, Unit::Decoder);
    for name in [
        "No_video",
        "Audio_frame_loss",
        "Audio_AIS",
        "DS3_clock_loss",
        "DS3_frame_loss",
        "DS3_fail_alarm",
        "Video_sync_loss_alarm",
    ] {
        assert!(broken.contains(&name), "no {name} in {broken:?}");
    }
}

#[test]
fn with_the_channel_off_the_x_bits_are_the_remote_alarm() {
    let mut link = Link::new(false);
    link.ends[0].loopback_request = true;
    link.run(20);
    assert!(
        link.ends
            .iter()
            .all(|end| !end.rai() && !end.looping() && end.good_packets() == 0)
    );
    link.cut = true;
    link.run(1);
    assert!(link.ends[1].los() && link.ends[0].rai());
}

/// A terminal that hears its own line, so that it gets its own request once it has stopped asking.
fn talking_to_itself() -> Run {
    let mut source = Source {
        grey: 300,
        level: 1000,
        ..Source::default()
    };
    let still = ["ais", "rai", "bad_packets"];
    Run::record_except(
        60 * MILLISECOND,
        &still,
        |terminal: &mut Terminal, drive| {
            source.drive(terminal, drive.cycle);
            let on = drive.cycle > 300;
            (terminal.rx_pos, terminal.rx_neg) = (on && terminal.tx_pos(), on && terminal.tx_neg());
            (terminal.x_channel, terminal.loopback_request) =
                (true, drive.cycle < 25 * MILLISECOND);
            terminal.far_address = drive.word() as u8;
        },
    )
}

equivalent_run!(
    terminal,
    talking_to_itself(),
    16_000,
    "video_out_valid sound_out looping far_points far_known good_packets"
);
