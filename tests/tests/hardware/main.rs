//! The RTL against the model, the timing that only the RTL has, and the boards.

mod agreement;
mod bitstream;
mod gateware;
mod link;
mod pins;
mod registers;
mod source;
mod timing;
