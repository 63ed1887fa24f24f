use super::bas::{BasDecoder, is_allocation};
use super::layout::{AUDIO, Layout};
use super::{FRAME_WORD, NEUTRAL};
use super::{crc::Crc4, hunter::Hunter, monitor::Monitor, multiframe::Multiframe};
use crate::prelude::*;

/// Deframer for one videophone channel (draft H.221 of 1988), from any bit and at any bit rate.
///
/// Three wrong frame words in a row lose the frame. It is also given up if 16 sub-multiframes show
/// no multiframe, or 89 blocks in 100 fail. The search then goes on from the next bit, so payload
/// that imitates the frame word cannot hold it. In an unframed mode it keeps the octet timing,
/// and searches until the frame is back. Two errors in a BAS are corrected.
///
/// Latency: a clock.
#[derive(LogicBlock, SmartDefault)]
pub struct H221Deframer {
    pub clock: Signal<In, Clock>,
    /// Takes `data`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// Bits of an octet that low-rate speech takes: 1 to 4.
    pub speech_bits: Signal<In, Bits<3>>,
    /// The far end is a telephone: a line with no frame is `audio`.
    pub expect_pcm: Signal<In, Bit>,
    /// The network's octet timing: `data` is bit 1. Only `expect_pcm` needs it.
    pub octet_starts: Signal<In, Bit>,
    /// High for a clock with each bit. The next three hold until the next bit.
    pub valid: Signal<Out, Bit>,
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
    pub audio_bits: Signal<Out, Bits<4>>,
    /// High for a clock with the last bit of a sub-multiframe, in multiframe alignment.
    pub boundary: Signal<Out, Bit>,
    /// The allocation of the next bit.
    pub allocation: Signal<Out, Bits<8>>,
    /// High for a clock with each BAS that is accepted, whether or not it is an allocation.
    pub bas_valid: Signal<Out, Bit>,
    pub bas: Signal<Out, Bits<8>>,
    /// With `bas_valid`: it had errors.
    pub bas_corrected: Signal<Out, Bit>,
    /// High for a clock for each BAS that is not accepted.
    pub bas_error: Signal<Out, Bit>,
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
    pub far_a_bit: Signal<Out, Bit>,
    pub far_e_bit: Signal<Out, Bit>,
    pub far_tea: Signal<Out, Bit>,
    /// L3 to L1, or 0 until they have been read.
    pub channel_number: Signal<Out, Bits<3>>,
    hunter: Hunter,
    multiframe: Multiframe,
    crc: Crc4,
    monitor: Monitor,
    decoder: BasDecoder,
    layout: Layout,
    #[default(Rom::new(is_allocation))]
    allocations: Rom<8, Bit>,
    #[default(Rom::of(|word| (word ^ FRAME_WORD).count_ones().into()))]
    distances: Rom<7, Bits<4>>,
    neutral: Const<8, NEUTRAL>,
    audio_stream: Const<3, AUDIO>,
    framed: DFF<Bit>,
    column: DFF<Bits<3>>,
    row: DFF<Bits<7>>,
    /// The column by which bits are handed out. A frame moves it only once its multiframe is seen.
    phase: DFF<Bits<3>>,
    service: DFF<Bits<7>>,
    even_bas: DFF<Bits<8>>,
    word_errors: DFF<Bits<4>>,
    wrong_words: DFF<Bits<2>>,
    announced: DFF<Bits<8>>,
    in_force: DFF<Bits<8>>,
    has_bit: DFF<Bit>,
    last_bit: DFF<Bit>,
    owner: DFF<Bits<3>>,
    place: DFF<Bits<15>>,
    has_octet: DFF<Bit>,
    has_audio: DFF<Bit>,
    sound: DFF<Bits<8>>,
    sound_bits: DFF<Bits<4>>,
    has_ended: DFF<Bit>,
    has_bas: DFF<Bit>,
    code: DFF<Bits<8>>,
    mended: DFF<Bit>,
    refused: DFF<Bit>,
    word_wrong: DFF<Bit>,
    checked: DFF<Bit>,
    far_bits: DFF<Bits<2>>,
    odd: Signal<Local, Bit>,
    /// This bit is in the service channel, and these are the last eight that were.
    is_bit_8: Signal<Local, Bit>,
    word: Signal<Local, Bits<8>>,
    /// The errors in the frame word, with bit 2 of the odd frame.
    errors: Signal<Local, Bits<4>>,
    is_pcm: Signal<Local, Bit>,
    weight: Signal<Local, Bits<3>>,
    is_audio: Signal<Local, Bit>,
    sound_so_far: Signal<Local, Bits<4>>,
    gives_up: Signal<Local, Bit>,
    unframes: Signal<Local, Bit>,
    next_allocation: Signal<Local, Bits<8>>,
}

