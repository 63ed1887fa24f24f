use super::H221Deframer;
use super::layout::Stream;
use super::skew::{Lane, LaneOut, Merger};
use crate::prelude::*;
use crate::system::bch::BchDeframer;

/// Videophone receiver for one or two channels (draft H.221 of 1988), with H.261 in BCH framing.
///
/// Each channel has its own bit timing, and is deframed as by `h221_deframer`. The video of the
/// earlier waits for the later, by multiframe number, for up to 10,224 octets: 1.27 s at
/// 64 kbit/s. Either port may have either channel, or none. The clock must be at least three
/// times the bit rate.
///
/// Latency: a clock. For video, the later channel's octet, and then a BCH frame.
#[derive(LogicBlock, Default)]
pub struct H221Receiver {
    pub clock: Signal<In, Clock>,
    /// Takes `data`.
    pub enable: [Signal<In, Bit>; 2],
    /// A bit of the line.
    pub data: [Signal<In, Bit>; 2],
    /// Bits of an octet that low-rate speech takes: 1 to 4.
    pub speech_bits: Signal<In, Bits<3>>,
    /// The far end is a telephone: a line with no frame is `audio`.
    pub expect_pcm: [Signal<In, Bit>; 2],
    /// The network's octet timing: `data` is bit 1. Only `expect_pcm` needs it.
    pub octet_starts: [Signal<In, Bit>; 2],
    /// High for a clock with each bit of the line.
    pub valid: [Signal<Out, Bit>; 2],
    /// With `valid`: the bit.
    pub payload: [Signal<Out, Bit>; 2],
    /// Who owns it: 2 low-rate speech, 4 data at 56 or 64 kbit/s, 5 low-speed data,
    /// 6 application, 7 C&I. Ignore the others.
    pub stream: [Signal<Out, Bits<3>>; 2],
    /// High for a clock with each octet of G.711 or G.722.
    pub audio_valid: [Signal<Out, Bit>; 2],
    /// It has `audio_bits` bits from the top, and then zeros.
    pub audio: [Signal<Out, Bits<8>>; 2],
    /// How many bits of `audio` are sound.
    pub audio_bits: [Signal<Out, Bits<4>>; 2],
    /// High for a clock with the last bit of a sub-multiframe.
    pub boundary: [Signal<Out, Bit>; 2],
    /// The allocation of the next bit.
    pub allocation: [Signal<Out, Bits<8>>; 2],
    /// High for a clock with each BAS that is accepted.
    pub bas_valid: [Signal<Out, Bit>; 2],
    /// With `bas_valid`: the code.
    pub bas: [Signal<Out, Bits<8>>; 2],
    /// With `bas_valid`: it had errors.
    pub bas_corrected: [Signal<Out, Bit>; 2],
    /// High for a clock for each that is not.
    pub bas_error: [Signal<Out, Bit>; 2],
    /// In multiframe alignment. Its inverse is the A bit to send.
    pub aligned: [Signal<Out, Bit>; 2],
    /// High for a clock for each wrong frame word or multiframe word.
    pub framing_error: [Signal<Out, Bit>; 2],
    /// The far end sends a CRC-4.
    pub crc_in_use: [Signal<Out, Bit>; 2],
    /// The last block failed its CRC-4: the E bit to send.
    pub block_failed: [Signal<Out, Bit>; 2],
    /// High for a clock when that, `far_a_bit` and `far_e_bit` are new.
    pub block_checked: [Signal<Out, Bit>; 2],
    /// The far end's receiver is out of multiframe alignment.
    pub far_a_bit: [Signal<Out, Bit>; 2],
    /// The last block that the far end received failed its CRC.
    pub far_e_bit: [Signal<Out, Bit>; 2],
    /// The far end's terminal equipment alarm.
    pub far_tea: [Signal<Out, Bit>; 2],
    /// L3 to L1, or 0 until they have been read.
    pub channel_number: [Signal<Out, Bits<3>>; 2],
    /// The last bit's multiframe, frame and octet, in 4, 4 and 7 bits. They show the skew.
    pub position: [Signal<Out, Bits<15>>; 2],
    /// Video is on its way out, with no need of another `enable`.
    pub busy: Signal<Out, Bit>,
    /// A corrected bit of H.261.
    pub video: Signal<Out, Bit>,
    /// High for a clock with each.
    pub video_valid: Signal<Out, Bit>,
    /// The video's BCH frame has been found.
    pub video_locked: Signal<Out, Bit>,
    /// High for a clock for each bit that the BCH code corrects.
    pub corrected: Signal<Out, Bit>,
    /// High for a clock after a BCH frame whose errors could not be corrected.
    pub uncorrectable: Signal<Out, Bit>,
    deframers: [H221Deframer; 2],
    lanes: [Lane; 2],
    merger: Merger,
    bch: BchDeframer,
    streams: Stream,
}

