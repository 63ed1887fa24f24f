//! The blocks that are compiled only to be tested. Each becomes a struct in `crate::cores`.

use videotrunk_compiler::{Entry, core};
use videotrunk_hdl::{board, common, line, system};

use crate::specimens;

#[rustfmt::skip]
pub fn list() -> Vec<Entry> {
    vec![
        core!(Features: specimens::Features),
        core!(Tangle: specimens::Tangle),

        core!(SmallFifo: common::Fifo<3, 8>),
        core!(SmallAsyncFifo: common::crossing::AsyncFifo<4, 8>),
        core!(SmallElasticStore: common::crossing::ElasticStore<4, 2, 3>),
        core!(SampleCrossing: common::crossing::SampleCrossing),
        core!(PulseCrossing: common::crossing::PulseCrossing),
        core!(PulseCounter: common::crossing::PulseCounter),
        core!(ResettableFramer: common::Resettable<line::ds3::M23Framer>),

        core!(SyncSeparator: system::ds3_video::picture::SyncSeparator),
        core!(BlackBurst: system::ds3_video::picture::BlackBurst),
        core!(VideoInput: system::ds3_video::picture::VideoInput),
        core!(DpcmEncoder: system::ds3_video::picture::DpcmEncoder),
        core!(DpcmDecoder: system::ds3_video::picture::DpcmDecoder),
        core!(WordCoder: system::ds3_video::picture::WordCoder),
        core!(FieldStore: system::ds3_video::picture::FieldStore),
        core!(Interpolator: system::ds3_video::picture::Interpolator),
        core!(Reconstruction: system::ds3_video::picture::Reconstruction),
        core!(LineTerms: system::ds3_video::picture::LineTerms),
        core!(HighPass: system::ds3_video::picture::HighPass),
        core!(InterpolationError: system::ds3_video::picture::InterpolationError),
        core!(Equaliser: system::ds3_video::picture::Equaliser),
        core!(BlockCoder: system::ds3_video::picture::BlockCoder),
        core!(BlockSender: system::ds3_video::picture::BlockSender),
        core!(ResidualCoder: system::ds3_video::picture::ResidualCoder),
        core!(LineDelay: system::ds3_video::picture::LineDelay),
        core!(PictureCoder: system::ds3_video::picture::PictureCoder),
        core!(ClockRecovery: system::ds3_video::picture::ClockRecovery),
        core!(Playout: system::ds3_video::picture::Playout),
        core!(Neighbours: system::ds3_video::picture::Neighbours),
        core!(BlockDecoder: system::ds3_video::picture::BlockDecoder),
        core!(ResidualDecoder: system::ds3_video::picture::ResidualDecoder),
        core!(CorrectionFilter: system::ds3_video::picture::CorrectionFilter),
        core!(Blanking: system::ds3_video::picture::Blanking),
        core!(PictureDecoder: system::ds3_video::picture::PictureDecoder),
        core!(Compressor: system::ds3_video::sound::Compressor),
        core!(Expander: system::ds3_video::sound::Expander),
        core!(Concealment: system::ds3_video::sound::Concealment),
        core!(SoundEncoder: system::ds3_video::sound::SoundEncoder),
        core!(SoundDecoder: system::ds3_video::sound::SoundDecoder),
        core!(LipSync: system::ds3_video::sound::LipSync),
        core!(Ds1Playout: system::ds3_video::sound::Ds1Playout),
        core!(SlotMultiplexer: system::ds3_video::slots::SlotMultiplexer),
        core!(SlotDemultiplexer: system::ds3_video::slots::SlotDemultiplexer),
        core!(LaneTransmitter: system::ds3_video::slots::LaneTransmitter),
        core!(LaneReceiver: system::ds3_video::slots::LaneReceiver),

        core!(SmallInputRing: board::link::InputRing<7>),
        core!(SmallOutputRing: board::link::OutputRing<7>),
        core!(Transports: board::link::Transports),
        core!(RequestParser: board::link::RequestParser),
        core!(Responder: board::link::Responder),
        core!(RegisterFile: board::link::RegisterFile),
        core!(VideoOutput: board::converters::VideoOutput),
        core!(RunControl: board::ds3_video::RunControl),
        core!(TestCard: board::ds3_video::TestCard),
        core!(Tones: board::ds3_video::Tones),
        core!(PayloadLoop: board::ds3_video::PayloadLoop),
        core!(I2sReceiver: board::converters::I2sReceiver),
        core!(I2sTransmitter: board::converters::I2sTransmitter),
        core!(SoundJack: board::converters::SoundJack),
        core!(CoderStreamer: board::ds3_video::CoderStreamer),
        core!(DecoderStreamer: board::ds3_video::DecoderStreamer),
    ]
}
