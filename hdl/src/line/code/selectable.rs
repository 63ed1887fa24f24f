//! A DS1's line code, where it is chosen as the core runs.

use super::{AmiDecoder, AmiEncoder, B8zsDecoder, B8zsEncoder};
use crate::prelude::*;

/// AMI or B8ZS (ANSI T1.403). Latency: that encoder's.
#[derive(LogicBlock, Default)]
pub(crate) struct Ds1Encoder {
    pub clock: Signal<In, Clock>,
    pub use_b8zs: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub pos: Signal<Out, Bit>,
    pub neg: Signal<Out, Bit>,
    ami: AmiEncoder,
    b8zs: B8zsEncoder,
}

impl Logic for Ds1Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ami, b8zs);
        self.ami.enable.next = self.enable.val();
        self.ami.data.next = self.data.val();
        self.b8zs.enable.next = self.enable.val();
        self.b8zs.data.next = self.data.val();
        if self.use_b8zs.val() {
            self.valid.next = self.b8zs.valid.val();
            self.pos.next = self.b8zs.pos.val();
            self.neg.next = self.b8zs.neg.val();
        } else {
            self.valid.next = self.ami.valid.val();
            self.pos.next = self.ami.pos.val();
            self.neg.next = self.ami.neg.val();
        }
    }
}

/// AMI or B8ZS (ANSI T1.403). Latency: that decoder's.
#[derive(LogicBlock, Default)]
pub(crate) struct Ds1Decoder {
    pub clock: Signal<In, Clock>,
    pub use_b8zs: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    pub pos: Signal<In, Bit>,
    pub neg: Signal<In, Bit>,
    pub line: FlowOut<Bit>,
    pub code_violation: Signal<Out, Bit>,
    pub los: Signal<Out, Bit>,
    ami: AmiDecoder,
    b8zs: B8zsDecoder,
}

impl Logic for Ds1Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ami, b8zs);
        self.ami.enable.next = self.enable.val();
        self.ami.pos.next = self.pos.val();
        self.ami.neg.next = self.neg.val();
        self.b8zs.enable.next = self.enable.val();
        self.b8zs.pos.next = self.pos.val();
        self.b8zs.neg.next = self.neg.val();
        if self.use_b8zs.val() {
            self.line.valid.next = self.b8zs.valid.val();
            self.line.data.next = self.b8zs.data.val();
            self.code_violation.next = self.b8zs.code_violation.val();
            self.los.next = self.b8zs.los.val();
        } else {
            self.line.valid.next = self.ami.valid.val();
            self.line.data.next = self.ami.data.val();
            self.code_violation.next = self.ami.code_violation.val();
            self.los.next = self.ami.los.val();
        }
    }
}
