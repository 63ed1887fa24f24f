//! The boards: their bitstreams, their link and their registers.

mod build;
mod link;
mod registers;
