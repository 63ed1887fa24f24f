//! The ways to reach a board: a serial port, and FrontPanel's block pipes.

use std::io::{self, Read, Write};
use std::time::Duration;

use serialport::{ClearBuffer, SerialPort, SerialPortInfo, SerialPortType};
use videotrunk_frontpanel::FrontPanel;
use videotrunk_registers::protocol::{
    IDLE, PIPE_BLOCK_BYTES, PIPE_IN_ENDPOINT, PIPE_OUT_ENDPOINT, SLOW_UART_BAUD, UART_BAUD,
};

use crate::{Error, Result};

/// What `--port` starts with for an Opal Kelly board. A serial number may follow, after a colon.
const FRONTPANEL: &str = "frontpanel";
/// The USB vendor and product of the ULX3S's serial adapter, an FT231X.
const FT231X: (u16, u16) = (0x0403, 0x6015);
/// Those of the Colorlight i9's debugger, a DAPLink.
const DAPLINK: (u16, u16) = (0x0D28, 0x0204);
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

/// Whether `path` is a pseudo-terminal, as Linux or macOS names one.
#[cfg(unix)]
fn is_pseudo_terminal(path: &str) -> bool {
    let mut numbers = ["/dev/pts/", "/dev/ttys"]
        .iter()
        .filter_map(|start| path.strip_prefix(start));
    numbers.any(|number| number.parse::<u32>().is_ok())
}

/// The path in `PATH[@BAUD]`, and the rate that it gives or that suits the adapter.
fn path_and_baud<'a>(port: &'a str, found: &[SerialPortInfo]) -> (&'a str, u32) {
    if let Some((path, Ok(baud))) = port
        .rsplit_once('@')
        .map(|(path, baud)| (path, baud.parse()))
    {
        return (path, baud);
    }
    let device = std::fs::canonicalize(port).unwrap_or_else(|_| port.into());
    let is_daplink = |found: &SerialPortInfo| {
        let is_it = found.port_name == port || device.as_os_str() == &*found.port_name;
        is_it
            && matches!(&found.port_type, SerialPortType::UsbPort(usb) if (usb.vid, usb.pid) == DAPLINK)
    };
    (
        port,
        if found.iter().any(is_daplink) {
            SLOW_UART_BAUD
        } else {
            UART_BAUD
        },
    )
}

fn open_serial(port: &str) -> serialport::Result<Box<dyn SerialPort>> {
    let (port, baud) = path_and_baud(port, &serialport::available_ports().unwrap_or_default());
    // On macOS a pseudo-terminal refuses a baud rate. And it would stay exclusive after a program
    // that was killed, so a lock keeps others out instead.
    #[cfg(unix)]
    if std::fs::canonicalize(port).is_ok_and(|path| is_pseudo_terminal(&path.to_string_lossy())) {
        use nix::fcntl::{FlockArg, flock};
        use std::os::fd::AsRawFd;

        let terminal = serialport::new(port, 0).exclusive(false).open_native()?;
        flock(terminal.as_raw_fd(), FlockArg::LockExclusiveNonblock).map_err(io::Error::from)?;
        return Ok(Box::new(terminal));
    }
    serialport::new(port, baud).open()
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
    let serial =
        open_serial(port).map_err(|error| {
            let remedy = match error.kind() {
                serialport::ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
                    "join the group that owns it, often `dialout`, and log in again"
                }
                serialport::ErrorKind::Io(io::ErrorKind::NotFound) => {
                    "plug the board in, and see `videotrunk board list`"
                }
                serialport::ErrorKind::NoDevice
                | serialport::ErrorKind::Io(
                    io::ErrorKind::ResourceBusy | io::ErrorKind::WouldBlock,
                ) => "it is busy or gone; close any other program that has it open",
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
    /// It is a device of the kind that one of our boards has.
    #[serde(skip)]
    pub(super) is_likely: bool,
}

fn usb_ports(found: &[SerialPortInfo]) -> Vec<PortInfo> {
    // macOS lists an adapter twice, and its `tty.` waits for a carrier.
    let has_callout = |name: &str| {
        let callout = name
            .strip_prefix("/dev/tty.")
            .map(|rest| format!("/dev/cu.{rest}"));
        found
            .iter()
            .any(|other| Some(&other.port_name) == callout.as_ref())
    };
    let describe = |found: &SerialPortInfo| {
        let SerialPortType::UsbPort(usb) = &found.port_type else {
            return None;
        };
        let number = || format!("USB {:04x}:{:04x}", usb.vid, usb.pid);
        let description = usb.product.clone().unwrap_or_else(number);
        Some(PortInfo {
            port: found.port_name.clone(),
            // Windows does not give the product's name.
            is_likely: [FT231X, DAPLINK].contains(&(usb.vid, usb.pid))
                || description.contains("ULX3S"),
            description,
        })
    };
    let once = found.iter().filter(|found| !has_callout(&found.port_name));
    once.filter_map(describe).collect()
}

/// The USB serial ports, and the Opal Kelly boards if their library is installed. None is opened.
pub fn ports() -> Vec<PortInfo> {
    let serial = usb_ports(&serialport::available_ports().unwrap_or_default());
    let devices = FrontPanel::load()
        .and_then(|panel| panel.devices())
        .unwrap_or_default();
    let opal_kelly = devices.into_iter().filter_map(|(serial, model)| {
        let (_, name) = XEM6010_MODELS.iter().find(|(number, _)| *number == model)?;
        Some(PortInfo {
            port: format!("{FRONTPANEL}:{serial}"),
            description: (*name).into(),
            is_likely: true,
        })
    });
    serial.into_iter().chain(opal_kelly).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_is_known_by_its_number_and_listed_once() {
        let found = [
            ("/dev/tty.usbserial-K1", 0x6015, "ULX3S FPGA 85K v3.0.8"),
            ("/dev/cu.usbserial-K1", 0x6015, "ULX3S FPGA 85K v3.0.8"),
            ("COM3", 0x6015, "USB Serial Port (COM3)"),
            ("/dev/tty.usbserial-A2", 0x6001, "FT232R USB UART"),
        ];
        let found = found.map(|(name, pid, product)| SerialPortInfo {
            port_name: name.into(),
            port_type: SerialPortType::UsbPort(serialport::UsbPortInfo {
                vid: 0x0403,
                pid,
                serial_number: None,
                manufacturer: None,
                product: Some(product.into()),
            }),
        });
        let ports = usb_ports(&found);
        let listed = Vec::from_iter(ports.iter().map(|info| (&*info.port, info.is_likely)));
        assert_eq!(
            listed,
            [
                ("/dev/cu.usbserial-K1", true),
                ("COM3", true),
                ("/dev/tty.usbserial-A2", false)
            ]
        );
    }

    #[test]
    #[cfg(unix)]
    fn only_a_pseudo_terminal_is_opened_with_no_baud_rate() {
        assert!(is_pseudo_terminal("/dev/pts/3") && is_pseudo_terminal("/dev/ttys004"));
        assert!(!is_pseudo_terminal("/dev/ttyS0") && !is_pseudo_terminal("/dev/tty.usbserial-1"));
        let (_master, slave) = serialport::TTYPort::pair().unwrap();
        let port = open_serial(&slave.name().unwrap()).unwrap();
        assert_eq!(port.baud_rate().unwrap(), 0);
    }
}
