//! Both directions of a DS3 video link, with the X-bit channel between them.

use super::xbit::{StatusSender, XbitReceiver};
use super::{Coder, Decoder};
use crate::prelude::*;

/// A two-way DS3 video terminal: coder, decoder and X-bit channel (BellSouth DS3 video, section 7).
///
/// Both directions run on one clock, so one end of a link must take it from the received line.
/// With the channel on, it sends its real status and obeys the far end's loopback request: the
/// decoded picture, and the whole DS1 with its sound, go back in place of its own. It does not
/// loop while it is itself asking. With the channel off, the X bits carry the remote alarm.
///
/// Latency: that of the coder and of the decoder, whose headers describe the shared ports.
#[derive(LogicBlock, Default)]
pub struct Terminal {
    pub clock: Signal<In, Clock>,
    /// The received line's positive rail, or with `nrz` its bits.
    pub rx_pos: Signal<In, Bit>,
    /// Its negative rail.
    pub rx_neg: Signal<In, Bit>,
    /// The line chip does B3ZS itself.
    pub nrz: Signal<In, Bit>,
    /// The sent line's positive rail.
    pub tx_pos: Signal<Out, Bit>,
    /// Its negative rail.
    pub tx_neg: Signal<Out, Bit>,
    /// Its bits, for a line chip that does B3ZS itself.
    pub tx_nrz: Signal<Out, Bit>,
    /// Takes `video_in`. Strobes must be at least three clocks apart.
    pub video_in_valid: Signal<In, Bit>,
    /// A 4fsc sample to send.
    pub video_in: Signal<In, Bits<9>>,
    /// Takes `sound_in`, at 32 kHz.
    pub sound_in_valid: Signal<In, Bit>,
    /// Four 16-bit samples to send, channel 0 lowest.
    pub sound_in: Signal<In, Bits<64>>,
    /// Sends `ds1_in` in place of the four channels.
    pub outside_ds1: Signal<In, Bit>,
    /// Takes `ds1_in`.
    pub ds1_in_valid: Signal<In, Bit>,
    /// A bit of a DS1 to send.
    pub ds1_in: Signal<In, Bit>,
    /// The sound's delay, in steps of 0.249 ms.
    pub lip_sync: Signal<In, Bits<8>>,
    /// Shows black, not the last picture, while the line is lost.
    pub black_on_loss: Signal<In, Bit>,
    /// High for a clock with each received sample.
    pub video_out_valid: Signal<Out, Bit>,
    /// A received 4fsc sample.
    pub video_out: Signal<Out, Bits<9>>,
    /// Its line, from 1.
    pub video_line: Signal<Out, Bits<10>>,
    /// Its place in the line, from 0.
    pub video_pel: Signal<Out, Bits<10>>,
    /// High for a clock with each set of received sound.
    pub sound_out_valid: Signal<Out, Bit>,
    /// Four 16-bit samples, channel 0 lowest.
    pub sound_out: Signal<Out, Bits<64>>,
    /// High for a clock with each bit of the received DS1.
    pub ds1_out_valid: Signal<Out, Bit>,
    /// That bit.
    pub ds1_out: Signal<Out, Bit>,
    /// Switches the X-bit channel on. Ordinary DS3 equipment reads it as a remote alarm.
    pub x_channel: Signal<In, Bit>,
    /// Asks the far end to loop picture and sound.
    pub loopback_request: Signal<In, Bit>,
    /// This end is looping for the far one.
    pub looping: Signal<Out, Bit>,
    /// A byte of the far coder's database (0 to 31) or of the far decoder's (32 to 63).
    pub far_address: Signal<In, Bits<6>>,
    /// Its eight points, a clock later.
    pub far_points: Signal<Out, Bits<8>>,
    /// Bit 0: the far coder's database has come. Bit 1: the far decoder's has.
    pub far_known: Signal<Out, Bits<2>>,
    /// Restarts the counts of packets.
    pub clear: Signal<In, Bit>,
    /// How many X-bit packets have arrived whole.
    pub good_packets: Signal<Out, Bits<16>>,
    /// How many have arrived damaged.
    pub bad_packets: Signal<Out, Bits<16>>,
    /// Loss of signal.
    pub los: Signal<Out, Bit>,
    /// Out of frame.
    pub oof: Signal<Out, Bit>,
    /// The far end sends AIS.
    pub ais: Signal<Out, Bit>,
    /// The remote alarm. It is masked while the channel is on.
    pub rai: Signal<Out, Bit>,
    coder: Coder,
    decoder: Decoder,
    status: StatusSender,
    receiver: XbitReceiver,
    looped: DFF<Bit>,
}

