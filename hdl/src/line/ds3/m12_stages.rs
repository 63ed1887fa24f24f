//! The seven M12 stages between 28 DS1s and a DS3, in either of its modes.

use crate::line::ds2::{M12Deframer, M12Multiplexer};
use crate::line::multiplex::{Desynchronisers, PayloadOut, nominal_step};
use crate::prelude::*;
use videotrunk_types::{ds1, ds3};

/// Makes seven DS2s, each a bit at its own `enable`. Latency: about eight DS1 bits.
#[derive(LogicBlock, Default)]
pub(super) struct M12Senders {
    pub clock: Signal<In, Clock>,
    pub enable: [Signal<In, Bit>; 7],
    pub ds1_enable: Signal<In, Bits<28>>,
    pub ds1_data: Signal<In, Bits<28>>,
    pub send_rai: Signal<In, Bits<7>>,
    pub valid: Signal<Out, Bits<7>>,
    pub data: Signal<Out, Bits<7>>,
    pub slip: Signal<Out, Bits<28>>,
    m12: [M12Multiplexer; 7],
    /// `bit_cast` cannot see a loop's index, so each DS2's four bits pass through here.
    four: Signal<Local, Bits<4>>,
}

impl Logic for M12Senders {
    #[hdl_gen]
    fn update(&mut self) {
        self.valid.next = 0.into();
        self.data.next = 0.into();
        self.slip.next = 0.into();
        for i in 0..7 {
            self.m12[i].clock.next = self.clock.val();
            self.m12[i].enable.next = self.enable[i].val();
            self.m12[i].ds1_enable.next = self.ds1_enable.val().get_bits::<4>(4 * i);
            self.m12[i].ds1_data.next = self.ds1_data.val().get_bits::<4>(4 * i);
            self.m12[i].send_rai.next = self.send_rai.val().get_bit(i);
            self.valid.next = self.valid.val().replace_bit(i, self.m12[i].valid.val());
            self.data.next = self.data.val().replace_bit(i, self.m12[i].data.val());
            self.four.next = self.m12[i].slip.val();
            self.slip.next = (self.slip.val() >> 4) | (bit_cast::<28, 4>(self.four.val()) << 24);
        }
    }
}

/// Takes the payload of a DS3 deframer apart. The outputs are those of the M13 demultiplexer.
/// Latency: about 16 DS1 bits.
#[derive(LogicBlock, Default)]
pub(super) struct M12Receivers {
    pub clock: Signal<In, Clock>,
    /// High for each bit of the DS3.
    pub enable: Signal<In, Bit>,
    pub in_frame: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub payload: Signal<In, Bit>,
    pub tributary: Signal<In, Bits<3>>,
    pub stuffed: Signal<In, Bit>,
    pub ds1_valid: Signal<Out, Bits<28>>,
    pub ds1_data: Signal<Out, Bits<28>>,
    pub ds1_stuffed: Signal<Out, Bits<28>>,
    pub slip: Signal<Out, Bits<28>>,
    pub ds2_stuffed: Signal<Out, Bits<7>>,
    pub ds2_in_frame: Signal<Out, Bits<7>>,
    pub ds2_rai: Signal<Out, Bits<7>>,
    pub ds2_frame_error: Signal<Out, Bits<7>>,
    m12: [M12Deframer; 7],
    stores: [Desynchronisers<4, 18, { nominal_step(ds1::RATE, ds3::RATE, 17) }>; 7],
    // One more stage, so that the vote does not drive seven deframers.
    due: DFF<Bits<7>>,
    dropped: DFF<Bits<7>>,
    received: DFF<Bit>,
    four: Signal<Local, Bits<4>>,
}

impl Logic for M12Receivers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, due, dropped, received);
        self.received.d.next = self.payload.val();
        self.due.d.next = 0.into();
        self.dropped.d.next = 0.into();
        if self.valid.val() {
            if self.stuffed.val() {
                self.dropped.d.next = bits::<7>(1) << self.tributary.val();
            } else {
                self.due.d.next = bits::<7>(1) << self.tributary.val();
            }
        }
        self.ds2_stuffed.next = self.dropped.q.val();

        self.ds1_valid.next = 0.into();
        self.ds1_data.next = 0.into();
        self.ds1_stuffed.next = 0.into();
        self.slip.next = 0.into();
        self.ds2_in_frame.next = 0.into();
        self.ds2_rai.next = 0.into();
        self.ds2_frame_error.next = 0.into();
        for i in 0..7 {
            self.m12[i].clock.next = self.clock.val();
            self.m12[i].enable.next = self.due.q.val().get_bit(i);
            self.m12[i].data.next = self.received.q.val();
            self.stores[i].clock.next = self.clock.val();
            self.stores[i].pace.next = self.enable.val();
            self.stores[i].alarm.next = !(self.in_frame.val() & self.m12[i].in_frame.val());
            PayloadOut::join(&mut self.m12[i].payload, &mut self.stores[i].payload);

            self.four.next = self.stores[i].valid.val();
            self.ds1_valid.next =
                (self.ds1_valid.val() >> 4) | (bit_cast::<28, 4>(self.four.val()) << 24);
            self.four.next = self.stores[i].data.val();
            self.ds1_data.next =
                (self.ds1_data.val() >> 4) | (bit_cast::<28, 4>(self.four.val()) << 24);
            self.four.next = self.m12[i].stuffed.val();
            self.ds1_stuffed.next =
                (self.ds1_stuffed.val() >> 4) | (bit_cast::<28, 4>(self.four.val()) << 24);
            self.four.next = self.stores[i].slip.val();
            self.slip.next = (self.slip.val() >> 4) | (bit_cast::<28, 4>(self.four.val()) << 24);
            self.ds2_in_frame.next = self
                .ds2_in_frame
                .val()
                .replace_bit(i, self.m12[i].in_frame.val());
            self.ds2_rai.next = self.ds2_rai.val().replace_bit(i, self.m12[i].rai.val());
            self.ds2_frame_error.next = self
                .ds2_frame_error
                .val()
                .replace_bit(i, self.m12[i].frame_error.val());
        }
    }
}
