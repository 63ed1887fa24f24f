//! What every compiled core offers by name or by index.

/// The most clocks in a batch.
pub const BATCH: usize = 2048;

/// A value for each clock of a batch, and one for after it. The rest keeps the lanes from starting
/// at the same place in a page, where they would fight for the cache.
pub type Lane<T> = [T; BATCH + 64];

#[derive(Debug)]
#[non_exhaustive]
pub struct Port {
    /// The name in the Verilog.
    pub name: &'static str,
    pub width: u32,
}

impl Port {
    #[doc(hidden)]
    pub const fn new(name: &'static str, width: u32) -> Self {
        Self { name, width }
    }
}

#[non_exhaustive]
pub struct Description {
    pub name: &'static str,
    pub clocks: &'static [Port],
    pub inputs: &'static [Port],
    pub outputs: &'static [Port],
    /// The combinational logic, for a `Probe`.
    pub(crate) listing: &'static str,
}

impl Description {
    #[doc(hidden)]
    pub const fn new(
        name: &'static str,
        [clocks, inputs, outputs]: [&'static [Port]; 3],
        listing: &'static str,
    ) -> Self {
        Self {
            name,
            clocks,
            inputs,
            outputs,
            listing,
        }
    }
}

/// A compiled core, with its ports numbered as in its [`Description`].
pub trait Core {
    fn description(&self) -> &'static Description;

    fn set_input(&mut self, index: usize, value: u64);

    fn input(&self, index: usize) -> u64;

    fn output(&self, index: usize) -> u64;

    /// One rising edge of a clock.
    fn edge(&mut self, clock: usize);

    /// Updates the registers that no output depends on, which [`Core::edge`] skips.
    /// To see them in a [`Probe`](crate::Probe), call this just before every edge.
    fn edge_unobserved(&mut self, clock: usize);

    /// The inputs and registers, in the order of the listing.
    #[doc(hidden)]
    fn leaves(&self) -> Vec<u64>;

    /// Sets the input called `name`, and says whether there is one.
    fn set(&mut self, name: &str, value: u64) -> bool {
        let index = self
            .description()
            .inputs
            .iter()
            .position(|port| port.name == name);
        index.map(|index| self.set_input(index, value)).is_some()
    }

    /// The output called `name`.
    fn get(&self, name: &str) -> Option<u64> {
        let index = self
            .description()
            .outputs
            .iter()
            .position(|port| port.name == name);
        index.map(|index| self.output(index))
    }
}

/// A core that can run many clocks at a time. That is faster than an edge at a time, and as exact.
pub trait Batched: Core {
    /// The inputs that change within a batch, and the outputs that are recorded.
    type Lanes: Default;

    /// Runs from 1 to [`BATCH`] clocks.
    fn run(&mut self, lanes: &mut Self::Lanes, clocks: usize);

    /// Sets the inputs for one clock of a batch.
    fn load(&mut self, lanes: &Self::Lanes, at: usize);

    /// Records the outputs, as those after so many clocks of a batch.
    fn record(&self, lanes: &mut Self::Lanes, clocks: usize);
}

/// Marks a path as seldom taken. In an incremental build, rustc overlooks `cold_path` alone.
#[cold]
#[inline(always)]
pub fn rare() {
    std::hint::cold_path();
}

/// A memory full of `zero`, made without passing through the stack.
pub fn memory<T: Clone, const DEPTH: usize>(zero: T) -> Box<[T; DEPTH]> {
    vec![zero; DEPTH]
        .try_into()
        .ok()
        .expect("the lengths are equal")
}
