//! The ways to reach a board: a serial port, and FrontPanel's block pipes.

use std::io::{self, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort, SerialPortType};
use videotrunk_frontpanel::FrontPanel;
use videotrunk_registers::protocol::{
    IDLE, PIPE_BLOCK_BYTES, PIPE_IN_ENDPOINT, PIPE_OUT_ENDPOINT, UART_BAUD,
};

use crate::{Error, Result};

/// What `--port` starts with for an Opal Kelly board. A serial number may follow, after a colon.
const FRONTPANEL: &str = "frontpanel";
const POLL: Duration = Duration::from_millis(20);
const WRITE_PATIENCE: Duration = Duration::from_secs(5);
const XEM6010_MODELS: [(i32, &str); 2] = [(13, "XEM6010-LX45"), (14, "XEM6010-LX150")];

/// Moves bytes, and may lose or damage them.
pub(super) trait Transport: Send {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Gives what has come, after a short wait at most. About `expected` bytes are due.
    fn receive(&mut self, expected: usize) -> io::Result<Vec<u8>>;
}

struct Serial(Box<dyn SerialPort>);

impl Transport for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.set_timeout(WRITE_PATIENCE)?;
        // A longer write could block past the time-out, once the port has taken its first byte.
        bytes
            .chunks(256)
            .try_for_each(|chunk| self.0.write_all(chunk))
    }

    fn receive(&mut self, _: usize) -> io::Result<Vec<u8>> {
        self.0.set_timeout(POLL)?;
        let mut bytes = [0; 4096];
        match self.0.read(&mut bytes) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(count) => Ok(bytes[..count].to_vec()),
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::TimedOut | io::ErrorKind::Interrupted
                ) =>
            {
                Ok(Vec::new())
            }
            Err(error) => Err(error),
        }
    }
}

struct Pipes(FrontPanel);

impl Transport for Pipes {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut blocks = bytes.to_vec();
        blocks.resize(bytes.len().next_multiple_of(PIPE_BLOCK_BYTES), IDLE);
        let sent = self
            .0
            .write_blocks(PIPE_IN_ENDPOINT.into(), PIPE_BLOCK_BYTES, &blocks);
        sent.map(drop).map_err(io::Error::other)
    }

    fn receive(&mut self, expected: usize) -> io::Result<Vec<u8>> {
        let mut blocks = vec![0; (expected + 1).next_multiple_of(PIPE_BLOCK_BYTES)];
        let count = self
            .0
            .read_blocks(PIPE_OUT_ENDPOINT.into(), PIPE_BLOCK_BYTES, &mut blocks);
        blocks.truncate(count.map_err(io::Error::other)?);
        Ok(blocks)
    }
}

fn engine_error(error: videotrunk_frontpanel::Error) -> Error {
    Error::Engine(error.to_string())
}

/// The serial number in `port`, if it names an Opal Kelly board.
fn frontpanel_serial(port: &str) -> Option<&str> {
    match port.split_once(':') {
        Some((FRONTPANEL, serial)) => Some(serial),
        _ => (port == FRONTPANEL).then_some(""),
    }
}

fn open_frontpanel(serial: &str) -> Result<FrontPanel> {
    let panel = FrontPanel::load().map_err(engine_error)?;
    panel.open(serial).map_err(engine_error)?;
    panel
        .set_timeout(WRITE_PATIENCE.as_millis() as i32)
        .map_err(engine_error)?;
    Ok(panel)
}

pub(super) fn open(port: &str) -> Result<Box<dyn Transport>> {
    if let Some(serial) = frontpanel_serial(port) {
        let panel = open_frontpanel(serial)?;
        if !panel.is_configured().map_err(engine_error)? {
            return Err(Error::Engine(format!(
                "the board at {port} has no gateware: load it with `videotrunk board flash`"
            )));
        }
        return Ok(Box::new(Pipes(panel)));
    }
    let serial = serialport::new(port, UART_BAUD).open().map_err(|error| {
        let remedy = match error.kind() {
            serialport::ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
                "join the group that owns it, often `dialout`, and log in again"
            }
            serialport::ErrorKind::Io(io::ErrorKind::NotFound) => {
                "plug the board in, and see `videotrunk board list`"
            }
            serialport::ErrorKind::NoDevice
            | serialport::ErrorKind::Io(io::ErrorKind::ResourceBusy) => {
                "it is busy or gone; close any other program that has it open"
            }
            _ => "see `videotrunk board list` for the serial ports",
        };
        Error::Engine(format!("cannot open {port} ({error}): {remedy}"))
    })?;
    // Answers to a program that was stopped may be waiting. Any that remain are ignored.
    let _ = serial.clear(ClearBuffer::Input);
    Ok(Box::new(Serial(serial)))
}

/// Loads a bitstream into the Opal Kelly board at `port`.
pub fn configure_frontpanel(port: &str, bitstream: &[u8]) -> Result<()> {
    let serial = frontpanel_serial(port).ok_or_else(|| {
        Error::Usage(format!(
            "an XEM6010 is loaded through --port {FRONTPANEL}[:SERIAL], not {port}"
        ))
    })?;
    open_frontpanel(serial)?
        .configure(bitstream)
        .map_err(engine_error)
}

/// A place where a board may be.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PortInfo {
    /// What `--port` takes.
    pub port: String,
    /// What the device calls itself.
    pub description: String,
}

/// The USB serial ports, and the Opal Kelly boards if their library is installed. None is opened.
pub fn ports() -> Vec<PortInfo> {
    let serial = serialport::available_ports()
        .unwrap_or_default()
        .into_iter()
        .filter_map(|found| {
            let SerialPortType::UsbPort(usb) = found.port_type else {
                return None;
            };
            let description = usb
                .product
                .unwrap_or_else(|| format!("USB {:04x}:{:04x}", usb.vid, usb.pid));
            Some(PortInfo {
                port: found.port_name,
                description,
            })
        });
    let devices = FrontPanel::load()
        .and_then(|panel| panel.devices())
        .unwrap_or_default();
    let opal_kelly = devices.into_iter().filter_map(|(serial, model)| {
        let (_, name) = XEM6010_MODELS.iter().find(|(number, _)| *number == model)?;
        Some(PortInfo {
            port: format!("{FRONTPANEL}:{serial}"),
            description: (*name).into(),
        })
    });
    serial.chain(opal_kelly).collect()
}
