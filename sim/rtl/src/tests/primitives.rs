use crate::cores::SmallFifo;
use crate::equivalence::{Drive, Run, equivalent};

fn fill_and_drain(fifo: &mut SmallFifo, drive: &mut Drive) {
    drive.randomise(fifo);
    let filling = drive.cycle % 200 < 100;
    fifo.write &= filling || drive.bit();
    fifo.read &= !filling || drive.bit();
}

equivalent!(fifo, SmallFifo, 10_000, fill_and_drain);

#[test]
#[ignore = "needs Yosys and g++"]
fn fifo_in_cxxrtl() {
    Run::record(100_000, fill_and_drain).check_cxxrtl();
}
