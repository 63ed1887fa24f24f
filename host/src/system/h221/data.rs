//! The files that a terminal sends as low-speed data, as application data and in C&I.

use std::collections::VecDeque;

use videotrunk_model::system::h221::{Allocation, Streams};
use videotrunk_types::h221::{LowSpeed, Share, Stream};

use super::message::{MOST_BYTES, Message};
use super::mode::Mode;
use crate::files::Input;
use crate::line::bits_of;
use crate::system::Job;
use crate::{Error, Result};

#[derive(Default)]
pub struct DataFiles {
    /// The data and then the application's. A sub-multiframe cannot have both.
    files: VecDeque<(Input, Stream, LowSpeed)>,
    control: Option<Input>,
    pub share: Share,
}

impl DataFiles {
    pub fn open(job: &Job, mode: Mode, port: usize) -> Result<Self> {
        let [narrow, wide] = [LowSpeed::Data, LowSpeed::WideData]
            .map(|width| mode.rate_of(Allocation::g722(width).bits(Stream::Data, 0), port));
        let rate = job.h221.data_rate.unwrap_or(narrow);
        if rate > wide {
            return Err(Error::Usage(format!(
                "--data-rate is {rate} bit/s, and this channel has room for {wide}"
            )));
        }
        let (period, uses) = match rate <= narrow {
            true => (narrow, [LowSpeed::Data, LowSpeed::Application]),
            false => (wide, [LowSpeed::WideData, LowSpeed::WideApplication]),
        };
        let mut files = VecDeque::new();
        for (path, stream, low_speed) in [
            (&job.data, Stream::Data, uses[0]),
            (&job.h221.application, Stream::Application, uses[1]),
        ] {
            if let Some(path) = path {
                files.push_back((Input::open(path)?, stream, low_speed));
            }
        }
        Ok(Self {
            share: Share {
                share: if files.is_empty() { 0 } else { rate },
                period,
            },
            files,
            control: Input::open_if_named(&job.control)?,
        })
    }

    pub fn has_ended(&self) -> bool {
        self.files.is_empty() && self.control.is_none()
    }

    /// Fills a port's queues for a sub-multiframe of `in_force`, and says what the next one needs.
    pub fn feed(
        &mut self,
        streams: &mut Streams,
        port: usize,
        in_force: Allocation,
    ) -> Result<LowSpeed> {
        while let Some((input, stream, low_speed)) = self.files.front_mut() {
            let (queue, now) = (streams.bits(port, *stream), in_force.bits(*stream, 0));
            let short = (now + 8).saturating_sub(queue.len());
            queue.extend(bits_of(&input.bytes(short / 8)?));
            if queue.len() > now {
                return Ok(*low_speed);
            }
            self.files.pop_front();
        }
        Ok(LowSpeed::Off)
    }

    /// The next piece of the control file.
    pub fn message(&mut self) -> Result<Option<Message>> {
        let bytes = self.control.as_mut().map(|input| input.bytes(MOST_BYTES));
        let bytes = bytes.transpose()?.filter(|bytes| !bytes.is_empty());
        self.control.take_if(|_| bytes.is_none());
        Ok(bytes.map(Message::User))
    }
}
