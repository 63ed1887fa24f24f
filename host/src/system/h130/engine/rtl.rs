//! The ends of a T1 in the synthesisable cores, clock by clock.

use videotrunk_sim::Core;
use videotrunk_sim::cores::{H130Receiver, H130Transmitter};
use videotrunk_types::ds1::FRAME_BITS;
use videotrunk_types::h130::{
    Channel, Condition, Conditions, Event, SUPERMULTIFRAME, Speech, Status, Streams,
};

use super::{Receiver, Transmitter};
use crate::Result;
use crate::job::{End, Vcd, Waveform};
use crate::line::Code;

/// One T1 clock, in picoseconds.
const CLOCK_PERIOD: u64 = 647_668;

pub struct RtlTransmitter {
    core: H130Transmitter,
    waveform: Waveform,
    has_code: bool,
    scrambler_errors: u64,
}

impl RtlTransmitter {
    pub fn new(code: Option<Code>, vcd: Option<Vcd>) -> Result<Self> {
        let mut core = H130Transmitter::default();
        core.b8zs = code == Some(Code::B8zs);
        Ok(Self {
            waveform: Waveform::create(vcd, &core, CLOCK_PERIOD)?,
            core,
            has_code: code.is_some(),
            scrambler_errors: 0,
        })
    }

    fn tick(&mut self, line: &mut Vec<i8>) {
        let core = &mut self.core;
        self.waveform.before_tick(core);
        core.tick();
        self.scrambler_errors += u64::from(core.scrambler_error());
        match self.has_code {
            true if core.symbol_valid() => line.push(i8::from(core.pos()) - i8::from(core.neg())),
            false if core.valid() => line.push(core.data().into()),
            _ => {}
        }
    }
}

impl Transmitter for RtlTransmitter {
    fn send(&mut self, wanted: Conditions, streams: &mut Streams, line: &mut Vec<i8>) {
        // The conditions that never change have no port.
        for (condition, name) in Condition::ALL {
            self.core.set(name, wanted.has(condition).into());
        }
        self.core.enable = true;
        for _ in 0..SUPERMULTIFRAME * FRAME_BITS {
            let core = &mut self.core;
            if core.speech_ready() {
                (core.speech, core.speech_is_alaw) =
                    match streams.speech.pop_front().unwrap_or(Speech::Linear(0)) {
                        Speech::Linear(sample) => (sample.cast_unsigned(), false),
                        Speech::Alaw(octet) => (octet.into(), true),
                    };
            }
            if core.octet_ready() {
                let octet = streams.octets[usize::from(core.channel())].pop_front();
                (core.octet, core.octet_valid) = (octet.unwrap_or(0), octet.is_some());
            }
            let is_ready = core.video_ready();
            let bit = streams.video.pop_front_if(|_| is_ready);
            (core.video, core.video_valid) = (bit == Some(true), bit.is_some());
            self.tick(line);
        }
        // The last bit needs a clock to reach the rails.
        (self.core.enable, self.core.video_valid) = (false, false);
        self.tick(line);
    }

    fn is_busy(&self) -> bool {
        self.core.video_busy()
    }

    fn scrambler_errors(&self) -> u64 {
        self.scrambler_errors
    }
}

impl End for RtlTransmitter {
    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.finish()
    }
}

pub struct RtlReceiver {
    core: H130Receiver,
    waveform: Waveform,
    status: Status,
    code_violations: u64,
}

impl RtlReceiver {
    pub fn new(code: Option<Code>) -> Self {
        let mut core = H130Receiver::default();
        (core.enable, core.b8zs) = (true, code == Some(Code::B8zs));
        Self {
            core,
            waveform: Waveform::default(),
            status: Status::default(),
            code_violations: 0,
        }
    }

    pub(super) fn traced(self, vcd: Option<Vcd>) -> Result<Self> {
        Ok(Self {
            waveform: Waveform::create(vcd, &self.core, CLOCK_PERIOD)?,
            ..self
        })
    }
}

impl Receiver for RtlReceiver {
    fn push(&mut self, symbol: i8, events: &mut Vec<Event>) {
        let (core, status) = (&mut self.core, &mut self.status);
        (core.pos, core.neg) = (symbol > 0, symbol < 0);
        self.waveform.before_tick(core);
        core.tick();
        if core.boundary() {
            let read =
                |set: Conditions, (condition, name)| set.with(condition, core.get(name) == Some(1));
            events.push(Event::Boundary(
                Condition::ALL.into_iter().fold(Conditions::default(), read),
            ));
        }
        if core.video_valid() {
            events.push(Event::Video(core.video()));
        }
        if core.speech_valid() {
            events.push(Event::Speech {
                octet: core.speech_alaw(),
                sample: core.speech().cast_signed(),
            });
        }
        if core.octet_valid() {
            events.push(Event::Octet(
                Channel::ALL[usize::from(core.channel())],
                core.octet(),
            ));
        }
        (status.ais, status.in_frame) = (core.ais(), core.in_frame());
        (status.aligned, status.video_locked) = (core.aligned(), core.video_locked());
        status.framing_errors += u64::from(core.f_error());
        status.multiframe_errors += u64::from(core.multiframe_error());
        status.corrected_bits += u64::from(core.corrected());
        status.uncorrectable_frames += u64::from(core.uncorrectable());
        self.code_violations += u64::from(core.code_violation());
    }

    fn status(&self) -> &Status {
        &self.status
    }

    fn los(&self) -> bool {
        self.core.los()
    }

    fn code_violations(&self) -> u64 {
        self.code_violations
    }
}

impl End for RtlReceiver {
    fn finish(self: Box<Self>) -> Result<()> {
        self.waveform.finish()
    }
}
