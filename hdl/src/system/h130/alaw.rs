use crate::prelude::*;

/// A-law compressor (ITU-T G.711), from 16-bit two's complement to the octet on the line.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct AlawCompressor {
    pub clock: Signal<In, Clock>,
    /// Takes `sample`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// A linear sample, in two's complement.
    pub sample: Signal<In, Bits<16>>,
    /// With its even bits inverted. Holds until the next.
    pub octet: Signal<Out, Bits<8>>,
    code: DFF<Bits<8>>,
    magnitude: Signal<Local, Bits<11>>,
    segment: Signal<Local, Bits<8>>,
}

impl Logic for AlawCompressor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code);
        self.octet.next = self.code.q.val() ^ 0xD5;
        self.magnitude.next = self.sample.val().get_bits::<11>(4);
        if self.sample.val().get_bit(15) {
            self.magnitude.next = !self.magnitude.val();
        }
        // Each shift is a segment. What is left has a leading one, which counts as one more.
        self.segment.next = 0.into();
        for _shift in 0..6 {
            if self.magnitude.val() >= 32 {
                self.magnitude.next = self.magnitude.val() >> 1;
                self.segment.next = self.segment.val() + 16;
            }
        }
        self.segment.next =
            self.segment.val() + bit_cast::<8, 5>(self.magnitude.val().get_bits::<5>(0));
        if self.enable.val() {
            self.code.d.next = self
                .segment
                .val()
                .replace_bit(7, self.sample.val().get_bit(15));
        }
    }
}

/// A-law expander (ITU-T G.711), from the octet on the line to 16-bit two's complement.
///
/// Latency: one clock.
#[derive(LogicBlock, Default)]
pub struct AlawExpander {
    pub clock: Signal<In, Clock>,
    /// Takes `octet`. May be high in every clock.
    pub enable: Signal<In, Bit>,
    /// An A-law code, with its even bits inverted.
    pub octet: Signal<In, Bits<8>>,
    /// The middle of the code's interval. Holds until the next.
    pub sample: Signal<Out, Bits<16>>,
    level: DFF<Bits<16>>,
    code: Signal<Local, Bits<8>>,
    magnitude: Signal<Local, Bits<16>>,
}

impl Logic for AlawExpander {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, level);
        self.sample.next = self.level.q.val();
        self.code.next = self.octet.val() ^ 0xD5;
        self.magnitude.next = (bit_cast::<16, 4>(self.code.val().get_bits::<4>(0)) << 3) | 4;
        if self.code.val().get_bits::<3>(4) == 0 {
            self.magnitude.next = self.magnitude.val() << 1;
        } else {
            self.magnitude.next = self.magnitude.val() | 0x80;
        }
        if self.code.val().get_bit(4) {
            self.magnitude.next = self.magnitude.val() << 1;
        }
        if self.code.val().get_bit(5) {
            self.magnitude.next = self.magnitude.val() << 2;
        }
        if self.code.val().get_bit(6) {
            self.magnitude.next = self.magnitude.val() << 4;
        }
        if self.enable.val() {
            self.level.d.next = self.magnitude.val();
            if self.code.val().get_bit(7) {
                self.level.d.next = !self.magnitude.val() + 1;
            }
        }
    }
}
