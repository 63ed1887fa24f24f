use super::packet_writer::PayloadOut;
use super::pes_header::{PesHeader, Unit};
use crate::common::Fifo;
use crate::prelude::*;

/// Cuts one elementary stream into PES packets of `SIZE` bytes, and gives them a
/// transport packet's payload at a time (AVC-695 tables 7 to 10).
///
/// `STAMPS` is the length of the header's optional part: 0, 5 for a PTS, or 10 for a PTS and a DTS.
/// A packet is held until it is whole, so that its header can give its length and the time of the
/// first unit that starts in it, unless it has no stamps: then the source announces the length.
/// `MOST` is the largest payload. Latency: a byte is ready a clock after `take`.
#[derive(LogicBlock, Default)]
pub(super) struct Packetiser<
    const ADDRESS: usize,
    const SIZE: u64,
    const STAMPS: u64,
    const MOST: u64,
> {
    pub clock: Signal<In, Clock>,
    pub unit: Unit,
    pub bytes: StreamIn<Bits<8>>,
    /// This byte ends its packet early.
    pub last: Signal<In, Bit>,
    /// With a packet's first byte, if it has no stamps: its length, if that is under `SIZE`.
    pub announced: Signal<In, Bits<13>>,
    /// `payload` is all there.
    pub waiting: Signal<Out, Bit>,
    pub payload: PayloadOut,
    fifo: Fifo<ADDRESS, 8>,

    // The packet that is filling.
    filled: DFF<Bits<13>>,
    limit: DFF<Bits<13>>,
    closed: DFF<Bit>,
    fill_length: DFF<Bits<13>>,
    // The packet that is leaving.
    bytes_left: DFF<Bits<13>>,
    gave_header: DFF<Bit>,

    stamps: Const<8, STAMPS>,
    announces: Signal<Local, Bit>,
    hands_over: Signal<Local, Bit>,
    new_limit: Signal<Local, Bits<13>>,
    new_filled: Signal<Local, Bits<13>>,
    left: Signal<Local, Bits<13>>,
    needed: Signal<Local, Bits<13>>,
    header: PesHeader<STAMPS>,
    size: Const<13, SIZE>,
    most: Const<13, MOST>,
}

impl<const ADDRESS: usize, const SIZE: u64, const STAMPS: u64, const MOST: u64> Logic
    for Packetiser<ADDRESS, SIZE, STAMPS, MOST>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filled, limit, closed, fill_length, bytes_left);
        dff_setup!(self, clock, gave_header);
        clock!(self, clock, fifo, header);

        self.announces.next = self.stamps.val() == 0;
        // An announced packet is closed by its first byte, and goes on filling.
        self.bytes.ready.next =
            !self.fifo.full.val() && (!self.closed.q.val() || self.filled.q.val().any());
        self.fifo.write.next = self.bytes.valid.val() && self.bytes.ready.val();
        self.fifo.write_data.next = self.bytes.data.val();
        self.new_filled.next = self.filled.q.val() + 1;
        self.new_limit.next = self.limit.q.val();
        if self.filled.q.val() == 0 {
            self.new_limit.next = self.size.val();
            if self.announces.val()
                && self.announced.val().any()
                && self.announced.val() < self.size.val()
            {
                self.new_limit.next = self.announced.val();
            }
        }
        self.hands_over.next = self.closed.q.val() && !self.bytes_left.q.val().any();
        if self.hands_over.val() {
            self.closed.d.next = false;
            self.bytes_left.d.next = self.fill_length.q.val();
        }
        if self.bytes.valid.val() && self.bytes.ready.val() {
            self.filled.d.next = self.new_filled.val();
            self.limit.d.next = self.new_limit.val();
            if self.announces.val() && self.filled.q.val() == 0 {
                self.closed.d.next = true;
                self.fill_length.d.next = self.new_limit.val();
            }
            if self.new_filled.val() == self.new_limit.val() || self.last.val() {
                self.filled.d.next = 0.into();
                if !self.announces.val() {
                    self.closed.d.next = true;
                    self.fill_length.d.next = self.new_filled.val();
                }
            }
        }

        self.left.next = self.bytes_left.q.val() + bit_cast::<13, 5>(self.header.left.val());
        if self.left.val() > self.most.val() {
            self.left.next = self.most.val();
        }
        self.needed.next = self.left.val() - bit_cast::<13, 5>(self.header.left.val());
        self.payload.length.next = self.left.val().get_bits::<8>(0);
        self.waiting.next = self.bytes_left.q.val().any()
            && bit_cast::<13, ADDRESS>(self.fifo.level.val()) >= self.needed.val();
        self.payload.starts.next = self.header.left.val().any();
        self.fifo.read.next = self.payload.take.val() && !self.payload.starts.val();
        if self.gave_header.q.val() {
            self.payload.data.next = self.header.data.val();
        } else {
            self.payload.data.next = self.fifo.read_data.val();
        }

        Unit::link(&mut self.unit, &mut self.header.unit);
        self.header.fill.next = self.bytes.valid.val() && self.bytes.ready.val();
        self.header.load.next = self.hands_over.val();
        self.header.packet_bytes.next = self.bytes_left.q.val();
        self.header.take.next = self.payload.take.val();
        if self.payload.take.val() {
            self.gave_header.d.next = self.payload.starts.val();
            if !self.payload.starts.val() {
                self.bytes_left.d.next = self.bytes_left.q.val() - 1;
            }
        }
    }
}
