use super::status::{CoderStatusIn, DecoderStatusIn, State, XStatusOut};
use crate::board::link::SettingsIn;
use crate::common::crossing::{PulseCrossing, Synchroniser};
use crate::prelude::*;
use crate::system::ds3_video::xbit::{StatusSender, XbitReceiver};

/// The point Loopback_status of the coder's database.
const LOOPBACK_STATUS: u64 = 246;

/// The X-bit channel of a board, whose two directions have a clock each. The
/// settings and `state` may come from any clock.
///
/// It does not loop for the far end while it is itself asking. Latency: that of the X-bit sender
/// and receiver.
#[derive(LogicBlock, Default)]
pub(super) struct XChannel {
    pub settings: SettingsIn,
    /// The register of that name.
    pub state: Signal<In, Bits<14>>,
    pub tx_clock: Signal<In, Clock>,
    pub coder: CoderStatusIn,
    pub sent_bit: Signal<Out, Bit>,
    pub rx_clock: Signal<In, Clock>,
    pub decoder: DecoderStatusIn,
    pub parity_error: Signal<In, Bit>,
    pub report: XStatusOut,
    status: StatusSender,
    receiver: XbitReceiver,
    /// `x_channel`, `far_end_loopback` and `on_loss`, from bit 0.
    tx_settings: Synchroniser<Bits<3>>,
    rx_settings: Synchroniser<Bits<3>>,
    levels: Synchroniser<Bits<14>>,
    fault_crossings: [PulseCrossing; 3],
    looping: DFF<Bit>,
    far_looping: DFF<Bit>,
    choices: Signal<Local, Bits<3>>,
    /// The decoder's sound and video slips, and a parity error.
    decoder_faults: Signal<Local, Bits<3>>,
    status_byte: Const<6, { LOOPBACK_STATUS / 8 }>,
    status_mask: Const<8, { 1 << (LOOPBACK_STATUS % 8) }>,
    at: State,
}

impl Logic for XChannel {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, tx_clock, status, tx_settings, levels);
        clock!(self, rx_clock, receiver, rx_settings, looping, far_looping);
        self.choices.next = bits::<3>(0)
            .replace_bit(0, self.settings.x_channel.val().any())
            .replace_bit(1, self.settings.far_end_loopback.val().any())
            .replace_bit(2, self.settings.on_loss.val().any());
        self.tx_settings.level.next = self.choices.val();
        self.rx_settings.level.next = self.choices.val();
        self.levels.level.next = self.state.val();

        self.status.on.next = self.tx_settings.synced.val().get_bit(0);
        self.status.loopback_request.next = self.tx_settings.synced.val().get_bit(1);
        self.status.black_on_loss.next = self.tx_settings.synced.val().get_bit(2);
        self.status.x_taken.next = self.coder.x_taken.val();
        self.sent_bit.next = self.status.x_bit.val();
        self.status.outside_ds1.next = false;
        self.status.looping.next = self.levels.synced.val().get_bit(self.at.looped_by_far_end);
        self.status.video_locked.next = self.levels.synced.val().get_bit(self.at.video_in_locked);
        self.status.video_live.next = self.levels.synced.val().get_bit(self.at.video_live);
        self.status.slots_locked.next = self.levels.synced.val().get_bit(self.at.slots_locked);
        self.status.ds1_in_frame.next = self.levels.synced.val().get_bit(self.at.sound_in_frame);
        self.status.ds1_ais.next = self.levels.synced.val().get_bit(self.at.sound_ais);
        self.status.los.next = self.levels.synced.val().get_bit(self.at.los);
        self.status.oof.next = !self.levels.synced.val().get_bit(self.at.ds3_in_frame);
        self.status.ais.next = self.levels.synced.val().get_bit(self.at.ais);
        self.decoder_faults.next = bit_cast::<3, 2>(self.decoder.events.val().get_bits::<2>(5))
            .replace_bit(2, self.parity_error.val());
        for i in 0..3 {
            self.fault_crossings[i].source_clock.next = self.rx_clock.val();
            self.fault_crossings[i].clock.next = self.tx_clock.val();
            self.fault_crossings[i].pulse.next = self.decoder_faults.val().get_bit(i);
        }
        self.status.fault_pulses.next = bit_cast::<5, 2>(self.coder.slips.val())
            .replace_bit(2, self.fault_crossings[0].crossed.val())
            .replace_bit(3, self.fault_crossings[1].crossed.val())
            .replace_bit(4, self.fault_crossings[2].crossed.val());

        self.receiver.on.next = self.rx_settings.synced.val().get_bit(0);
        self.receiver.x_valid.next = self.decoder.x_valid.val();
        self.receiver.x_bit.next = self.decoder.x_bit.val();
        self.receiver.clear.next = false;
        self.receiver.address.next = self.status_byte.val();
        self.looping.d.next =
            self.receiver.loopback.val() && !self.rx_settings.synced.val().get_bit(1);
        self.far_looping.d.next = self.receiver.known.val().get_bit(0)
            && (self.receiver.points.val() & self.status_mask.val()).any();
        self.report.on.next = self.settings.x_channel.val().any();
        self.report.looped_by_far_end.next = self.looping.q.val();
        self.report.far_end_looped.next = self.far_looping.q.val();
    }
}
