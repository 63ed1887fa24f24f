//! The register map and link protocol of a videotrunk board.
//!
//! [`with_registers!`] is the one description of the map. The register file's RTL,
//! the constants in [`register`] and the table in the manual all come from it.

pub mod analog;
pub mod datagram;
pub mod network;
pub mod protocol;

/// Calls the macro `$then` with the map.
///
/// A line is `address name: width`, then a power-up value for a writable register,
/// and then the names of its values, or of its bits.
#[macro_export]
macro_rules! with_registers {
    ($then:ident) => {
        $then! {
            readable {
                /// "VTRK", low byte first.
                0 magic: 32 [];
                /// The version of the protocol and of this map.
                1 protocol_version: 32 [];
                /// A hash of the sources that the gateware was built from.
                2 source_hash: 32 [];
                /// The ends that this build has.
                3 ends: 2 ["coder", "decoder"];
                /// The size of each video and line ring, in bytes.
                4 ring_bytes: 16 [];
                /// The rate of the host's clock domain, in Hz.
                5 host_clock_hz: 32 [];
                /// What is true now.
                6 state: 14 [
                    "video-in-locked", "los", "ds3-in-frame", "ais", "idle", "rai", "slots-locked",
                    "video-live", "sound-in-frame", "prbs-locked", "looped-by-far-end",
                    "far-end-looped", "dac-running", "sound-ais"
                ];
                /// Host clocks. Like every counter, it starts at power-up and wraps.
                7 host_clocks: 32 [];
                /// Transmit clocks.
                8 tx_clocks: 32 [];
                /// Receive clocks.
                9 rx_clocks: 32 [];
                /// Received B3ZS code violations.
                10 code_violations: 32 [];
                /// Wrong F and M bits.
                11 framing_errors: 32 [];
                /// M-frames with wrong parity.
                12 parity_errors: 32 [];
                /// Time-slot flags with one or two wrong bits.
                13 corrected_flags: 32 [];
                /// Time-slot flags with more.
                14 missed_flags: 32 [];
                /// DS1 multiframes with a wrong CRC.
                15 sound_crc_errors: 32 [];
                /// Sound samples with wrong parity.
                16 sound_parity_errors: 32 [];
                /// Times that a FIFO of the coder ran dry or over.
                17 coder_slips: 32 [];
                /// Times that the decoder's timing jumped, or its sound ran dry or over.
                18 decoder_slips: 32 [];
                /// Frames that the decoder has given.
                19 frames: 32 [];
                /// Bits that the PRBS checker has checked while in lock.
                20 prbs_bits: 32 [];
                /// Wrong bits among them.
                21 prbs_errors: 32 [];
                /// Damaged requests from the host.
                22 link_errors: 32 [];
                /// The bytes that the video input ring has accepted, modulo 65,536.
                32 video_in_head: 16 [];
                /// The bytes that the coder has taken from it.
                33 video_in_tail: 16 [];
                /// The bytes that the sound input ring has accepted.
                34 sound_in_head: 16 [];
                /// The bytes that the coder has taken from it.
                35 sound_in_tail: 16 [];
                /// The bytes that the coder has put in the line output ring.
                36 line_out_head: 16 [];
                /// The bytes that the line input ring has accepted.
                37 line_in_head: 16 [];
                /// The bytes that the decoder has taken from it.
                38 line_in_tail: 16 [];
                /// The bytes that the decoder has put in the video output ring.
                39 video_out_head: 16 [];
                /// The bytes that the decoder has put in the sound output ring.
                40 sound_out_head: 16 [];
                /// The last time slot with a good flag. Steady only while the decoder is paused.
                41 last_slot: 10 [];
            }
            writable {
                /// The transmit clock: the board's PLL (for self-test only), the 44.736 MHz oscillator, or the received clock.
                64 tx_clock: 2 = 0 ["pll", "oscillator", "loop"];
                /// `local` feeds the receiver from the transmitter. `line` sends back the received symbols, and `payload` the received payload in a new frame; both use the received clock.
                65 loopback: 2 = 0 ["local", "none", "line", "payload"];
                /// What the DS3 carries. `pattern` is the one that `test_pattern` names. The receiver checks for the same pattern.
                66 payload: 3 = 0 ["codec", "prbs15", "prbs23", "qrss", "ais", "idle", "pattern"];
                /// The coder's picture.
                67 video_source: 1 = 0 ["test-card", "adc"];
                /// The coder's sound.
                68 sound_source: 1 = 0 ["tones", "i2s"];
                /// The edge of TCLK on which the line chip samples TPOS and TNEG.
                69 tclk_edge: 1 = 0 ["rising", "falling"];
                /// The edge of RCLK on which the FPGA samples RPOS and RNEG.
                70 rclk_edge: 1 = 0 ["rising", "falling"];
                /// The sound's delay, in steps of 0.249 ms.
                71 lip_sync: 8 = 65 [];
                /// How the coder chooses its corrections.
                72 block_rule: 1 = 0 ["least-squares", "example"];
                /// What the decoder shows while the line is lost.
                73 on_loss: 1 = 0 ["freeze", "black"];
                /// The X-bit channel. Ordinary DS3 equipment takes it for a remote alarm.
                74 x_channel: 1 = 0 ["off", "on"];
                /// Ask the far end, over the X-bit channel, to send back our picture and sound.
                75 far_end_loopback: 1 = 0 ["off", "on"];
                /// The pattern that the DS3 carries while `payload` is `pattern`.
                79 test_pattern: 4 = 0 [
                    "prbs15", "prbs23", "qrss", "prbs11", "3-in-24", "1-in-8", "2-in-8", "all-ones",
                    "all-zeros", "alternating"
                ];
                /// The polarity of that pattern.
                80 test_polarity: 1 = 0 ["normal", "inverted"];
                /// Each change puts one error in the PRBS.
                96 inject_error: 1 = 0 [];
                /// Takes the coder off the line, and runs it between its rings. `hold` resets it and them.
                97 coder_stream: 2 = 0 ["off", "hold", "bits", "rails"];
                /// The same for the decoder.
                98 decoder_stream: 2 = 0 ["off", "hold", "bits", "rails"];
                /// The rate of streamed video samples, in 2^-32 of the line's. Change it only in `hold`.
                99 video_step: 32 = 0 [];
                /// The rate of streamed sound samples, likewise.
                100 sound_step: 32 = 0 [];
                /// The bytes of the line output ring that the host has finished with.
                101 line_out_tail: 16 = 0 [];
                /// The same for the video output ring.
                102 video_out_tail: 16 = 0 [];
                /// The same for the sound output ring.
                103 sound_out_tail: 16 = 0 [];
            }
        }
    };
}

