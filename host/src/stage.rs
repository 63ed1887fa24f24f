//! A step of a job that runs on its own thread, a little ahead of the next.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{Scope, ScopedJoinHandle};

use crate::{Error, Result};

/// Items that may wait between two stages. This bounds the memory of a job.
const DEPTH: usize = 2;

/// Hands an item to the next stage. It fails once that stage has stopped.
pub type Emit<'a, T> = &'a mut dyn FnMut(T) -> Result<()>;

/// Items and results cross between threads as this, so that the code of a channel and of a thread
/// is compiled once, and not for every stage.
type Parcel = Box<dyn Any + Send>;

type Work<'scope> = Box<dyn FnOnce(Emit<Parcel>) -> Result<Parcel> + Send + 'scope>;

/// A stage that gives items of `T`, and then a result of `R`.
pub struct Stage<'scope, T, R> {
    worker: Worker<'scope>,
    types: PhantomData<(T, R)>,
}

impl<'scope, T: Any + Send, R: Any + Send> Stage<'scope, T, R> {
    pub fn spawn(
        scope: &'scope Scope<'scope, '_>,
        work: impl FnOnce(Emit<T>) -> Result<R> + Send + 'scope,
    ) -> Self {
        let work: Work = Box::new(|emit| Ok(Box::new(work(&mut |item| emit(Box::new(item)))?)));
        Self {
            worker: Worker::spawn(scope, work),
            types: PhantomData,
        }
    }

    /// Hands every item to `each`, and gives the stage's own result. An error on either side stops
    /// both.
    pub fn drain(self, mut each: impl FnMut(T) -> Result<()>) -> Result<R> {
        self.worker
            .drain(&mut |item| each(unpack(item)))
            .map(unpack)
    }
}

fn unpack<T: Any>(parcel: Parcel) -> T {
    *parcel.downcast().expect("the same stage packed it")
}

struct Worker<'scope> {
    items: Receiver<Parcel>,
    thread: ScopedJoinHandle<'scope, Result<Parcel>>,
}

impl<'scope> Worker<'scope> {
    fn spawn(scope: &'scope Scope<'scope, '_>, work: Work<'scope>) -> Self {
        let (sender, items) = sync_channel(DEPTH);
        let stopped = |_| Error::Engine("the next stage has stopped".into());
        let thread = scope.spawn(move || work(&mut |item| sender.send(item).map_err(stopped)));
        Self { items, thread }
    }

    fn drain(self, each: Emit<Parcel>) -> Result<Parcel> {
        self.items.into_iter().try_for_each(each)?;
        self.thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
