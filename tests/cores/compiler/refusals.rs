//! What the compiler must refuse, and the near misses that it must accept.

#![allow(
    clippy::precedence,
    clippy::assign_op_pattern,
    clippy::vec_init_then_push
)]

use rust_hdl::prelude::*;
use videotrunk_compiler::{FaultKind, Faults, compile};

/// A block whose `update` is the given statements. For hygiene, the caller writes `#[hdl_gen] self`.
macro_rules! block {
    ($hash:tt $generate:tt $this:ident, { $($field:ident: $kind:ty),* }, $($statement:tt)*) => {{
        #[derive(LogicBlock, Default)]
        struct Subject {
            a: Signal<In, Bits<8>>,
            b: Signal<In, Bits<8>>,
            n: Signal<In, Bits<3>>,
            f: Signal<In, Bit>,
            $($field: $kind,)*
        }
        impl Logic for Subject {
            $hash $generate
            fn update(&mut $this) {
                $($statement)*
            }
        }
        compile(&Subject::default()).map(|_| ())
    }};
}

/// Checks that the one fault is of this kind and names this signal, and returns its text.
#[track_caller]
fn refused(result: Result<(), Faults>, kind: FaultKind, signal: &str) -> String {
    let faults = result.expect_err("the design was accepted");
    let found: Vec<_> = faults
        .iter()
        .map(|fault| (fault.kind, fault.signal.as_str()))
        .collect();
    assert_eq!(found, [(kind, signal)], "{faults}");
    assert!(faults.to_string().starts_with("top"));
    faults.to_string()
}

/// A test for each `y.next = expression`: it is refused with a message that holds the text, or else accepted.
macro_rules! assignments {
    ($hash:tt $generate:tt $this:ident; $($name:ident: $kind:ty = [$($expression:tt)*] $text:expr;)*) => {$(
        #[test]
        fn $name() {
            let result = block!($hash $generate $this, { y: Signal<Out, $kind> }, $this.y.next = $($expression)*;);
            match $text {
                Some::<&str>(text) => {
                    let message = refused(result, FaultKind::Mismatch, "y");
                    assert!(message.contains(text), "{message}");
                }
                None => result.unwrap(),
            }
        }
    )*};
}

assignments! {
    #[hdl_gen] self;
    widened_not: Bits<16> = [bit_cast::<16, 1>((!self.f.val()).into())] Some("1 in Rust and 65535 in Verilog");
    and_before_equals: Bit = [self.a.val() & 2 == self.b.val()] Some("in Verilog when a =");
    increment_compared: Bit = [self.a.val() + 1 == 0] Some("1 in Rust and 0 in Verilog when a = 255");
    sum_compared: Bit = [self.a.val() + self.b.val() > 100] Some("0 in Rust and 1 in Verilog");
    not_compared: Bit = [!self.a.val() == 0] Some("1 in Rust and 0 in Verilog when a = 255");
    widened_sum: Bits<16> = [bit_cast::<16, 8>(self.a.val() + self.b.val())] Some("in Verilog when");
    shifted_carry: Bits<8> = [(self.a.val() + 1) >> 1] Some("a = 255");
    replaced_by_not: Bits<8> = [self.a.val().replace_bit(2, !self.f.val())] Some("in Verilog");
    slice_past_the_top: Bits<4> = [self.a.val().get_bits::<4>(5)] Some("past the top");
    moving_slice_past_the_top: Bits<4> = [self.a.val().get_bits::<4>(self.n.val().index())] Some("when n = ");
    number_too_large: Bit = [self.a.val() == 256] Some("does not fit");

    increment: Bits<8> = [self.a.val() + 1] None;
    sum_compared_at_its_own_width: Bit = [self.a.val() + self.b.val() > self.a.val()] None;
    wide_sum_compared: Bit = [bit_cast::<9, 8>(self.a.val()) + bit_cast::<9, 8>(self.b.val()) > 100] None;
    filter: Bits<12> = [
        bit_cast::<12, 8>(self.a.val()) + bit_cast::<12, 8>(self.b.val()) - (bit_cast::<12, 3>(self.n.val()) << 2)
    ] None;
    shift_in: Bits<8> = [(self.a.val() << 1) | bit_cast::<8, 1>(self.f.val().into())] None;
    compare_and_not: Bit = [self.a.val() == 5 && !self.f.val()] None;
    masked_increment: Bit = [((self.a.val() + 1) & 15) == 0] None;
    none_set: Bits<8> = [bit_cast::<8, 1>((!self.a.val().any()).into())] None;
    moving_bit: Bits<8> = [self.a.val().replace_bit(self.n.val().index(), self.f.val())] None;
    product: Bits<32> = [bit_cast::<16, 8>(self.a.val()) * bit_cast::<16, 8>(self.b.val())] None;
}

