use super::lease::{Lease, TenureIn, TenureOut};
use super::numbers::{Commands, Statuses};
use super::request::RequestIn;
use super::rings::{Inlet, Outlet};
use crate::board::memory::{Junction, MemoryOut};
use crate::common::crossing::{PulseCounter, Synchroniser};
use crate::prelude::*;
use videotrunk_registers::datagram::{PRIMING_WORDS, RING_WORDS};
use videotrunk_registers::register::coder_stream;

interface! {
    /// A direction's stream, on the clock of its end of the codec.
    pub(crate) struct HostStreamOut joins HostStreamIn {
        /// There is no stream, or one is starting. `mode` changes only then.
        is_off: Signal<Out, Bit>,
        mode: Signal<Out, Bits<3>>,
        from_host: StreamOut<Bits<32>>,
        /// The ring holds enough to start on.
        is_primed: Signal<Out, Bit>,
        /// A pulse for each frame of the line that the host's words did not fill.
        starved: Signal<In, Bit>,
        to_host_valid: Signal<In, Bit>,
        to_host: Signal<In, Bits<32>>,
        /// No more words fit; and the ring is under half full.
        is_full: Signal<Out, Bit>,
        is_roomy: Signal<Out, Bit>,
    }

    /// How its rings stand, as every answer says.
    pub(super) struct PointersOut joins PointersIn {
        input_head: Signal<Out, Bits<32>>,
        input_tail: Signal<Out, Bits<32>>,
        output_head: Signal<Out, Bits<32>>,
        /// The starved frames, and in bit 31 that a batch has used up its input and given all its output.
        note: Signal<Out, Bits<32>>,
    }

    /// What a direction makes of a request.
    pub(super) struct ServiceOut joins ServiceIn {
        /// The request is for it, and its cookie is right. `status` is good in the same clock.
        act: Signal<In, Bit>,
        status: Signal<Out, Bits<3>>,
        is_owner: Signal<Out, Bit>,
        busy: Signal<Out, Bit>,
        take: Signal<Out, Bit>,
        granted: Signal<Out, Bits<12>>,
        pointers: PointersOut,
    }
}

/// One direction: its lease, and a ring each way. Latency: that of the rings.
#[derive(LogicBlock, SmartDefault)]
pub(super) struct Direction {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    pub term: Signal<In, Bits<28>>,
    pub request: RequestIn,
    pub service: ServiceOut,
    pub evict: Signal<In, Bit>,
    pub other: TenureIn,
    pub tenure: TenureOut,
    /// For a batch: what `coder_stream` would hold, and that the end's clock may run.
    pub batch: Signal<Out, Bits<2>>,
    pub can_run: Signal<Out, Bit>,
    pub memory: MemoryOut,
    pub core_clock: Signal<In, Clock>,
    pub stream: HostStreamOut,
    lease: Lease,
    inlet: Inlet,
    outlet: Outlet,
    junction: Junction,
    starved: PulseCounter,
    /// `mode`, and above it `is_primed`, `is_roomy` and that it is not off.
    levels: DFF<Bits<6>>,
    crossing: Synchroniser<Bits<6>>,
    is_full: DFF<Bit>,
    batch_mode: DFF<Bits<2>>,
    has_words: DFF<Bit>,
    runs: DFF<Bit>,
    /// It has settled at 64, by when any word on its way has arrived.
    idle_clocks: DFF<Bits<7>>,
    clear: Signal<Local, Bit>,
    #[default(Constant::new(bits(0)))]
    input_start: Constant<Bits<21>>,
    #[default(Constant::new(bits(0)))]
    input_mask: Constant<Bits<19>>,
    #[default(Constant::new(bits(0)))]
    output_start: Constant<Bits<21>>,
    priming_words: Const<20, { PRIMING_WORDS as u64 }>,
    half_ring: Const<20, { RING_WORDS as u64 / 2 }>,
    hold: Const<2, { coder_stream.code("hold") }>,
    commands: Commands,
    statuses: Statuses,
}

impl Direction {
    pub fn new(input_start: u32, input_words: u32, output_start: u32) -> Self {
        Self {
            input_start: Constant::new(bits(input_start.into())),
            input_mask: Constant::new(bits(u64::from(input_words) - 1)),
            output_start: Constant::new(bits(output_start.into())),
            ..Self::default()
        }
    }
}

