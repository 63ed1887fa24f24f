//! The virtual board behind FrontPanel's C calls, with the vendor's rules for USB 2 block pipes.
//!
//! The device with the serial number `NOISY` damages one byte in 10,000, each way. `BLANK` has no
//! gateware until it is configured, and `PULLED` loses its cable after 100 transfers.

#![allow(
    unsafe_code,
    clippy::missing_safety_doc,
    reason = "these are the vendor's C calls"
)]
#![allow(non_snake_case, reason = "the names are the vendor's")]

use std::ffi::{CStr, c_char, c_int, c_long, c_ulong};
use std::slice;
use videotrunk_registers::protocol::{PIPE_BLOCK_BYTES, PIPE_IN_ENDPOINT, PIPE_OUT_ENDPOINT};
use videotrunk_sim::board::VirtualBoard;

const SERIALS: [&CStr; 4] = [c"CLEAN", c"NOISY", c"BLANK", c"PULLED"];
const XEM6010_LX150: c_int = 14;
const TIMEOUT: c_int = -2;
const TRANSFER_ERROR: c_int = -4;
const INVALID_BITSTREAM: c_int = -6;
const DEVICE_NOT_OPEN: c_int = -8;
const INVALID_ENDPOINT: c_int = -9;
const INVALID_BLOCK_SIZE: c_int = -10;
const UNSUPPORTED_FEATURE: c_int = -15;
const DATA_ALIGNMENT_ERROR: c_int = -18;
/// The word that starts every Xilinx configuration.
const SYNC_WORD: [u8; 4] = [0xAA, 0x99, 0x55, 0x66];

#[derive(Default)]
pub struct Panel {
    serial: Option<&'static CStr>,
    board: Option<VirtualBoard>,
    noise: u64,
    transfers: u32,
}

impl Panel {
    fn damage(&mut self, byte: u8) -> u8 {
        self.noise = self
            .noise
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        let hit = self.serial == Some(c"NOISY") && (self.noise >> 32).is_multiple_of(10_000);
        byte ^ (u8::from(hit) << (self.noise >> 29 & 7))
    }

    /// The error code, if a transfer breaks a rule.
    fn refusal(&mut self, right_endpoint: bool, block: c_int, length: c_long) -> Option<c_int> {
        self.transfers += 1;
        [
            (self.serial.is_none(), DEVICE_NOT_OPEN),
            (
                self.serial == Some(c"PULLED") && self.transfers > 100,
                TRANSFER_ERROR,
            ),
            (length % 2 != 0, UNSUPPORTED_FEATURE),
            (
                block % 2 != 0 || !(2..=1024).contains(&block),
                INVALID_BLOCK_SIZE,
            ),
            (
                length % c_long::from(block.max(1)) != 0,
                DATA_ALIGNMENT_ERROR,
            ),
            (!right_endpoint || self.board.is_none(), INVALID_ENDPOINT),
            // The gateware's `ready` promises no more.
            (block as usize > PIPE_BLOCK_BYTES, TRANSFER_ERROR),
        ]
        .into_iter()
        .find_map(|(broken, code)| broken.then_some(code))
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_Construct() -> Box<Panel> {
    Box::default()
}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_Destruct(_: Box<Panel>) {}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_GetDeviceCount(_: &Panel) -> c_int {
    SERIALS.len() as c_int
}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_GetDeviceListModel(_: &Panel, _: c_int) -> c_int {
    XEM6010_LX150
}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_GetDeviceListSerial(_: &Panel, index: c_int, buffer: &mut [u8; 11]) {
    let serial = SERIALS[index as usize].to_bytes_with_nul();
    buffer[..serial.len()].copy_from_slice(serial);
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn okFrontPanel_OpenBySerial(
    panel: &mut Panel,
    serial: *const c_char,
) -> c_int {
    // SAFETY: the caller passes a C string.
    let serial = unsafe { CStr::from_ptr(serial) };
    panel.serial = SERIALS
        .into_iter()
        .find(|&known| known == serial || serial.is_empty());
    panel.board = (panel.serial != Some(c"BLANK")).then(VirtualBoard::default);
    panel.serial.map_or(DEVICE_NOT_OPEN, |_| 0)
}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_SetTimeout(_: &Panel, _: c_int) {}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_IsFrontPanelEnabled(panel: &Panel) -> c_int {
    panel.board.is_some().into()
}

#[unsafe(no_mangle)]
pub extern "C" fn okFrontPanel_LoadDefaultPLLConfiguration(panel: &Panel) -> c_int {
    panel.serial.map_or(DEVICE_NOT_OPEN, |_| 0)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn okFrontPanel_ConfigureFPGAFromMemory(
    panel: &mut Panel,
    data: *const u8,
    length: c_ulong,
) -> c_int {
    // SAFETY: the caller passes a buffer of this length.
    let bitstream = unsafe { slice::from_raw_parts(data, length as usize) };
    if !bitstream.windows(4).any(|word| word == SYNC_WORD) {
        return INVALID_BITSTREAM;
    }
    panel.board = Some(VirtualBoard::default());
    0
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn okFrontPanel_WriteToBlockPipeIn(
    panel: &mut Panel,
    endpoint: c_int,
    block: c_int,
    length: c_long,
    data: *const u8,
) -> c_long {
    if let Some(code) = panel.refusal(endpoint == PIPE_IN_ENDPOINT.into(), block, length) {
        return code.into();
    }
    // SAFETY: the caller passes a buffer of this length.
    let data = unsafe { slice::from_raw_parts(data, length as usize) };
    let data: Vec<u8> = data.iter().map(|&byte| panel.damage(byte)).collect();
    let Some(board) = &mut panel.board else {
        return INVALID_ENDPOINT.into();
    };
    for block in data.chunks(block as usize) {
        let became_ready = (0..100_000).any(|_| {
            board.run_clocks(4);
            board.pipe_is_ready()
        });
        if !became_ready {
            return TIMEOUT.into();
        }
        for &pair in block.as_chunks().0 {
            board.write_pipe(u16::from_le_bytes(pair));
        }
    }
    length
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn okFrontPanel_ReadFromBlockPipeOut(
    panel: &mut Panel,
    endpoint: c_int,
    block: c_int,
    length: c_long,
    data: *mut u8,
) -> c_long {
    if let Some(code) = panel.refusal(endpoint == PIPE_OUT_ENDPOINT.into(), block, length) {
        return code.into();
    }
    // SAFETY: the caller passes a buffer of this length, and keeps away from it meanwhile.
    let data = unsafe { slice::from_raw_parts_mut(data, length as usize) };
    let Some(board) = &mut panel.board else {
        return INVALID_ENDPOINT.into();
    };
    for block in data.chunks_mut(block as usize) {
        // USB 2 moves a block about once in this many clocks, and the pipe is read in a burst.
        board.run_clocks(block.len() * 3 / 4);
        for pair in block.as_chunks_mut().0 {
            *pair = board.read_pipe().to_le_bytes();
        }
    }
    data.iter_mut().for_each(|byte| *byte = panel.damage(*byte));
    length
}
