//! The part of `rust-hdl-ok-frontpanel-sys` that rust-hdl's Opal Kelly crates call,
//! on a FrontPanel library that is opened at run time.
//!
//! That interface has calls that cannot report an error. They give a default value
//! when the library is missing, which `open_with_serial` will have reported.

#![allow(non_upper_case_globals, reason = "the names are bindgen's")]

use videotrunk_frontpanel::{Error, FrontPanel, TIMEOUT};

const FAILED: i32 = -1;
pub const ok_ErrorCode_ok_Timeout: i32 = TIMEOUT;
pub const ok_ErrorCode_ok_DataAlignmentError: i32 = -18;
pub const ok_ErrorCode_ok_InvalidParameter: i32 = -20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OkError {
    pub code: i32,
}

pub struct OkHandle(Option<FrontPanel>);

impl Default for OkHandle {
    fn default() -> Self {
        Self(FrontPanel::load().ok())
    }
}

impl OkHandle {
    pub fn new() -> Self {
        Self::default()
    }

    fn call<T>(&self, call: impl FnOnce(&FrontPanel) -> Result<T, Error>) -> Result<T, OkError> {
        call(self.0.as_ref().ok_or(OkError { code: FAILED })?).map_err(|error| match error {
            Error::Call { code, .. } => OkError { code },
            _ => OkError { code: FAILED },
        })
    }

    pub fn open_with_serial(&self, serial: &str) -> Result<(), OkError> {
        self.call(|panel| panel.open(serial))
    }

    pub fn close(&self) {
        self.call(FrontPanel::close).unwrap_or_default();
    }

    pub fn configure_fpga(&self, file: &str) -> Result<(), OkError> {
        let bitstream = std::fs::read(file).map_err(|_| OkError { code: FAILED })?;
        self.call(|panel| panel.configure(&bitstream))
    }

    pub fn reset_fpga(&self) -> Result<(), OkError> {
        self.call(FrontPanel::reset_fpga)
    }

    /// Pulses bit 0 of a wire.
    pub fn reset_firmware(&self, endpoint: i32) {
        for level in [1, 0] {
            self.set_wire_in(endpoint, level);
            self.update_wire_ins();
        }
    }

    pub fn get_board_model(&self) -> String {
        self.call(FrontPanel::model).unwrap_or_default().to_string()
    }

    pub fn get_serial_number(&self) -> String {
        self.call(FrontPanel::serial_number).unwrap_or_default()
    }

    pub fn get_device_id(&self) -> String {
        self.call(FrontPanel::device_id).unwrap_or_default()
    }

    pub fn get_firmware_version(&self) -> (i32, i32) {
        self.call(FrontPanel::firmware_version).unwrap_or_default()
    }

    pub fn get_api_version(&self) -> (i32, i32, i32) {
        self.call(FrontPanel::api_version).unwrap_or_default()
    }

    pub fn set_wire_in(&self, endpoint: i32, value: u16) {
        self.call(|panel| panel.set_wire_in(endpoint, value))
            .unwrap_or_default();
    }

    pub fn get_wire_in(&self, endpoint: i32) -> Result<u16, OkError> {
        self.call(|panel| panel.wire_in(endpoint))
    }

    pub fn update_wire_ins(&self) {
        self.call(FrontPanel::update_wire_ins).unwrap_or_default();
    }

    pub fn update_wire_outs(&self) {
        self.call(FrontPanel::update_wire_outs).unwrap_or_default();
    }

    pub fn get_wire_out(&self, endpoint: i32) -> u16 {
        self.call(|panel| panel.wire_out(endpoint))
            .unwrap_or_default()
    }

    pub fn activate_trigger_in(&self, endpoint: i32, bit: i32) -> Result<(), OkError> {
        self.call(|panel| panel.activate_trigger_in(endpoint, bit))
    }

    pub fn update_trigger_outs(&self) {
        self.call(FrontPanel::update_trigger_outs)
            .unwrap_or_default();
    }

    pub fn is_triggered(&self, endpoint: i32, mask: i32) -> bool {
        self.call(|panel| panel.is_triggered(endpoint, mask.cast_unsigned()))
            .unwrap_or_default()
    }

    pub fn write_to_pipe_in(&self, endpoint: i32, data: &[u8]) -> Result<(), OkError> {
        self.call(|panel| panel.write_pipe(endpoint, data))
            .map(drop)
    }

    pub fn read_from_pipe_out(&self, endpoint: i32, data: &mut [u8]) -> Result<(), OkError> {
        self.call(|panel| panel.read_pipe(endpoint, data)).map(drop)
    }

    pub fn read_from_block_pipe_out(
        &self,
        endpoint: i32,
        block: i32,
        data: &mut [u8],
    ) -> Result<(), OkError> {
        self.call(|panel| panel.read_blocks(endpoint, block.unsigned_abs() as usize, data))
            .map(drop)
    }
}

pub fn make_u16_buffer(bytes: &[u8]) -> Vec<u16> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&pair| u16::from_le_bytes(pair))
        .collect()
}

pub fn make_u32_buffer(words: &[u16]) -> Vec<u32> {
    let join = |&[low, high]: &[u16; 2]| u32::from(high) << 16 | u32::from(low);
    words.as_chunks().0.iter().map(join).collect()
}
