//! The registers themselves, a word at a time.

use crate::prelude::*;

interface! {
    /// A link's way to the registers.
    pub(crate) struct AccessOut joins AccessIn {
        write: Signal<Out, Bit>,
        write_address: Signal<Out, Bits<7>>,
        write_data: Signal<Out, Bits<32>>,
        read_address: Signal<Out, Bits<7>>,
        /// The value at `read_address`, in the same clock.
        read_data: Signal<In, Bits<32>>,
    }
}

/// Declares a block that holds the registers of a map, and the two bundles that they make.
macro_rules! register_bank {
    (
        $bank:ident $power_up:ident, $vis:vis $readings_out:ident $readings_in:ident $settings_out:ident $settings_in:ident,
        readable { $(#[$r_doc:meta] $r_address:tt $r_name:ident: $r_width:tt $r_names:tt;)* }
        writable { $(#[$w_doc:meta] $w_address:tt $w_name:ident: $w_width:tt = $initial:tt $w_names:tt;)* }
    ) => {
        interface! {
            /// The registers that the host can only read.
            $vis struct $readings_out joins $readings_in {
                $(#[$r_doc] $r_name: Signal<Out, Bits<$r_width>>,)*
            }

            /// Those that it can write.
            $vis struct $settings_out joins $settings_in {
                $(#[$w_doc] $w_name: Signal<Out, Bits<$w_width>>,)*
            }
        }

        constants! {
            struct $power_up {
                $($w_name: Bits<$w_width> = $initial,)*
            }
        }

        /// Registers that two links can read at once. An address with none reads as zero.
        /// Latency: one clock for a write, and none for a read.
        #[derive(LogicBlock, Default)]
        pub(crate) struct $bank {
            pub clock: Signal<In, Clock>,
            pub write: Signal<In, Bit>,
            pub write_address: Signal<In, Bits<7>>,
            pub write_data: Signal<In, Bits<32>>,
            pub read_address: [Signal<In, Bits<7>>; 2],
            pub read_data: [Signal<Out, Bits<32>>; 2],
            pub readings: $readings_in,
            pub settings: $settings_out,
            power_up: $power_up,
            // Each holds its difference from its power-up value, as registers start at zero.
            $($w_name: DFF<Bits<$w_width>>,)*
        }

        impl Logic for $bank {
            #[hdl_gen]
            fn update(&mut self) {
                dff_setup!(self, clock $(, $w_name)*);
                $(self.settings.$w_name.next = self.$w_name.q.val() ^ self.power_up.$w_name;)*
                if self.write.val() {
                    match self.write_address.val().index() {
                        $($w_address => {
                            self.$w_name.d.next =
                                self.write_data.val().get_bits::<$w_width>(0) ^ self.power_up.$w_name;
                        })*
                        _ => {}
                    }
                }
                for i in 0..2 {
                    match self.read_address[i].val().index() {
                        $($r_address => {
                            self.read_data[i].next =
                                bit_cast::<32, $r_width>(self.readings.$r_name.val());
                        })*
                        $($w_address => {
                            self.read_data[i].next =
                                bit_cast::<32, $w_width>(self.settings.$w_name.val());
                        })*
                        _ => self.read_data[i].next = 0.into(),
                    }
                }
            }
        }
    };
}
pub(crate) use register_bank;

macro_rules! common_bank {
    ($($map:tt)*) => {
        register_bank!(RegisterBank PowerUp, pub ReadingsOut ReadingsIn SettingsOut SettingsIn, $($map)*);
    };
}
videotrunk_registers::with_registers!(common_bank);

macro_rules! analog_bank {
    ($($map:tt)*) => {
        register_bank!(
            AnalogBank AnalogPowerUp,
            pub AnalogReadingsOut AnalogReadingsIn AnalogSettingsOut AnalogSettingsIn,
            $($map)*
        );
    };
}
videotrunk_registers::with_analog_registers!(analog_bank);

/// The registers that every board has. Latency: one clock for a write, and none for a read.
#[derive(LogicBlock, Default)]
pub(crate) struct CommonBanks {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<7>>,
    pub write_data: Signal<In, Bits<32>>,
    pub read_address: [Signal<In, Bits<7>>; 2],
    pub read_data: [Signal<Out, Bits<32>>; 2],
    pub readings: ReadingsIn,
    pub settings: SettingsOut,
    pub analog_readings: AnalogReadingsIn,
    pub analog_settings: AnalogSettingsOut,
    codec: RegisterBank,
    analog: AnalogBank,
}

impl Logic for CommonBanks {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, codec, analog);
        self.codec.write.next = self.write.val();
        self.codec.write_address.next = self.write_address.val();
        self.codec.write_data.next = self.write_data.val();
        self.analog.write.next = self.write.val();
        self.analog.write_address.next = self.write_address.val();
        self.analog.write_data.next = self.write_data.val();
        for i in 0..2 {
            self.codec.read_address[i].next = self.read_address[i].val();
            self.analog.read_address[i].next = self.read_address[i].val();
            self.read_data[i].next = self.codec.read_data[i].val() | self.analog.read_data[i].val();
        }
        ReadingsIn::link(&mut self.readings, &mut self.codec.readings);
        SettingsOut::link(&mut self.settings, &mut self.codec.settings);
        AnalogReadingsIn::link(&mut self.analog_readings, &mut self.analog.readings);
        AnalogSettingsOut::link(&mut self.analog_settings, &mut self.analog.settings);
    }
}