/// A 32-bit register. Bits above its width read as zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Register {
    pub address: u8,
    pub name: &'static str,
    pub width: u32,
    /// The power-up value, if it can be written.
    pub initial: Option<u32>,
    /// The names of a writable register's values, or of a read-only one's bits.
    pub names: &'static [&'static str],
    pub description: &'static str,
}

impl Register {
    /// Whether it is a setting for users, as against a control that the host program works.
    pub const fn is_setting(&self) -> bool {
        self.initial.is_some() && self.address < register::inject_error.address
    }

    /// The number of the value, or of the bit, called `name`. An unknown name fails the build
    /// where it is a constant.
    pub const fn code(&self, name: &str) -> u64 {
        let mut index = 0;
        while !self.names[index].eq_ignore_ascii_case(name) {
            index += 1;
        }
        index as u64
    }
}

/// Makes a module `register`, and a list `REGISTERS`, from a map.
macro_rules! describe {
    (
        readable { $(#[doc = $r_doc:literal] $r_address:tt $r_name:ident: $r_width:tt $r_names:tt;)* }
        writable { $(#[doc = $w_doc:literal] $w_address:tt $w_name:ident: $w_width:tt = $initial:tt $w_names:tt;)* }
    ) => {
        describe! {
            $($r_doc $r_address $r_name $r_width (None) $r_names)*
            $($w_doc $w_address $w_name $w_width (Some($initial)) $w_names)*
        }
    };
    ($($doc:literal $address:tt $name:ident $width:tt ($initial:expr) $names:tt)*) => {
        /// Each register, under the name that it has in the RTL.
        #[allow(non_upper_case_globals)]
        pub mod register {
            $(
                #[doc = $doc]
                pub const $name: $crate::Register = $crate::Register {
                    address: $address,
                    name: stringify!($name),
                    width: $width,
                    initial: $initial,
                    names: &$names,
                    description: $doc.trim_ascii(),
                };
            )*
        }

        /// Every register, by address.
        pub const REGISTERS: &[$crate::Register] = &[$(register::$name),*];
    };
}
pub(crate) use describe;
with_registers!(describe);
