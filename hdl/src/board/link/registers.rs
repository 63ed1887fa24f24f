use super::{
    AccessOut, AnalogReadingsIn, AnalogSettingsOut, CommonBanks, ReadingsIn, SettingsOut, WritesIn,
};
use crate::prelude::*;

/// Makes the registers a channel of the link: four bytes each, low byte first.
///
/// A write is one register. A register is sampled when its first byte is fetched. Latency: one
/// clock.
#[derive(LogicBlock, Default)]
pub(crate) struct RegisterPort {
    pub clock: Signal<In, Clock>,
    /// The request is for the registers.
    pub selected: Signal<In, Bit>,
    pub writes: WritesIn,
    pub fetch: FlowIn<Bits<16>>,
    pub fetched: Signal<Out, Bits<8>>,
    pub access: AccessOut,
    written: DFF<Bits<32>>,
    write_address: DFF<Bits<7>>,
    sampled: DFF<Bits<32>>,
}

impl Logic for RegisterPort {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, write_address, sampled);
        self.fetched.next = self.sampled.q.val().get_bits::<8>(0);
        self.access.read_address.next = self.fetch.data.val().get_bits::<7>(2);
        self.access.write.next = self.selected.val() && self.writes.commit.val();
        self.access.write_address.next = self.write_address.q.val();
        self.access.write_data.next = self.written.q.val();

        if self.selected.val() {
            if self.writes.valid.val() {
                self.write_address.d.next = self.writes.offset.val().get_bits::<7>(2);
                self.written.d.next =
                    (self.written.q.val() >> 8) | (bit_cast::<32, 8>(self.writes.data.val()) << 24);
            }
            if self.fetch.valid.val() && self.fetch.data.val().get_bits::<2>(0) != 0 {
                self.sampled.d.next = self.sampled.q.val() >> 8;
            } else if self.fetch.valid.val() {
                self.sampled.d.next = self.access.read_data.val();
            }
        }
    }
}

/// The registers of a board that has one link. Latency: one clock.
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
    pub analog_readings: AnalogReadingsIn,
    pub analog_settings: AnalogSettingsOut,
    port: RegisterPort,
    bank: CommonBanks,
}

impl Logic for RegisterFile {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, port, bank);
        self.port.selected.next = self.selected.val();
        WritesIn::link(&mut self.writes, &mut self.port.writes);
        FlowIn::<Bits<16>>::link(&mut self.fetch, &mut self.port.fetch);
        self.fetched.next = self.port.fetched.val();
        self.bank.write.next = self.port.access.write.val();
        self.bank.write_address.next = self.port.access.write_address.val();
        self.bank.write_data.next = self.port.access.write_data.val();
        self.bank.read_address[0].next = self.port.access.read_address.val();
        self.bank.read_address[1].next = 0.into();
        self.port.access.read_data.next = self.bank.read_data[0].val();
        ReadingsIn::link(&mut self.readings, &mut self.bank.readings);
        SettingsOut::link(&mut self.settings, &mut self.bank.settings);
        AnalogReadingsIn::link(&mut self.analog_readings, &mut self.bank.analog_readings);
        AnalogSettingsOut::link(&mut self.analog_settings, &mut self.bank.analog_settings);
    }
}
