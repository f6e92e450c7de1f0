//! The user's functions, as the core calls them. `R/closure.R` is the other half.

use std::cell::Cell;
use std::thread::{self, ThreadId};

use ippp_core::support::callback::Callback;
use ippp_core::support::threads::Host;
use ippp_core::{Result, bail};

use super::{Data, Session, Value};

/// R's side of a rate, in a form that the core may hold.
///
/// The core's rates are `Sync`, and promise to call back only on R's thread.
/// This checks the promise, so that breaking it is an error and not a crash.
pub struct Pinned<'r, T> {
    r: &'r Session,
    inner: T,
    thread: ThreadId,
}

// SAFETY: the fields are reached only through `with`, on the thread that made them.
unsafe impl<T> Sync for Pinned<'_, T> {}

impl<'r, T> Pinned<'r, T> {
    /// Ties `inner` to this thread.
    pub fn new(r: &'r Session, inner: T) -> Self {
        Self { r, inner, thread: thread::current().id() }
    }

    /// Does `work` in a session of its own.
    pub fn with<U>(&self, work: impl FnOnce(&Session, &T) -> Result<U>) -> Result<U> {
        if thread::current().id() != self.thread {
            bail!("IPPP tried to call R from another thread. Please report this.");
        }
        self.r.scope(|r| work(r, &self.inner))
    }
}

/// What `new_closure()` made in R, and whether its function has been found unchanged.
pub struct Closure<'r>(Pinned<'r, (Value<'r>, Cell<bool>)>);

impl<'r> Closure<'r> {
    /// A closure from a process, which is checked for changes before its first use.
    pub fn stored(r: &'r Session, closure: Value<'r>) -> Self {
        Self(Pinned::new(r, (closure, Cell::new(false))))
    }

    /// A closure that has just been made.
    pub fn fresh(r: &'r Session, closure: Value<'r>) -> Self {
        Self(Pinned::new(r, (closure, Cell::new(true))))
    }
}

impl Callback for Closure<'_> {
    fn evaluate(&self, points: &[&[f64]], who: &[usize], out: &mut [f64]) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        self.0.with(|r, (closure, unchanged)| {
            r.poll()?;
            if !unchanged.replace(true) {
                r.call(c"check_witness", &[*closure])?;
            }
            let coordinates =
                points.iter().map(|x| Ok(("", r.copy(x)?))).collect::<Result<Vec<_>>>()?;
            let (rows, numbers) = r.vector::<i32>(who.len() as f64, "args")?;
            numbers.iter_mut().zip(who).for_each(|(number, &who)| *number = who as i32 + 1);
            match r.call(c"evaluate_closure", &[*closure, r.list(&coordinates)?, rows])?.data()? {
                Data::Doubles(values) if values.len() == out.len() => out.copy_from_slice(values),
                _ => return Err(crate::object::damaged()),
            }
            Ok(())
        })
    }

    fn place(&self, t: f64, who: usize) -> String {
        let text = self.0.with(|r, (closure, _)| {
            let text = r.call(
                c"describe_place",
                &[*closure, r.copy(&[t])?, r.copy(&[who as f64 + 1.0])?],
            )?;
            Ok(String::from_utf8_lossy(text.bytes(0).unwrap_or_default()).into_owned())
        });
        // If R has jumped, the jump is resumed and no message is shown.
        text.unwrap_or_default()
    }
}
