//! The list of cores. Each becomes a struct in `videotrunk_sim::cores`.
//!
//! `core!(Name: Type)` compiles the type's default, and `core!(Name = expression)` any value.
//! `.export()` also offers its Verilog to users. `.for_tests()` keeps it out of all but this
//! crate's unit tests.

use crate::{Entry, core};
use videotrunk_hdl::*;

#[rustfmt::skip]
pub fn list() -> Vec<Entry> {
    vec![
        core!(AmiEncoder: line::AmiEncoder).export(),
        core!(AmiDecoder: line::AmiDecoder).export(),
        core!(B3zsEncoder: line::B3zsEncoder).export(),
        core!(B3zsDecoder: line::B3zsDecoder).export(),
        core!(B8zsEncoder: line::B8zsEncoder).export(),
        core!(B8zsDecoder: line::B8zsDecoder).export(),
        core!(Ds1Framer: ds1::Ds1Framer).export(),
        core!(Ds1Deframer: ds1::Ds1Deframer).export(),
        core!(M23Framer: ds3::M23Framer).export(),
        core!(M23Deframer: ds3::M23Deframer).export(),
        core!(SmallFifo: primitives::Fifo<3, 8>).for_tests(),

        core!(Coder: codec::Coder).export(),
        core!(Decoder: codec::Decoder).export(),
        core!(SyncSeparator: video::SyncSeparator).for_tests(),
        core!(BlackBurst: video::BlackBurst).for_tests(),
        core!(VideoInput: video::VideoInput).for_tests(),
        core!(DpcmEncoder: video::DpcmEncoder).for_tests(),
        core!(DpcmDecoder: video::DpcmDecoder).for_tests(),
        core!(WordCoder: video::WordCoder).for_tests(),
        core!(FieldStore: video::FieldStore<10>).for_tests(),
        core!(Interpolator: video::Interpolator).for_tests(),
        core!(Reconstruction: video::Reconstruction<22>).for_tests(),
        core!(HighPass: video::HighPass).for_tests(),
        core!(InterpolationError: video::InterpolationError).for_tests(),
        core!(BlockCoder: video::BlockCoder).for_tests(),
        core!(BlockSender: video::BlockSender).for_tests(),
        core!(ResidualCoder: video::ResidualCoder).for_tests(),
        core!(LineDelay: video::LineDelay).for_tests(),
        core!(PictureCoder: video::PictureCoder).for_tests(),
        core!(ClockRecovery: video::ClockRecovery).for_tests(),
        core!(Playout: video::Playout).for_tests(),
        core!(Neighbours: video::Neighbours).for_tests(),
        core!(BlockDecoder: video::BlockDecoder).for_tests(),
        core!(ResidualDecoder: video::ResidualDecoder).for_tests(),
        core!(CorrectionFilter: video::CorrectionFilter).for_tests(),
        core!(Blanking: video::Blanking).for_tests(),
        core!(PictureDecoder: video::PictureDecoder).for_tests(),
        core!(Compressor: sound::Compressor).for_tests(),
        core!(Expander: sound::Expander).for_tests(),
        core!(Concealment: sound::Concealment).for_tests(),
        core!(SoundEncoder: sound::SoundEncoder).for_tests(),
        core!(SoundDecoder: sound::SoundDecoder).for_tests(),
        core!(LipSync: sound::LipSync).for_tests(),
        core!(Ds1Playout: sound::Ds1Playout).for_tests(),
        core!(SlotMultiplexer: codec::SlotMultiplexer).for_tests(),
        core!(SlotDemultiplexer: codec::SlotDemultiplexer).for_tests(),
        core!(LaneTransmitter: codec::LaneTransmitter).for_tests(),
        core!(LaneReceiver: codec::LaneReceiver).for_tests(),
    ]
}
