//! Catching R's long jumps.
//!
//! R leaves a function by a long jump, which would skip Rust's destructors. So
//! whatever can jump runs in [`guard`], Rust returns by the ordinary way, and
//! only then does R raise the error or resume the jump.

use std::cell::Cell;
use std::ffi::c_void;

use extendr_ffi::{R_NilValue, SEXP};
use ippp_core::{Error, Result};

unsafe extern "C" {
    /// In `src/boundary.c`. Gives null if R jumped out of `body`.
    fn ippp_guard(body: unsafe extern "C" fn(*mut c_void) -> SEXP, data: *mut c_void) -> SEXP;
}

thread_local! {
    /// Whether a jump waits to be resumed. No R code may run until it is.
    pub static JUMPED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `body`, which calls R, and turns a jump out of it into [`Error::Stopped`].
///
/// # Safety
///
/// This is R's thread. `body` owns nothing with a destructor and does not panic.
pub unsafe fn guard<F: FnMut() -> SEXP>(mut body: F) -> Result<SEXP> {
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
pub unsafe fn guard_effect(mut body: impl FnMut()) -> Result<()> {
    // SAFETY: passed on to the caller.
    unsafe {
        guard(|| {
            body();
            R_NilValue
        })
        .map(drop)
    }
}