impl Logic for H221Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, merger, bch);
        for i in 0..2 {
            self.deframers[i].clock.next = self.clock.val();
            self.deframers[i].enable.next = self.enable[i].val();
            self.deframers[i].data.next = self.data[i].val();
            self.deframers[i].speech_bits.next = self.speech_bits.val();
            self.deframers[i].expect_pcm.next = self.expect_pcm[i].val();
            self.deframers[i].octet_starts.next = self.octet_starts[i].val();
            self.valid[i].next = self.deframers[i].valid.val();
            self.payload[i].next = self.deframers[i].payload.val();
            self.stream[i].next = self.deframers[i].stream.val();
            self.audio_valid[i].next = self.deframers[i].audio_valid.val();
            self.audio[i].next = self.deframers[i].audio.val();
            self.audio_bits[i].next = self.deframers[i].audio_bits.val();
            self.boundary[i].next = self.deframers[i].boundary.val();
            self.allocation[i].next = self.deframers[i].allocation.val();
            self.bas_valid[i].next = self.deframers[i].bas_valid.val();
            self.bas[i].next = self.deframers[i].bas.val();
            self.bas_corrected[i].next = self.deframers[i].bas_corrected.val();
            self.bas_error[i].next = self.deframers[i].bas_error.val();
            self.aligned[i].next = self.deframers[i].aligned.val();
            self.framing_error[i].next = self.deframers[i].framing_error.val();
            self.crc_in_use[i].next = self.deframers[i].crc_in_use.val();
            self.block_failed[i].next = self.deframers[i].block_failed.val();
            self.block_checked[i].next = self.deframers[i].block_checked.val();
            self.far_a_bit[i].next = self.deframers[i].far_a_bit.val();
            self.far_e_bit[i].next = self.deframers[i].far_e_bit.val();
            self.far_tea[i].next = self.deframers[i].far_tea.val();
            self.channel_number[i].next = self.deframers[i].channel_number.val();

            self.lanes[i].clock.next = self.clock.val();
            self.lanes[i].video_valid.next = self.deframers[i].valid.val()
                && self.deframers[i].stream.val() == self.streams.video;
            self.lanes[i].video.next = self.deframers[i].payload.val();
            self.lanes[i].octet_ends.next = self.deframers[i].octet_ends.val();
            self.lanes[i].position.next = self.deframers[i].position.val();
            self.lanes[i].aligned.next = self.deframers[i].aligned.val();
            self.position[i].next = self.deframers[i].position.val();
            LaneOut::join(&mut self.lanes[i].queue, &mut self.merger.lanes[i]);
        }
        self.merger.crossed.next = self.deframers[0].channel_number.val() == 2
            || self.deframers[1].channel_number.val() == 1;
        self.busy.next = self.merger.busy.val()
            || self.deframers[0].octet_ends.val()
            || self.deframers[1].octet_ends.val();

        self.bch.enable.next = self.merger.video_valid.val();
        self.bch.data.next = self.merger.video.val();
        self.video.next = self.bch.video.val();
        self.video_valid.next = self.bch.video_valid.val();
        self.video_locked.next = self.bch.locked.val();
        self.corrected.next = self.bch.corrected.val();
        self.uncorrectable.next = self.bch.uncorrectable.val();
    }
}
