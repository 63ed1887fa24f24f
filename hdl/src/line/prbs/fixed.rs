use crate::prelude::*;
use videotrunk_types::Pattern;

/// The bits that a fixed pattern repeats, in line order.
pub(crate) fn repeated(pattern: Pattern) -> &'static str {
    match pattern {
        Pattern::ThreeIn24 => "010001000000000000000100",
        Pattern::OneIn8 => "01000000",
        Pattern::TwoIn8 => "01000010",
        Pattern::AllZeros => "0",
        Pattern::Alternating => "10",
        Pattern::LoopUp => "10000",
        Pattern::LoopDown => "100",
        Pattern::NiuLoopUp => "11000",
        Pattern::NiuLoopDown => "11100",
        _ => "1",
    }
}

/// A number with no pattern gives ones.
fn numbered(number: u64) -> &'static str {
    let pattern = Pattern::ALL.get(number as usize);
    pattern.map_or("1", |&pattern| repeated(pattern))
}

/// The first bit is in bit 0.
fn packed(number: u64) -> u64 {
    let bits = numbered(number).bytes().rev();
    bits.fold(0, |word, bit| word << 1 | u64::from(bit == b'1'))
}

/// Gives the next bit of a fixed pattern. Latency: none.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct FixedPattern {
    pub clock: Signal<In, Clock>,
    /// Moves to the next bit.
    pub enable: Signal<In, Bit>,
    pub pattern: Signal<In, Bits<4>>,
    pub predicted: Signal<Out, Bit>,
    #[default(Rom::of(packed))]
    words: Rom<4, Bits<32>>,
    #[default(Rom::of(|number| numbered(number).len() as u64 - 1))]
    last_place: Rom<4, Bits<5>>,
    place: DFF<Bits<5>>,
}

impl Logic for FixedPattern {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place);
        self.words.address.next = self.pattern.val();
        self.last_place.address.next = self.pattern.val();
        self.predicted.next = self.words.data.val().get_bit(self.place.q.val().index());
        if self.enable.val() {
            self.place.d.next = self.place.q.val() + 1;
            if self.place.q.val() >= self.last_place.data.val() {
                self.place.d.next = 0.into();
            }
        }
    }
}
