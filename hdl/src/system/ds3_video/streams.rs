//! The streams between the blocks of the coder and of the decoder. Lines count from 1.

use crate::prelude::*;

interface! {
    /// 4fsc samples, each with its place.
    pub struct SamplesOut joins SamplesIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<9>>,
        line: Signal<Out, Bits<10>>,
        pel: Signal<Out, Bits<10>>,
    }

    /// The first channel's words, one for each position.
    pub struct WordsOut joins WordsIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<6>>,
        line: Signal<Out, Bits<10>>,
        position: Signal<Out, Bits<9>>,
    }

    /// The same on the recovered clock. Each holds until the next.
    pub struct PlayedOut joins PlayedIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<6>>,
        line: Signal<Out, Bits<10>>,
        position: Signal<Out, Bits<9>>,
        /// One for each pel; `valid` is every other one.
        pel_tick: Signal<Out, Bit>,
        /// The slots have been in lock since the start of this frame.
        live: Signal<Out, Bit>,
        /// The line is live, and the flags on both sides of it were good.
        fresh: Signal<Out, Bit>,
    }

    /// Where the picture pipeline is: see [`super::picture::PictureRaster`].
    pub struct RasterOut joins RasterIn {
        phase: Signal<Out, Bits<6>>,
        line: Signal<Out, Bits<10>>,
        index: Signal<Out, Bits<9>>,
    }

    /// The second channel's bits.
    pub struct SecondChannelOut joins SecondChannelIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bit>,
        /// This is the first bit of a field's run.
        run_start: Signal<Out, Bit>,
    }

    /// The video words of the time slots, as the line delivers them.
    pub struct SlotsOut joins SlotsIn {
        valid: Signal<Out, Bit>,
        data: Signal<Out, Bits<6>>,
        position: Signal<Out, Bits<9>>,
        /// A flag has arrived, or was due. The next two go with it.
        start: Signal<Out, Bit>,
        flag_good: Signal<Out, Bit>,
        frame_start: Signal<Out, Bit>,
        /// The slots are in lock, and a SOF has given them their numbers.
        framed: Signal<Out, Bit>,
    }

    /// The received DS1, as words or as bits.
    pub struct Ds1Out<T> joins Ds1In {
        valid: Signal<Out, Bit>,
        data: Signal<Out, T>,
        /// A level that travels with the data, to tie the sound to the picture.
        mark: Signal<Out, Bit>,
        /// Some may have been lost since the last.
        broken: Signal<Out, Bit>,
    }
}
