use rust_hdl::prelude::*;
use std::ops::RangeInclusive;

/// A table, computed when the design is elaborated. Latency: none.
#[derive(LogicBlock)]
pub struct Rom<const ADDRESS: usize, T: Synth> {
    pub address: Signal<In, Bits<ADDRESS>>,
    pub data: Signal<Out, T>,
    _entries: Vec<T>,
}

impl<const ADDRESS: usize, T: Synth> Rom<ADDRESS, T> {
    pub fn new(entry: impl Fn(u64) -> T) -> Self {
        Self {
            address: Signal::default(),
            data: Signal::default(),
            _entries: (0..1 << ADDRESS).map(entry).collect(),
        }
    }
}

impl<const ADDRESS: usize, const WIDTH: usize> Rom<ADDRESS, Bits<WIDTH>> {
    /// A table of plain numbers.
    pub fn of(entry: impl Fn(u64) -> u64) -> Self {
        Self::new(|address| entry(address).into())
    }
}

impl<const ADDRESS: usize> Rom<ADDRESS, Bit> {
    /// A table that is true inside `ranges`.
    pub fn within(ranges: &[RangeInclusive<u64>]) -> Self {
        Self::new(|address| ranges.iter().any(|range| range.contains(&address)))
    }
}

impl<const ADDRESS: usize, T: Synth> Logic for Rom<ADDRESS, T> {
    fn update(&mut self) {
        self.data.next = self._entries[self.address.val().index()];
    }

    fn connect(&mut self) {
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let mut text = String::from("// primitive: rom\nalways @(*) case (address)\n");
        for (address, entry) in self._entries.iter().enumerate() {
            if *entry != T::default() {
                text += &format!("    {ADDRESS}'d{address}: data = {:x};\n", entry.verilog());
            }
        }
        text += &format!("    default: data = {:x};\nendcase", T::default().verilog());
        Verilog::Custom(text)
    }
}
