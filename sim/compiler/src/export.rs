//! rust-hdl's own Verilog, with module names that cannot clash.

use rust_hdl::prelude::{Block, ModuleDefines};

/// The Verilog of `top`. Its top module is `name`, and every other starts with `name$`.
pub fn verilog(top: &dyn Block, name: &str) -> String {
    let mut modules = ModuleDefines::default();
    top.accept(name, &mut modules);
    modules.defines()
}
