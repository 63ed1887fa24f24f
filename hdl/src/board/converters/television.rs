use super::wiring::Wiring;
use crate::board::link::AnalogSettingsIn;
use crate::common::crossing::Synchroniser;
use crate::prelude::*;
use crate::system::ds3_video::DacDriver;

/// A DAC on the receive clock, and its driver. The settings may come from any clock.
///
/// Latency: the driver's, and one clock.
#[derive(LogicBlock, Default)]
pub(super) struct TelevisionOutput {
    pub clock: Signal<In, Clock>,
    pub settings: AnalogSettingsIn,
    pub video: FlowIn<Bits<9>>,
    pub is_on: Signal<Out, Bit>,
    pub running: Signal<Out, Bit>,
    /// The DAC's clock while `clock` is high, in bit 0, and while it is low.
    pub clock_halves: Signal<Out, Bits<2>>,
    pub dac: Signal<Out, Bits<10>>,
    pub ladder: Signal<Out, Bits<4>>,
    mode: Synchroniser<Bit>,
    on_fall: Synchroniser<Bit>,
    driver: DacDriver,
    wiring: Wiring,
}

impl Logic for TelevisionOutput {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, mode, on_fall, driver, wiring);
        self.mode.level.next = self.settings.dac_mode.val().any();
        self.on_fall.level.next = self.settings.dac_edge.val().any();
        self.is_on.next = self.mode.synced.val();
        // The data changes as `clock` rises, so the DAC's edge comes as it falls.
        self.clock_halves.next = bits::<2>(0)
            .replace_bit(0, self.mode.synced.val() && self.on_fall.synced.val())
            .replace_bit(1, self.mode.synced.val() && !self.on_fall.synced.val());
        self.driver.valid.next = self.mode.synced.val() && self.video.valid.val();
        self.driver.sample.next = self.video.data.val();
        self.running.next = self.driver.running.val();
        self.ladder.next = self.driver.ladder.val();
        self.wiring.enable.next = self.mode.synced.val();
        self.wiring.polarity.next = self.settings.dac_polarity.val();
        self.wiring.order.next = self.settings.dac_order.val();
        self.wiring.straight.next = self.driver.dac.val();
        self.dac.next = self.wiring.crossed.val().get_bits::<10>(2);
    }
}