impl Logic for Direction {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            levels,
            batch_mode,
            has_words,
            runs,
            idle_clocks
        );
        clock!(self, clock, lease, inlet, outlet, junction, starved);
        clock!(self, core_clock, crossing, is_full);
        self.lease.term.next = self.term.val();
        RequestIn::link(&mut self.request, &mut self.lease.request);
        self.lease.act.next = self.service.act.val();
        self.lease.evict.next = self.evict.val();
        TenureIn::link(&mut self.other, &mut self.lease.other);
        self.tenure.is_held.next = self.lease.tenure.is_held.val();
        self.tenure.mode.next = self.lease.tenure.mode.val();
        self.clear.next = !self.levels.q.val().get_bit(5);

        self.inlet.start.next = self.input_start.val();
        self.inlet.mask.next = self.input_mask.val();
        self.inlet.clear.next = self.clear.val();
        RequestIn::link(&mut self.request, &mut self.inlet.request);
        self.inlet.put.next = self.service.act.val()
            && self.lease.is_owner.val()
            && self.request.command.val() == self.commands.put;
        self.outlet.tick.next = self.tick.val();
        self.outlet.start.next = self.output_start.val();
        self.outlet.clear.next = self.clear.val();
        RequestIn::link(&mut self.request, &mut self.outlet.request);
        self.outlet.get.next = self.service.act.val()
            && self.lease.is_owner.val()
            && self.request.command.val() == self.commands.get;
        MemoryOut::join(&mut self.outlet.memory, &mut self.junction.first);
        MemoryOut::join(&mut self.inlet.memory, &mut self.junction.second);
        MemoryOut::link(&mut self.memory, &mut self.junction.memory);

        self.service.status.next = self.lease.status.val();
        if self.inlet.put.val() && self.inlet.leaves_gap.val() {
            self.service.status.next = self.statuses.gap;
        }
        self.service.is_owner.next = self.lease.is_owner.val();
        self.service.busy.next = self.inlet.busy.val();
        self.service.take.next = self.inlet.take.val();
        self.service.granted.next = self.outlet.granted.val();
        self.service.pointers.input_head.next = self.inlet.head.val();
        self.service.pointers.input_tail.next = self.inlet.tail.val();
        self.service.pointers.output_head.next = self.outlet.head.val();
        self.service.pointers.note.next = self
            .starved
            .total
            .val()
            .replace_bit(31, self.idle_clocks.q.val().get_bit(6));

        // A batch is held first, so that its end is reset. Its clock then runs, to empty the FIFO.
        self.batch.next = self.batch_mode.q.val();
        self.batch_mode.d.next = 0.into();
        if self.tenure.mode.val().get_bit(2) && !self.lease.starting.val().get_bit(0) {
            self.batch_mode.d.next = self.tenure.mode.val().get_bits::<2>(0);
        } else if self.tenure.mode.val().get_bit(2) || self.other.mode.val().get_bit(2) {
            self.batch_mode.d.next = self.hold.val();
        }
        self.has_words.d.next = self.inlet.fifo_level.val() >= 16;
        self.runs.d.next =
            !self.clear.val() && self.has_words.q.val() && self.outlet.fifo_level.val() < 384;
        self.can_run.next = self.runs.q.val();
        if self.has_words.q.val()
            || self.inlet.level.val().any()
            || self.outlet.fifo_level.val().any()
        {
            self.idle_clocks.d.next = 0.into();
        } else if !self.idle_clocks.q.val().get_bit(6) {
            self.idle_clocks.d.next = self.idle_clocks.q.val() + 1;
        }

        self.levels.d.next = bit_cast::<6, 3>(self.tenure.mode.val())
            .replace_bit(3, self.inlet.level.val() >= self.priming_words.val())
            .replace_bit(4, self.outlet.level.val() < self.half_ring.val())
            .replace_bit(
                5,
                self.tenure.mode.val() != 0 && self.lease.starting.val() == 0,
            );
        self.crossing.level.next = self.levels.q.val();
        self.stream.mode.next = self.crossing.synced.val().get_bits::<3>(0);
        self.stream.is_primed.next = self.crossing.synced.val().get_bit(3);
        self.stream.is_roomy.next = self.crossing.synced.val().get_bit(4);
        self.stream.is_off.next = !self.crossing.synced.val().get_bit(5);
        self.inlet.core_clock.next = self.core_clock.val();
        StreamOut::<Bits<32>>::link(&mut self.stream.from_host, &mut self.inlet.words);
        self.outlet.core_clock.next = self.core_clock.val();
        self.outlet.words.valid.next = self.stream.to_host_valid.val();
        self.outlet.words.data.next = self.stream.to_host.val();
        self.is_full.d.next = self.outlet.core_level.val() >= 496;
        self.stream.is_full.next = self.is_full.q.val();
        self.starved.source_clock.next = self.core_clock.val();
        self.starved.pulse.next = self.stream.starved.val();
    }
}
