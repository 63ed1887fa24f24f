//! The host's end of a virtual board's serial line.

use std::collections::VecDeque;

/// A virtual board's UART takes only this many host clocks for a bit.
const CLOCKS_PER_BIT: u32 = 4;
const CLOCKS_PER_BYTE: u32 = 10 * CLOCKS_PER_BIT;

#[derive(Default)]
pub(super) struct Uart {
    /// The bits of the byte that is coming from the board, and the clocks since its start bit.
    receiving: Option<(u16, u32)>,
}

impl Uart {
    /// The line's level in each host clock of the next byte, or of a rest as long.
    pub fn levels(input: &mut VecDeque<u8>) -> impl Iterator<Item = bool> + use<> {
        let frame = input
            .pop_front()
            .map_or(0x3FF, |byte| u16::from(byte) << 1 | 0x200);
        (0..CLOCKS_PER_BYTE).map(move |clock| frame >> (clock / CLOCKS_PER_BIT) & 1 == 1)
    }

    /// Takes the board's level in a host clock.
    pub fn receive(&mut self, level: bool, output: &mut Vec<u8>) {
        let Some((bits, clocks)) = &mut self.receiving else {
            self.receiving = (!level).then_some((0, 0));
            return;
        };
        *clocks += 1;
        if *clocks % CLOCKS_PER_BIT == CLOCKS_PER_BIT / 2 {
            *bits |= u16::from(level) << (*clocks / CLOCKS_PER_BIT);
            if *clocks / CLOCKS_PER_BIT == 9 {
                output.push((*bits >> 1) as u8);
                self.receiving = None;
            }
        }
    }

    pub fn is_idle(&self) -> bool {
        self.receiving.is_none()
    }
}
