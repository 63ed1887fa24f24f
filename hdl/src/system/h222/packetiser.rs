use crate::common::Fifo;
use crate::prelude::*;

/// Cuts one elementary stream into PES packets of `SIZE` bytes, and gives them a
/// transport packet's payload at a time (AVC-695 tables 7 to 10).
///
/// `STAMPS` is the length of the header's optional part: 0, 5 for a PTS, or 10 for
/// a PTS and a DTS. A packet is held until it is whole, so that its header can give
/// its length and the time of the first unit that starts in it, unless the source
/// `announces` the length. `MOST` is the largest payload. Latency: `out` is ready
/// a clock after `take`.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Packetiser<
    const ADDRESS: usize,
    const SIZE: u64,
    const STAMPS: u64,
    const MOST: u64,
> {
    pub clock: Signal<In, Clock>,
    pub stream_id: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub ready: Signal<Out, Bit>,
    /// The rest go with `valid`. This byte ends its packet early.
    pub last: Signal<In, Bit>,
    pub unit_start: Signal<In, Bit>,
    pub pts: Signal<In, Bits<33>>,
    pub dts: Signal<In, Bits<33>>,
    pub is_copy: Signal<In, Bit>,
    pub announces: Signal<In, Bit>,
    pub announced: Signal<In, Bits<13>>,
    /// A payload of `payload` bytes is waiting. It may start a PES packet.
    pub waiting: Signal<Out, Bit>,
    pub payload: Signal<Out, Bits<8>>,
    pub starts: Signal<Out, Bit>,
    pub take: Signal<In, Bit>,
    pub out: Signal<Out, Bits<8>>,
    fifo: Fifo<ADDRESS, 8>,

    // The packet that is filling.
    filled: DFF<Bits<13>>,
    limit: DFF<Bits<13>>,
    closed: DFF<Bit>,
    fill_length: DFF<Bits<13>>,
    fill_timed: DFF<Bit>,
    fill_copy: DFF<Bit>,
    fill_pts: DFF<Bits<33>>,
    fill_dts: DFF<Bits<33>>,
    // The packet that is leaving.
    header_left: DFF<Bits<5>>,
    bytes_left: DFF<Bits<13>>,
    timed: DFF<Bit>,
    reordered: DFF<Bit>,
    copy: DFF<Bit>,
    stamp: DFF<Bits<33>>,
    second_stamp: DFF<Bits<33>>,
    header_byte: DFF<Bits<8>>,
    gave_header: DFF<Bit>,

    new_limit: Signal<Local, Bits<13>>,
    new_filled: Signal<Local, Bits<13>>,
    left: Signal<Local, Bits<13>>,
    needed: Signal<Local, Bits<13>>,
    length: Signal<Local, Bits<16>>,
    at: Signal<Local, Bits<5>>,
    prefix: Signal<Local, Bits<8>>,
    size: Const<13, SIZE>,
    most: Const<13, MOST>,
    stamps: Const<8, STAMPS>,
    #[default(Constant::new(bits(9 + STAMPS)))]
    header_bytes: Constant<Bits<5>>,
}

