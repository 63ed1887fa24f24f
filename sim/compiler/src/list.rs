//! A list of cores, as a build script turns it into a module.

use crate::{BatchPlan, Design, Faults, compile};
use rust_hdl::prelude::Block;
use std::path::Path;
use std::{fs, io};

/// An [`Entry`]. `core!(Name: Type)` is the type's default, and `core!(Name = expression)` any value.
#[macro_export]
macro_rules! core {
    ($name:ident: $block:ty) => {
        $crate::core!($name = <$block>::default())
    };
    ($name:ident = $block:expr) => {
        $crate::Entry::new(stringify!($name), stringify!($block), || Box::new($block))
    };
}

/// A core in a list.
#[non_exhaustive]
pub struct Entry {
    /// The name of its struct.
    pub name: &'static str,
    /// The name of its top module in Verilog.
    pub module: String,
    /// The Rust expression that makes `block`.
    pub source: &'static str,
    pub block: Box<dyn Block>,
    pub exported: bool,
    /// Whether it is also exported as `MODULE_flat`, with `_` for the `$` in its ports.
    pub has_flat_form: bool,
    /// How it also runs many clocks at a time.
    pub batch: Option<&'static BatchPlan>,
    /// If its blocks sleep, those that do not.
    busy: Option<&'static [&'static str]>,
    pub on_demand: bool,
}

impl Entry {
    /// `make` is a function, so that the stack holds one design at a time.
    pub fn new(name: &'static str, source: &'static str, make: fn() -> Box<dyn Block>) -> Self {
        Self {
            name,
            module: snake_case(name),
            source,
            block: make(),
            exported: false,
            has_flat_form: false,
            batch: None,
            busy: None,
            on_demand: false,
        }
    }

    /// Marks it as one whose Verilog is offered to users.
    pub fn export(mut self) -> Self {
        self.exported = true;
        self
    }

    /// The same, for a module that is not named after the struct.
    pub fn export_as(mut self, module: &str) -> Self {
        self.module = module.into();
        self.export()
    }

    /// Adds a second export of a core whose ports are arrays, for tools that cannot take a `$`.
    pub fn also_flat(mut self) -> Self {
        self.has_flat_form = true;
        self
    }

    /// Leaves its machine code to the crates that run it, so that the others do not wait for it.
    pub fn on_demand(mut self) -> Self {
        self.on_demand = true;
        self
    }

    /// Also makes it `Batched`, which takes it through many clocks faster than `tick` does.
    pub fn in_batches(mut self, plan: &'static BatchPlan) -> Self {
        self.batch = Some(plan);
        self
    }

    /// Lets each block sleep while nothing that it reads changes, but for those at these paths.
    pub fn sleeping_except(mut self, busy: &'static [&'static str]) -> Self {
        self.busy = Some(busy);
        self
    }
}

/// `M23Framer` becomes `m23_framer`.
pub(crate) fn snake_case(name: &str) -> String {
    let mut module = String::new();
    for letter in name.chars() {
        if letter.is_ascii_uppercase() && !module.is_empty() {
            module.push('_');
        }
        module.push(letter.to_ascii_lowercase());
    }
    module
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ListError {
    #[error("{}", .0.iter().map(|(name, faults)| format!("{name} is refused:\n{faults}\n")).collect::<String>())]
    Refused(Vec<(&'static str, Faults)>),
    #[error("cannot write the compiled cores: {0}")]
    Io(#[from] io::Error),
}

/// Compiles every entry. The error lists the faults of all.
pub fn compile_all(entries: &[Entry]) -> Result<Vec<Design>, ListError> {
    let (mut designs, mut refused) = (vec![], vec![]);
    for entry in entries {
        match compile(&*entry.block) {
            Ok(design) => designs.push(design),
            Err(faults) => refused.push((entry.name, faults)),
        }
    }
    match refused.is_empty() {
        true => Ok(designs),
        false => Err(ListError::Refused(refused)),
    }
}

/// Writes `cores.rs` to `folder`, for `include!`.
///
/// Each core has a file and a module of its own, so that rustc keeps the machine code of those
/// that have not changed. The including crate must have the runtime at `crate::runtime`.
pub fn write_cores(entries: &[Entry], designs: &mut [Design], folder: &Path) -> io::Result<()> {
    let mut modules = String::new();
    for (entry, design) in entries.iter().zip(designs) {
        let Entry { name, module, .. } = entry;
        let mut source = match entry.busy {
            Some(busy) => design.sleeping_rust(name, busy),
            None => design.rust(name, entry.on_demand),
        };
        if let Some(plan) = entry.batch {
            source += &design.batch_rust(name, plan);
            modules += &format!("#[doc(hidden)] pub use {module}::{name}Lanes;\n");
        }
        fs::write(folder.join(format!("{module}.rs")), source)?;
        modules += &format!(
            "#[allow(warnings, clippy::all)] mod {module} {{ include!(\"{module}.rs\"); }}
pub use {module}::{name};\n"
        );
    }
    fs::write(folder.join("cores.rs"), modules)
}
