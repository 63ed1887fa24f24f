use rust_hdl::prelude::*;

/// Synthesis unrolls the clearing loop, which takes minutes for a field store.
/// Block RAM starts at zero without it.
const LARGEST_CLEARED_IN_SYNTHESIS: usize = 4096;

/// The name by which a memory shows itself in `Logic::timing`.
const KIND: &str = "ram";

fn read_port(clock: &str, has_reset: bool) -> String {
    let reset = has_reset.then_some("if (reset) read_data <= 0; else ");
    format!(
        "always @(posedge {clock}) {}if (read_enable) read_data <= cells[read_address];",
        reset.unwrap_or_default()
    )
}

fn verilog(width: usize, depth: usize, read_clock: &str) -> Verilog {
    let mut clear = format!("initial for (i = 0; i < {depth}; i = i + 1) cells[i] = 0;");
    if depth > LARGEST_CLEARED_IN_SYNTHESIS {
        clear = format!("`ifndef SYNTHESIS\n{clear}\n`endif");
    }
    Verilog::Custom(format!(
        "\
// primitive: ram
(* no_rw_check *) reg [{top}:0] cells [0:{last}];
integer i;
{clear}
initial read_data = 0;
always @(posedge clock) if (write_enable) cells[write_address] <= write_data;
{read}",
        read = read_port(read_clock, false),
        top = width - 1,
        last = depth - 1,
    ))
}

/// The clock of its read register, if `block` is a memory.
pub(super) fn read_clock(block: &dyn Block) -> Option<String> {
    let mut timings = block.timing().into_iter();
    Some(timings.find(|timing| timing.name == KIND)?.clock)
}

/// If `block` is a memory, its code with a `reset` that clears its read register.
pub(super) fn with_reset(block: &dyn Block) -> Option<Verilog> {
    let (clock, Verilog::Custom(text)) = (read_clock(block)?, block.hdl()) else {
        return None;
    };
    let cells = text.strip_suffix(&read_port(&clock, false))?;
    Some(Verilog::Custom(cells.to_owned() + &read_port(&clock, true)))
}

macro_rules! ram {
    ($(#[$doc:meta])* $name:ident, read on $read_clock:ident $(, $second_clock:ident)?) => {
        $(#[$doc])*
        #[derive(LogicBlock)]
        pub struct $name<const ADDRESS: usize, const WIDTH: usize> {
            pub clock: Signal<In, Clock>,
            pub write_enable: Signal<In, Bit>,
            pub write_address: Signal<In, Bits<ADDRESS>>,
            pub write_data: Signal<In, Bits<WIDTH>>,
            $(pub $second_clock: Signal<In, Clock>,)?
            pub read_enable: Signal<In, Bit>,
            pub read_address: Signal<In, Bits<ADDRESS>>,
            pub read_data: Signal<Out, Bits<WIDTH>>,
            _cells: Vec<Bits<WIDTH>>,
        }

        impl<const ADDRESS: usize, const WIDTH: usize> $name<ADDRESS, WIDTH> {
            pub fn with_depth(depth: usize) -> Self {
                assert!(
                    (1..=1 << ADDRESS).contains(&depth),
                    "{ADDRESS} address bits cannot reach {depth} words"
                );
                Self {
                    clock: Signal::default(),
                    write_enable: Signal::default(),
                    write_address: Signal::default(),
                    write_data: Signal::default(),
                    $($second_clock: Signal::default(),)?
                    read_enable: Signal::default(),
                    read_address: Signal::default(),
                    read_data: Signal::default(),
                    _cells: vec![Bits::default(); depth],
                }
            }
        }

        impl<const ADDRESS: usize, const WIDTH: usize> Default for $name<ADDRESS, WIDTH> {
            fn default() -> Self {
                Self::with_depth(1 << ADDRESS)
            }
        }

        impl<const ADDRESS: usize, const WIDTH: usize> Logic for $name<ADDRESS, WIDTH> {
            fn update(&mut self) {
                if self.$read_clock.pos_edge() && self.read_enable.val() {
                    let cell = self._cells.get(self.read_address.val().index());
                    self.read_data.next = cell.copied().unwrap_or_default();
                }
                if self.clock.pos_edge()
                    && self.write_enable.val()
                    && let Some(cell) = self._cells.get_mut(self.write_address.val().index())
                {
                    *cell = self.write_data.val();
                }
            }

            fn connect(&mut self) {
                self.read_data.connect();
            }

            fn hdl(&self) -> Verilog {
                verilog(WIDTH, self._cells.len(), stringify!($read_clock))
            }

            fn timing(&self) -> Vec<TimingInfo> {
                vec![TimingInfo {
                    name: KIND.into(),
                    clock: stringify!($read_clock).into(),
                    inputs: vec!["read_enable".into(), "read_address".into()],
                    outputs: vec!["read_data".into()],
                }]
            }
        }
    };
}

ram! {
    /// A memory of any depth with one write port and one registered read port.
    ///
    /// Latency: `read_data` changes one clock after `read_enable`, and then holds.
    /// The memory starts at zero. A core must not depend on a read past the depth,
    /// or of the address being written: block RAM leaves both undefined.
    Ram, read on clock
}

ram! {
    /// A [`Ram`] whose read port has a clock of its own.
    DualClockRam, read on read_clock, read_clock
}
