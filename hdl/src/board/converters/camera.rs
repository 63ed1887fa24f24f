use super::wiring::Wiring;
use crate::board::link::AnalogSettingsIn;
use crate::common::crossing::{AsyncFifo, Synchroniser};
use crate::prelude::*;
use crate::system::ds3_video::Genlock;
use videotrunk_registers::analog::{ADC_RATE, register};
use videotrunk_types::genlock::ratio;

constants! {
    /// The bits of the `input_state` register.
    struct InputState {
        signal: usize = register::input_state.code("signal"),
        locked: usize = register::input_state.code("locked"),
        colour: usize = register::input_state.code("colour"),
        burst_locked: usize = register::input_state.code("burst-locked"),
        pal: usize = register::input_state.code("pal"),
        progressive: usize = register::input_state.code("progressive"),
        off_rate: usize = register::input_state.code("off-rate"),
    }
}

/// An ADC at half the transmit clock's rate, and the genlock.
///
/// It gives no samples of a source that the codec cannot carry, and so the coder sends black. The
/// settings may come from any clock. Latency: the genlock's, and about ten clocks.
#[derive(LogicBlock, Default)]
pub(super) struct CameraInput {
    pub clock: Signal<In, Clock>,
    pub settings: AnalogSettingsIn,
    pub is_on: Signal<Out, Bit>,
    /// For the ADC. It comes back as `adc_clock`, at any phase.
    pub divided_clock: Signal<Out, Bit>,
    pub adc_clock: Signal<In, Clock>,
    pub adc: Signal<In, Bits<12>>,
    pub video: FlowOut<Bits<9>>,
    /// For the registers of these names.
    pub state: Signal<Out, Bits<7>>,
    pub sync: Signal<Out, Bits<16>>,
    pub gain: Signal<Out, Bits<16>>,
    mode: Synchroniser<Bit>,
    fixed_gain: Synchroniser<Bits<16>>,
    divided: DFF<Bit>,
    fifo: AsyncFifo<4, 12>,
    /// A bit for each clock since a sample was read.
    stage: DFF<Bits<2>>,
    wiring: Wiring,
    genlock: Genlock,
    found: DFF<Bits<7>>,
    ratio: Const<32, { ratio(ADC_RATE) as u64 }>,
    at: InputState,
}

impl Logic for CameraInput {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, divided, stage, found);
        clock!(self, clock, mode, fixed_gain, fifo, wiring, genlock);
        self.mode.level.next = self.settings.adc_mode.val().any();
        self.fixed_gain.level.next = self.settings.adc_gain.val();
        self.is_on.next = self.mode.synced.val();
        self.divided.d.next = self.mode.synced.val() & !self.divided.q.val();
        self.divided_clock.next = self.divided.q.val();

        self.fifo.source_clock.next = self.adc_clock.val();
        self.fifo.write.next = true;
        self.fifo.write_data.next = self.adc.val();
        self.fifo.read.next = self.mode.synced.val() && self.fifo.level.val().any();
        self.stage.d.next =
            (self.stage.q.val() << 1) | bit_cast::<2, 1>(self.fifo.read.val().into());
        self.wiring.enable.next = self.stage.q.val().get_bit(0);
        self.wiring.polarity.next = self.settings.adc_polarity.val();
        self.wiring.order.next = self.settings.adc_order.val();
        self.wiring.straight.next = self.fifo.read_data.val();
        self.genlock.ratio.next = self.ratio.val();
        self.genlock.fixed_gain.next = self.fixed_gain.synced.val();
        self.genlock.adc_valid.next = self.stage.q.val().get_bit(1);
        self.genlock.adc.next = self.wiring.crossed.val();
        self.video.valid.next = self.genlock.valid.val() && self.genlock.usable.val();
        self.video.data.next = self.genlock.sample.val();

        self.state.next = self.found.q.val();
        self.sync.next = self.genlock.sync_height.val();
        self.gain.next = self.genlock.gain.val();
        self.found.d.next = 0.into();
        if self.mode.synced.val() {
            self.found.d.next = bits::<7>(0)
                .replace_bit(self.at.signal, self.genlock.has_signal.val())
                .replace_bit(self.at.locked, self.genlock.locked.val())
                .replace_bit(self.at.colour, self.genlock.has_colour.val())
                .replace_bit(self.at.burst_locked, self.genlock.burst_locked.val())
                .replace_bit(self.at.pal, self.genlock.pal.val())
                .replace_bit(self.at.progressive, self.genlock.progressive.val())
                .replace_bit(self.at.off_rate, self.genlock.off_rate.val());
        }
    }
}
