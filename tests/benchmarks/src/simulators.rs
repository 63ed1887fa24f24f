//! The compiled coder and decoder against other simulators, which must agree in every clock.

use anyhow::{Result, ensure};
use videotrunk::system::ds3_video::engine::FRAME_PELS;

use crate::ends::{self, LINE_HZ, Signals, Simulate};
use crate::peers::Peer;
use crate::process::{best_of, own_seconds};
use crate::report::Report;
use crate::{sources, work_folder};

const FRAMES: usize = 5;

struct End {
    name: &'static str,
    simulate: Simulate,
    stimulus: Signals,
    response: Signals,
}

impl End {
    fn new(name: &'static str, simulate: Simulate, stimulus: Signals) -> Self {
        let mut response = Signals {
            words: vec![0; stimulus.words.len()],
            sound: vec![],
        };
        simulate(&stimulus, &mut response);
        Self {
            name,
            simulate,
            stimulus,
            response,
        }
    }

    /// Our clocks a second, and the peer's. A slow peer runs only the start, where the decoder has
    /// least to do, and we run all.
    fn race(&self, peer: Peer) -> Result<(f64, f64)> {
        let folder = work_folder(&format!("{}-{}", peer.key(), self.name))?;
        peer.build(self.name, &folder)?;
        let (rounds, most_clocks) = peer.allowance();
        let wanted = self.response.first(most_clocks);
        self.stimulus.first(most_clocks).save_as_stimulus(&folder)?;
        let mut response = self.response.clone();
        let (ours, theirs) = best_of(
            rounds,
            || own_seconds(|| (self.simulate)(&self.stimulus, &mut response)),
            || {
                let seconds = peer.run(self.name, &folder, wanted.words.len())?;
                ensure!(
                    Signals::take_response(&folder)? == wanted,
                    "the {}'s outputs differ in {}",
                    self.name,
                    peer.name()
                );
                Ok(seconds)
            },
        )?;
        Ok((
            response.words.len() as f64 / ours,
            wanted.words.len() as f64 / theirs,
        ))
    }
}

fn rate(hertz: f64) -> String {
    match hertz {
        1e6.. => format!("{:.2} M", hertz / 1e6),
        1e3.. => format!("{:.1} k", hertz / 1e3),
        _ => format!("{hertz:.0}"),
    }
}

pub fn measure(peers: &[Peer], report: &mut Report) -> Result<()> {
    let frames = sources::frames(&sources::animation(), FRAMES)?;
    let coder = End::new("coder", ends::coder, Signals::of_frames(&frames));
    let decoder = End::new("decoder", ends::decoder, coder.response.clone());
    ensure!(
        decoder.response.pels() > (FRAMES - 2) * FRAME_PELS && !decoder.response.sound.is_empty(),
        "the decoder gave too little for a fair test"
    );
    report.table(&[
        "RTL simulation",
        "our clocks a second",
        "the peer's",
        "ratio",
    ]);
    for end in [coder, decoder] {
        let mut fastest: f64 = 0.0;
        for &peer in peers {
            let (ours, theirs) = end.race(peer)?;
            fastest = fastest.max(ours);
            report.figure(
                &[&format!("rtl_vs_{}", peer.key()), end.name],
                ours / theirs,
            );
            report.row(
                &format!("{}, against {}", end.name, peer.name()),
                [rate(ours), rate(theirs), format!("{:.1}", ours / theirs)],
            );
        }
        report.figure(&["rtl_vs_real_time", end.name], fastest / LINE_HZ);
    }
    Ok(())
}
