use crate::common::prelude::*;

/// Gives the word that was taken `LENGTH` enables ago, from block RAM. So a hunter can keep a word
/// for each bit of a frame, and test every alignment at once. Latency: `LENGTH` enables.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct DelayLine<const ADDRESS: usize, const WIDTH: usize, const LENGTH: u64> {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub data: Signal<In, Bits<WIDTH>>,
    pub delayed: Signal<Out, Bits<WIDTH>>,
    #[default(Ram::with_depth(LENGTH as usize))]
    words: Ram<ADDRESS, WIDTH>,
    place: DFF<Bits<ADDRESS>>,
    next_place: Signal<Local, Bits<ADDRESS>>,
    #[default(Constant::new(bits(LENGTH - 1)))]
    last: Constant<Bits<ADDRESS>>,
}

impl<const ADDRESS: usize, const WIDTH: usize, const LENGTH: u64> Logic
    for DelayLine<ADDRESS, WIDTH, LENGTH>
{
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place);
        clock!(self, clock, words);
        self.next_place.next = self.place.q.val() + 1;
        if !self.last.val().all() && self.place.q.val() == self.last.val() {
            self.next_place.next = 0.into();
        }
        if self.enable.val() {
            self.place.d.next = self.next_place.val();
        }
        self.words.write_enable.next = self.enable.val();
        self.words.write_address.next = self.place.q.val();
        self.words.write_data.next = self.data.val();
        self.words.read_enable.next = self.enable.val();
        self.words.read_address.next = self.next_place.val();
        self.delayed.next = self.words.read_data.val();
    }
}

/// The last `N` words, as a filter needs them. Latency: one clock.
#[derive(LogicBlock, SmartDefault)]
pub(crate) struct Taps<const N: usize, const WIDTH: usize> {
    pub clock: Signal<In, Clock>,
    /// Takes `data`.
    pub shift: Signal<In, Bit>,
    pub data: Signal<In, Bits<WIDTH>>,
    /// The newest is at 0.
    #[default(std::array::from_fn(|_| Signal::default()))]
    pub at: [Signal<Out, Bits<WIDTH>>; N],
    #[default(std::array::from_fn(|_| DFF::default()))]
    words: [DFF<Bits<WIDTH>>; N],
}

impl<const N: usize, const WIDTH: usize> Logic for Taps<N, WIDTH> {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..N {
            self.words[i].clock.next = self.clock.val();
            self.words[i].d.next = self.words[i].q.val();
            self.at[i].next = self.words[i].q.val();
        }
        if self.shift.val() {
            self.words[0].d.next = self.data.val();
            for i in 1..N {
                self.words[i].d.next = self.words[i - 1].q.val();
            }
        }
    }
}
