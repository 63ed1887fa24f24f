use crate::cores::SmallFifo;
use crate::harness::{Drive, Engine, Proof, Run, equivalent};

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

#[test]
#[ignore = "needs Yosys"]
fn proof_that_the_fifo_loses_and_reorders_nothing() {
    let fifo = videotrunk_hdl::common::Fifo::<3, 2>::default();
    Proof::new(
        include_str!("fifo.sv"),
        Engine::Reachability,
        &[("fifo", &fifo)],
    )
    .check(&[
        ("write && ~full", "write"),
        ("tail$q + 32'h1", "tail$q + 32'h3"),
    ]);
}
