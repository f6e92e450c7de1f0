//! Lending R's objects to the core, which may only use them on R's thread.

use std::sync::PoisonError;
use std::thread::{self, ThreadId};

use ippp_core::{Result, bail};

use super::session::Session;

/// R's side of a rate, in a form that the core may hold.
///
/// The core's rates are `Sync`, and promise to call back only on R's thread.
/// This checks the promise, so that breaking it is an error and not a crash.
pub struct ThreadBound<'r, T> {
    r: &'r Session,
    inner: T,
    thread: ThreadId,
}

// SAFETY: the fields are reached only through `with`, on the thread that made them.
unsafe impl<T> Sync for ThreadBound<'_, T> {}

impl<'r, T> ThreadBound<'r, T> {
    /// Ties `inner` to this thread.
    pub fn new(r: &'r Session, inner: T) -> Self {
        Self { r, inner, thread: thread::current().id() }
    }

    /// Whether this is the thread that made it.
    pub fn is_on_its_thread(&self) -> bool {
        thread::current().id() == self.thread
    }

    /// Leaves a warning for the end of the call. Any thread may.
    pub fn warn_later(&self, text: &str) {
        let mut waiting = self.r.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        waiting.push(text.to_owned());
    }

    /// Does `work` in a session of its own.
    pub fn with<U>(&self, work: impl FnOnce(&Session, &T) -> Result<U>) -> Result<U> {
        if !self.is_on_its_thread() {
            bail!("IPPP tried to call R from another thread. Please report this.");
        }
        self.r.scope(|r| work(r, &self.inner))
    }
}
