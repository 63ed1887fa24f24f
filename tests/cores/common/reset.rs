//! The reset that is added to an exported core.

use crate::cores::{M23Framer, ResettableFramer};
use crate::harness::{Drive, Run};

fn reset_now_and_then(core: &mut ResettableFramer, drive: &mut Drive) {
    drive.randomise(core);
    (core.enable, core.reset) = (true, drive.cycle == 1234);
}

#[test]
fn a_reset_returns_a_core_to_its_power_up_state() {
    let mut fresh = M23Framer::default();
    Run::record(10_000, |core: &mut ResettableFramer, drive| {
        reset_now_and_then(core, drive);
        if drive.cycle > 1234 {
            (fresh.enable, fresh.payload, fresh.stuff, fresh.x_bit) =
                (true, core.payload, core.stuff, core.x_bit);
            (fresh.send_ais, fresh.send_idle) = (core.send_ais, core.send_idle);
            assert_eq!((core.data(), core.take()), (fresh.data(), fresh.take()));
            fresh.tick();
        }
    });
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn a_reset_in_icarus() {
    Run::record(10_000, reset_now_and_then).check_icarus();
}
