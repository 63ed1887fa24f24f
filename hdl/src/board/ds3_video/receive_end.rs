use super::Recorder;
use super::ports::{DecodedIn, LineFeedOut};
use super::streaming::{LinePacker, LineUnpacker};
use crate::board::datagram::{HostStreamIn, MarkBits, WordKinds};
use crate::common::Resettable;
use crate::prelude::*;
use videotrunk_registers::datagram::LINE_BLOCK_WORDS;

const BLOCK_BITS: usize = LINE_BLOCK_WORDS.ilog2() as usize;

/// The receiving direction's stream, at the decoder: its video and sound, the line itself, or a batch
/// through it.
///
/// A live stream starts at a mark. When the ring fills, words are dropped until a mark at which it
/// is half empty, so that a slow host gets some whole frames and not only broken ones. Latency:
/// that of its parts, and one clock.
#[derive(LogicBlock, Default)]
pub(super) struct ReceiveEnd {
    pub clock: Signal<In, Clock>,
    pub stream: HostStreamIn,
    pub line_feed: LineFeedOut,
    pub decoded: DecodedIn,
    pub rails: Signal<In, Bits<2>>,
    pub nrz: Signal<In, Bit>,
    unpacker: Resettable<LineUnpacker<24>>,
    recorder: Resettable<Recorder>,
    packer: Resettable<LinePacker<24>>,
    going: DFF<Bit>,
    words_in_block: DFF<Bits<BLOCK_BITS>>,
    block_starts: DFF<Bit>,
    marks: DFF<Bits<28>>,
    keeping: DFF<Bit>,
    has_word: DFF<Bit>,
    word: DFF<Bits<32>>,
    is_batch: Signal<Local, Bit>,
    is_held: Signal<Local, Bit>,
    captures_line: Signal<Local, Bit>,
    is_mark: Signal<Local, Bit>,
    after_loss: Signal<Local, Bit>,
    kinds: WordKinds,
    mark: MarkBits,
}

impl Logic for ReceiveEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, going, words_in_block, block_starts, marks);
        dff_setup!(self, clock, keeping, has_word, word);
        clock!(self, clock, unpacker, recorder, packer);
        self.is_batch.next = self.stream.mode.val().get_bit(2);
        self.captures_line.next = self.stream.mode.val().get_bits::<2>(1) == 1;
        self.is_held.next =
            self.stream.is_off.val() || (self.is_batch.val() && self.line_feed.reset.val());
        self.stream.starved.next = false;

        self.going.d.next = self.is_batch.val() && !self.is_held.val();
        self.line_feed.going.next = self.going.q.val();
        self.unpacker.reset.next = self.is_held.val();
        self.unpacker.enable.next = self.going.q.val();
        self.unpacker.as_rails.next = self.line_feed.as_rails.val();
        self.unpacker.words.valid.next = self.stream.from_host.valid.val();
        self.unpacker.words.data.next = self.stream.from_host.data.val().get_bits::<24>(0);
        self.stream.from_host.ready.next =
            self.stream.is_off.val() || self.unpacker.words.ready.val();
        self.line_feed.rails.next = self.unpacker.symbol.data.val();

        self.recorder.reset.next = self.is_held.val();
        self.recorder.marks_frames.next = !self.is_batch.val();
        DecodedIn::link(&mut self.decoded, &mut self.recorder.decoded);
        self.packer.reset.next = self.is_held.val();
        self.packer.enable.next = self.captures_line.val();
        self.packer.as_rails.next = self.stream.mode.val().get_bit(0);
        self.packer.nrz.next = self.nrz.val();
        self.packer.rails.next = self.rails.val();
        self.block_starts.d.next =
            self.packer.words.valid.val() && self.words_in_block.q.val().all();
        if self.packer.words.valid.val() {
            self.words_in_block.d.next = self.words_in_block.q.val() + 1;
        }

        self.has_word.d.next = self.keeping.q.val() && self.recorder.words.valid.val();
        self.word.d.next = self.recorder.words.data.val();
        self.is_mark.next = self.recorder.words.valid.val()
            && self.recorder.words.data.val().get_bits::<2>(30) == self.kinds.mark;
        if self.captures_line.val() {
            self.has_word.d.next = self.keeping.q.val() && self.packer.words.valid.val();
            self.word.d.next = (bit_cast::<32, 2>(self.kinds.line) << 30)
                | bit_cast::<32, 24>(self.packer.words.data.val());
            self.is_mark.next = self.block_starts.q.val();
        }
        self.after_loss.next = !self.keeping.q.val();
        if self.is_mark.val() {
            self.marks.d.next = self.marks.q.val() + 1;
            self.keeping.d.next = self.keeping.q.val() || self.stream.is_roomy.val();
            self.has_word.d.next = self.keeping.q.val() || self.stream.is_roomy.val();
            self.word.d.next = (bit_cast::<32, 2>(self.kinds.mark) << 30)
                | bit_cast::<32, 28>(self.marks.q.val())
                    .replace_bit(self.mark.starts, true)
                    .replace_bit(self.mark.after_loss, self.after_loss.val());
        }
        if self.is_held.val() || self.stream.is_full.val() {
            self.keeping.d.next = false;
            self.has_word.d.next = false;
        } else if self.is_batch.val() {
            self.keeping.d.next = true;
        }
        self.stream.to_host_valid.next = self.has_word.q.val();
        self.stream.to_host.next = self.word.q.val();
    }
}
