//! The ends of a T1 in the plain-Rust model.

use videotrunk_model::h130::{
    self, Conditions, Event, LineDecoder, LineEncoder, SUPERMULTIFRAME, Status, Streams,
};
use videotrunk_model::line::Ds1Code;

use super::ends::{Receiver, Transmitter};
use crate::Result;

pub struct ModelTransmitter(h130::Transmitter, Option<LineEncoder>);

impl ModelTransmitter {
    pub fn new(code: Option<Ds1Code>) -> Self {
        Self(h130::Transmitter::default(), code.map(LineEncoder::new))
    }
}

impl Transmitter for ModelTransmitter {
    fn send(
        &mut self,
        wanted: Conditions,
        streams: &mut Streams,
        line: &mut Vec<i8>,
    ) -> Result<()> {
        let bits = (0..SUPERMULTIFRAME).flat_map(|_| self.0.frame(wanted, streams));
        match &mut self.1 {
            Some(encoder) => line.extend(bits.filter_map(|bit| encoder.push(bit))),
            None => line.extend(bits.map(i8::from)),
        }
        Ok(())
    }

    fn is_busy(&self) -> bool {
        self.0.is_sending_video()
    }

    fn finish(self: Box<Self>) -> Result<u64> {
        Ok(self.0.scrambler.errors)
    }
}

pub struct ModelReceiver {
    decoder: LineDecoder,
    receiver: h130::Receiver,
    has_code: bool,
}

impl ModelReceiver {
    pub fn new(code: Option<Ds1Code>) -> Self {
        Self {
            decoder: LineDecoder::new(code.unwrap_or(Ds1Code::Ami)),
            receiver: h130::Receiver::default(),
            has_code: code.is_some(),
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

    fn finish(self: Box<Self>) -> Result<Option<u64>> {
        Ok(self.has_code.then_some(self.decoder.code_violations))
    }
}
