//! The RTL against the model, and the boards.

mod agreement;
mod bitstream;
mod link;
mod registers;
