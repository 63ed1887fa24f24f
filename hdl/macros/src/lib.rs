//! rust-hdl's `#[hdl_gen]`, for a build that only reads the description.
//!
//! rust-hdl turns an `update` into a syntax tree, and also keeps it as Rust for its own simulator.
//! That Rust takes as long to compile as all the rest, and neither Verilog nor our simulator needs it.

use proc_macro::TokenStream;

fn tokens(code: &str) -> TokenStream {
    code.parse().expect("the code is Rust")
}

/// Makes the syntax tree of an `update`, and then drops its body.
///
/// Other crates get this through the prelude. They have no second build in which rustc would check
/// their bodies, so they keep them.
#[proc_macro_attribute]
pub fn hdl_gen(_: TokenStream, update: TokenStream) -> TokenStream {
    let mut item = tokens("#[::rust_hdl::prelude::hdl_gen]");
    if std::env::var("CARGO_CRATE_NAME").is_ok_and(|name| name == "videotrunk_hdl") {
        item.extend(tokens("#[::videotrunk_hdl_macros::drop_body]"));
    }
    item.extend(update);
    item
}

#[doc(hidden)]
#[proc_macro_attribute]
pub fn drop_body(_: TokenStream, _: TokenStream) -> TokenStream {
    tokens("fn update(&mut self) { panic!(\"this needs videotrunk-hdl's `simulation` feature\") }")
}
