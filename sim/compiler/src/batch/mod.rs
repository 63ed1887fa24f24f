//! Runs a design for many clocks at a time, and still exactly.
//!
//! The design is cut into stages, each of which reads only itself and earlier ones, and so can run
//! a whole batch before the next starts. A stage's loop is small and has one rhythm, so the
//! processor keeps it decoded and foresees its branches. Each beat of that rhythm is then compiled
//! by itself, with the control logic folded away.

mod beats;
mod profile;
mod stages;

pub(crate) use beats::{Beat, Rhythm};
pub(crate) use stages::{Lane, Stage};

/// How to run a core with one clock in batches.
pub struct BatchPlan {
    /// The inputs that can change in every clock. The others hold for a batch.
    pub streams: &'static [&'static str],
    /// The outputs that are recorded in every clock.
    pub watched: &'static [&'static str],
    /// Strobes, each with the outputs that are recorded only when it is high.
    pub strobed: &'static [(&'static str, &'static [&'static str])],
    pub stages: &'static [StagePlan],
    /// What [`Design::profile`](crate::Design::profile) wrote. A stale one costs only speed.
    pub profile: &'static str,
}

pub struct StagePlan {
    pub name: &'static str,
    /// The paths of its blocks. It also gets whatever they read that no earlier stage has, and the
    /// last stage gets all that is left.
    pub blocks: &'static [&'static str],
    /// The registers and streams whose values tell its beats apart.
    pub rhythm: &'static [&'static str],
}
