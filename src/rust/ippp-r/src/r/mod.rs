//! A safe layer over R's C interface.
//!
//! R leaves a function by a long jump, which would skip Rust's destructors. So
//! whatever can jump runs in [`guard`], Rust returns by the ordinary way, and
//! only then does R raise the error or resume the jump.

#![allow(improper_ctypes, reason = "R's objects are only ever passed by pointer")]

mod cache;
mod closure;
mod direct;
mod free_memory;
mod memory;
mod random;
mod session;
mod value;

use std::cell::Cell;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use extendr_api::Robj;
use extendr_ffi::{R_NilValue, SEXP};
use ippp_core::{Error, Result};

pub use closure::{Closure, Pinned};
pub use free_memory::system_memory;
pub use random::Law;
pub use session::Session;
pub use value::{Data, Value};

unsafe extern "C" {
    /// In `src/boundary.c`. Gives null if R jumped out of `body`.
    fn ippp_guard(body: unsafe extern "C" fn(*mut c_void) -> SEXP, data: *mut c_void) -> SEXP;
}

thread_local! {
    /// Whether a jump waits to be resumed. No R code may run until it is.
    static JUMPED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `body`, which calls R, and turns a jump out of it into [`Error::Stopped`].
///
/// # Safety
///
/// This is R's thread. `body` owns nothing with a destructor and does not panic.
unsafe fn guard<F: FnMut() -> SEXP>(mut body: F) -> Result<SEXP> {
    unsafe extern "C" fn run<F: FnMut() -> SEXP>(data: *mut c_void) -> SEXP {
        // SAFETY: `data` is the `body` below, which outlives the call.
        unsafe { (*data.cast::<F>())() }
    }
    if JUMPED.get() {
        return Err(Error::Stopped);
    }
    // SAFETY: the caller vouches for the thread and for `body`.
    let result = unsafe { ippp_guard(run::<F>, (&raw mut body).cast()) };
    JUMPED.set(result.is_null());
    if result.is_null() { Err(Error::Stopped) } else { Ok(result) }
}

/// [`guard`] for a body without a result.
///
/// # Safety
///
/// As for [`guard`].
unsafe fn guard_effect(mut body: impl FnMut()) -> Result<()> {
    // SAFETY: passed on to the caller.
    unsafe {
        guard(|| {
            body();
            R_NilValue
        })
        .map(drop)
    }
}

/// Runs the body of a `.Call`. A failure comes back as the R call that raises
/// it, which `checked()` in R evaluates.
pub fn entry(body: impl for<'r> FnOnce(&'r Session) -> Result<Value<'r>>) -> Robj {
    // SAFETY: this is R's thread, and `Robj` protects the result before it allocates.
    unsafe { Robj::from_sexp(respond(body)) }
}

/// [`entry`], with a result that is not protected.
fn respond(body: impl for<'r> FnOnce(&'r Session) -> Result<Value<'r>>) -> SEXP {
    // The hook belongs to this library's own copy of std, so other packages keep theirs.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| std::panic::set_hook(Box::new(|_| {})));

    let session = Session::open();
    let outcome = catch_unwind(AssertUnwindSafe(|| body(&session))).unwrap_or_else(|_| {
        Err(ippp_core::invalid!(
            "IPPP met an internal fault. Please report it, with the call that led to it."
        ))
    });
    let result = match outcome {
        Ok(value) if !JUMPED.get() => Ok(value),
        Err(Error::Invalid(text)) => {
            session.string(&text).and_then(|text| session.language(c"abort", &[text]))
        }
        _ => Err(Error::Stopped),
    };
    JUMPED.set(false);
    result.map_or_else(|_| session::resumption(), Value::sexp)
}
