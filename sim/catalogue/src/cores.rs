//! The list of cores. Each becomes a struct in `videotrunk_sim::cores`.
//!
//! `core!(Name: Type)` compiles the type's default, and `core!(Name = expression)` any value.
//! `.export()` also offers its Verilog to users. `.on_demand()` suits a large core that the program
//! does not run. Blocks that only tests run are listed in `tests/cores/build/cores.rs`.

use crate::batches::{CODER, DECODER};
use videotrunk_compiler::{Entry, core};
use videotrunk_hdl::{axis, board, line, system};

/// The blocks of a board that change in nearly every clock of a run, and those with so many inputs
/// that they would seldom sleep.
const BUSY: &[&str] = &[
    "codec.coder.coder",
    "codec.decoder.decoder",
    "codec.ports.sound_out",
    "codec.ports.television.driver.shaper",
    "codec.receiver.deframer",
    "codec.receiver.line_code",
    "codec.receiver.local_store",
    "codec.receiver.loop_code",
    "codec.receiver.payload_loop",
    "codec.transmitter.store",
    // With a serial port.
    "coder_rings.streamer",
    "decoder_rings.streamer",
    "endpoint.transports.receiver",
    "endpoint.transports.transmitter",
    "registers.port",
    "store.narrow",
    "store.wide",
    // With Ethernet.
    "controller",
    "network.counters.ethernet_clocks",
    "network.ethernet.mac_receiver",
    "network.ethernet.mac_transmitter",
    "network.phy_control",
    "network.receive.lease",
    "network.send.lease",
    "receive_end",
    "send_end",
];

#[rustfmt::skip]
pub fn list() -> Vec<Entry> {
    vec![
        core!(AmiEncoder: line::AmiEncoder).export(),
        core!(AmiDecoder: line::AmiDecoder).export(),
        core!(B3zsEncoder: line::B3zsEncoder).export(),
        core!(B3zsDecoder: line::B3zsDecoder).export(),
        core!(B8zsEncoder: line::B8zsEncoder).export(),
        core!(B8zsDecoder: line::B8zsDecoder).export(),
        core!(Ds1Framer: line::ds1::Ds1Framer).export(),
        core!(Ds1Deframer: line::ds1::Ds1Deframer).export(),
        core!(EsfFramer: line::ds1::EsfFramer).export().on_demand(),
        core!(LoopCodeDetector: line::ds1::LoopCodeDetector).export(),
        core!(CodeWordSender: line::CodeWordSender).export().on_demand(),
        core!(CodeWordDetector: line::CodeWordDetector).export(),
        core!(BchFramer: system::bch::BchFramer).export(),
        core!(BchDeframer: system::bch::BchDeframer).export(),
        core!(AlawCompressor: system::h130::AlawCompressor).export(),
        core!(AlawExpander: system::h130::AlawExpander).export(),
        core!(H130Transmitter: system::h130::H130Transmitter).export(),
        core!(H130Receiver: system::h130::H130Receiver).export(),
        core!(H130Scrambler: system::h130::H130Scrambler),
        core!(H130Gateware: board::h130::H130Gateware).on_demand(),
        core!(H221Framer: system::h221::H221Framer).export().on_demand(),
        core!(H221Deframer: system::h221::H221Deframer).export().on_demand(),
        core!(H221Transmitter: system::h221::H221Transmitter).export().also_flat(),
        core!(H221Receiver: system::h221::H221Receiver).export().also_flat(),
        core!(M23Framer: line::ds3::M23Framer).export(),
        core!(M23Deframer: line::ds3::M23Deframer).export(),
        core!(Ds3Monitor: line::ds3::Ds3Monitor).export(),
        core!(M23Multiplexer: line::ds3::M23Multiplexer).export().on_demand(),
        core!(M23Demultiplexer: line::ds3::M23Demultiplexer).export().on_demand(),
        core!(M12Multiplexer: line::ds2::M12Multiplexer).export().on_demand(),
        core!(M12Demultiplexer: line::ds2::M12Demultiplexer).export(),
        core!(M13Multiplexer: line::ds3::M13Multiplexer).export(),
        core!(M13Demultiplexer: line::ds3::M13Demultiplexer).export().on_demand(),
        core!(CbitDeframer: line::ds3::CbitDeframer).export(),
        core!(CbitMultiplexer: line::ds3::CbitMultiplexer).export(),
        core!(CbitDemultiplexer: line::ds3::CbitDemultiplexer).export(),
        core!(ClockSampler: line::ClockSampler).export(),
        core!(PrbsGenerator: line::prbs::PrbsGenerator).export(),
        core!(PrbsChecker: line::prbs::PrbsChecker).export(),
        core!(PatternGenerator: line::prbs::PatternGenerator).export(),
        core!(PatternChecker: line::prbs::PatternChecker).export(),
        core!(XbitFramer: system::ds3_video::xbit::XbitFramer).export(),
        core!(XbitDeframer: system::ds3_video::xbit::XbitDeframer).export(),
        core!(XbitSender: system::ds3_video::xbit::XbitSender).export().on_demand(),
        core!(XbitReceiver: system::ds3_video::xbit::XbitReceiver).export().on_demand(),
        core!(H222Multiplexer: system::h222::H222Multiplexer).export_as("ts_multiplexer"),
        core!(H222Demultiplexer: system::h222::H222Demultiplexer).export_as("ts_demultiplexer"),
        core!(AxisCoder: axis::AxisCoder).export().on_demand(),
        core!(AxisDecoder: axis::AxisDecoder).export().on_demand(),
        core!(AxisDs1Port: axis::AxisDs1Port).export().on_demand(),
        core!(AxisDs3Port: axis::AxisDs3Port).export().on_demand(),
        core!(AxisTsMultiplexer: axis::AxisTsMultiplexer).export().on_demand(),
        core!(AxisTsDemultiplexer: axis::AxisTsDemultiplexer).export().on_demand(),
        core!(Terminal: system::ds3_video::Terminal).export().on_demand(),
        core!(Coder: system::ds3_video::Coder).export().in_batches(&CODER),
        core!(Decoder: system::ds3_video::Decoder).export().in_batches(&DECODER),
        core!(Genlock: system::ds3_video::Genlock).export(),
        core!(DacDriver: system::ds3_video::DacDriver).export().on_demand(),
        core!(Gateware = board::ds3_video::Gateware::<1, 1, 13>::new(25_000_000, 6_250_000))
            .sleeping_except(BUSY),
        // A simulated board is slow, so its serial port is fast and its leases are short.
        core!(NetworkGateware = board::ds3_video::NetworkGateware::new(15_625_000, 125))
            .sleeping_except(BUSY),
    ]
}
