use super::request::RequestIn;
use crate::board::link::{
    AccessIn, AnalogReadingsIn, AnalogSettingsOut, CommonBanks, ReadingsIn, SettingsOut,
    register_bank,
};
use crate::prelude::*;
use videotrunk_registers::datagram::STALE_TAGS;
use videotrunk_registers::network::guard;

macro_rules! network_bank {
    ($($map:tt)*) => {
        register_bank!(
            NetworkBank NetworkPowerUp,
            pub(super) NetworkReadingsOut NetworkReadingsIn NetworkSettingsOut NetworkSettingsIn,
            $($map)*
        );
    };
}
videotrunk_registers::with_network_registers!(network_bank);

interface! {
    /// The server's way to the registers. The request has the address and the value.
    pub(super) struct WriteOut joins WriteIn {
        valid: Signal<Out, Bit>,
        /// A lease forbids it.
        is_refused: Signal<In, Bit>,
    }
}

/// All the registers, shared by the serial link and the network. Neither can change a setting under
/// a stream whose lease is held. Latency: two clocks for a write, and none for a read.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct SharedRegisters {
    pub clock: Signal<In, Clock>,
    pub serial: AccessIn,
    pub request: RequestIn,
    pub write: WriteIn,
    pub read_address: Signal<In, Bits<7>>,
    pub read_data: Signal<Out, Bits<32>>,
    pub leases: Signal<In, Bits<2>>,
    /// A pulse for each direction that a write has disturbed.
    pub disturbed: Signal<Out, Bits<2>>,
    pub readings: ReadingsIn,
    pub settings: SettingsOut,
    pub analog_readings: AnalogReadingsIn,
    pub analog_settings: AnalogSettingsOut,
    pub network_readings: NetworkReadingsIn,
    pub network_settings: NetworkSettingsOut,
    bank: CommonBanks,
    network_bank: NetworkBank,
    #[default(Rom::of(|address| guard(address as u8).into()))]
    serial_guard: Rom<7, Bits<2>>,
    #[default(Rom::of(|address| guard(address as u8).into()))]
    network_guard: Rom<7, Bits<2>>,
    last_session: DFF<Bits<16>>,
    last_tag: DFF<Bits<16>>,
    is_stale: DFF<Bit>,
    refused: DFF<Bit>,
    /// The network's write waits for a clock in which the serial link has none.
    waiting: DFF<Bit>,
    writing: DFF<Bit>,
    address: DFF<Bits<7>>,
    data: DFF<Bits<32>>,
    directions: DFF<Bits<2>>,
    tags_behind: Signal<Local, Bits<16>>,
    stale_tags: Const<16, { STALE_TAGS as u64 }>,
}

impl Logic for SharedRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, last_session, last_tag, is_stale, refused);
        dff_setup!(self, clock, waiting, writing, address, data, directions);
        clock!(self, clock, bank, network_bank);
        self.serial_guard.address.next = self.serial.write_address.val();
        self.network_guard.address.next = self.request.offset.val().get_bits::<7>(0);
        self.refused.d.next = (self.network_guard.data.val() & self.leases.val()).any();
        self.write.is_refused.next = self.refused.q.val();
        // A late copy of a write must not undo the next.
        self.tags_behind.next = self.last_tag.q.val() - self.request.tag.val();
        self.is_stale.d.next = self.request.session.val() == self.last_session.q.val()
            && self.tags_behind.val() <= self.stale_tags.val();

        self.writing.d.next = false;
        self.directions.d.next = 0.into();
        if self.serial.write.val() {
            self.writing.d.next = !(self.serial_guard.data.val() & self.leases.val()).any();
            self.address.d.next = self.serial.write_address.val();
            self.data.d.next = self.serial.write_data.val();
            self.directions.d.next = self.serial_guard.data.val();
        } else if self.waiting.q.val() {
            self.waiting.d.next = false;
            self.writing.d.next = true;
            self.address.d.next = self.request.offset.val().get_bits::<7>(0);
            self.data.d.next = self.request.value.val();
            self.directions.d.next = self.network_guard.data.val();
        }
        if self.write.valid.val() && !self.refused.q.val() && !self.is_stale.q.val() {
            self.waiting.d.next = true;
            self.last_session.d.next = self.request.session.val();
            self.last_tag.d.next = self.request.tag.val();
        }
        self.disturbed.next = 0.into();
        if self.writing.q.val() {
            self.disturbed.next = self.directions.q.val();
        }

        self.bank.write.next = self.writing.q.val();
        self.bank.write_address.next = self.address.q.val();
        self.bank.write_data.next = self.data.q.val();
        self.bank.read_address[0].next = self.serial.read_address.val();
        self.bank.read_address[1].next = self.read_address.val();
        self.network_bank.write.next = self.writing.q.val();
        self.network_bank.write_address.next = self.address.q.val();
        self.network_bank.write_data.next = self.data.q.val();
        self.network_bank.read_address[0].next = self.serial.read_address.val();
        self.network_bank.read_address[1].next = self.read_address.val();
        self.serial.read_data.next =
            self.bank.read_data[0].val() | self.network_bank.read_data[0].val();
        self.read_data.next = self.bank.read_data[1].val() | self.network_bank.read_data[1].val();
        ReadingsIn::link(&mut self.readings, &mut self.bank.readings);
        SettingsOut::link(&mut self.settings, &mut self.bank.settings);
        AnalogReadingsIn::link(&mut self.analog_readings, &mut self.bank.analog_readings);
        AnalogSettingsOut::link(&mut self.analog_settings, &mut self.bank.analog_settings);
        NetworkReadingsIn::link(&mut self.network_readings, &mut self.network_bank.readings);
        NetworkSettingsOut::link(&mut self.network_settings, &mut self.network_bank.settings);
    }
}
