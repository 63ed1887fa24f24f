//! Phases B to E of a videophone's call. It decides, and the terminal acts.
//!
//! The proposal leaves most of this for further study. Every message is repeated until it has had
//! its effect, so none needs a timer of its own.

use videotrunk_model::system::h221::{Allocation, Status};
use videotrunk_types::h221::Stream;

use crate::system::h221::message::{Capabilities, Message, Selection};
use crate::system::h221::mode::{Connection, Mode, Sound, name};
use crate::system::h221::port::FarAlarm;
use crate::system::h221::receiver::{NUMBERING, Signalling};

/// BAS attribute 100, with the terminal's count of lines as its value.
const VIDEOPHONE: u8 = 0b100 << 5;
/// Seconds without a frame after which the far end is taken for a telephone.
pub const TELEPHONE_WAIT: f64 = 2.5;
/// Seconds of frames with no videophone's code after which it is taken for an audio terminal.
const AUDIO_WAIT: f64 = 1.0;
/// Seconds that the caller waits for a second channel, once the first is ready.
const SECOND_WAIT: f64 = 5.0;
/// Seconds without any channel after which the call is given up.
const PATIENCE: f64 = 8.0;
/// Seconds in which the mode must be set.
const MODE_WAIT: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Setting,
    Transfer,
    Closing,
    Released,
}

/// What the terminal is to do.
pub enum Action {
    Say(&'static str, String),
    SendCode(usize, u8),
    Send(usize, Vec<Message>),
    /// Sound may come in this mode from now on.
    Expect(Mode),
    /// Send the programme on these ports, or move it to them.
    Transfer(Selection),
    /// The far end has only this sound, and no picture.
    FallBack(Sound),
    Close,
    /// Clear this channel's call.
    Release(usize),
}

#[derive(Default)]
struct Channel {
    is_connected: bool,
    /// Steps for which this end has been in alignment, and for which both ends have.
    aligned: u64,
    both_aligned: u64,
    far_alarm: FarAlarm,
    /// The far end's count of lines.
    lines: Option<u8>,
    far: Option<Capabilities>,
    agreed: Option<Selection>,
    /// All that the far end had to send on it has come.
    is_closed: bool,
}

impl Channel {
    fn is_ready(&self) -> bool {
        self.is_connected && self.both_aligned >= NUMBERING && self.far.is_some()
    }
}

pub struct Procedure {
    pub phase: Phase,
    /// It released the call for want of any channel.
    pub was_lost: bool,
    is_caller: bool,
    /// What it says of itself on each port.
    own: [Capabilities; 2],
    lines: u8,
    /// The mode that the call was set up for.
    set_up: Mode,
    /// The G.711 law of the network.
    pcm: Sound,
    channels: [Channel; 2],
    selection: Option<Selection>,
    /// The ports that carry the programme.
    in_use: [bool; 2],
    steps: u64,
    /// Steps since a channel was first ready, and since any was in alignment.
    ready_steps: u64,
    lost_steps: u64,
    actions: Vec<Action>,
}

impl Procedure {
    pub fn new(
        is_caller: bool,
        own: [Capabilities; 2],
        set_up: Mode,
        connected: [bool; 2],
        pcm: Sound,
    ) -> Self {
        Self {
            phase: Phase::Setting,
            was_lost: false,
            is_caller,
            own,
            lines: 1 + u8::from(connected[1]),
            set_up,
            pcm,
            channels: connected.map(|is_connected| Channel {
                is_connected,
                ..Channel::default()
            }),
            selection: None,
            in_use: [false; 2],
            steps: 0,
            ready_steps: 0,
            lost_steps: 0,
            actions: Vec::new(),
        }
    }

    /// Takes a step's news. `has_finished` says that this terminal's programme has all been sent.
    pub fn step(
        &mut self,
        status: [Status; 2],
        news: [Signalling; 2],
        has_finished: bool,
    ) -> Vec<Action> {
        self.steps += 1;
        for (port, news) in news.into_iter().enumerate() {
            if self.channels[port].is_connected {
                self.follow(port, status[port], news);
            }
        }
        let is_lost = self.channels.iter().all(|channel| channel.aligned == 0);
        self.lost_steps = u64::from(is_lost) * (self.lost_steps + 1);
        match (self.phase, self.selection) {
            (Phase::Setting, _) => self.set_mode(status[0]),
            (Phase::Transfer, Some(selection)) => self.transfer(selection, has_finished),
            // A terminal with no picture has no C&I either, so there is no mode to close.
            (Phase::Transfer, None) if has_finished => self.release("hangs up"),
            (Phase::Closing, _) => self.close(status),
            _ => {}
        }
        std::mem::take(&mut self.actions)
    }

