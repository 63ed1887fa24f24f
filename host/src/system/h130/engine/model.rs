//! The ends of a T1 in the plain-Rust model.

use videotrunk_model::line::code::Ds1Code;
use videotrunk_model::system::h130::{self, LineDecoder, LineEncoder};
use videotrunk_types::h130::{Conditions, Event, SUPERMULTIFRAME, Status, Streams};

use super::{Receiver, Transmitter};
use crate::job::End;
use crate::line::Code;

/// Plain bits read as AMI does.
fn ds1_code(code: Option<Code>) -> Ds1Code {
    match code {
        Some(Code::B8zs) => Ds1Code::B8zs,
        _ => Ds1Code::Ami,
    }
}

pub struct ModelTransmitter(h130::Transmitter, Option<LineEncoder>);

impl ModelTransmitter {
    pub fn new(code: Option<Code>) -> Self {
        Self(
            h130::Transmitter::default(),
            code.map(|_| LineEncoder::new(ds1_code(code))),
        )
    }
}

impl Transmitter for ModelTransmitter {
    fn send(&mut self, wanted: Conditions, streams: &mut Streams, line: &mut Vec<i8>) {
        let bits = (0..SUPERMULTIFRAME).flat_map(|_| self.0.frame(wanted, streams));
        match &mut self.1 {
            Some(encoder) => line.extend(bits.filter_map(|bit| encoder.push(bit))),
            None => line.extend(bits.map(i8::from)),
        }
    }

    fn is_busy(&self) -> bool {
        self.0.is_sending_video()
    }

    fn scrambler_errors(&self) -> u64 {
        self.0.scrambler.errors
    }
}

impl End for ModelTransmitter {}

pub struct ModelReceiver {
    decoder: LineDecoder,
    receiver: h130::Receiver,
}

impl ModelReceiver {
    pub fn new(code: Option<Code>) -> Self {
        Self {
            decoder: LineDecoder::new(ds1_code(code)),
            receiver: h130::Receiver::default(),
        }
    }
}

impl Receiver for ModelReceiver {
    fn push(&mut self, symbol: i8, events: &mut Vec<Event>) {
        if let Some(bit) = self.decoder.push(symbol) {
            self.receiver.push(bit, events);
        }
    }

    fn status(&self) -> &Status {
        &self.receiver.status
    }

    fn los(&self) -> bool {
        self.decoder.los
    }

    fn code_violations(&self) -> u64 {
        self.decoder.code_violations
    }
}

impl End for ModelReceiver {}