#[test]
fn signed_comparison() {
    let result = block!(#[hdl_gen] self, { s: Signal<In, Signed<8>>, y: Signal<Out, Bit> }, self.y.next = self.s.val() < 0.into(););
    assert!(
        result
            .unwrap_err()
            .iter()
            .any(|fault| fault.kind == FaultKind::Mismatch && fault.signal == "y")
    );
}

#[test]
fn signed_widening() {
    let result = block!(#[hdl_gen] self, { s: Signal<In, Signed<8>>, y: Signal<Out, Signed<16>> },
        self.y.next = signed_bit_cast::<16, 8>(self.s.val()) + 1.into(););
    assert!(
        result
            .unwrap_err()
            .iter()
            .any(|fault| fault.kind == FaultKind::Mismatch && fault.signal == "y")
    );
}

#[test]
fn condition_that_differs() {
    let result = block!(#[hdl_gen] self, { y: Signal<Out, Bit> },
        self.y.next = false;
        if self.a.val() + 1 == 0 { self.y.next = true; });
    refused(result, FaultKind::Mismatch, "a");
}

#[test]
fn slice_of_an_expression() {
    let result = block!(#[hdl_gen] self, { y: Signal<Out, Bit> }, self.y.next = (self.a.val() + self.b.val()).get_bit(3););
    refused(result, FaultKind::InvalidVerilog, "y");
}

#[test]
fn rust_constant() {
    const LIMIT: u64 = 5;
    let result =
        block!(#[hdl_gen] self, { y: Signal<Out, Bit> }, self.y.next = self.a.val() == LIMIT;);
    assert!(refused(result, FaultKind::InvalidVerilog, "y").contains("LIMIT"));
}

#[test]
fn hexadecimal_pattern() {
    let result = block!(#[hdl_gen] self, { y: Signal<Out, Bit> },
        match self.a.val().index() { 0x10 => self.y.next = true, _ => self.y.next = false });
    refused(result, FaultKind::InvalidVerilog, "a");
}

#[test]
fn latch() {
    let result = block!(#[hdl_gen] self, { y: Signal<Out, Bits<8>> }, if self.f.val() { self.y.next = self.a.val(); });
    refused(result, FaultKind::Latch, "y");
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
#[allow(dead_code)]
enum Three {
    A,
    B,
    C,
}

#[test]
fn latch_on_an_unused_state_code() {
    let result = block!(#[hdl_gen] self, { clock: Signal<In, Clock>, state: DFF<Three>, y: Signal<Out, Bit> },
    dff_setup!(self, clock, state);
    match self.state.q.val() {
        Three::A => self.y.next = true,
        Three::B => self.y.next = false,
        Three::C => self.y.next = self.f.val(),
    });
    refused(result, FaultKind::Latch, "y");
}

#[derive(LogicBlock, Default)]
struct Inverter {
    from: Signal<In, Bit>,
    to: Signal<Out, Bit>,
}

impl Logic for Inverter {
    #[hdl_gen]
    fn update(&mut self) {
        self.to.next = !self.from.val();
    }
}

#[test]
fn loop_through_a_child() {
    let result = block!(#[hdl_gen] self, { child: Inverter }, self.child.from.next = self.child.to.val() && self.f.val(););
    assert!(refused(result, FaultKind::Loop, "from").contains("child.to"));
}

#[test]
fn loop_within_a_block() {
    let result = block!(#[hdl_gen] self, { y: Signal<Out, Bit> }, self.y.next = !self.y.val(););
    refused(result, FaultKind::Latch, "y");
}

#[test]
fn child_read_before_it_is_driven() {
    block!(#[hdl_gen] self, { child: Inverter, y: Signal<Out, Bit> },
        self.y.next = self.child.to.val();
        self.child.from.next = self.f.val();)
    .unwrap();
}

#[test]
fn register_input_read_before_its_last_assignment() {
    let result = block!(#[hdl_gen] self, { clock: Signal<In, Clock>, held: DFF<Bit>, y: Signal<Out, Bit> },
        dff_setup!(self, clock, held);
        self.y.next = self.held.d.val();
        self.held.d.next = self.f.val(););
    refused(result, FaultKind::Mismatch, "held.d");
}

#[test]
fn gated_clock() {
    let result = block!(#[hdl_gen] self, { clock: Signal<In, Clock>, held: DFF<Bit> },
        self.held.clock.next = !self.clock.val();
        self.held.d.next = self.f.val(););
    refused(result, FaultKind::Unsupported, "clock");
}

#[test]
fn every_fault_is_reported_at_once() {
    let result = block!(#[hdl_gen] self, { child: Inverter, table: Signal<Out, Bit> }, self.table.next = self.a.val() + 1 == 0;);
    let found: Vec<_> = result
        .unwrap_err()
        .iter()
        .map(|fault| (fault.kind, fault.signal.clone()))
        .collect();
    let expected = [
        (FaultKind::Keyword, "table"),
        (FaultKind::Mismatch, "table"),
        (FaultKind::Undriven, "child.from"),
    ];
    assert_eq!(
        found,
        expected.map(|(kind, signal)| (kind, signal.to_owned()))
    );
}

#[derive(LogicInterface, Default)]
struct Bundle {
    data: Signal<Out, Bits<8>>,
}

#[derive(LogicBlock, Default)]
struct Source {
    from: Signal<In, Bits<8>>,
    bundle: Bundle,
}

impl Logic for Source {
    #[hdl_gen]
    fn update(&mut self) {
        self.bundle.data.next = self.from.val();
    }
}

#[test]
fn a_linked_port_is_read_at_its_outer_end() {
    block!(#[hdl_gen] self, { child: Source, bundle: Bundle, y: Signal<Out, Bits<8>> },
        self.child.from.next = self.a.val();
        Bundle::link(&mut self.bundle, &mut self.child.bundle);
        self.y.next = self.bundle.data.val();)
    .unwrap();
    let result = block!(#[hdl_gen] self, { child: Source, bundle: Bundle, y: Signal<Out, Bits<8>> },
        self.child.from.next = self.a.val();
        Bundle::link(&mut self.bundle, &mut self.child.bundle);
        self.y.next = self.child.bundle.data.val(););
    refused(result, FaultKind::InvalidVerilog, "child.bundle_data");
}

#[test]
fn link_with_no_child() {
    let result = block!(#[hdl_gen] self, { one: Bundle, other: Bundle },
        self.other.data.next = self.a.val();
        Bundle::link(&mut self.one, &mut self.other););
    refused(result, FaultKind::Mismatch, "one.data");
}
