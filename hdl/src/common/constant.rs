use rust_hdl::prelude::*;

/// The constant `VALUE`, `WIDTH` bits wide.
///
/// `#[hdl_gen]` cannot see Rust constants, so a block declares each one that it
/// needs as a field, which becomes a Verilog `localparam`.
pub struct Const<const WIDTH: usize, const VALUE: u64>(Constant<Bits<WIDTH>>);

impl<const WIDTH: usize, const VALUE: u64> Const<WIDTH, VALUE> {
    pub fn val(&self) -> Bits<WIDTH> {
        self.0.val()
    }
}

impl<const WIDTH: usize, const VALUE: u64> Default for Const<WIDTH, VALUE> {
    fn default() -> Self {
        Self(Constant::new(VALUE.into()))
    }
}

impl<const WIDTH: usize, const VALUE: u64> Logic for Const<WIDTH, VALUE> {
    fn update(&mut self) {}
}

impl<const WIDTH: usize, const VALUE: u64> Block for Const<WIDTH, VALUE> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}

/// What a member of [`constants!`] can be: a value, or as a `usize` the place of a bit.
pub(crate) trait Literal {
    fn of(value: u64) -> Self;
    fn declare(self, name: &str, probe: &mut dyn Probe);
}

impl<const WIDTH: usize> Literal for Bits<WIDTH> {
    fn of(value: u64) -> Self {
        value.into()
    }

    fn declare(self, name: &str, probe: &mut dyn Probe) {
        Constant::new(self).accept(name, probe);
    }
}

impl Literal for usize {
    fn of(value: u64) -> Self {
        value as usize
    }

    fn declare(self, name: &str, probe: &mut dyn Probe) {
        bits::<6>(self as u64).declare(name, probe);
    }
}

/// Declares a standard's table of numbers. A block that has it as the field `frame` reads a member
/// as `self.frame.last_row`, and each member becomes a Verilog `localparam`.
macro_rules! constants {
    ($(
        $(#[$doc:meta])*
        $vis:vis struct $name:ident $(<const $WIDTH:ident>)? {
            $($(#[$member_doc:meta])* $member:ident: $kind:ty = $value:expr,)*
        }
    )*) => {$(
        $(#[$doc])*
        $vis struct $name $(<const $WIDTH: usize>)? {
            $($(#[$member_doc])* pub $member: $kind,)*
        }

        impl $(<const $WIDTH: usize>)? Default for $name $(<$WIDTH>)? {
            fn default() -> Self {
                Self { $($member: $crate::common::Literal::of($value),)* }
            }
        }

        impl $(<const $WIDTH: usize>)? Logic for $name $(<$WIDTH>)? {
            fn update(&mut self) {}
        }

        impl $(<const $WIDTH: usize>)? Block for $name $(<$WIDTH>)? {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {}

            fn has_changed(&self) -> bool {
                false
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                probe.visit_start_namespace(name, self);
                $($crate::common::Literal::declare(self.$member, stringify!($member), probe);)*
                probe.visit_end_namespace(name, self);
            }
        }
    )*};
}
pub(crate) use constants;