impl<const ADDRESS: usize, const SIZE: u64, const STAMPS: u64, const MOST: u64> Logic
    for Packetiser<ADDRESS, SIZE, STAMPS, MOST>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filled, limit, closed, fill_length, fill_timed);
        dff_setup!(self, clock, fill_copy, fill_pts, fill_dts, header_left);
        dff_setup!(self, clock, bytes_left, timed, reordered, copy, stamp);
        dff_setup!(self, clock, second_stamp, header_byte, gave_header);
        clock!(self, clock, fifo);

        // An announced packet is closed by its first byte, and goes on filling.
        self.ready.next =
            !self.fifo.full.val() && (!self.closed.q.val() || self.filled.q.val().any());
        self.fifo.write.next = self.valid.val() && self.ready.val();
        self.fifo.write_data.next = self.data.val();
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
        if self.closed.q.val() && !self.bytes_left.q.val().any() {
            self.closed.d.next = false;
            self.fill_timed.d.next = false;
            self.header_left.d.next = self.header_bytes.val();
            self.bytes_left.d.next = self.fill_length.q.val();
            self.timed.d.next = self.fill_timed.q.val();
            self.reordered.d.next =
                self.fill_timed.q.val() && self.fill_pts.q.val() != self.fill_dts.q.val();
            self.copy.d.next = self.fill_copy.q.val();
            self.stamp.d.next = self.fill_pts.q.val();
            self.second_stamp.d.next = self.fill_dts.q.val();
        }
        if self.valid.val() && self.ready.val() {
            self.filled.d.next = self.new_filled.val();
            self.limit.d.next = self.new_limit.val();
            self.fill_copy.d.next = self.is_copy.val();
            if self.unit_start.val() && !self.fill_timed.q.val() {
                self.fill_timed.d.next = true;
                self.fill_pts.d.next = self.pts.val();
                self.fill_dts.d.next = self.dts.val();
            }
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

        self.left.next = self.bytes_left.q.val() + bit_cast::<13, 5>(self.header_left.q.val());
        if self.left.val() > self.most.val() {
            self.left.next = self.most.val();
        }
        self.needed.next = self.left.val() - bit_cast::<13, 5>(self.header_left.q.val());
        self.payload.next = self.left.val().get_bits::<8>(0);
        self.waiting.next = self.bytes_left.q.val().any()
            && bit_cast::<13, ADDRESS>(self.fifo.level.val()) >= self.needed.val();
        self.starts.next = self.header_left.q.val().any();
        self.fifo.read.next = self.take.val() && !self.starts.val();
        if self.gave_header.q.val() {
            self.out.next = self.header_byte.q.val();
        } else {
            self.out.next = self.fifo.read_data.val();
        }

        self.length.next =
            bit_cast::<16, 13>(self.bytes_left.q.val()) + bit_cast::<16, 8>(self.stamps.val()) + 3;
        self.at.next = self.header_bytes.val() - self.header_left.q.val();
        // The four bits before a time stamp, and its marker bit.
        if self.at.val() == 14 {
            self.prefix.next = 0x11.into();
        } else if self.reordered.q.val() {
            self.prefix.next = 0x31.into();
        } else {
            self.prefix.next = 0x21.into();
        }
        if self.take.val() {
            self.gave_header.d.next = self.starts.val();
            if !self.starts.val() {
                self.bytes_left.d.next = self.bytes_left.q.val() - 1;
            } else {
                self.header_left.d.next = self.header_left.q.val() - 1;
                match self.at.val().index() {
                    0 => self.header_byte.d.next = 0.into(),
                    1 => self.header_byte.d.next = 0.into(),
                    2 => self.header_byte.d.next = 1.into(),
                    3 => self.header_byte.d.next = self.stream_id.val(),
                    4 => self.header_byte.d.next = self.length.val().get_bits::<8>(8),
                    5 => self.header_byte.d.next = self.length.val().get_bits::<8>(0),
                    6 => {
                        self.header_byte.d.next = bit_cast::<8, 1>(self.copy.q.val().into()) ^ 0x81
                    }
                    7 => {
                        self.header_byte.d.next = (bit_cast::<8, 1>(self.timed.q.val().into()) << 7)
                            | (bit_cast::<8, 1>(self.reordered.q.val().into()) << 6)
                    }
                    8 => self.header_byte.d.next = self.stamps.val(),
                    _ => {
                        if !self.timed.q.val() || (self.at.val() >= 14 && !self.reordered.q.val()) {
                            self.header_byte.d.next = 0xFF.into();
                        } else if self.at.val() == 9 || self.at.val() == 14 {
                            self.header_byte.d.next = self.prefix.val()
                                | (bit_cast::<8, 3>(self.stamp.q.val().get_bits::<3>(30)) << 1);
                            self.stamp.d.next = self.stamp.q.val() << 3;
                        } else if self.at.val().get_bit(0) ^ (self.at.val() > 14) {
                            self.header_byte.d.next = self.stamp.q.val().get_bits::<8>(25) | 1;
                            self.stamp.d.next = self.stamp.q.val() << 7;
                        } else {
                            self.header_byte.d.next = self.stamp.q.val().get_bits::<8>(25);
                            self.stamp.d.next = self.stamp.q.val() << 8;
                        }
                        if self.at.val() == 13 {
                            self.stamp.d.next = self.second_stamp.q.val();
                        }
                    }
                }
            }
        }
    }
}
