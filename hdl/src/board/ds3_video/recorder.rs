use super::ports::DecodedIn;
use super::streaming::DecodedFlags;
use crate::board::datagram::WordKinds;
use crate::prelude::*;

/// Turns the decoder's samples into a stream's words. Latency: up to six clocks.
#[derive(LogicBlock, Default)]
pub struct Recorder {
    pub clock: Signal<In, Clock>,
    /// Each frame gets a mark, whose other bits are left zero, and starts a word.
    pub marks_frames: Signal<In, Bit>,
    pub decoded: DecodedIn,
    pub words: FlowOut<Bits<32>>,
    flags: DecodedFlags,
    /// Two samples, the older lowest.
    samples: DFF<Bits<20>>,
    samples_held: DFF<Bits<2>>,
    channel: DFF<Bits<2>>,
    has_sound: DFF<Bit>,
    has_word: DFF<Bit>,
    word: DFF<Bits<32>>,
    sample: Signal<Local, Bits<10>>,
    frame_starts: Signal<Local, Bit>,
    sound_offset: Signal<Local, Bits<6>>,
    rest_of_sound: Signal<Local, Bits<64>>,
    kinds: WordKinds,
}

impl Logic for Recorder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, samples, samples_held, channel, has_sound);
        dff_setup!(self, clock, has_word, word);
        clock!(self, clock, flags);
        DecodedIn::link(&mut self.decoded, &mut self.flags.decoded);
        self.words.valid.next = self.has_word.q.val();
        self.words.data.next = self.word.q.val();
        self.sample.next = bit_cast::<10, 9>(self.decoded.video.data.val())
            .replace_bit(9, self.flags.mid_frame.val());
        self.frame_starts.next =
            self.marks_frames.val() && self.decoded.line.val() == 1 && self.decoded.pel.val() == 0;
        self.sound_offset.next = bit_cast::<6, 2>(self.channel.q.val()) << 4;
        self.rest_of_sound.next = self.decoded.sound.data.val() >> self.sound_offset.val();

        self.has_word.d.next = true;
        if self.decoded.video.valid.val() {
            self.samples.d.next =
                (self.samples.q.val() >> 10) | (bit_cast::<20, 10>(self.sample.val()) << 10);
            self.samples_held.d.next = self.samples_held.q.val() + 1;
            if self.frame_starts.val() {
                self.samples_held.d.next = 1.into();
                self.word.d.next = bit_cast::<32, 2>(self.kinds.mark) << 30;
            } else if self.samples_held.q.val() == 2 {
                self.samples_held.d.next = 0.into();
                self.word.d.next = (bit_cast::<32, 10>(self.sample.val()) << 20)
                    | bit_cast::<32, 20>(self.samples.q.val());
            } else {
                self.has_word.d.next = false;
            }
        } else if self.has_sound.q.val() {
            self.word.d.next = (bit_cast::<32, 2>(self.kinds.sound) << 30)
                | (bit_cast::<32, 2>(self.channel.q.val()) << 28)
                | (bit_cast::<32, 9>(self.flags.of_sound.val()) << 16)
                | bit_cast::<32, 16>(self.rest_of_sound.val().get_bits::<16>(0));
            self.channel.d.next = self.channel.q.val() + 1;
            self.has_sound.d.next = !self.channel.q.val().all();
        } else {
            self.has_word.d.next = false;
        }
        if self.decoded.sound.valid.val() {
            self.has_sound.d.next = true;
        }
    }
}
