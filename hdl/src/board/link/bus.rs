//! How requests reach the registers and the rings.

use crate::prelude::*;

interface! {
    /// The bytes of each write, as they come. They count only once `commit` follows.
    pub struct WritesOut joins WritesIn {
        /// A write's header is complete, and `offset` is that of its first byte.
        start: Signal<Out, Bit>,
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<8>>,
        /// The offset of `data`, and after the last byte, of the next.
        offset: Signal<Out, Bits<16>>,
        commit: Signal<Out, Bit>,
    }

    /// Each read that has arrived whole.
    pub struct ReadsOut joins ReadsIn {
        valid: Signal<Out, Bit>,
        /// Command, tag, offset and length, the first byte lowest. It holds while `busy`.
        header: Signal<Out, Bits<48>>,
        busy: Signal<In, Bit>,
    }

    /// Every request, for whichever block has its channel.
    pub struct BusOut joins BusIn {
        channel: Signal<Out, Bits<3>>,
        writes: WritesOut,
        /// The offset of each byte to read, which must come a clock later.
        fetch: FlowOut<Bits<16>>,
    }

    /// A ring's bytes. `data` changes a clock after `read`.
    pub struct RingOut joins RingIn {
        read: Signal<In, Bit>,
        data: Signal<Out, Bits<8>>,
    }
}
