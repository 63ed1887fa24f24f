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
