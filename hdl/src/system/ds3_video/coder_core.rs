use super::picture::{BlockSender, PictureCoder, StoreOut, VideoInput};
use super::slots::{LaneTransmitter, SlotFormat, SlotMultiplexer};
use super::sound::{LipSync, SoundEncoder};
use super::streams::{SamplesOut, WordsOut};
use crate::line::B3zsEncoder;
use crate::line::ds3::{M23Announcer, M23Framer};
use crate::prelude::*;

/// A [`Coder`](super::Coder) whose field store is outside it, so that a board can keep that in any
/// memory. The other ports, and the latency, are the same.
#[derive(LogicBlock, Default)]
pub(crate) struct CoderCore {
    pub clock: Signal<In, Clock>,
    pub video_valid: Signal<In, Bit>,
    pub video: Signal<In, Bits<9>>,
    pub sound_valid: Signal<In, Bit>,
    pub sound: Signal<In, Bits<64>>,
    pub outside_ds1: Signal<In, Bit>,
    pub ds1_valid: Signal<In, Bit>,
    pub ds1_data: Signal<In, Bit>,
    pub carry_data: Signal<In, Bit>,
    pub data_take: Signal<Out, Bit>,
    pub data_ds0: Signal<Out, Bits<3>>,
    pub data_octet: Signal<In, Bits<8>>,
    pub lip_sync: Signal<In, Bits<8>>,
    pub example_rule: Signal<In, Bit>,
    pub x_bit: Signal<In, Bit>,
    pub x_taken: Signal<Out, Bit>,
    pub send_ais: Signal<In, Bit>,
    pub pos: Signal<Out, Bit>,
    pub neg: Signal<Out, Bit>,
    pub nrz: Signal<Out, Bit>,
    pub video_locked: Signal<Out, Bit>,
    pub slot_start: Signal<Out, Bit>,
    pub slot_format: Signal<Out, SlotFormat>,
    pub fifo_level: Signal<Out, Bits<10>>,
    pub video_slip: Signal<Out, Bit>,
    pub sound_slip: Signal<Out, Bit>,
    pub store: StoreOut,
    video_input: VideoInput,
    picture: PictureCoder,
    sound_encoder: SoundEncoder,
    sound_delay: LipSync,
    slots: SlotMultiplexer,
    second_channel: BlockSender,
    lanes: LaneTransmitter,
    framer: M23Framer,
    announcer: M23Announcer<1>,
    line_code: B3zsEncoder,
    /// One-hot: the clocks since the lanes asked for a word.
    fetch: DFF<Bits<5>>,
    fetched: DFF<Bits<7>>,
}

impl Logic for CoderCore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fetch, fetched);
        clock!(self, clock, video_input, picture, sound_encoder);
        clock!(self, clock, sound_delay, slots, second_channel, lanes);
        clock!(self, clock, framer, announcer, line_code);
        self.video_input.source.valid.next = self.video_valid.val();
        self.video_input.source.data.next = self.video.val();
        self.video_locked.next = self.video_input.locked.val();
        self.picture.example_rule.next = self.example_rule.val();
        StoreOut::link(&mut self.store, &mut self.picture.store);
        SamplesOut::join(&mut self.video_input.samples, &mut self.picture.samples);

        self.sound_encoder.sound_valid.next = self.sound_valid.val();
        self.sound_encoder.sound.next = self.sound.val();
        self.sound_encoder.carry_data.next = self.carry_data.val();
        self.sound_encoder.data_octet.next = self.data_octet.val();
        self.data_take.next = self.sound_encoder.data_take.val();
        self.data_ds0.next = self.sound_encoder.data_ds0.val();
        self.sound_delay.delay.next = self.lip_sync.val();
        if self.outside_ds1.val() {
            self.sound_delay.ds1_valid.next = self.ds1_valid.val();
            self.sound_delay.ds1_data.next = self.ds1_data.val();
        } else {
            self.sound_delay.ds1_valid.next = self.sound_encoder.ds1_valid.val();
            self.sound_delay.ds1_data.next = self.sound_encoder.ds1_data.val();
        }
        self.sound_delay.read.next = self.slots.sound_read.val();
        self.sound_slip.next = self.sound_delay.overflow.val();

        WordsOut::join(&mut self.picture.words, &mut self.slots.words);
        self.slots.sound_ready.next = self.sound_delay.slot_ready.val();
        self.slots.sound_word.next = self.sound_delay.word.val();
        self.slot_start.next = self.slots.slot_start.val();
        self.slot_format.next = self.slots.slot_format.val();
        self.fifo_level.next = self.slots.level.val();
        self.video_slip.next = self.slots.slip.val();

        // A word leaves the FIFO, and then says whether the second channel starts with it.
        self.slots.read.next = self.lanes.advance.val();
        self.fetch.d.next =
            (self.fetch.q.val() << 1) | bit_cast::<5, 1>(self.lanes.advance.val().into());
        if self.fetch.q.val().get_bit(0) {
            self.fetched.d.next = (bit_cast::<7, 6>(self.slots.out_word.val()) << 1)
                | bit_cast::<7, 1>(self.slots.run_start.val().into());
        }
        self.second_channel.field_start.next = self.picture.field_start.val();
        FlowOut::<Bits<20>>::join(&mut self.picture.blocks, &mut self.second_channel.coded);
        self.second_channel.advance.next = self.fetch.q.val().get_bit(1);
        self.second_channel.run_start.next = self.fetched.q.val().get_bit(0);
        self.lanes.word_valid.next = self.fetch.q.val().get_bit(4);
        self.lanes.word.next =
            (self.fetched.q.val() & 0x7E) | bit_cast::<7, 1>(self.second_channel.data.val().into());

        self.lanes.take.next = self.framer.take.val();
        self.lanes.stuffing.next = self.framer.stuffing.val();
        self.lanes.tributary.next = self.framer.tributary.val();
        self.framer.enable.next = true;
        self.framer.stuff.next = 0x7F.into();
        self.framer.x_bit.next = self.x_bit.val();
        self.framer.send_ais.next = self.send_ais.val();
        self.framer.send_idle.next = false;
        self.framer.payload.next = self.lanes.payload.val();

        self.x_taken.next = self.framer.x_taken.val();
        self.announcer.enable.next = true;
        self.announcer.x_taken.next = self.framer.x_taken.val();
        self.announcer.framed.next = self.framer.data.val();
        self.nrz.next = self.announcer.data.val();
        self.line_code.enable.next = self.framer.valid.val();
        self.line_code.data.next = self.announcer.data.val();
        self.pos.next = self.line_code.pos.val();
        self.neg.next = self.line_code.neg.val();
    }
}
