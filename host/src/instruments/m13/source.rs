//! What a multiplexer puts in one DS1.

use videotrunk_model::line::bits::Bits;
use videotrunk_types::ds1::{ESF_FRAMES, FRAME_BITS};

use super::{Frame, TestPattern};
use crate::instruments::engine::pattern::SendFrame;
use crate::line::{LineEngine, LineFile, LineReader};
use crate::{Log, Result};

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    File(LineFile<'a>),
    Pattern(TestPattern),
}

enum Feed {
    /// With its length, once its end has been read.
    File(Box<LineReader>, Option<u64>),
    Pattern(SendFrame),
    Nothing,
}

/// An endless DS1, which is AIS where it has nothing else. It is read ahead of its clock.
pub(super) struct Source {
    name: Option<String>,
    feed: Feed,
    given: u64,
    /// The bits that its clock has called for.
    pub due: u64,
}

impl Source {
    pub fn open(content: Option<Content>, frame: Frame, engine: LineEngine) -> Result<Self> {
        let (name, feed) = match content {
            Some(Content::File(file)) => {
                let reader = Box::new(LineReader::open(file)?.decoded_by(engine));
                (
                    Some(file.path.display().to_string()),
                    Feed::File(reader, None),
                )
            }
            Some(Content::Pattern(pattern)) => (
                Some(pattern.name()),
                Feed::Pattern(pattern.sender(frame, engine)),
            ),
            None => (None, Feed::Nothing),
        };
        Ok(Self {
            name,
            feed,
            given: 0,
            due: 0,
        })
    }

    pub fn given(&self) -> u64 {
        self.given
    }

    /// The next stretch, which may be empty.
    pub fn next_bits(&mut self) -> Result<Bits> {
        let mut bits = Bits::default();
        match &mut self.feed {
            Feed::File(reader, length @ None) => match reader.next_bits()? {
                Some(read) => bits = read,
                None => *length = Some(self.given),
            },
            Feed::Pattern(send) => (0..ESF_FRAMES).for_each(|_| send(&mut bits)),
            _ => bits.push_ones(ESF_FRAMES * FRAME_BITS),
        }
        self.given += bits.len() as u64;
        Ok(bits)
    }

    /// Whether it has no file, or its clock has gone past the end of that.
    pub fn may_end(&self) -> bool {
        match self.feed {
            Feed::File(_, length) => length.is_some_and(|length| self.due > length),
            _ => true,
        }
    }

    /// The name of what it carried, and how many bits of that.
    pub fn finish(self, log: &Log) -> Option<(String, u64)> {
        let mut bits = self.due;
        if let Feed::File(reader, length) = self.feed {
            bits = length.unwrap_or(bits);
            if let violations @ 1.. = reader.decoder().code_violations {
                log.warn(
                    reader
                        .input()
                        .remark(format!("{violations} code violations")),
                );
            }
        }
        Some((self.name?, bits))
    }
}
