//! The compiled coder and decoder against other simulators, which must agree in every clock.

use std::collections::HashMap;

use anyhow::{Result, ensure};
use videotrunk::system::ds3_video::engine::FRAME_PELS;

use crate::ends::{CODER, DECODER, Driver, LINE_HZ, Signals, Simulate};
use crate::peers::Peer;
use crate::process::{best_of, own_seconds};
use crate::report::Report;
use crate::{sources, work_folder};

const FRAMES: usize = 5;

struct End {
    driver: Driver,
    stimulus: Signals,
    response: Signals,
}

impl End {
    fn new(driver: Driver, stimulus: Signals) -> Result<Self> {
        let [response, by_edges] = [driver.in_batches, driver.by_edges].map(|simulate| {
            let mut response = Signals {
                words: vec![0; stimulus.words.len()],
                sound: vec![],
            };
            simulate(&stimulus, &mut response);
            driver.settle(&mut response);
            response
        });
        ensure!(
            response == by_edges,
            "the {} differs in batches",
            driver.name
        );
        Ok(Self {
            driver,
            stimulus,
            response,
        })
    }

    /// Our clocks a second in batches and by edges, and the peer's. A slow peer runs only the start,
    /// where the decoder has least to do, and we run all.
    fn race(&self, peer: Peer) -> Result<[f64; 3]> {
        let name = self.driver.name;
        let folder = work_folder(&format!("{}-{name}", peer.name()).replace([' ', '\''], "-"))?;
        let (rounds, most_clocks) = peer.allowance();
        let wanted = self.response.first(most_clocks);
        self.stimulus.first(most_clocks).save_as_stimulus(&folder)?;
        peer.build(name, &folder)?;
        let (mut response, mut by_edges) = (self.response.clone(), f64::MAX);
        let mut time = |simulate: Simulate| own_seconds(|| simulate(&self.stimulus, &mut response));
        let (in_batches, theirs) = best_of(
            rounds,
            || {
                by_edges = by_edges.min(time(self.driver.by_edges)?);
                time(self.driver.in_batches)
            },
            || {
                let seconds = peer.run(name, &folder, wanted.words.len())?;
                let mut response = Signals::take_response(&folder)?;
                self.driver.settle(&mut response);
                let peer = peer.name();
                ensure!(response == wanted, "the {name}'s outputs differ in {peer}");
                Ok(seconds)
            },
        )?;
        let [ours, peers] = [&self.response, &wanted].map(|run| run.words.len() as f64);
        Ok([ours / in_batches, ours / by_edges, peers / theirs])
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
    let coder = End::new(CODER, Signals::of_frames(&frames))?;
    let decoder = End::new(DECODER, coder.response.clone())?;
    ensure!(
        decoder.response.pels() > (FRAMES - 2) * FRAME_PELS && !decoder.response.sound.is_empty(),
        "the decoder gave too little for a fair test"
    );
    let title = "clocks a second";
    report.table(&[
        title,
        "the peer",
        "in batches",
        "ratio",
        "by `tick`",
        "ratio",
    ]);
    for end in [coder, decoder] {
        let (name, mut fastest, mut least) = (end.driver.name, 0.0_f64, HashMap::new());
        for &peer in peers {
            let [in_batches, by_edges, theirs] = end.race(peer)?;
            fastest = fastest.max(in_batches);
            for (way, ours) in [("rtl", in_batches), ("tick", by_edges)] {
                // Of Verilator's two texts, the faster counts.
                let key = format!("{way}_vs_{}", peer.key());
                let ratio = least.entry(key.clone()).or_insert(f64::MAX);
                *ratio = f64::min(*ratio, ours / theirs);
                report.figure(&[&key, name], *ratio);
            }
            let ours =
                [in_batches, by_edges].map(|ours| [rate(ours), format!("{:.1}", ours / theirs)]);
            let cells = [rate(theirs)].into_iter().chain(ours.into_iter().flatten());
            report.row(&format!("{name}, against {}", peer.name()), cells);
        }
        report.figure(&["rtl_vs_real_time", name], fastest / LINE_HZ);
    }
    Ok(())
}
