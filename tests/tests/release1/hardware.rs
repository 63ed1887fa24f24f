//! Ports and registers.

use videotrunk_registers::REGISTERS;
use videotrunk_sim::{Core, cores};
use videotrunk_test_support::verilog::{VerilogPort, verilog_ports};
use videotrunk_tests::Scratch;

use crate::{Facts, assert_still_true};

/// Each port of the top module with its place, direction and width, and the count of inputs.
fn ports(verilog: &str, module: &str) -> impl Iterator<Item = String> {
    let port = |(place, port): (usize, VerilogPort)| {
        format!("{place:02}:{}:{}{}", port.direction, port.name, port.range)
    };
    let ports: Vec<_> = verilog_ports(verilog, module)
        .into_iter()
        .enumerate()
        .map(port)
        .collect();
    let inputs = ports.iter().filter(|port| port.contains(":input:")).count();
    ports.into_iter().chain([format!("inputs={inputs}")])
}

#[test]
fn every_exported_core_has_its_ports_in_order_and_no_new_input() {
    let folder = Scratch::default();
    let core = |line: &str| {
        let name = line.split(' ').next().unwrap();
        let verilog = folder.run(&format!("verilog {name}")).stdout;
        (
            name.into(),
            ports(&verilog, &name.replace('-', "_")).collect(),
        )
    };
    let list = folder.run("verilog --list").stdout;
    assert_still_true("ports", &list.lines().map(core).collect());
}

/// A compiled core's fields and methods are named after these ports.
#[test]
fn every_compiled_core_has_its_name_and_its_ports() {
    macro_rules! described {
        ($($core:ident)*) => {
            [$((stringify!($core), Box::<cores::$core>::default().description())),*]
        };
    }
    let cores = described! {
        AlawCompressor AlawExpander AmiDecoder AmiEncoder B3zsDecoder B3zsEncoder B8zsDecoder
        B8zsEncoder BchDeframer BchFramer ClockSampler Coder Decoder Ds1Deframer Ds1Framer Ds3Monitor
        Gateware H130Gateware H130Receiver H130Scrambler H130Transmitter H221Deframer H221Framer
        H221Receiver H221Transmitter M12Demultiplexer M12Multiplexer M13Demultiplexer M13Multiplexer
        M23Deframer M23Demultiplexer M23Framer M23Multiplexer PrbsChecker PrbsGenerator Terminal
        TsDemultiplexer TsMultiplexer XbitDeframer XbitFramer XbitReceiver XbitSender
    };
    let mut facts = Facts::new();
    for (name, core) in cores {
        for (kind, ports) in [
            ("clocks", core.clocks),
            ("inputs", core.inputs),
            ("outputs", core.outputs),
        ] {
            let words = ports
                .iter()
                .enumerate()
                .map(|(at, port)| format!("{at:02}:{}:{}", port.name, port.width));
            facts.insert(format!("{name} {kind}"), words.collect());
        }
    }
    assert_still_true("compiled", &facts);
}

#[test]
fn every_register_has_its_address_its_bits_and_its_values() {
    let mut facts = Facts::new();
    for register in REGISTERS {
        let words = facts.entry(register.name.into()).or_default();
        words.insert(format!("address={}", register.address));
        words.insert(
            register
                .initial
                .map_or("read".into(), |value| format!("initial={value}")),
        );
        words.insert(format!("bits={}", register.width));
        words.extend(
            register
                .names
                .iter()
                .enumerate()
                .map(|(code, name)| format!("{code}={name}")),
        );
    }
    assert_still_true("registers", &facts);
}
