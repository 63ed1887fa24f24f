use super::{
    aligner::Aligner,
    demultiplexer::Demultiplexer,
    frame::{PlacedOut, Signals},
    scrambler::Descrambler,
};
use crate::line::{Ds1Decoder, ds1::AisWatch};
use crate::prelude::*;
use crate::system::bch::BchDeframer;

/// T1 videoconference receiver (ITU-T H.130, section 2), with H.261 in its BCH framing.
///
/// It finds the F bits and the multiframe together, so a tone in TS1 cannot mislead it. From any
/// bit it is `in_frame` within 8 ms, `aligned` within 39 ms, and has the video within 51 ms. The
/// frame is lost when 2 of 4 F bits are wrong, or three alignment words in a row. The conditions,
/// from `graphics_mode_1` to `error_correction`, are those in force, and change at `boundary`.
/// Bits 3 and 4 are voted on, except for the facilities, which are sent only once.
///
/// Latency: the line decoder's, then two frames and a clock. Video waits for a BCH frame more.
#[derive(LogicBlock, Default)]
pub struct H130Receiver {
    pub clock: Signal<In, Clock>,
    /// Takes a symbol. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// 1 for B8ZS, 0 for AMI. For plain bits, use AMI and `pos`, and ignore `code_violation`.
    pub b8zs: Signal<In, Bit>,
    /// A positive pulse.
    pub pos: Signal<In, Bit>,
    /// A negative pulse.
    pub neg: Signal<In, Bit>,
    /// High for a clock in every frame. Until `aligned`, the speech is silence.
    pub speech_valid: Signal<Out, Bit>,
    /// In two's complement. This and `speech_alaw` hold until the next.
    pub speech: Signal<Out, Bits<16>>,
    /// The same sample as its A-law octet.
    pub speech_alaw: Signal<Out, Bits<8>>,
    /// High for a clock with each corrected bit of H.261.
    pub video_valid: Signal<Out, Bit>,
    /// With `video_valid`: the bit.
    pub video: Signal<Out, Bit>,
    /// High for a clock with each octet of a data slot or of the message channel.
    pub octet_valid: Signal<Out, Bit>,
    /// 0 is TS2 of the even frames, 1 TS16, 2 TS17, and 3 the message channel in bit 5.
    pub channel: Signal<Out, Bits<2>>,
    /// With `octet_valid`: the octet of `channel`.
    pub octet: Signal<Out, Bits<8>>,
    /// Bit 5, for a far end with no message channel: its last eight were ones.
    pub split_screen: Signal<Out, Bit>,
    /// Bit 1. This and the next two change in odd frames.
    pub clock_justification: Signal<Out, Bit>,
    /// Bit 2.
    pub buffer_state: Signal<Out, Bit>,
    /// Bit 6.
    pub encryption_data: Signal<Out, Bit>,
    /// Bit 3.1.0.
    pub graphics_mode_1: Signal<Out, Bit>,
    /// Bit 3.1.1.
    pub high_quality_speech: Signal<Out, Bit>,
    /// Bit 3.1.2.
    pub capable_4x384: Signal<Out, Bit>,
    /// Bit 3.1.3.
    pub encryption: Signal<Out, Bit>,
    /// Bit 3.1.4.
    pub system_m: Signal<Out, Bit>,
    /// Bit 3.3.
    pub colour: Signal<Out, Bit>,
    /// Bit 3.7.
    pub fast_update: Signal<Out, Bit>,
    /// Bit 3.9, the advance warning.
    pub interruption: Signal<Out, Bit>,
    /// Bit 3.11.
    pub sound_power: Signal<Out, Bit>,
    /// Bit 3.13.
    pub data_distribution: Signal<Out, Bit>,
    /// Bit 4.1.
    pub ts2_data: Signal<Out, Bit>,
    /// Bit 4.3.
    pub ts16_data: Signal<Out, Bit>,
    /// Bit 4.5.
    pub ts17_data: Signal<Out, Bit>,
    /// Bit 4.7. TS18 is then left out of the video, and is not given.
    pub ts18_data: Signal<Out, Bit>,
    /// Bit 4.9.
    pub working_4x384: Signal<Out, Bit>,
    /// Bit 4.11.
    pub graphics: Signal<Out, Bit>,
    /// Bit 4.13.
    pub error_correction: Signal<Out, Bit>,
    /// High for a clock as a supermultiframe starts, when `aligned`.
    pub boundary: Signal<Out, Bit>,
    /// Loss of signal: 192 zeros.
    pub los: Signal<Out, Bit>,
    /// The last 3 ms window held at most five zeros, and ended out of frame.
    pub ais: Signal<Out, Bit>,
    /// The frame and the multiframe are known. Low for the OOF alarm.
    pub in_frame: Signal<Out, Bit>,
    /// So are the supermultiframe and the use of the time slots.
    pub aligned: Signal<Out, Bit>,
    /// The video's BCH frame has been found.
    pub video_locked: Signal<Out, Bit>,
    /// High for a clock for each code violation.
    pub code_violation: Signal<Out, Bit>,
    /// High for a clock for each wrong F bit.
    pub f_error: Signal<Out, Bit>,
    /// High for a clock for each wrong alignment bit in TS2.
    pub multiframe_error: Signal<Out, Bit>,
    /// High for a clock for each bit that the BCH code corrects.
    pub corrected: Signal<Out, Bit>,
    /// High for a clock after each BCH frame that could not be corrected.
    pub uncorrectable: Signal<Out, Bit>,
    line_code: Ds1Decoder,
    ais_watch: AisWatch,
    aligner: Aligner,
    descrambler: Descrambler,
    slots: Demultiplexer,
    at: Signals,
    bch: BchDeframer,
}

