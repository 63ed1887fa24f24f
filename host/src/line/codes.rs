//! Between bits and line symbols, through the compiled line codes.

use videotrunk_sim::cores::{
    AmiDecoder, AmiEncoder, B3zsDecoder, B3zsEncoder, B8zsDecoder, B8zsEncoder,
};

use super::{LineChunk, bits_of};

/// The most symbols that a core holds back.
const MOST_HELD: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Ami,
    B3zs,
    B8zs,
}

/// A bit in, and perhaps a symbol out.
type Encode = Box<dyn FnMut(bool) -> Option<i8> + Send>;
/// A symbol in. Out come perhaps a bit, a code violation and LOS.
type Decode = Box<dyn FnMut(i8) -> (Option<bool>, bool, bool) + Send>;

macro_rules! cores {
    ($encoder:ty, $decoder:ty) => {{
        let (mut encoder, mut decoder) = (<$encoder>::default(), <$decoder>::default());
        (encoder.enable, decoder.enable) = (true, true);
        let encode = move |bit| {
            encoder.data = bit;
            encoder.tick();
            let symbol = i8::from(encoder.pos()) - i8::from(encoder.neg());
            encoder.valid().then_some(symbol)
        };
        let decode = move |symbol: i8| {
            (decoder.pos, decoder.neg) = (symbol > 0, symbol < 0);
            decoder.tick();
            let bit = decoder.valid().then(|| decoder.data());
            (bit, decoder.code_violation(), decoder.los())
        };
        (Box::new(encode), Box::new(decode))
    }};
}

impl Code {
    fn cores(self) -> (Encode, Decode) {
        match self {
            Self::Ami => cores!(AmiEncoder, AmiDecoder),
            Self::B3zs => cores!(B3zsEncoder, B3zsDecoder),
            Self::B8zs => cores!(B8zsEncoder, B8zsDecoder),
        }
    }
}

/// Packs bits in bytes, or codes them as symbols.
pub struct Encoder {
    core: Option<Encode>,
    waiting: Vec<bool>,
    held: usize,
}

impl Encoder {
    pub fn new(code: Option<Code>) -> Self {
        Self {
            core: code.map(|code| code.cores().0),
            waiting: vec![],
            held: 0,
        }
    }

    pub fn push(&mut self, bit: bool) {
        self.waiting.push(bit);
    }

    /// What is ready. At the `last` call that is everything, with ones to fill a byte.
    pub fn take(&mut self, last: bool) -> LineChunk {
        let Some(core) = &mut self.core else {
            let length = if last {
                self.waiting.len().next_multiple_of(8)
            } else {
                self.waiting.len() / 8 * 8
            };
            self.waiting.resize(length.max(self.waiting.len()), true);
            return LineChunk::of_bits(self.waiting.drain(..length));
        };
        self.held += self.waiting.len();
        let bits = self
            .waiting
            .drain(..)
            .chain(std::iter::repeat_n(true, if last { MOST_HELD } else { 0 }));
        let symbols: Vec<_> = bits.filter_map(core).take(self.held).collect();
        self.held -= symbols.len();
        LineChunk::Symbols(symbols)
    }
}

/// Gives the bits of a line, and watches its signal.
pub struct Decoder {
    core: Option<Decode>,
    /// Bit periods so far.
    pub position: u64,
    bits_given: u64,
    pub code_violations: u64,
    /// The position and level of each change of LOS in the latest chunk of symbols.
    pub los_changes: Vec<(u64, bool)>,
    los: bool,
    last_pulse: i8,
}

impl Decoder {
    pub fn new(code: Option<Code>) -> Self {
        Self {
            core: code.map(|code| code.cores().1),
            position: 0,
            bits_given: 0,
            code_violations: 0,
            los_changes: vec![],
            los: false,
            last_pulse: 1,
        }
    }

    pub fn decode(&mut self, chunk: &LineChunk) -> Vec<bool> {
        self.los_changes.clear();
        let mut bits = Vec::with_capacity(chunk.periods() as usize);
        match chunk {
            LineChunk::Symbols(symbols) => {
                for &symbol in symbols {
                    let los = self.symbol(symbol, &mut bits);
                    self.advance(los);
                }
            }
            LineChunk::Bits(bytes) => {
                bits.extend(bits_of(bytes));
                self.position += bits.len() as u64;
            }
        }
        self.bits_given += bits.len() as u64;
        bits
    }

    /// The last few bits, pushed out by alternating pulses.
    pub fn finish(&mut self) -> Vec<bool> {
        self.los_changes.clear();
        let mut bits = vec![];
        while self.bits_given + (bits.len() as u64) < self.position {
            self.symbol(-self.last_pulse, &mut bits);
        }
        self.bits_given = self.position;
        bits
    }

    /// Returns LOS.
    fn symbol(&mut self, symbol: i8, bits: &mut Vec<bool>) -> bool {
        let (bit, violation, los) = self
            .core
            .as_mut()
            .map_or((Some(symbol != 0), false, false), |core| core(symbol));
        bits.extend(bit);
        self.code_violations += u64::from(violation);
        self.last_pulse = if symbol == 0 { self.last_pulse } else { symbol };
        los
    }

    fn advance(&mut self, los: bool) {
        self.position += 1;
        if los != self.los {
            self.los = los;
            self.los_changes.push((self.position, los));
        }
    }
}
