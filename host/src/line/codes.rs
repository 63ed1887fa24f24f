//! Between bits and line symbols, on either engine.

use std::mem::take;

use videotrunk_model::line::bits::Bits;
use videotrunk_model::line::code::{self as model, Decoded, Ds1Code, Ds1Encoder};
use videotrunk_sim::cores::{
    AmiDecoder, AmiEncoder, B3zsDecoder, B3zsEncoder, B8zsDecoder, B8zsEncoder,
};

use super::{LineChunk, LineEngine};

/// The most symbols that a core holds back.
const MOST_HELD: usize = 7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Code {
    Ami,
    B3zs,
    B8zs,
}

/// Takes bits, and whether they are the last. It gives the symbols that are ready.
type Encode = Box<dyn FnMut(&Bits, bool) -> Vec<i8> + Send>;
type Decode = Box<dyn FnMut(&[i8], &mut Decoded) + Send>;

macro_rules! cores {
    ($encoder:ty, $decoder:ty) => {{
        let (mut encoder, mut decoder) = (<$encoder>::default(), <$decoder>::default());
        (encoder.enable, decoder.enable) = (true, true);
        let (mut held, mut position, mut los) = (0, 0, false);
        let encode = move |bits: &Bits, last: bool| {
            let mut symbols = Vec::new();
            held += bits.len();
            for at in 0..bits.len() + MOST_HELD * usize::from(last) {
                encoder.data = at >= bits.len() || bits.bit(at);
                encoder.tick();
                if encoder.valid() && symbols.len() < held {
                    symbols.push(i8::from(encoder.pos()) - i8::from(encoder.neg()));
                }
            }
            held -= symbols.len();
            symbols
        };
        let decode = move |symbols: &[i8], out: &mut Decoded| {
            for &symbol in symbols {
                (decoder.pos, decoder.neg) = (symbol > 0, symbol < 0);
                decoder.tick();
                position += 1;
                out.bits.push(decoder.data().into(), decoder.valid().into());
                out.code_violations += u64::from(decoder.code_violation());
                if decoder.los() != los {
                    los = !los;
                    out.los_changes.push((position, los));
                }
            }
        };
        (Box::new(encode), Box::new(decode))
    }};
}

impl Code {
    fn on(self, engine: LineEngine) -> (Encode, Decode) {
        match (engine, self) {
            (LineEngine::Rtl, Self::Ami) => cores!(AmiEncoder, AmiDecoder),
            (LineEngine::Rtl, Self::B3zs) => cores!(B3zsEncoder, B3zsDecoder),
            (LineEngine::Rtl, Self::B8zs) => cores!(B8zsEncoder, B8zsDecoder),
            (LineEngine::Model, Self::Ami) => ds1_models(Ds1Code::Ami),
            (LineEngine::Model, Self::B3zs) => b3zs_models(),
            (LineEngine::Model, Self::B8zs) => ds1_models(Ds1Code::B8zs),
        }
    }
}

fn decode_with(mut decoder: model::Decoder) -> Decode {
    Box::new(move |symbols, out| decoder.push(symbols, out))
}

fn ds1_models(code: Ds1Code) -> (Encode, Decode) {
    let mut encoder = Ds1Encoder::new(code);
    let encode = move |bits: &Bits, last| {
        let mut symbols = Vec::new();
        encoder.push(bits, last, &mut symbols);
        symbols
    };
    (Box::new(encode), decode_with(model::Decoder::ds1(code)))
}

fn b3zs_models() -> (Encode, Decode) {
    let mut encoder = model::B3zsEncoder::default();
    let encode = move |bits: &Bits, last| {
        debug_assert!(bits.len().is_multiple_of(8), "an M-frame is whole bytes");
        let mut symbols = Vec::new();
        encoder.push(&bits.to_bytes(), &mut symbols);
        if last {
            take(&mut encoder).finish(&mut symbols);
        }
        symbols
    };
    (Box::new(encode), decode_with(model::Decoder::b3zs()))
}

/// Packs bits in bytes, or codes them as symbols.
pub struct Encoder {
    encode: Option<Encode>,
    /// With no code, the bits that have not filled a byte.
    waiting: Bits,
}

impl Encoder {
    pub fn new(code: Option<Code>, engine: LineEngine) -> Self {
        Self {
            encode: code.map(|code| code.on(engine).0),
            waiting: Bits::default(),
        }
    }

    /// What is ready. After the `last` bits that is everything, with ones to fill a byte.
    pub fn encode(&mut self, bits: &Bits, last: bool) -> LineChunk {
        if let Some(encode) = &mut self.encode {
            return LineChunk::Symbols(encode(bits, last));
        }
        self.waiting.append(bits);
        self.waiting.push_ones(7 * usize::from(last));
        let bytes = self.waiting.to_bytes();
        self.waiting = self.waiting.slice(8 * bytes.len()..self.waiting.len());
        LineChunk::Bits(bytes)
    }
}

/// Gives the bits of a line, and watches its signal.
pub struct Decoder {
    decode: Option<Decode>,
    /// Bit periods so far.
    pub position: u64,
    bits_given: u64,
    pub code_violations: u64,
    /// The position and level of each change of LOS in the latest chunk of symbols.
    pub los_changes: Vec<(u64, bool)>,
    last_pulse: i8,
}

impl Decoder {
    pub fn new(code: Option<Code>, engine: LineEngine) -> Self {
        Self {
            decode: code.map(|code| code.on(engine).1),
            position: 0,
            bits_given: 0,
            code_violations: 0,
            los_changes: vec![],
            last_pulse: 1,
        }
    }

    pub fn decode(&mut self, chunk: &LineChunk) -> Bits {
        let mut out = Decoded::default();
        match chunk {
            LineChunk::Symbols(symbols) => self.take_symbols(symbols, &mut out),
            LineChunk::Bits(bytes) => out.bits = Bits::of_bytes(bytes),
        }
        self.position += chunk.periods();
        self.count(out)
    }

    /// The last few bits, pushed out by alternating pulses.
    pub fn finish(&mut self) -> Bits {
        let mut out = Decoded::default();
        while self.bits_given + (out.bits.len() as u64) < self.position {
            self.take_symbols(&[-self.last_pulse], &mut out);
        }
        out.los_changes.clear();
        self.count(out)
    }

    fn take_symbols(&mut self, symbols: &[i8], out: &mut Decoded) {
        match &mut self.decode {
            Some(decode) => decode(symbols, out),
            None => symbols
                .iter()
                .for_each(|&symbol| out.bits.push_bit(symbol != 0)),
        }
        let pulse = symbols.iter().rfind(|&&symbol| symbol != 0);
        self.last_pulse = *pulse.unwrap_or(&self.last_pulse);
    }

    fn count(&mut self, out: Decoded) -> Bits {
        self.bits_given += out.bits.len() as u64;
        self.code_violations += out.code_violations;
        self.los_changes = out.los_changes;
        out.bits
    }
}