impl Logic for H130Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, line_code, ais_watch, aligner, descrambler);
        clock!(self, clock, slots, bch);
        self.line_code.use_b8zs.next = self.b8zs.val();
        self.line_code.enable.next = self.enable.val();
        self.line_code.pos.next = self.pos.val();
        self.line_code.neg.next = self.neg.val();
        self.code_violation.next = self.line_code.code_violation.val();
        self.los.next = self.line_code.los.val();
        self.ais_watch.enable.next = self.line_code.line.valid.val();
        self.ais_watch.data.next = self.line_code.line.data.val();
        self.ais_watch.in_frame.next = self.aligner.in_frame.val();
        self.ais.next = self.ais_watch.ais.val();

        FlowOut::<Bit>::join(&mut self.line_code.line, &mut self.aligner.line);
        PlacedOut::join(&mut self.aligner.placed, &mut self.descrambler.line);
        PlacedOut::join(&mut self.descrambler.plain, &mut self.slots.plain);
        self.in_frame.next = self.aligner.in_frame.val();
        self.f_error.next = self.aligner.f_error.val();
        self.multiframe_error.next = self.aligner.multiframe_error.val();
        self.slots.in_supermultiframe.next = self.aligner.in_supermultiframe.val();
        self.aligned.next = self.slots.aligned.val();
        self.boundary.next = self.slots.boundary.val();
        self.speech_valid.next = self.slots.speech.valid.val();
        self.speech.next = self.slots.speech.data.val();
        self.speech_alaw.next = self.slots.speech_alaw.val();
        self.octet_valid.next = self.slots.octets.valid.val();
        self.octet.next = self.slots.octets.data.val();
        self.channel.next = self.slots.channel.val();

        self.bch.enable.next = self.slots.video.valid.val();
        self.bch.data.next = self.slots.video.data.val();
        self.video.next = self.bch.video.val();
        self.video_valid.next = self.aligned.val() && self.bch.video_valid.val();
        self.video_locked.next = self.aligned.val() && self.bch.locked.val();
        self.corrected.next = self.aligned.val() && self.bch.corrected.val();
        self.uncorrectable.next = self.aligned.val() && self.bch.uncorrectable.val();

        self.split_screen.next = self.slots.heard.split_screen.val();
        self.clock_justification.next = self
            .slots
            .heard
            .octet
            .val()
            .get_bit(self.at.clock_justification);
        self.buffer_state.next = self.slots.heard.octet.val().get_bit(self.at.buffer_state);
        self.encryption_data.next = self
            .slots
            .heard
            .octet
            .val()
            .get_bit(self.at.encryption_data);
        self.graphics_mode_1.next = self
            .slots
            .heard
            .facilities
            .val()
            .get_bit(self.at.graphics_mode_1);
        self.high_quality_speech.next = self
            .slots
            .heard
            .facilities
            .val()
            .get_bit(self.at.high_quality_speech);
        self.capable_4x384.next = self
            .slots
            .heard
            .facilities
            .val()
            .get_bit(self.at.capable_4x384);
        self.encryption.next = self
            .slots
            .heard
            .facilities
            .val()
            .get_bit(self.at.encryption);
        self.system_m.next = self.slots.heard.facilities.val().get_bit(self.at.system_m);
        self.colour.next = self.slots.heard.bits_3.val().get_bit(self.at.colour);
        self.fast_update.next = self.slots.heard.bits_3.val().get_bit(self.at.fast_update);
        self.interruption.next = self.slots.heard.bits_3.val().get_bit(self.at.interruption);
        self.sound_power.next = self.slots.heard.bits_3.val().get_bit(self.at.sound_power);
        self.data_distribution.next = self
            .slots
            .heard
            .bits_3
            .val()
            .get_bit(self.at.data_distribution);
        self.ts2_data.next = self.slots.heard.bits_4.val().get_bit(self.at.ts2_data);
        self.ts16_data.next = self.slots.heard.bits_4.val().get_bit(self.at.ts16_data);
        self.ts17_data.next = self.slots.heard.bits_4.val().get_bit(self.at.ts17_data);
        self.ts18_data.next = self.slots.heard.bits_4.val().get_bit(self.at.ts18_data);
        self.working_4x384.next = self.slots.heard.bits_4.val().get_bit(self.at.working_4x384);
        self.graphics.next = self.slots.heard.bits_4.val().get_bit(self.at.graphics);
        self.error_correction.next = self
            .slots
            .heard
            .bits_4
            .val()
            .get_bit(self.at.error_correction);
    }
}
