//! Work that must not stall a frame.

use crate::diagnostic::{Diagnostic, Result};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};

/// Asks the window for a frame, from any thread. A paused window draws none by itself.
#[derive(Clone)]
pub struct Waker(Arc<dyn Fn() + Send + Sync>);

impl Waker {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self(Arc::new(wake))
    }
}

/// A thread that sends messages to the window. Dropping it cancels the work.
pub struct Task<T> {
    messages: Receiver<Result<T>>,
    cancelled: Arc<AtomicBool>,
}

/// The thread's end of a [`Task`].
pub struct Outbox<T> {
    messages: Sender<Result<T>>,
    cancelled: Arc<AtomicBool>,
    waker: Waker,
}

impl<T> Outbox<T> {
    pub fn send(&self, message: T) {
        self.deliver(Ok(message));
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn deliver(&self, message: Result<T>) {
        if self.messages.send(message).is_ok() {
            self.waker.0();
        }
    }
}

/// Work that dies must not look as if it were still going on, or had found nothing.
impl<T> Drop for Outbox<T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.deliver(Err(Diagnostic::error("internal-fault", "the work stopped on a fault in milltwin itself")));
        }
    }
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(waker: &Waker, work: impl FnOnce(&Outbox<T>) -> Result<()> + Send + 'static) -> Self {
        let ((sender, messages), cancelled) = (channel(), Arc::<AtomicBool>::default());
        let outbox = Outbox { messages: sender, cancelled: cancelled.clone(), waker: waker.clone() };
        std::thread::spawn(move || work(&outbox).unwrap_or_else(|error| outbox.deliver(Err(error))));
        Self { messages, cancelled }
    }

    /// The next message, or the error that ended the work. It never waits.
    pub fn poll(&self) -> Result<Option<T>> {
        match self.messages.try_recv() {
            Ok(message) => message.map(Some),
            Err(TryRecvError::Empty | TryRecvError::Disconnected) => Ok(None),
        }
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancelled.store(true, Relaxed);
    }
}