    fn say(&mut self, phase: &'static str, text: String) {
        self.actions.push(Action::Say(phase, text));
    }

    fn has_waited(&self, steps: u64, seconds: f64) -> bool {
        steps >= self.set_up.connection.steps(seconds)
    }

    fn follow(&mut self, port: usize, status: Status, news: Signalling) {
        let (number, channel) = (port + 1, &mut self.channels[port]);
        let was_aligned = channel.aligned > 0;
        channel.aligned = u64::from(status.aligned) * (channel.aligned + 1);
        channel.both_aligned = match channel.far_alarm.stands(&status) || !status.aligned {
            true => 0,
            false => channel.both_aligned + u64::from(!status.far_a_bit),
        };
        let phase = match self.phase {
            Phase::Setting => "B1",
            Phase::Transfer => "C",
            _ => return,
        };
        match (was_aligned, status.aligned) {
            (false, true) => self.say(phase, format!("channel {number} is in alignment")),
            (true, false) => self.say(phase, format!("channel {number} is out of alignment")),
            _ => {}
        }
        let lines = news.codes.iter().map(|code| code ^ VIDEOPHONE);
        if let Some(lines) = lines.into_iter().find(|lines| matches!(lines, 1 | 2))
            && self.channels[port].lines.replace(lines).is_none()
        {
            let kind = ["one", "two"][usize::from(lines - 1)];
            let text = format!("channel {number} has a {kind}-line videophone");
            self.say("B1", text);
        }
        for message in news.messages {
            self.read(port, message);
        }
    }

    fn read(&mut self, port: usize, message: Message) {
        let (number, channel) = (port + 1, &mut self.channels[port]);
        match message {
            Message::Capabilities(far) if channel.far.is_none() => {
                channel.far = Some(far);
                let (sound, picture) = (name(&far.sound), name(&far.picture));
                let (terminal, rate) = (far.terminal, name(&far.frame_rate));
                let text = format!("terminal {terminal}, with {sound} and {picture} at {rate} Hz");
                self.say("B2", format!("channel {number} has {text}"));
            }
            Message::Select(selection) if !self.is_caller && channel.far.is_some() => {
                if channel.agreed.replace(selection) != Some(selection) {
                    self.selection = Some(selection);
                    self.actions.push(Action::Expect(selection.mode));
                    self.say("B2", format!("acknowledges the mode on channel {number}"));
                }
                let answer = vec![Message::Acknowledge(selection)];
                self.actions.push(Action::Send(port, answer));
            }
            Message::Acknowledge(selection) if self.is_caller => channel.agreed = Some(selection),
            Message::Close => channel.is_closed = true,
            _ => {}
        }
    }

    fn set_mode(&mut self, first: Status) {
        if let Some(sound) = self.lesser_terminal(first) {
            let kind = sound
                .law()
                .map_or("a 7 kHz audio terminal", |_| "a telephone");
            self.say("C", format!("falls back to {}, for {kind}", name(&sound)));
            self.actions.push(Action::FallBack(sound));
            self.phase = Phase::Transfer;
            return;
        } else if self.has_waited(self.lost_steps, PATIENCE)
            || self.has_waited(self.steps, MODE_WAIT)
        {
            return self.release("gives up, with no mode set");
        }
        self.check_terminals();
        if self.is_caller {
            self.select();
        }
        for port in (0..2).filter(|&port| self.channels[port].is_connected) {
            if self.steps.is_multiple_of(4) {
                (self.actions).push(Action::SendCode(port, VIDEOPHONE | self.lines));
            }
            let select = self.selection.filter(|s| self.is_caller && s.ports[port]);
            let messages = [Message::Capabilities(self.own[port])].into_iter();
            // The answerer keeps its C&I channel free for the acknowledgement.
            if self.is_caller || self.channels[port].agreed.is_none() {
                let messages = messages.chain(select.map(Message::Select)).collect();
                self.actions.push(Action::Send(port, messages));
            }
        }
        if let Some(selection) = self.selection
            && (0..2).all(|p| !selection.ports[p] || self.channels[p].agreed == Some(selection))
        {
            self.phase = Phase::Transfer;
            self.use_ports(selection);
        }
    }

