use crate::common::crossing::{PulseCrossing, Synchroniser};
use crate::prelude::*;
use crate::system::ds3_video::xbit::{StatusSender, XbitReceiver};
use videotrunk_registers::register::state;

/// The point Loopback_status of the coder's database.
const LOOPBACK_STATUS: u64 = 246;

const fn state_bit(name: &str) -> u64 {
    1 << state.code(name)
}

/// The X-bit channel of a board, whose two directions have a clock each. The
/// settings and `state` may come from any clock.
///
/// It does not loop for the far end while it is itself asking.
#[derive(LogicBlock, Default)]
pub(super) struct XChannel {
    pub on: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    pub black_on_loss: Signal<In, Bit>,
    /// The register of that name.
    pub state: Signal<In, Bits<14>>,
    pub tx_clock: Signal<In, Clock>,
    pub x_taken: Signal<In, Bit>,
    pub sent_bit: Signal<Out, Bit>,
    /// Sound in bit 0, and video in bit 1.
    pub coder_slips: Signal<In, Bits<2>>,
    pub rx_clock: Signal<In, Clock>,
    pub x_valid: Signal<In, Bit>,
    pub received_bit: Signal<In, Bit>,
    /// The decoder's two slips likewise, and a parity error in bit 2.
    pub decoder_faults: Signal<In, Bits<3>>,
    pub looped_by_far_end: Signal<Out, Bit>,
    pub far_end_looped: Signal<Out, Bit>,
    status: StatusSender,
    receiver: XbitReceiver,
    /// `on`, `request` and `black_on_loss`, from bit 0.
    tx_settings: Synchroniser<Bits<3>>,
    rx_settings: Synchroniser<Bits<3>>,
    levels: Synchroniser<Bits<14>>,
    fault_crossings: [PulseCrossing; 3],
    looping: DFF<Bit>,
    far_looping: DFF<Bit>,
    settings: Signal<Local, Bits<3>>,
    status_byte: Const<6, { LOOPBACK_STATUS / 8 }>,
    status_mask: Const<8, { 1 << (LOOPBACK_STATUS % 8) }>,
    video_in_locked: Const<14, { state_bit("video-in-locked") }>,
    video_live: Const<14, { state_bit("video-live") }>,
    slots_locked: Const<14, { state_bit("slots-locked") }>,
    sound_in_frame: Const<14, { state_bit("sound-in-frame") }>,
    sound_ais: Const<14, { state_bit("sound-ais") }>,
    los: Const<14, { state_bit("los") }>,
    ds3_in_frame: Const<14, { state_bit("ds3-in-frame") }>,
    ais: Const<14, { state_bit("ais") }>,
    is_looping: Const<14, { state_bit("looped-by-far-end") }>,
}

impl Logic for XChannel {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, tx_clock, status, tx_settings, levels);
        clock!(self, rx_clock, receiver, rx_settings, looping, far_looping);
        self.settings.next = bits::<3>(0)
            .replace_bit(0, self.on.val())
            .replace_bit(1, self.request.val())
            .replace_bit(2, self.black_on_loss.val());
        self.tx_settings.level.next = self.settings.val();
        self.rx_settings.level.next = self.settings.val();
        self.levels.level.next = self.state.val();

        self.status.on.next = self.tx_settings.synced.val().get_bit(0);
        self.status.loopback_request.next = self.tx_settings.synced.val().get_bit(1);
        self.status.black_on_loss.next = self.tx_settings.synced.val().get_bit(2);
        self.status.x_taken.next = self.x_taken.val();
        self.sent_bit.next = self.status.x_bit.val();
        self.status.outside_ds1.next = false;
        self.status.looping.next = (self.levels.synced.val() & self.is_looping.val()).any();
        self.status.video_locked.next =
            (self.levels.synced.val() & self.video_in_locked.val()).any();
        self.status.video_live.next = (self.levels.synced.val() & self.video_live.val()).any();
        self.status.slots_locked.next = (self.levels.synced.val() & self.slots_locked.val()).any();
        self.status.ds1_in_frame.next =
            (self.levels.synced.val() & self.sound_in_frame.val()).any();
        self.status.ds1_ais.next = (self.levels.synced.val() & self.sound_ais.val()).any();
        self.status.los.next = (self.levels.synced.val() & self.los.val()).any();
        self.status.oof.next = !(self.levels.synced.val() & self.ds3_in_frame.val()).any();
        self.status.ais.next = (self.levels.synced.val() & self.ais.val()).any();
        for i in 0..3 {
            self.fault_crossings[i].source_clock.next = self.rx_clock.val();
            self.fault_crossings[i].clock.next = self.tx_clock.val();
            self.fault_crossings[i].pulse.next = self.decoder_faults.val().get_bit(i);
        }
        self.status.fault_pulses.next = bit_cast::<5, 2>(self.coder_slips.val())
            .replace_bit(2, self.fault_crossings[0].crossed.val())
            .replace_bit(3, self.fault_crossings[1].crossed.val())
            .replace_bit(4, self.fault_crossings[2].crossed.val());

        self.receiver.on.next = self.rx_settings.synced.val().get_bit(0);
        self.receiver.x_valid.next = self.x_valid.val();
        self.receiver.x_bit.next = self.received_bit.val();
        self.receiver.clear.next = false;
        self.receiver.address.next = self.status_byte.val();
        self.looping.d.next =
            self.receiver.loopback.val() && !self.rx_settings.synced.val().get_bit(1);
        self.far_looping.d.next = self.receiver.known.val().get_bit(0)
            && (self.receiver.points.val() & self.status_mask.val()).any();
        self.looped_by_far_end.next = self.looping.q.val();
        self.far_end_looped.next = self.far_looping.q.val();
    }
}
