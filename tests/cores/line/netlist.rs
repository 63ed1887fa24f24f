//! The line cores after synthesis for the ECP5, on Yosys's models of its cells.

use crate::cores::*;
use crate::harness::{Described, Drive, Run};
use videotrunk_sim::Core;

fn check<C: Described>(cycles: u64, still: &[&str], stimulus: impl FnMut(&mut C, &mut Drive)) {
    Run::record_except(cycles, still, stimulus).check_ecp5_netlist();
}

/// Random inputs, with a long silence.
fn noise(core: &mut impl Core, drive: &mut Drive) {
    drive.randomise(core);
    for input in ["data", "pos", "neg"] {
        core.set(
            input,
            (drive.one_in(3) && !(1000..2000).contains(&drive.cycle)).into(),
        );
    }
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn line_codes() {
    check::<AmiEncoder>(4000, &[], noise);
    check::<AmiDecoder>(4000, &[], noise);
    check::<B3zsEncoder>(4000, &[], noise);
    check::<B3zsDecoder>(4000, &[], noise);
    check::<B8zsEncoder>(4000, &[], noise);
    check::<B8zsDecoder>(4000, &[], noise);
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn ds3_framing() {
    check::<M23Framer>(12_000, &[], noise);
    let mut framer = M23Framer::default();
    check::<M23Deframer>(42_000, &["ais", "idle", "rai"], |core, drive| {
        (framer.enable, framer.x_bit, framer.payload, framer.stuff) =
            (true, true, drive.bit(), 0x55);
        framer.tick();
        core.enable = drive.cycle > 1000;
        // An F bit, an M bit and a payload bit.
        core.data = framer.data()
            ^ [6 * 4760 + 85, 6 * 4760 + 4 * 680, 6 * 4760 + 9].contains(&drive.cycle);
    });
}

#[test]
#[ignore = "needs Yosys and Icarus Verilog"]
fn ds1_framing() {
    check::<Ds1Framer>(12_000, &[], noise);
    let mut framer = Ds1Framer::default();
    check::<Ds1Deframer>(36_000, &["ais", "rai"], |core, drive| {
        (framer.enable, framer.esf, framer.payload) = (true, true, drive.bit());
        framer.tick();
        (core.enable, core.esf) = (drive.cycle > 100, true);
        // A framing bit and a payload bit.
        core.data = framer.data() ^ [143 * 193, 143 * 193 + 9].contains(&drive.cycle);
    });
}
