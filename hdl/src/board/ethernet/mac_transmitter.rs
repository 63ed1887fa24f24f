use crate::common::crc32::Crc32Step;
use crate::common::crossing::AsyncFifo;
use crate::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Idle,
    Preamble,
    Frame,
    Padding,
    Gap,
}

/// From frames to RGMII: adds the preamble, padding, FCS and gap.
///
/// Bits 32 to 34 of a frame's last word count its bytes. Once a frame starts, its words must not
/// stall. Latency: about twelve clocks to the preamble.
#[derive(LogicBlock, Default)]
pub(super) struct MacTransmitter {
    pub clock: Signal<In, Clock>,
    pub frames: StreamIn<Bits<35>>,
    pub tx_clock: Signal<In, Clock>,
    pub at_rise: Signal<Out, Bits<5>>,
    pub at_fall: Signal<Out, Bits<5>>,
    fifo: AsyncFifo<4, 36>,
    serialiser: Serialiser,
    part: DFF<Part>,
    /// It stops at 16, the words of the shortest frame.
    words_sent: DFF<Bits<5>>,
    has_room: DFF<Bit>,
    pushing: DFF<Bit>,
    word: DFF<Bits<32>>,
    /// The bytes of `word` that are the frame's own.
    content: DFF<Bits<4>>,
    last_bytes: Signal<Local, Bits<3>>,
}

impl Logic for MacTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, part, words_sent, has_room, pushing, word);
        dff_setup!(self, clock, content);
        clock!(self, tx_clock, fifo, serialiser);
        self.has_room.d.next = self.fifo.source_level.val() < 11;
        self.last_bytes.next = self.frames.data.val().get_bits::<3>(32);
        self.frames.ready.next = self.has_room.q.val() && self.part.q.val() == Part::Frame;
        self.pushing.d.next = false;
        if self.has_room.q.val() && (self.frames.valid.val() || self.part.q.val() != Part::Idle) {
            self.pushing.d.next = true;
            self.word.d.next = 0.into();
            self.content.d.next = 0.into();
            self.words_sent.d.next = self.words_sent.q.val() + 1;
            match self.part.q.val() {
                Part::Idle => {
                    self.word.d.next = 0x5555.into();
                    self.part.d.next = Part::Preamble;
                }
                Part::Preamble => {
                    self.word.d.next = 0x5555_5555.into();
                    self.words_sent.d.next = 0.into();
                    self.part.d.next = Part::Frame;
                }
                Part::Frame => {
                    self.word.d.next = self.frames.data.val().get_bits::<32>(0);
                    self.content.d.next = 0b1111.into();
                    if !self.words_sent.q.val().any() {
                        self.word.d.next = self.frames.data.val().get_bits::<32>(0) | 0x55D5_0000;
                        self.content.d.next = 0b0011.into();
                    } else if self.words_sent.q.val().get_bit(4) {
                        self.words_sent.d.next = 16.into();
                        match self.last_bytes.val().index() {
                            1 => self.content.d.next = 0b1000.into(),
                            2 => self.content.d.next = 0b1100.into(),
                            3 => self.content.d.next = 0b1110.into(),
                            _ => {}
                        }
                    }
                    if self.last_bytes.val().any() && self.words_sent.q.val() < 15 {
                        self.part.d.next = Part::Padding;
                    } else if self.last_bytes.val().any() {
                        self.part.d.next = Part::Gap;
                    }
                }
                Part::Padding => {
                    self.content.d.next = 0b1111.into();
                    if self.words_sent.q.val() == 15 {
                        self.part.d.next = Part::Gap;
                    }
                }
                // Four words, for the FCS and twelve bytes of rest.
                _ => {
                    if self.words_sent.q.val() == 19 {
                        self.part.d.next = Part::Idle;
                    }
                }
            }
        }

        self.fifo.source_clock.next = self.clock.val();
        self.fifo.write.next = self.pushing.q.val();
        self.fifo.write_data.next =
            (bit_cast::<36, 4>(self.content.q.val()) << 32) | bit_cast::<36, 32>(self.word.q.val());
        self.serialiser.has_word.next = self.fifo.level.val().any();
        self.fifo.read.next = self.serialiser.read.val();
        self.serialiser.word.next = self.fifo.read_data.val();
        self.at_rise.next = self.serialiser.at_rise.val();
        self.at_fall.next = self.serialiser.at_fall.val();
    }
}

/// Sends a word's bytes, and the FCS after the last that is content. Any other byte is sent only if
/// it is preamble. Latency: three clocks from `read`.
#[derive(LogicBlock, Default)]
struct Serialiser {
    pub clock: Signal<In, Clock>,
    pub has_word: Signal<In, Bit>,
    pub read: Signal<Out, Bit>,
    pub word: Signal<In, Bits<36>>,
    pub at_rise: Signal<Out, Bits<5>>,
    pub at_fall: Signal<Out, Bits<5>>,
    step: Crc32Step,
    beat: DFF<Bits<2>>,
    waiting: DFF<Bit>,
    reading: DFF<Bit>,
    loading: DFF<Bit>,
    bytes: DFF<Bits<32>>,
    content: DFF<Bits<4>>,
    crc: DFF<Bits<32>>,
    /// A bit for each byte of FCS that is still to go.
    fcs_left: DFF<Bits<4>>,
    octet: DFF<Bits<8>>,
    enable: DFF<Bit>,
}

impl Logic for Serialiser {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, beat, waiting, reading, loading, bytes, content);
        dff_setup!(self, clock, crc, fcs_left, octet, enable);
        self.beat.d.next = self.beat.q.val() + 1;
        self.waiting.d.next = self.has_word.val();
        self.reading.d.next = self.waiting.q.val() && self.beat.q.val().all();
        self.read.next = self.reading.q.val();
        self.loading.d.next = self.reading.q.val();
        if self.loading.q.val() {
            self.bytes.d.next = self.word.val().get_bits::<32>(0);
            self.content.d.next = self.word.val().get_bits::<4>(32);
        } else {
            self.bytes.d.next = self.bytes.q.val() << 8;
            self.content.d.next = self.content.q.val() << 1;
        }

        self.step.crc.next = self.crc.q.val();
        self.step.data.next = self.bytes.q.val().get_bits::<8>(24);
        self.octet.d.next = self.bytes.q.val().get_bits::<8>(24);
        self.enable.d.next = true;
        if self.content.q.val().get_bit(3) {
            self.crc.d.next = self.step.next_crc.val();
            self.fcs_left.d.next = 0b1111.into();
        } else {
            // Four shifts leave zero, ready for the next frame.
            self.crc.d.next = self.crc.q.val() >> 8;
            self.fcs_left.d.next = self.fcs_left.q.val() >> 1;
            if self.fcs_left.q.val().get_bit(0) {
                self.octet.d.next = self.crc.q.val().get_bits::<8>(0);
            } else {
                self.enable.d.next = self.bytes.q.val().get_bit(24);
            }
        }
        self.at_rise.next = bit_cast::<5, 4>(self.octet.q.val().get_bits::<4>(0))
            .replace_bit(4, self.enable.q.val());
        self.at_fall.next = bit_cast::<5, 4>(self.octet.q.val().get_bits::<4>(4))
            .replace_bit(4, self.enable.q.val());
    }
}
