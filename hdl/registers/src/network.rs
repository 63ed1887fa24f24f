//! The registers that a board with Ethernet adds to the map. On other boards they read as zero.

use crate::describe;

/// Calls the macro `$then` with them, as [`with_registers!`](crate::with_registers) does.
#[macro_export]
macro_rules! with_network_registers {
    ($then:ident) => {
        $then! {
            readable {
                /// What kind of board this is.
                42 features: 2 ["ethernet", "stand-in"];
                /// Clocks from the Ethernet PHY: 125 million a second on a gigabit link.
                43 ethernet_clocks: 32 [];
                /// Ethernet frames that arrived whole, for any address.
                44 good_frames: 32 [];
                /// Frames with a wrong FCS or an error from the PHY, and those that were too short.
                45 bad_frames: 32 [];
                /// Packets for this board with a wrong IP, UDP or ICMP checksum or length.
                46 bad_checksums: 32 [];
                /// Packets that were not of the protocol, or for which there was no room.
                47 dropped_packets: 32 [];
                /// Rounds of the memory test, which runs all the time.
                48 memory_tests: 32 [];
                /// Words that it read back wrong.
                49 memory_errors: 32 [];
                /// The directions whose lease is held.
                50 leases: 2 ["send", "receive"];
                /// The mode of the stream to the transmitter, or 0 for none.
                51 send_mode: 3 [];
                /// The same for the stream from the receiver.
                52 receive_mode: 3 [];
            }
            writable {
                /// The board's IPv4 address. Its Ethernet address is 02:56 and these four bytes.
                76 address: 32 = 0xC0A8_2D2D [];
                /// The delay of the data from the PHY, in steps of 25 ps.
                77 rgmii_delay: 7 = 60 [];
                /// When the SDRAM's data is taken, in half clocks.
                78 sdram_capture: 3 = 3 [];
            }
        }
    };
}
with_network_registers!(describe);

/// The directions that a write to `address` would disturb, as bits of `leases`. It is refused while
/// one of them is held.
pub const fn guard(address: u8) -> u8 {
    use crate::analog::register::*;
    use crate::register::*;
    let sending = [
        video_source,
        sound_source,
        tclk_edge,
        lip_sync,
        block_rule,
        far_end_loopback,
        inject_error,
        coder_stream,
        video_step,
        sound_step,
        adc_mode,
        adc_polarity,
        adc_order,
        adc_edge,
        adc_gain,
    ];
    let receiving = [
        rclk_edge,
        on_loss,
        decoder_stream,
        dac_mode,
        dac_polarity,
        dac_order,
        dac_edge,
    ];
    if is_among(address, &sending) {
        0b01
    } else if is_among(address, &receiving) {
        0b10
    } else {
        0b11
    }
}

const fn is_among(address: u8, registers: &[crate::Register]) -> bool {
    match registers {
        [] => false,
        [first, rest @ ..] => first.address == address || is_among(address, rest),
    }
}
