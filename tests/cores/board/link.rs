//! The board's end of the link to a host.

use crate::cores::*;
use crate::harness::{equivalent, two_clocks};

equivalent!(output_ring, SmallOutputRing, 10_000, |core, drive| {
    two_clocks(core, drive);
    (core.core_reset, core.tail) = (drive.one_in(3000), 0);
});
equivalent!(input_ring, SmallInputRing, 10_000, |core, drive| {
    two_clocks(core, drive);
    (core.clear, core.core_reset) = (drive.cycle / 50 == 100, drive.cycle / 50 == 100);
    core.bytes_read &= core.can_run();
    core.writes_offset = core.head() + drive.below(2) as u16;
});
equivalent!(transports, Transports, 10_000, |core, drive| {
    let level = core.pins_uart_rx ^ drive.one_in(5);
    drive.randomise(core);
    (core.uart_step, core.pins_uart_rx) = (15_000, level);
    core.pins_pipe_in_write &= drive.cycle > 5000;
});
equivalent!(responder, Responder, 10_000, |core, drive| {
    core.reads_valid = !core.reads_busy() && !core.reads_valid && drive.one_in(4);
    if core.reads_valid {
        core.reads_header = drive.word() & 0x1F_FFFF_FFFF;
    }
    (core.fetched, core.bytes_ready) = (0x78 + drive.below(8) as u8, drive.bit());
});
equivalent!(register_file, RegisterFile, 10_000, |core, drive| drive
    .randomise(core));
equivalent!(request_parser, RequestParser, 10_000, |core, drive| {
    // A write and a read with their CRCs, from Python's zlib.
    const WIRE: &[u8] = b"\x7E\x01\x07\x10\x00\x02\x00\x7D\x5E\x41\x17\x0E\x97\x75\x7E\x7C\x7E\x83\x08\x00\x01\x04\x00\x27\x23\x38\x7D\x5C\x7E";
    let next = WIRE[drive.cycle as usize / 4 % WIRE.len()];
    (core.bytes_valid, core.bytes_data) = (drive.cycle % 4 == 0, next ^ u8::from(drive.one_in(60)));
});
