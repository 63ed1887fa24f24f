use crate::common::Queue;
use crate::prelude::*;
use crate::system::h222::H222Demultiplexer;

/// H.222.0 transport-stream demultiplexer for conferencing (AVC-695), with AXI4-Stream ports.
///
/// It is `ts_demultiplexer`, with the four streams on one output. It takes a byte in every fourth clock
/// at most, and stalls its source when its sink stalls, so no byte is lost. The system time locks only
/// if `clock` is near 27 MHz and the bytes come at the line's rate.
///
/// Latency: four packets and six clocks.
#[derive(LogicBlock, Default)]
pub struct AxisTsDemultiplexer {
    pub clock: Signal<In, Clock>,
    /// A byte of the transport stream.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    /// The source offers a word.
    pub s_axis_tvalid: Signal<In, Bit>,
    /// The core can take one.
    pub s_axis_tready: Signal<Out, Bit>,
    /// A byte of one of its streams.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// The core offers a word.
    pub m_axis_tvalid: Signal<Out, Bit>,
    /// The sink can take one.
    pub m_axis_tready: Signal<In, Bit>,
    /// 0 for video, 1 for sound, 2 for control and 3 for data.
    pub m_axis_tdest: Signal<Out, Bits<2>>,
    /// Bit 0: the first byte of a PES packet. With it, bit 1: the packet is marked as a copy.
    /// Bit 2: it has a PTS. The rest: that PTS.
    pub m_axis_tuser: Signal<Out, Bits<36>>,
    /// The packets' sync bytes have been found.
    pub in_sync: Signal<Out, Bit>,
    /// The streams that the PMT lists: from bit 0, video, sound, control and data.
    pub streams: Signal<Out, Bits<4>>,
    /// The sound is MPEG audio, not G.722.
    pub mpeg_audio: Signal<Out, Bit>,
    /// The recovered system time, at 90 kHz.
    pub system_time: Signal<Out, Bits<33>>,
    /// The last PCR was within 16 ticks of 27 MHz of it.
    pub clock_locked: Signal<Out, Bit>,
    /// The far clock's rate above `clock`'s, in two's complement, in units of 2^-26.
    pub clock_offset: Signal<Out, Bits<20>>,
    /// High for a clock for each packet with a wrong sync byte.
    pub sync_error: Signal<Out, Bit>,
    /// High for a clock for each packet with its error bit set.
    pub transport_error: Signal<Out, Bit>,
    /// High for a clock for each gap in a continuity counter.
    pub continuity_error: Signal<Out, Bit>,
    /// High for a clock for each PAT or PMT with a wrong CRC.
    pub crc_error: Signal<Out, Bit>,
    demultiplexer: H222Demultiplexer,
    queue: Queue<4, 46>,
    /// The clocks until the next byte may be taken.
    rest: DFF<Bits<2>>,
    takes: Signal<Local, Bit>,
    stream: Signal<Local, Bits<2>>,
    marks: Signal<Local, Bits<36>>,
}

impl Logic for AxisTsDemultiplexer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, rest);
        clock!(self, clock, demultiplexer, queue);
        // Half of the queue is kept for the bytes that are on their way.
        self.s_axis_tready.next = self.rest.q.val() == 0 && !self.queue.level.val().get_bit(3);
        self.takes.next = self.s_axis_tvalid.val() && self.s_axis_tready.val();
        if self.takes.val() || self.rest.q.val() != 0 {
            self.rest.d.next = self.rest.q.val() - 1;
        }
        self.demultiplexer.valid.next = self.takes.val();
        self.demultiplexer.data.next = self.s_axis_tdata.val();
        self.in_sync.next = self.demultiplexer.in_sync.val();
        self.streams.next = self.demultiplexer.streams.val();
        self.mpeg_audio.next = self.demultiplexer.mpeg_audio.val();
        self.system_time.next = self.demultiplexer.system_time.val();
        self.clock_locked.next = self.demultiplexer.clock_locked.val();
        self.clock_offset.next = self.demultiplexer.clock_offset.val();
        self.sync_error.next = self.demultiplexer.sync_error.val();
        self.transport_error.next = self.demultiplexer.transport_error.val();
        self.continuity_error.next = self.demultiplexer.continuity_error.val();
        self.crc_error.next = self.demultiplexer.crc_error.val();

        self.stream.next = bits::<2>(0)
            .replace_bit(0, (self.demultiplexer.out_valid.val() & 0b1010).any())
            .replace_bit(1, (self.demultiplexer.out_valid.val() & 0b1100).any());
        self.marks.next = (bit_cast::<36, 33>(self.demultiplexer.pts.val()) << 3)
            .replace_bit(0, self.demultiplexer.first.val())
            .replace_bit(1, self.demultiplexer.is_copy.val())
            .replace_bit(2, self.demultiplexer.has_pts.val());
        self.queue.write.next = self.demultiplexer.out_valid.val().any();
        self.queue.write_data.next = (bit_cast::<46, 36>(self.marks.val()) << 10)
            | (bit_cast::<46, 2>(self.stream.val()) << 8)
            | bit_cast::<46, 8>(self.demultiplexer.out.val());
        self.m_axis_tdata.next = self.queue.data.val().get_bits::<8>(0);
        self.m_axis_tdest.next = self.queue.data.val().get_bits::<2>(8);
        self.m_axis_tuser.next = self.queue.data.val().get_bits::<36>(10);
        self.m_axis_tvalid.next = self.queue.valid.val();
        self.queue.ready.next = self.m_axis_tready.val();
    }
}
