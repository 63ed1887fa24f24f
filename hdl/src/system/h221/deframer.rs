use super::aligner::{Aligner, PlacedOut};
use super::layout::{Layout, Stream};
use super::{Frame, allocation::AllocationReader, bas::Code, monitor::Monitor};
use crate::prelude::*;

/// Deframer for one videophone channel (draft H.221 of 1988), from any bit and at any bit rate.
///
/// Three wrong frame words in a row lose the frame. It is also given up if 16 sub-multiframes show
/// no multiframe, or 89 blocks in 100 fail. The search then goes on from the next bit, so payload
/// that imitates the frame word cannot hold it. In an unframed mode it keeps the octet timing,
/// and searches until the frame is back. Two errors in a BAS are corrected.
///
/// Latency: a clock.
#[derive(LogicBlock, Default)]
pub struct H221Deframer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A bit of the line.
    pub data: Signal<In, Bit>,
    /// Bits of an octet that low-rate speech takes: 1 to 4.
    pub speech_bits: Signal<In, Bits<3>>,
    /// The far end is a telephone: a line with no frame is `audio`.
    pub expect_pcm: Signal<In, Bit>,
    /// The network's octet timing: `data` is bit 1. Only `expect_pcm` needs it.
    pub octet_starts: Signal<In, Bit>,
    /// High for a clock with each bit. The next three hold until the next bit.
    pub valid: Signal<Out, Bit>,
    /// With `valid`: the bit.
    pub payload: Signal<Out, Bit>,
    /// Who owns it, numbered as in the framer.
    pub stream: Signal<Out, Bits<3>>,
    /// Its multiframe, counted upwards, its frame and its octet, in 4, 4 and 7 bits.
    pub position: Signal<Out, Bits<15>>,
    /// High for a clock with bit 8 of an octet that came in multiframe alignment.
    pub octet_ends: Signal<Out, Bit>,
    /// High for a clock with each octet of G.711 or G.722.
    pub audio_valid: Signal<Out, Bit>,
    /// It has `audio_bits` bits from the top, and then zeros.
    pub audio: Signal<Out, Bits<8>>,
    /// How many bits of `audio` are sound.
    pub audio_bits: Signal<Out, Bits<4>>,
    /// High for a clock with the last bit of a sub-multiframe, in multiframe alignment.
    pub boundary: Signal<Out, Bit>,
    /// The allocation of the next bit.
    pub allocation: Signal<Out, Bits<8>>,
    /// High for a clock with each BAS that is accepted, whether or not it is an allocation.
    pub bas_valid: Signal<Out, Bit>,
    /// With `bas_valid`: the code.
    pub bas: Signal<Out, Bits<8>>,
    /// With `bas_valid`: it had errors.
    pub bas_corrected: Signal<Out, Bit>,
    /// High for a clock for each BAS that is not accepted.
    pub bas_error: Signal<Out, Bit>,
    /// The frame word has been found.
    pub in_frame: Signal<Out, Bit>,
    /// In multiframe alignment. Its inverse is the A bit to send.
    pub aligned: Signal<Out, Bit>,
    /// High for a clock for each wrong frame word or multiframe word.
    pub framing_error: Signal<Out, Bit>,
    /// The far end sends a CRC-4.
    pub crc_in_use: Signal<Out, Bit>,
    /// The last block failed it: the E bit to send.
    pub block_failed: Signal<Out, Bit>,
    /// High for a clock when that, `far_a_bit` and `far_e_bit` are new, in multiframe alignment.
    pub block_checked: Signal<Out, Bit>,
    /// The far end's receiver is out of multiframe alignment.
    pub far_a_bit: Signal<Out, Bit>,
    /// The last block that the far end received failed its CRC.
    pub far_e_bit: Signal<Out, Bit>,
    /// The far end's terminal equipment alarm.
    pub far_tea: Signal<Out, Bit>,
    /// L3 to L1, or 0 until they have been read.
    pub channel_number: Signal<Out, Bits<3>>,
    aligner: Aligner,
    monitor: Monitor,
    reader: AllocationReader,
    layout: Layout,
    streams: Stream,
    codes: Code,
    at: Frame,
    /// The column by which bits are handed out. A frame moves it only once its multiframe is seen.
    phase: DFF<Bits<3>>,
    has_bit: DFF<Bit>,
    last_bit: DFF<Bit>,
    owner: DFF<Bits<3>>,
    place: DFF<Bits<15>>,
    has_octet: DFF<Bit>,
    has_audio: DFF<Bit>,
    sound: DFF<Bits<8>>,
    sound_bits: DFF<Bits<4>>,
    is_pcm: Signal<Local, Bit>,
    weight: Signal<Local, Bits<3>>,
    is_audio: Signal<Local, Bit>,
    sound_so_far: Signal<Local, Bits<4>>,
}