impl Logic for H221Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, framed, column, row, phase, service, even_bas);
        dff_setup!(self, clock, word_errors, wrong_words, announced, in_force);
        dff_setup!(self, clock, has_bit, last_bit, owner, place, has_octet);
        dff_setup!(self, clock, has_audio, sound, sound_bits, has_ended);
        dff_setup!(self, clock, has_bas, code, mended, refused, word_wrong);
        dff_setup!(self, clock, checked, far_bits);
        clock!(self, clock, hunter, multiframe, crc, monitor);
        self.valid.next = self.has_bit.q.val();
        self.payload.next = self.last_bit.q.val();
        self.stream.next = self.owner.q.val();
        self.position.next = self.place.q.val();
        self.octet_ends.next = self.has_octet.q.val();
        self.audio_valid.next = self.has_audio.q.val();
        self.audio.next = self.sound.q.val();
        self.audio_bits.next = self.sound_bits.q.val();
        self.boundary.next = self.has_ended.q.val();
        self.allocation.next = self.in_force.q.val() ^ self.neutral.val();
        self.bas_valid.next = self.has_bas.q.val();
        self.bas.next = self.code.q.val();
        self.bas_corrected.next = self.mended.q.val();
        self.bas_error.next = self.refused.q.val();
        self.in_frame.next = self.framed.q.val();
        self.aligned.next = self.multiframe.aligned.val();
        self.framing_error.next = self.word_wrong.q.val();
        self.crc_in_use.next = self.monitor.checking.val();
        self.block_failed.next = self.monitor.failed.val();
        self.block_checked.next = self.checked.q.val();
        self.far_a_bit.next = self.far_bits.q.val().get_bit(1);
        self.far_e_bit.next = self.far_bits.q.val().get_bit(0);
        self.far_tea.next = self.multiframe.tea.val();
        self.channel_number.next = self.multiframe.channel_number.val();

        self.odd.next = self.multiframe.frame.val().get_bit(0);
        self.is_bit_8.next = self.enable.val() && self.framed.q.val() && self.column.q.val() == 7;
        self.word.next = bit_cast::<8, 7>(self.service.q.val());
        self.word.next = (self.word.val() << 1).replace_bit(0, self.data.val());
        self.distances.address.next = self.word.val().get_bits::<7>(0);
        self.errors.next = self.word_errors.q.val();
        if !self.data.val() {
            self.errors.next = self.word_errors.q.val() + 1;
        }
        self.hunter.enable.next = self.enable.val();
        self.hunter.data.next = self.data.val();
        self.crc.enable.next = self.enable.val() && self.framed.q.val();
        self.crc.data.next = self.data.val();
        self.crc.column.next = self.column.q.val();
        self.crc.row.next = self.row.q.val();
        self.crc.odd.next = self.odd.val();
        self.decoder.even.next = self.even_bas.q.val();
        self.decoder.odd.next = self.word.val();
        self.allocations.address.next = self.decoder.bas.val();
        self.monitor.in_frame.next = self.framed.q.val();
        self.monitor.enable.next = self.is_bit_8.val() && self.odd.val() && self.row.q.val() == 7;
        self.monitor.word.next = self.word.val().get_bits::<4>(0);
        self.monitor.remainder.next = self.crc.remainder.val();
        self.monitor.bas_ends.next =
            self.is_bit_8.val() && self.odd.val() && self.row.q.val() == 15;
        self.monitor.bas_had_errors.next = self.decoder.had_errors.val();

        self.next_allocation.next = self.announced.q.val() ^ self.neutral.val();
        self.gives_up.next = false;
        self.unframes.next = false;
        if self.is_bit_8.val() {
            if self.odd.val() {
                self.gives_up.next = self.row.q.val() == 1
                    && self.errors.val().any()
                    && self.wrong_words.q.val() == 2;
                self.unframes.next = self.row.q.val() == 79
                    && self.aligned.val()
                    && self.next_allocation.val().get_bits::<6>(2) == 1;
            } else {
                // This is where the hunter finds a frame, so every other place is tried first.
                self.gives_up.next = self.row.q.val() == 7
                    && (self.multiframe.overdue.val() || self.monitor.is_false.val());
            }
        }
        self.multiframe.start.next =
            self.enable.val() && !self.framed.q.val() && self.hunter.found.val();
        self.multiframe.stop.next = self.gives_up.val() || self.unframes.val();
        self.multiframe.enable.next = self.is_bit_8.val() && self.row.q.val() == 0;
        self.multiframe.data.next = self.data.val();
        self.multiframe.frame_ends.next = self.is_bit_8.val() && self.row.q.val() == 79;

        self.is_pcm.next = self.expect_pcm.val() && !self.aligned.val();
        self.weight.next = self.phase.q.val();
        // Assigned twice, this input would send Icarus round the two blocks for ever.
        if self.is_pcm.val() {
            self.layout.allocation.next = 4.into();
            if self.octet_starts.val() {
                self.weight.next = 0.into();
            }
        } else {
            self.layout.allocation.next = self.allocation.val();
        }
        self.layout.speech_bits.next = self.speech_bits.val();
        self.layout.column.next = self.weight.val();
        self.layout.row.next = self.row.q.val();
        self.is_audio.next = self.layout.stream.val() == self.audio_stream.val();
        self.sound_so_far.next = self.sound_bits.q.val();
        if self.weight.val() == 0 {
            self.sound_so_far.next = 0.into();
        }
        if self.is_audio.val() {
            self.sound_so_far.next = self.sound_so_far.val() + 1;
        }

        self.has_bit.d.next = self.enable.val();
        self.has_octet.d.next = self.is_bit_8.val() && self.aligned.val();
        self.has_audio.d.next = false;
        self.has_ended.d.next = false;
        self.has_bas.d.next = false;
        self.refused.d.next = false;
        self.checked.d.next = false;
        self.word_wrong.d.next = self.multiframe.wrong.val();
        if self.enable.val() {
            self.last_bit.d.next = self.data.val();
            self.owner.d.next = self.layout.stream.val();
            self.place.d.next = (bit_cast::<15, 8>(self.multiframe.frame.val()) << 7)
                | bit_cast::<15, 7>(self.row.q.val());
            self.sound.d.next =
                (self.sound.q.val() << 1).replace_bit(0, self.data.val() & self.is_audio.val());
            self.sound_bits.d.next = self.sound_so_far.val();
            self.has_audio.d.next = self.weight.val() == 7 && self.sound_so_far.val().any();
            self.phase.d.next = self.weight.val() + 1;
            self.column.d.next = self.column.q.val() + 1;
            if !self.framed.q.val() && self.hunter.found.val() {
                self.framed.d.next = true;
                self.column.d.next = 0.into();
                self.row.d.next = 8.into();
                self.word_errors.d.next = 0.into();
                self.wrong_words.d.next = 0.into();
            }
        }
        if self.is_bit_8.val() {
            self.service.d.next = self.word.val().get_bits::<7>(0);
            self.row.d.next = self.row.q.val() + 1;
            if self.row.q.val() == 79 {
                self.row.d.next = 0.into();
            }
            if !self.odd.val() {
                if self.row.q.val() == 7 {
                    self.word_errors.d.next = self.distances.data.val();
                } else if self.row.q.val() == 15 {
                    self.even_bas.d.next = self.word.val();
                }
            } else if self.row.q.val() == 1 {
                self.word_errors.d.next = self.errors.val();
                self.wrong_words.d.next = 0.into();
                if self.errors.val().any() {
                    self.wrong_words.d.next = self.wrong_words.q.val() + 1;
                    self.word_wrong.d.next = self.aligned.val();
                }
            } else if self.aligned.val() {
                if self.row.q.val() == 7 {
                    self.checked.d.next = true;
                    self.far_bits.d.next = self.word.val().get_bits::<2>(4);
                } else if self.row.q.val() == 15 {
                    if self.decoder.readable.val() && self.word_errors.q.val() <= 2 {
                        self.has_bas.d.next = true;
                        self.code.d.next = self.decoder.bas.val();
                        self.mended.d.next = self.decoder.had_errors.val();
                        if self.allocations.data.val() {
                            self.announced.d.next = self.decoder.bas.val() ^ self.neutral.val();
                        }
                    } else {
                        self.refused.d.next = true;
                    }
                } else if self.row.q.val() == 79 {
                    self.has_ended.d.next = true;
                    self.in_force.d.next = self.announced.q.val();
                }
            }
            if self.gives_up.val() {
                self.framed.d.next = false;
            }
            if self.multiframe.changes.val() || (self.gives_up.val() && self.aligned.val()) {
                self.phase.d.next = 0.into();
                self.announced.d.next = 0.into();
                self.in_force.d.next = 0.into();
            }
        }
    }
}
