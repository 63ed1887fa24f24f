use super::numbers::{Commands, Statuses};
use super::request::RequestIn;
use crate::prelude::*;

interface! {
    /// How a direction stands, for the other one.
    pub(super) struct TenureOut joins TenureIn {
        is_held: Signal<Out, Bit>,
        mode: Signal<Out, Bits<3>>,
    }
}

/// Who owns a direction, and what its stream carries.
///
/// The owner is an address, a port and a session. Each of its requests renews the lease. When that
/// lapses a batch ends, but a live stream only becomes free to take, so that a program that was
/// stopped for a while can go on. Latency: one clock.
#[derive(LogicBlock, Default)]
pub(super) struct Lease {
    pub clock: Signal<In, Clock>,
    /// In clocks.
    pub term: Signal<In, Bits<28>>,
    pub request: RequestIn,
    /// The request is for this direction, and its cookie is right.
    pub act: Signal<In, Bit>,
    /// With `act`: how an `OPEN` or a `CLOSE` went, or else whether the owner asked.
    pub status: Signal<Out, Bits<3>>,
    pub is_owner: Signal<Out, Bit>,
    /// Ends a stream whose lease has lapsed.
    pub evict: Signal<In, Bit>,
    pub other: TenureIn,
    pub tenure: TenureOut,
    /// A stream is starting: one bit for each half of 4,096 clocks, the first in bit 0.
    pub starting: Signal<Out, Bits<2>>,
    address: DFF<Bits<32>>,
    port: DFF<Bits<16>>,
    session: DFF<Bits<16>>,
    /// The request is from whoever opened it last.
    is_last: DFF<Bit>,
    is_mode: DFF<Bit>,
    mode: DFF<Bits<3>>,
    held: DFF<Bit>,
    silence: DFF<Bits<28>>,
    halves: DFF<Bits<2>>,
    count: DFF<Bits<11>>,
    wanted: Signal<Local, Bits<3>>,
    commands: Commands,
    statuses: Statuses,
}

impl Logic for Lease {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, address, port, session, is_last, is_mode, mode);
        dff_setup!(self, clock, held, silence, halves, count);
        self.tenure.is_held.next = self.held.q.val();
        self.tenure.mode.next = self.mode.q.val();
        self.starting.next = self.halves.q.val();
        self.is_owner.next = self.is_last.q.val() && self.mode.q.val().any();
        self.is_last.d.next = self.request.peer_address.val() == self.address.q.val()
            && self.request.peer_mac_and_port.val().get_bits::<16>(0) == self.port.q.val()
            && self.request.session.val() == self.session.q.val();
        self.wanted.next = self.request.value.val().get_bits::<3>(0);
        self.is_mode.d.next = self.request.value.val().get_bits::<29>(3) == 0
            && (self.wanted.val() == 1 || self.wanted.val().get_bit(1));

        if self.halves.q.val().any() {
            self.count.d.next = self.count.q.val() + 1;
            if self.count.q.val().all() {
                self.halves.d.next = self.halves.q.val() << 1;
            }
        }
        if self.held.q.val() {
            self.silence.d.next = self.silence.q.val() + 1;
            self.held.d.next = self.silence.q.val() != self.term.val();
        } else if self.evict.val()
            || self.mode.q.val().get_bit(2)
            || self.other.mode.val().get_bit(2)
        {
            self.mode.d.next = 0.into();
        }

        self.status.next = self.statuses.not_owner;
        if self.is_owner.val() {
            self.status.next = self.statuses.done;
            if self.act.val() {
                self.silence.d.next = 0.into();
                self.held.d.next = self.request.command.val() != self.commands.close;
                if self.request.command.val() == self.commands.close {
                    self.mode.d.next = 0.into();
                }
            }
        // A late copy of the last owner's `OPEN` must not start its stream again.
        } else if self.request.command.val() == self.commands.open && !self.is_last.q.val() {
            // A batch moves both ends to the PLL's clock, so it cannot be beside a live stream.
            if !self.is_mode.q.val() {
                self.status.next = self.statuses.invalid;
            } else if self.held.q.val()
                || (self.other.is_held.val()
                    && self.other.mode.val().get_bit(2) != self.wanted.val().get_bit(2))
            {
                self.status.next = self.statuses.taken;
            } else {
                self.status.next = self.statuses.done;
                if self.act.val() {
                    self.address.d.next = self.request.peer_address.val();
                    self.port.d.next = self.request.peer_mac_and_port.val().get_bits::<16>(0);
                    self.session.d.next = self.request.session.val();
                    self.mode.d.next = self.wanted.val();
                    self.held.d.next = true;
                    self.silence.d.next = 0.into();
                    self.halves.d.next = 1.into();
                    self.count.d.next = 0.into();
                }
            }
        }
    }
}
