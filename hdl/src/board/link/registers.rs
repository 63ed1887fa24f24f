use super::WritesIn;
use crate::prelude::*;

macro_rules! register_file {
    (
        readable { $(#[$r_doc:meta] $r_address:tt $r_name:ident: $r_width:tt $r_names:tt;)* }
        writable { $(#[$w_doc:meta] $w_address:tt $w_name:ident: $w_width:tt = $initial:tt $w_names:tt;)* }
    ) => {
        interface! {
            /// The registers that the host can only read.
            pub struct ReadingsOut joins ReadingsIn {
                $(#[$r_doc] $r_name: Signal<Out, Bits<$r_width>>,)*
            }

            /// Those that it can write.
            pub struct SettingsOut joins SettingsIn {
                $(#[$w_doc] $w_name: Signal<Out, Bits<$w_width>>,)*
            }
        }

        /// The registers, as a channel of the link: four bytes each, low byte first.
        ///
        /// A write is one register. A register is sampled when its first byte is
        /// fetched. Latency: one clock.
        #[derive(LogicBlock, Default)]
        pub struct RegisterFile {
            pub clock: Signal<In, Clock>,
            /// The request is for the registers.
            pub selected: Signal<In, Bit>,
            pub writes: WritesIn,
            pub fetch: FlowIn<Bits<16>>,
            pub fetched: Signal<Out, Bits<8>>,
            pub readings: ReadingsIn,
            pub settings: SettingsOut,
            written: DFF<Bits<32>>,
            write_address: DFF<Bits<7>>,
            sampled: DFF<Bits<32>>,
            read_address: Signal<Local, Bits<7>>,
            // Each holds its difference from its power-up value, as registers start at zero.
            $($w_name: DFF<Bits<$w_width>>,)*
        }

        impl Logic for RegisterFile {
            #[hdl_gen]
            fn update(&mut self) {
                dff_setup!(self, clock, written, write_address, sampled $(, $w_name)*);
                $(self.settings.$w_name.next = self.$w_name.q.val() ^ $initial;)*
                self.fetched.next = self.sampled.q.val().get_bits::<8>(0);
                self.read_address.next = self.fetch.data.val().get_bits::<7>(2);

                if self.selected.val() {
                    if self.writes.valid.val() {
                        self.write_address.d.next = self.writes.offset.val().get_bits::<7>(2);
                        self.written.d.next = (self.written.q.val() >> 8)
                            | (bit_cast::<32, 8>(self.writes.data.val()) << 24);
                    }
                    if self.writes.commit.val() {
                        match self.write_address.q.val().index() {
                            $($w_address => {
                                self.$w_name.d.next =
                                    self.written.q.val().get_bits::<$w_width>(0) ^ $initial;
                            })*
                            _ => {}
                        }
                    }
                    if self.fetch.valid.val() && self.fetch.data.val().get_bits::<2>(0) != 0 {
                        self.sampled.d.next = self.sampled.q.val() >> 8;
                    } else if self.fetch.valid.val() {
                        match self.read_address.val().index() {
                            $($r_address => {
                                self.sampled.d.next =
                                    bit_cast::<32, $r_width>(self.readings.$r_name.val());
                            })*
                            $($w_address => {
                                self.sampled.d.next =
                                    bit_cast::<32, $w_width>(self.settings.$w_name.val());
                            })*
                            _ => self.sampled.d.next = 0.into(),
                        }
                    }
                }
            }
        }
    };
}
videotrunk_registers::with_registers!(register_file);
