//! Opal Kelly's FrontPanel library (C interface, version 5), opened at run time so
//! that nothing needs it to build.

#![allow(unsafe_code, reason = "this crate is the FFI edge")]

use libloading::Library;
use std::ffi::{CStr, CString, OsString, c_char, c_int, c_long, c_ulong, c_void};

/// The environment variable that names the library's file, if it is not on the search path.
pub const LIBRARY_VARIABLE: &str = "VIDEOTRUNK_FRONTPANEL";
/// The library's code for a transfer that timed out.
pub const TIMEOUT: i32 = -2;
/// The longest serial number, with its terminator, and room to spare.
const TEXT_BYTES: usize = 128;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(
        "cannot load Opal Kelly's FrontPanel library ({0}): install the FrontPanel SDK, or set {LIBRARY_VARIABLE} to the library's file"
    )]
    Library(#[from] libloading::Error),
    #[error("FrontPanel's {call} failed: {}", meaning(*code))]
    Call { call: &'static str, code: i32 },
}

fn meaning(code: i32) -> String {
    match code {
        TIMEOUT => "it timed out".into(),
        -3 => "the FPGA did not accept the bitstream; check that it is for this part".into(),
        -4 | -5 => "the USB transfer broke off; check the cable".into(),
        -6 => "that is not a bitstream".into(),
        -8 => "no such device could be opened; check the cable, the udev rule, and that no other program has it".into(),
        -9 => "the loaded gateware has no such endpoint; flash the board first".into(),
        _ => format!("error {code}"),
    }
}

type Handle = *mut c_void;

/// Calls `okFrontPanel_$name` with the handle and the arguments.
macro_rules! call {
    ($panel:expr, $name:literal $(, $argument:expr => $kind:ty)* ; $result:ty) => {{
        type Function = unsafe extern "C" fn(Handle $(, $kind)*) -> $result;
        let symbol = concat!("okFrontPanel_", $name).as_bytes();
        // SAFETY: the signature is that of the vendor's header, the handle is alive until
        // `drop`, and each caller passes buffers of the lengths that it states.
        unsafe { $panel.library.get::<Function>(symbol).map(|function| function($panel.handle $(, $argument)*)) }
    }};
}

/// The library, and at most one open device.
pub struct FrontPanel {
    library: Library,
    handle: Handle,
}

// SAFETY: a handle may move between threads. It is not `Sync`, so only one uses it at a time.
unsafe impl Send for FrontPanel {}

fn checked(call: &'static str, code: impl Into<i64>) -> Result<usize, Error> {
    let code = code.into();
    usize::try_from(code).map_err(|_| Error::Call {
        call,
        code: code as i32,
    })
}

fn text(buffer: &[u8]) -> String {
    CStr::from_bytes_until_nul(buffer)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

impl FrontPanel {
    pub fn load() -> Result<Self, Error> {
        let file: OsString = std::env::var_os(LIBRARY_VARIABLE)
            .unwrap_or_else(|| libloading::library_filename("okFrontPanel"));
        // SAFETY: loading runs the vendor's initialisers, which the user has asked for, and
        // `Construct` takes no argument.
        unsafe {
            let library = Library::new(file)?;
            let handle =
                library.get::<unsafe extern "C" fn() -> Handle>(b"okFrontPanel_Construct")?();
            Ok(Self { library, handle })
        }
    }

    /// The serial number and model number of each attached device.
    pub fn devices(&self) -> Result<Vec<(String, i32)>, Error> {
        (0..call!(self, "GetDeviceCount"; c_int)?)
            .map(|index| {
                let mut serial = [0_u8; TEXT_BYTES];
                call!(self, "GetDeviceListSerial", index => c_int, serial.as_mut_ptr() => *mut u8; ())?;
                Ok((text(&serial), call!(self, "GetDeviceListModel", index => c_int; c_int)?))
            })
            .collect()
    }

    /// Opens the device with this serial number, or the first if it is empty.
    pub fn open(&self, serial: &str) -> Result<(), Error> {
        let serial = CString::new(serial).map_err(|_| Error::Call {
            call: "OpenBySerial",
            code: -8,
        })?;
        let code = call!(self, "OpenBySerial", serial.as_ptr() => *const c_char; c_int)?;
        checked("OpenBySerial", code).map(drop)
    }

    pub fn close(&self) -> Result<(), Error> {
        Ok(call!(self, "Close"; ())?)
    }

    pub fn set_timeout(&self, milliseconds: i32) -> Result<(), Error> {
        Ok(call!(self, "SetTimeout", milliseconds => c_int; ())?)
    }

    /// Starts the board's clock chip from its stored settings, and loads a bitstream.
    pub fn configure(&self, bitstream: &[u8]) -> Result<(), Error> {
        self.act("LoadDefaultPLLConfiguration")?;
        let (data, length) = (bitstream.as_ptr(), bitstream.len() as c_ulong);
        let code =
            call!(self, "ConfigureFPGAFromMemory", data => *const u8, length => c_ulong; c_int)?;
        checked("ConfigureFPGAFromMemory", code).map(drop)
    }

    /// Whether the FPGA holds a design with a FrontPanel host interface.
    pub fn is_configured(&self) -> Result<bool, Error> {
        Ok(call!(self, "IsFrontPanelEnabled"; c_int)? != 0)
    }

    /// `data` must be whole blocks.
    pub fn write_blocks(&self, endpoint: i32, block: usize, data: &[u8]) -> Result<usize, Error> {
        let (block, length, data) = (block as c_int, data.len() as c_long, data.as_ptr());
        let code = call!(self, "WriteToBlockPipeIn", endpoint => c_int, block => c_int, length => c_long, data => *const u8; c_long)?;
        checked("WriteToBlockPipeIn", code)
    }

    /// `data` must be whole blocks.
    pub fn read_blocks(
        &self,
        endpoint: i32,
        block: usize,
        data: &mut [u8],
    ) -> Result<usize, Error> {
        let (block, length, data) = (block as c_int, data.len() as c_long, data.as_mut_ptr());
        let code = call!(self, "ReadFromBlockPipeOut", endpoint => c_int, block => c_int, length => c_long, data => *mut u8; c_long)?;
        checked("ReadFromBlockPipeOut", code)
    }

    /// A call that takes nothing and gives an error code.
    fn act(&self, name: &'static str) -> Result<(), Error> {
        let symbol = format!("okFrontPanel_{name}");
        // SAFETY: as in `call!`.
        let code = unsafe {
            self.library
                .get::<unsafe extern "C" fn(Handle) -> c_int>(symbol.as_bytes())?(
                self.handle
            )
        };
        checked(name, code).map(drop)
    }
}

/// The calls that only rust-hdl's Opal Kelly crates use.
#[doc(hidden)]
impl FrontPanel {
    pub fn reset_fpga(&self) -> Result<(), Error> {
        self.act("ResetFPGA")
    }

    pub fn model(&self) -> Result<i32, Error> {
        Ok(call!(self, "GetBoardModel"; c_int)?)
    }

    pub fn serial_number(&self) -> Result<String, Error> {
        let mut buffer = [0_u8; TEXT_BYTES];
        call!(self, "GetSerialNumber", buffer.as_mut_ptr() => *mut u8; ())?;
        Ok(text(&buffer))
    }

    pub fn device_id(&self) -> Result<String, Error> {
        let mut buffer = [0_u8; TEXT_BYTES];
        call!(self, "GetDeviceID", buffer.as_mut_ptr() => *mut u8; ())?;
        Ok(text(&buffer))
    }

    pub fn firmware_version(&self) -> Result<(i32, i32), Error> {
        let major = call!(self, "GetDeviceMajorVersion"; c_int)?;
        Ok((major, call!(self, "GetDeviceMinorVersion"; c_int)?))
    }

    pub fn api_version(&self) -> Result<(i32, i32, i32), Error> {
        let part = |name: &str| -> Result<i32, Error> {
            let symbol = format!("okFrontPanel_GetAPIVersion{name}");
            // SAFETY: these three take no argument.
            Ok(unsafe {
                self.library
                    .get::<unsafe extern "C" fn() -> c_int>(symbol.as_bytes())?()
            })
        };
        Ok((part("Major")?, part("Minor")?, part("Micro")?))
    }

    pub fn set_wire_in(&self, endpoint: i32, value: u16) -> Result<(), Error> {
        let code = call!(self, "SetWireInValue", endpoint => c_int, value.into() => c_ulong, 0xFFFF => c_ulong; c_int)?;
        checked("SetWireInValue", code).map(drop)
    }

    pub fn wire_in(&self, endpoint: i32) -> Result<u16, Error> {
        let mut value = 0_u32;
        let code =
            call!(self, "GetWireInValue", endpoint => c_int, &raw mut value => *mut u32; c_int)?;
        checked("GetWireInValue", code).map(|_| value as u16)
    }

    pub fn update_wire_ins(&self) -> Result<(), Error> {
        Ok(call!(self, "UpdateWireIns"; ())?)
    }

    pub fn update_wire_outs(&self) -> Result<(), Error> {
        Ok(call!(self, "UpdateWireOuts"; ())?)
    }

    pub fn wire_out(&self, endpoint: i32) -> Result<u16, Error> {
        Ok(call!(self, "GetWireOutValue", endpoint => c_int; c_ulong)? as u16)
    }

    pub fn activate_trigger_in(&self, endpoint: i32, bit: i32) -> Result<(), Error> {
        let code = call!(self, "ActivateTriggerIn", endpoint => c_int, bit => c_int; c_int)?;
        checked("ActivateTriggerIn", code).map(drop)
    }

    pub fn update_trigger_outs(&self) -> Result<(), Error> {
        Ok(call!(self, "UpdateTriggerOuts"; ())?)
    }

    pub fn is_triggered(&self, endpoint: i32, mask: u32) -> Result<bool, Error> {
        Ok(call!(self, "IsTriggered", endpoint => c_int, mask.into() => c_ulong; c_int)? != 0)
    }

    pub fn write_pipe(&self, endpoint: i32, data: &[u8]) -> Result<usize, Error> {
        let (length, data) = (data.len() as c_long, data.as_ptr());
        let code = call!(self, "WriteToPipeIn", endpoint => c_int, length => c_long, data => *const u8; c_long)?;
        checked("WriteToPipeIn", code)
    }

    pub fn read_pipe(&self, endpoint: i32, data: &mut [u8]) -> Result<usize, Error> {
        let (length, data) = (data.len() as c_long, data.as_mut_ptr());
        let code = call!(self, "ReadFromPipeOut", endpoint => c_int, length => c_long, data => *mut u8; c_long)?;
        checked("ReadFromPipeOut", code)
    }
}

impl Drop for FrontPanel {
    fn drop(&mut self) {
        // A library with no destructor only leaks the handle.
        let _ = call!(self, "Destruct"; ());
    }
}