impl Logic for H221Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, phase, has_bit, last_bit, owner, place);
        dff_setup!(self, clock, has_octet, has_audio, sound, sound_bits);
        clock!(self, clock, aligner, reader, monitor);
        self.valid.next = self.has_bit.q.val();
        self.payload.next = self.last_bit.q.val();
        self.stream.next = self.owner.q.val();
        self.position.next = self.place.q.val();
        self.octet_ends.next = self.has_octet.q.val();
        self.audio_valid.next = self.has_audio.q.val();
        self.audio.next = self.sound.q.val();
        self.audio_bits.next = self.sound_bits.q.val();

        self.aligner.enable.next = self.enable.val();
        self.aligner.data.next = self.data.val();
        self.aligner.is_false.next = self.monitor.is_false.val();
        self.aligner.unframing.next = self.reader.unframing.val();
        self.in_frame.next = self.aligner.placed.in_frame.val();
        self.aligned.next = self.aligner.placed.aligned.val();
        self.framing_error.next = self.aligner.framing_error.val();
        self.far_tea.next = self.aligner.tea.val();
        self.channel_number.next = self.aligner.channel_number.val();

        PlacedOut::join(&mut self.aligner.placed, &mut self.reader.line);
        self.boundary.next = self.reader.boundary.val();
        self.allocation.next = self.reader.allocation.val();
        self.bas_valid.next = self.reader.bas.valid.val();
        self.bas.next = self.reader.bas.data.val();
        self.bas_corrected.next = self.reader.corrected.val();
        self.bas_error.next = self.reader.error.val();

        PlacedOut::join(&mut self.aligner.placed, &mut self.monitor.line);
        self.monitor.bas_had_errors.next = self.reader.has_errors.val();
        self.crc_in_use.next = self.monitor.checking.val();
        self.block_failed.next = self.monitor.failed.val();
        self.block_checked.next = self.monitor.far_bits.valid.val();
        self.far_a_bit.next = self.monitor.far_bits.data.val().get_bit(1);
        self.far_e_bit.next = self.monitor.far_bits.data.val().get_bit(0);

        self.is_pcm.next = self.expect_pcm.val() && !self.aligned.val();
        self.weight.next = self.phase.q.val();
        // Assigned twice, this input would send Icarus round the two blocks for ever.
        if self.is_pcm.val() {
            self.layout.allocation.next = self.codes.pcm;
            if self.octet_starts.val() {
                self.weight.next = 0.into();
            }
        } else {
            self.layout.allocation.next = self.allocation.val();
        }
        self.layout.speech_bits.next = self.speech_bits.val();
        self.layout.column.next = self.weight.val();
        self.layout.row.next = self.aligner.placed.row.val();
        self.is_audio.next = self.layout.stream.val() == self.streams.audio;
        self.sound_so_far.next = self.sound_bits.q.val();
        if self.weight.val() == 0 {
            self.sound_so_far.next = 0.into();
        }
        if self.is_audio.val() {
            self.sound_so_far.next = self.sound_so_far.val() + 1;
        }

        self.has_bit.d.next = self.enable.val();
        self.has_octet.d.next = self.aligner.placed.is_service.val() && self.aligned.val();
        self.has_audio.d.next = false;
        if self.enable.val() {
            self.last_bit.d.next = self.data.val();
            self.owner.d.next = self.layout.stream.val();
            self.place.d.next = (bit_cast::<15, 8>(self.aligner.frame.val()) << 7)
                | bit_cast::<15, 7>(self.aligner.placed.row.val());
            self.sound.d.next =
                (self.sound.q.val() << 1).replace_bit(0, self.data.val() & self.is_audio.val());
            self.sound_bits.d.next = self.sound_so_far.val();
            self.has_audio.d.next =
                self.weight.val() == self.at.bit_8 && self.sound_so_far.val().any();
            self.phase.d.next = self.weight.val() + 1;
        }
        if self.aligner.placed.is_service.val() && self.aligner.placed.restarts.val() {
            self.phase.d.next = 0.into();
        }
    }
}
