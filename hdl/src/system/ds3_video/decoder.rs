use super::picture::{PictureDecoder, Playout};
use super::slots::{LaneReceiver, SlotDemultiplexer, SlotFormat};
use super::sound::{Ds1Playout, SoundDecoder};
use super::streams::{Ds1Out, PlayedOut, SecondChannelOut, SlotsOut};
use crate::line::B3zsDecoder;
use crate::line::ds3::M23Deframer;
use crate::prelude::*;

/// The decoder of BellSouth's DS3 video specification: a B3ZS line in, NTSC and
/// four sound channels out, each on its recovered rate.
///
/// `clock` is the line's, 44.736 MHz, and a symbol arrives on each. The line may
/// start at any bit. The video starts with the first whole frame, and then runs
/// through any fault of the line. Latency: 264 lines for the picture, and 0.7 ms
/// for the sound.
#[derive(LogicBlock, Default)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    /// The line's positive rail.
    pub pos: Signal<In, Bit>,
    /// Its negative rail.
    pub neg: Signal<In, Bit>,
    /// `pos` has the line's bits, from a line chip that does B3ZS itself.
    pub nrz: Signal<In, Bit>,
    /// Show black, not the last picture, while the line is lost.
    pub black_on_loss: Signal<In, Bit>,
    /// DS0s 19 to 24 carry data, so the fourth channel is muted.
    pub carry_data: Signal<In, Bit>,
    /// High for a clock with each sample, every three or four clocks.
    pub video_valid: Signal<Out, Bit>,
    /// A 4fsc sample, with sync at 8, blanking at 120 and white at 400.
    pub video: Signal<Out, Bits<9>>,
    /// Its line, from 1.
    pub video_line: Signal<Out, Bits<10>>,
    /// Its place in the line, from 0.
    pub video_pel: Signal<Out, Bits<10>>,
    /// High for a clock with each set of sound, at 32 kHz.
    pub sound_valid: Signal<Out, Bit>,
    /// Four 16-bit samples, channel 0 lowest.
    pub sound: Signal<Out, Bits<64>>,
    /// With `sound_valid`: the set starts the multiframe nearest to a frame's first pel.
    pub sound_mark: Signal<Out, Bit>,
    /// The whole DS1, evenly timed. It is all ones (AIS) while the line is lost.
    pub ds1_valid: Signal<Out, Bit>,
    /// With `ds1_valid`: the bit.
    pub ds1_data: Signal<Out, Bit>,
    /// `data_octet` is DS0 19 + `data_ds0`.
    pub data_valid: Signal<Out, Bit>,
    /// 0 to 5, for DS0s 19 to 24.
    pub data_ds0: Signal<Out, Bits<3>>,
    /// That DS0's octet.
    pub data_octet: Signal<Out, Bits<8>>,
    /// High for a clock once in each M-frame, in frame.
    pub x_valid: Signal<Out, Bit>,
    /// With `x_valid`: the X bit.
    pub x_bit: Signal<Out, Bit>,
    /// Loss of signal.
    pub los: Signal<Out, Bit>,
    /// The DS3 is in frame.
    pub in_frame: Signal<Out, Bit>,
    /// The far end sends AIS.
    pub ais: Signal<Out, Bit>,
    /// The far end sends the idle signal.
    pub idle: Signal<Out, Bit>,
    /// The far end sends the remote alarm.
    pub rai: Signal<Out, Bit>,
    /// The time slots have been found.
    pub slots_locked: Signal<Out, Bit>,
    /// The picture is the line's, not a frozen or black one.
    pub video_live: Signal<Out, Bit>,
    /// The sound's DS1 is in frame.
    pub ds1_in_frame: Signal<Out, Bit>,
    /// That DS1 carries AIS.
    pub ds1_ais: Signal<Out, Bit>,
    /// High for a clock as a time slot starts.
    pub slot_start: Signal<Out, Bit>,
    /// Its format: 0 for SOF, 1 for SYNC, 2 for VIDEO and 3 for VIDAUX.
    pub slot_format: Signal<Out, SlotFormat>,
    /// Its number, which is 0 until a SOF has come.
    pub slot_line: Signal<Out, Bits<10>>,
    /// High for a clock for each B3ZS code violation.
    pub code_violation: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong M bit.
    pub m_error: Signal<Out, Bit>,
    /// High for a clock for each M-frame with wrong parity.
    pub p_error: Signal<Out, Bit>,
    /// High for a clock for each time slot whose flag had errors, but was read.
    pub flag_corrected: Signal<Out, Bit>,
    /// High for a clock for each whose flag could not be read.
    pub flag_missed: Signal<Out, Bit>,
    /// High for a clock for each multiframe of the DS1 with a wrong CRC.
    pub sound_crc_error: Signal<Out, Bit>,
    /// High for a clock for each parity error in the sound.
    pub sound_parity_error: Signal<Out, Bit>,
    /// The video's timing had to jump.
    pub video_slip: Signal<Out, Bit>,
    /// The DS1's queue ran dry or over.
    pub sound_slip: Signal<Out, Bit>,
    line_code: B3zsDecoder,
    deframer: M23Deframer,
    lanes: LaneReceiver,
    slots: SlotDemultiplexer,
    playout: Playout,
    picture: PictureDecoder,
    ds1_playout: Ds1Playout,
    sound_decoder: SoundDecoder,
    line_bit: DFF<Bit>,
    /// Plain bits have no rule of density, so for them LOS is only a run of zeros. The F bits of a
    /// good frame allow 509.
    zeros: DFF<Bits<10>>,
    los_zeros: Const<10, 512>,
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, line_bit, zeros);
        clock!(self, clock, line_code, deframer, lanes, slots, playout);
        clock!(self, clock, picture, ds1_playout, sound_decoder);
        self.line_code.enable.next = !self.nrz.val();
        self.line_code.pos.next = self.pos.val();
        self.line_code.neg.next = self.neg.val();
        if self.nrz.val() {
            self.line_bit.d.next = self.pos.val();
            self.los.next = self.zeros.q.val() == self.los_zeros.val();
            if self.pos.val() {
                self.zeros.d.next = 0.into();
            } else if !self.los.val() {
                self.zeros.d.next = self.zeros.q.val() + 1;
            }
        } else {
            self.line_bit.d.next = self.line_code.data.val();
            self.los.next = self.line_code.los.val();
        }
        self.code_violation.next = self.line_code.code_violation.val();

        self.deframer.enable.next = true;
        self.deframer.data.next = self.line_bit.q.val();
        self.in_frame.next = self.deframer.in_frame.val();
        self.ais.next = self.deframer.ais.val();
        self.idle.next = self.deframer.idle.val();
        self.rai.next = self.deframer.rai.val();
        self.x_valid.next = self.deframer.x_valid.val();
        self.x_bit.next = self.deframer.x_bit.val();
        self.f_error.next = self.deframer.f_error.val();
        self.m_error.next = self.deframer.m_error.val();
        self.p_error.next = self.deframer.p_error.val();
        self.lanes.valid.next = self.deframer.valid.val();
        self.lanes.payload.next = self.deframer.payload.val();
        self.lanes.tributary.next = self.deframer.tributary.val();
        self.lanes.opportunity.next = self.deframer.opportunity.val();

        self.slots.in_frame.next = self.deframer.in_frame.val();
        FlowOut::<Bits<7>>::join(&mut self.lanes.words, &mut self.slots.lanes);
        self.slots_locked.next = self.slots.locked.val();
        self.slot_start.next = self.slots.video.start.val();
        self.slot_format.next = self.slots.slot_format.val();
        self.slot_line.next = 0.into();
        if self.slots.video.framed.val() {
            self.slot_line.next = self.slots.line.val();
        }
        self.flag_corrected.next = self.slots.video.start.val()
            && self.slots.video.flag_good.val()
            && self.slots.flag_errored.val();
        self.flag_missed.next = self.slots.video.start.val() && !self.slots.video.flag_good.val();

        SlotsOut::join(&mut self.slots.video, &mut self.playout.slots);
        self.playout.unseen.next = !self.picture.showing.val();
        self.video_slip.next = self.playout.retimed.val();
        self.picture.black_on_loss.next = self.black_on_loss.val();
        PlayedOut::join(&mut self.playout.words, &mut self.picture.words);
        SecondChannelOut::join(&mut self.slots.second, &mut self.picture.bits);
        self.video_valid.next = self.picture.samples.valid.val();
        self.video.next = self.picture.samples.data.val();
        self.video_line.next = self.picture.samples.line.val();
        self.video_pel.next = self.picture.samples.pel.val();
        self.video_live.next = self.picture.moving.val();

        Ds1Out::<Bits<6>>::join(&mut self.slots.sound, &mut self.ds1_playout.words);
        self.sound_slip.next = self.ds1_playout.slip.val();
        self.ds1_valid.next = self.ds1_playout.ds1.valid.val();
        self.ds1_data.next = self.ds1_playout.ds1.data.val();
        Ds1Out::<Bit>::join(&mut self.ds1_playout.ds1, &mut self.sound_decoder.ds1);
        self.sound_decoder.carry_data.next = self.carry_data.val();
        self.sound_valid.next = self.sound_decoder.sound_valid.val();
        self.sound.next = self.sound_decoder.sound.val();
        self.sound_mark.next = self.sound_decoder.sound_mark.val();
        self.data_valid.next = self.sound_decoder.data_valid.val();
        self.data_ds0.next = self.sound_decoder.data_ds0.val();
        self.data_octet.next = self.sound_decoder.data_octet.val();
        self.ds1_in_frame.next = self.sound_decoder.in_frame.val();
        self.ds1_ais.next = self.sound_decoder.ais.val();
        self.sound_crc_error.next = self.sound_decoder.crc_error.val();
        self.sound_parity_error.next = self.sound_decoder.parity_error.val();
    }
}