impl Logic for Terminal {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, looped);
        clock!(self, clock, coder, decoder, status, receiver);
        self.decoder.pos.next = self.rx_pos.val();
        self.decoder.neg.next = self.rx_neg.val();
        self.decoder.nrz.next = self.nrz.val();
        self.decoder.black_on_loss.next = self.black_on_loss.val();
        self.video_out_valid.next = self.decoder.video_valid.val();
        self.video_out.next = self.decoder.video.val();
        self.video_line.next = self.decoder.video_line.val();
        self.video_pel.next = self.decoder.video_pel.val();
        self.sound_out_valid.next = self.decoder.sound_valid.val();
        self.sound_out.next = self.decoder.sound.val();
        self.ds1_out_valid.next = self.decoder.ds1_valid.val();
        self.ds1_out.next = self.decoder.ds1_data.val();
        self.los.next = self.decoder.los.val();
        self.ais.next = self.decoder.ais.val();
        self.decoder.carry_data.next = false;
        self.oof.next = !self.decoder.in_frame.val();
        self.rai.next = self.decoder.rai.val() && !self.x_channel.val();

        self.receiver.on.next = self.x_channel.val();
        self.receiver.x_valid.next = self.decoder.x_valid.val();
        self.receiver.x_bit.next = self.decoder.x_bit.val();
        self.receiver.clear.next = self.clear.val();
        self.receiver.address.next = self.far_address.val();
        self.far_points.next = self.receiver.points.val();
        self.far_known.next = self.receiver.known.val();
        self.good_packets.next = self.receiver.good_packets.val();
        self.bad_packets.next = self.receiver.bad_packets.val();
        self.looping.next = self.looped.q.val();
        self.looped.d.next = self.receiver.loopback.val() && !self.loopback_request.val();

        if self.looping.val() {
            self.coder.video_valid.next = self.decoder.video_valid.val();
            self.coder.video.next = self.decoder.video.val();
            self.coder.ds1_valid.next = self.decoder.ds1_valid.val();
            self.coder.ds1_data.next = self.decoder.ds1_data.val();
        } else {
            self.coder.video_valid.next = self.video_in_valid.val();
            self.coder.video.next = self.video_in.val();
            self.coder.ds1_valid.next = self.ds1_in_valid.val();
            self.coder.ds1_data.next = self.ds1_in.val();
        }
        self.coder.outside_ds1.next = self.outside_ds1.val() | self.looping.val();
        self.coder.sound_valid.next = self.sound_in_valid.val();
        self.coder.sound.next = self.sound_in.val();
        self.coder.lip_sync.next = self.lip_sync.val();
        self.tx_pos.next = self.coder.pos.val();
        self.tx_neg.next = self.coder.neg.val();
        self.tx_nrz.next = self.coder.nrz.val();
        self.coder.carry_data.next = false;
        self.coder.data_octet.next = 0.into();
        self.coder.example_rule.next = false;
        self.coder.send_ais.next = false;
        self.coder.x_bit.next = self.status.x_bit.val();

        self.status.on.next = self.x_channel.val();
        self.status.x_taken.next = self.coder.x_taken.val();
        self.status.loopback_request.next = self.loopback_request.val();
        self.status.looping.next = self.looping.val();
        self.status.outside_ds1.next = self.outside_ds1.val();
        self.status.black_on_loss.next = self.black_on_loss.val();
        self.status.video_locked.next = self.coder.video_locked.val();
        self.status.video_live.next = self.decoder.video_live.val();
        self.status.slots_locked.next = self.decoder.slots_locked.val();
        self.status.ds1_in_frame.next = self.decoder.ds1_in_frame.val();
        self.status.ds1_ais.next = self.decoder.ds1_ais.val();
        self.status.los.next = self.los.val();
        self.status.oof.next = self.oof.val();
        self.status.ais.next = self.ais.val();
        self.status.fault_pulses.next = bits::<5>(0)
            .replace_bit(0, self.coder.sound_slip.val())
            .replace_bit(1, self.coder.video_slip.val())
            .replace_bit(2, self.decoder.sound_slip.val())
            .replace_bit(3, self.decoder.video_slip.val())
            .replace_bit(4, self.decoder.p_error.val());
    }
}
