//! Each system's own flags, and the commands that take them.

mod data;
pub mod ds3_video;
mod h130;
pub mod h221;
mod h222;

use clap::{ArgMatches, Args, Command, FromArgMatches};

use super::options::Options;
use crate::system::Job;

pub const ENCODE: u8 = 1;
pub const DECODE: u8 = 2;
pub const LOOP: u8 = 4;
const SENDING: u8 = ENCODE | LOOP;
const RECEIVING: u8 = DECODE | LOOP;

/// In the order of the help.
const GROUPS: &[Group] = &[
    Group::of::<ds3_video::CoderOptions>(SENDING),
    Group::of::<ds3_video::DecoderOptions>(RECEIVING),
    Group::of::<h130::H130Inputs>(SENDING),
    Group::of::<h130::H130LineCode>(LOOP),
    Group::of::<h130::H130Outputs>(RECEIVING),
    Group::of::<h221::H221Line>(SENDING | RECEIVING),
    Group::of::<h221::H221Inputs>(SENDING),
    Group::of::<h221::H221Outputs>(RECEIVING),
    Group::of::<h221::SecondLine<true>>(ENCODE),
    Group::of::<h221::SecondLine<false>>(DECODE),
    Group::of::<data::DataInputs>(SENDING),
    Group::of::<data::DataOutputs>(RECEIVING),
    Group::of::<h222::H222Coding>(SENDING),
];

struct Group {
    commands: u8,
    add: fn(Command) -> Command,
    fill: fn(&ArgMatches, &mut Job) -> Result<(), clap::Error>,
}

impl Group {
    const fn of<T: Options>(commands: u8) -> Self {
        Self {
            commands,
            add: T::augment_args,
            fill: |matches, job| T::from_arg_matches(matches).map(|flags| flags.fill(job)),
        }
    }

    fn all_of(command: u8) -> impl Iterator<Item = &'static Self> {
        GROUPS
            .iter()
            .filter(move |group| group.commands & command != 0)
    }
}

/// A job with the settings that the systems' flags for `COMMAND` give.
pub struct SystemFlags<const COMMAND: u8>(pub Box<Job>);

impl<const COMMAND: u8> Args for SystemFlags<COMMAND> {
    fn augment_args(command: Command) -> Command {
        Group::all_of(COMMAND).fold(command, |command, group| (group.add)(command))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const COMMAND: u8> FromArgMatches for SystemFlags<COMMAND> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(Box::default());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Group::all_of(COMMAND).try_for_each(|group| (group.fill)(matches, &mut self.0))
    }
}
