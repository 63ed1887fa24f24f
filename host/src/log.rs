//! Progress, notes and warnings, on their way to whoever runs a job.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Hears from a job while it runs, on any of its threads.
pub trait Observer: Send + Sync {
    /// `frames` are done, of about `total`.
    fn progress(&self, _frames: u64, _total: Option<u64>) {}
    /// How a live stream stands, about once a second.
    fn status(&self, _text: &str) {}
    /// A choice that was made for the user.
    fn note(&self, _text: &str) {}
    /// Something was wrong with the input, and the job goes on.
    fn warning(&self, _text: &str) {}
}

impl Observer for () {}

/// Passes messages to an [`Observer`], and keeps them for the summary.
#[derive(Clone)]
pub struct Log {
    observer: Arc<dyn Observer>,
    messages: Arc<Mutex<Messages>>,
    has_notes: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Messages {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// A long file with a fault in every frame must not fill the memory or the screen.
const MOST_WARNINGS: usize = 50;

impl Default for Log {
    fn default() -> Self {
        Self::new(Arc::new(()))
    }
}

impl Log {
    /// A log that tells `observer` of everything.
    pub fn new(observer: Arc<dyn Observer>) -> Self {
        Self {
            observer,
            messages: Arc::default(),
            has_notes: true,
        }
    }

    pub(crate) fn progress(&self, frames: u64, total: Option<u64>) {
        self.observer.progress(frames, total);
    }

    pub(crate) fn status(&self, text: &str) {
        self.observer.status(text);
    }

    /// The same log without its notes, for an input that is read again.
    pub(crate) fn warnings_only(&self) -> Self {
        Self {
            has_notes: false,
            ..self.clone()
        }
    }

    pub(crate) fn note(&self, text: String) {
        if !self.has_notes {
            return;
        }
        self.observer.note(&text);
        self.messages().notes.push(text);
    }

    /// A warning is given once, however often it is raised.
    pub(crate) fn warn(&self, text: String) {
        let warnings = &mut self.messages().warnings;
        let text = match warnings.len() {
            _ if warnings.contains(&text) => return,
            ..MOST_WARNINGS => text,
            MOST_WARNINGS => "there are more warnings, which are not shown".into(),
            _ => return,
        };
        self.observer.warning(&text);
        warnings.push(text);
    }

    pub(crate) fn messages(&self) -> MutexGuard<'_, Messages> {
        self.messages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
