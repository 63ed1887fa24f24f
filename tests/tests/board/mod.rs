//! The boards: their bitstreams, their link and their registers.

mod build;
mod interrupted;
mod link;
mod live;
mod protocol;
mod registers;
mod tutorial;
mod udp;