    /// Only one channel at 64 kbit/s can reach a terminal that is no videophone.
    fn lesser_terminal(&self, first: Status) -> Option<Sound> {
        let channel = &self.channels[0];
        if !self.is_caller || self.set_up.connection != Connection::One64 || channel.lines.is_some()
        {
            None
        } else if self.lost_steps == self.steps && self.has_waited(self.steps, TELEPHONE_WAIT) {
            Some(self.pcm)
        } else {
            let has_audio = first.allocation.bits(Stream::Audio, 0) > 0;
            (has_audio && self.has_waited(channel.aligned, AUDIO_WAIT)).then_some(Sound::G722)
        }
    }

    /// Clears the second channel if it leads nowhere, or to another terminal than the first.
    fn check_terminals(&mut self) {
        let [first, second] = &self.channels;
        let reason = match (first.far, second.far) {
            _ if !second.is_connected => return,
            (Some(one), Some(other)) if one.terminal != other.terminal => "is another terminal's",
            _ if first.lines == Some(1) => "has no line to answer it",
            _ => return,
        };
        self.say("B2", format!("clears channel 2, which {reason}"));
        self.channels[1] = Channel::default();
        self.actions.push(Action::Release(1));
    }

    /// Picks the best mode that both terminals have, and that fits the channels that are ready.
    fn select(&mut self) {
        let ports = self.channels.each_ref().map(Channel::is_ready);
        let Some(far) = (0..2).find_map(|port| self.channels[port].far.filter(|_| ports[port]))
        else {
            return;
        };
        self.ready_steps += 1;
        let lacks_one = (0..2).any(|port| self.channels[port].is_connected && !ports[port]);
        if lacks_one && !self.has_waited(self.ready_steps, SECOND_WAIT) {
            return;
        }
        let own = self.own[0];
        let mode = Mode {
            sound: match own.sound.min(far.sound) {
                Sound::G722 if ports != [true; 2] => Sound::G726At16,
                sound => sound,
            },
            picture: own.picture.min(far.picture),
            frame_rate: own.frame_rate.min(far.frame_rate),
            ..self.set_up
        };
        let selection = Selection { mode, ports };
        if self.selection.replace(selection) != Some(selection) {
            self.actions.push(Action::Expect(mode));
            self.say("B2", format!("selects {mode}"));
        }
    }

    fn use_ports(&mut self, selection: Selection) {
        self.in_use = selection.ports;
        self.actions.push(Action::Transfer(selection));
    }

    fn transfer(&mut self, selection: Selection, has_finished: bool) {
        if self.has_waited(self.lost_steps, PATIENCE) {
            self.was_lost = true;
            return self.release("gives up, with no channel left");
        }
        let ports = [0, 1].map(|port| {
            let least = if self.in_use[port] { 1 } else { NUMBERING };
            selection.ports[port] && self.channels[port].both_aligned >= least
        });
        // Aligned channels are one circuit, which stands or falls whole.
        if ports != self.in_use && ports != [false; 2] && self.set_up.connection.is_two_calls() {
            self.use_ports(Selection { ports, ..selection });
        }
        if has_finished {
            self.send_close();
            if (0..2).all(|port| !self.in_use[port] || self.channels[port].is_closed) {
                self.say("D", "closes the mode".into());
                self.actions.push(Action::Close);
                self.phase = Phase::Closing;
            }
        }
    }

    fn send_close(&mut self) {
        let close = |port| Action::Send(port, vec![Message::Close]);
        self.actions.extend([0, 1].map(close));
    }

    /// When the far end's frames are neutral too, or have gone, it has had the last message.
    fn close(&mut self, status: [Status; 2]) {
        self.send_close();
        let is_neutral = |port: Status| port.allocation.with_control(false) == Allocation::NEUTRAL;
        if (0..2).all(|port| !self.in_use[port] || is_neutral(status[port])) {
            self.release("releases the call");
        }
    }

    fn release(&mut self, text: &str) {
        self.say("E", text.into());
        self.actions.extend([0, 1].map(Action::Release));
        self.phase = Phase::Released;
    }
}
