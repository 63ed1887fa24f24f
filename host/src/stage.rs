//! A step of a job that runs on its own thread, a little ahead of the next.

use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{Scope, ScopedJoinHandle};

use crate::{Error, Result};

/// Items that may wait between two stages. This bounds the memory of a job.
const DEPTH: usize = 2;

/// Hands an item to the next stage. It fails once that stage has stopped.
pub type Emit<'a, T> = &'a mut dyn FnMut(T) -> Result<()>;

pub struct Stage<'scope, T, R> {
    items: Receiver<T>,
    thread: ScopedJoinHandle<'scope, Result<R>>,
}

impl<'scope, T: Send + 'scope, R: Send + 'scope> Stage<'scope, T, R> {
    pub fn spawn(
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce(Emit<T>) -> Result<R> + Send + 'scope,
    ) -> Self {
        let (sender, items) = sync_channel(DEPTH);
        let stopped = |_| Error::Engine("the next stage has stopped".into());
        let thread = scope.spawn(move || work(&mut |item| sender.send(item).map_err(stopped)));
        Self { items, thread }
    }

    /// Hands every item to `each`, and gives the stage's own result. An error on either side stops
    /// both.
    pub fn drain(self, each: impl FnMut(T) -> Result<()>) -> Result<R> {
        self.items.into_iter().try_for_each(each)?;
        self.thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
