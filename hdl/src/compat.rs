//! The paths of release 1, for the programs that were written against it.

pub(crate) mod board {
    pub use crate::board::converters::{I2sReceiver, I2sTransmitter, VideoOutput};
    pub use crate::board::ds3_video::{
        CoderStreamer, ConverterPins, DecoderStreamer, Gateware, PayloadLoop, RunControl, TestCard,
        Tones,
    };
}

pub mod codec {
    pub use crate::system::ds3_video::slots::{
        LaneReceiver, LaneTransmitter, SlotDemultiplexer, SlotFormat, SlotMultiplexer,
    };
    pub use crate::system::ds3_video::{Coder, Decoder};
}

pub mod crossing {
    pub use crate::common::crossing::{
        AsyncFifo, CountCrossing, ElasticStore, PulseCounter, PulseCrossing, SampleCrossing,
        Synchroniser,
    };
}

pub mod ds1 {
    pub use crate::line::ds1::{Ds1Deframer, Ds1Framer};
}

pub mod ds2 {
    pub use crate::line::ds2::{M12Demultiplexer, M12Multiplexer};
}

pub mod ds3 {
    pub use crate::line::ds3::{
        Ds3Monitor, M13Demultiplexer, M13Multiplexer, M23Deframer, M23Demultiplexer, M23Framer,
        M23Multiplexer,
    };
}

pub mod h130 {
    pub use crate::board::h130::H130Gateware;
    pub use crate::system::h130::{
        AlawCompressor, AlawExpander, H130Receiver, H130Scrambler, H130Transmitter,
    };
}

pub mod h221 {
    pub use crate::system::h221::{H221Deframer, H221Framer, H221Receiver, H221Transmitter};
}

pub mod h222 {
    pub use crate::system::h222::{TsDemultiplexer, TsMultiplexer};
}

pub mod h261 {
    pub use crate::system::bch::{BchDeframer, BchFramer};
}

pub mod link {
    pub use crate::board::link::{
        InputRing, OutputRing, RegisterFile, RequestParser, Responder, Transports, UartReceiver,
        UartTransmitter,
    };
}

pub mod prbs {
    pub use crate::line::prbs::{PrbsChecker, PrbsGenerator};
}

pub mod primitives {
    pub use crate::common::{
        Const, DualClockRam, EventCounter, Fifo, Persistence, Queue, Ram, RateDivider, Resettable,
        Rom, with_reset,
    };
}

pub mod sound {
    pub use crate::system::ds3_video::sound::{
        Compressor, Concealment, Ds1Playout, Expander, LipSync, SoundDecoder, SoundEncoder,
    };
}

pub mod terminal {
    pub use crate::system::ds3_video::Terminal;
}

pub mod video {
    pub use crate::system::ds3_video::picture::{
        BlackBurst, Blanking, BlockCoder, BlockDecoder, BlockSender, ClockRecovery,
        CorrectionFilter, DpcmDecoder, DpcmEncoder, Equaliser, FieldStore, HighPass,
        InterpolationError, Interpolator, LineDelay, LineTerms, Neighbours, Phases, PictureCoder,
        PictureDecoder, PictureRaster, Playout, Reconstruction, ResidualCoder, ResidualDecoder,
        SyncSeparator, VideoInput, WordCoder, ntsc, tables,
    };
}

pub mod xbit {
    pub use crate::system::ds3_video::xbit::{XbitDeframer, XbitFramer, XbitReceiver, XbitSender};
}
