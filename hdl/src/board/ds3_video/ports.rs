//! How the codec meets its pads, and whatever streams to it and from it.

use crate::board::converters::MediaOut;
use crate::prelude::*;

interface! {
    /// The line's pads and the switches of its clocks. The members are as on [`super::Gateware`].
    pub struct LineOut joins LineIn {
        tx_from_rclk: Signal<Out, Bit>,
        tx_from_oscillator: Signal<Out, Bit>,
        tx_run: Signal<Out, Bit>,
        invert_tclk: Signal<Out, Bit>,
        tpos: Signal<Out, Bit>,
        tneg: Signal<Out, Bit>,
        rx_from_rclk: Signal<Out, Bit>,
        rx_run: Signal<Out, Bit>,
        rails_at_rise: Signal<In, Bits<2>>,
        rails_at_fall: Signal<In, Bits<2>>,
    }

    /// A host's stream to the coder, on the transmit clock.
    pub(super) struct FeedOut joins FeedIn {
        /// For a batch, which takes the coder off the line: the streamer is held in reset, and then
        /// lets the coder go.
        reset: Signal<In, Bit>,
        going: Signal<Out, Bit>,
        /// The coder's line is wanted as rails, not as bits.
        as_rails: Signal<In, Bit>,
        nrz: Signal<In, Bit>,
        rails: Signal<In, Bits<2>>,
        /// The coder stays on the line, and takes `media` in place of the board's sources.
        is_live: Signal<Out, Bit>,
        media: MediaOut,
        /// `line` is sent in place of the coder's.
        has_line: Signal<Out, Bit>,
        line: Signal<Out, Bits<2>>,
    }

    /// The test card's raster, and the tones' rate. A live stream keeps to them, so that the coder
    /// never has to lock again.
    pub(super) struct RasterOut joins RasterIn {
        is_wanted: Signal<In, Bit>,
        video_due: Signal<Out, Bit>,
        /// With `video_due`: black for this sample, and whether it is a frame's first.
        black: Signal<Out, Bits<9>>,
        starts_frame: Signal<Out, Bit>,
        sound_due: Signal<Out, Bit>,
    }

    /// A batch's line to the decoder, on the receive clock. The members are as for the coder.
    pub(super) struct LineFeedOut joins LineFeedIn {
        reset: Signal<In, Bit>,
        going: Signal<Out, Bit>,
        as_rails: Signal<In, Bit>,
        rails: Signal<Out, Bits<2>>,
    }

    /// What the decoder gives.
    pub struct DecodedOut joins DecodedIn {
        video: FlowOut<Bits<9>>,
        line: Signal<Out, Bits<10>>,
        pel: Signal<Out, Bits<10>>,
        /// A set holds for at least nine clocks.
        sound: FlowOut<Bits<64>>,
        sound_mark: Signal<Out, Bit>,
        /// LOS, OOF, AIS, RAI, slots lost, sound out of frame, picture concealed.
        alarms: Signal<Out, Bits<7>>,
    }

    /// The pointers of the byte rings, for the registers of the same names.
    pub(super) struct CoderPointersOut joins CoderPointersIn {
        video_in_head: Signal<Out, Bits<16>>,
        video_in_tail: Signal<Out, Bits<16>>,
        sound_in_head: Signal<Out, Bits<16>>,
        sound_in_tail: Signal<Out, Bits<16>>,
        line_out_head: Signal<Out, Bits<16>>,
    }

    pub(super) struct DecoderPointersOut joins DecoderPointersIn {
        line_in_head: Signal<Out, Bits<16>>,
        line_in_tail: Signal<Out, Bits<16>>,
        video_out_head: Signal<Out, Bits<16>>,
        sound_out_head: Signal<Out, Bits<16>>,
    }
}
