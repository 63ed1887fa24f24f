//! The RTL against the model, and the timing that only the RTL has.

mod agreement;
mod source;
mod timing;
