//! Where R's calls come in, and how a result or a failure goes back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Once;

use extendr_api::Robj;
use extendr_ffi::{self as ffi, SEXP};
use ippp_core::{Error, Result};

use super::guard::JUMPED;
use super::session::Session;
use super::value::Value;

/// Runs the body of a `.Call`. A failure comes back as the R call that raises
/// it, which `checked()` in R evaluates.
pub fn entry(body: impl for<'r> FnOnce(&'r Session) -> Result<Value<'r>>) -> Robj {
    // SAFETY: this is R's thread, and `Robj` protects the result before it allocates.
    unsafe { Robj::from_sexp(respond(body)) }
}

/// [`entry`] for `.External()`.
///
/// # Safety
///
/// `call` is what `.External()` passes: the routine, and then `N` arguments.
pub unsafe fn external_entry<const N: usize>(
    mut call: SEXP,
    body: impl for<'r> FnOnce(&'r Session, [Value<'r>; N]) -> Result<Value<'r>>,
) -> SEXP {
    // SAFETY: R has counted the arguments, and protects them until the call returns.
    let next = |_| unsafe {
        call = ffi::CDR(call);
        Value::new(ffi::CAR(call))
    };
    respond(|r| body(r, std::array::from_fn(next)))
}

/// Defines a routine that `src/boundary.c` registers, with as many arguments as `body` takes.
macro_rules! external {
    ($symbol:ident, $body:expr) => {
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(call: extendr_ffi::SEXP) -> extendr_ffi::SEXP {
            // SAFETY: only `.External()` calls it.
            unsafe { $crate::r::external_entry(call, $body) }
        }
    };
}
pub(crate) use external;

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
    let outcome = outcome.and_then(|value| session.give_warnings().map(|()| value));
    let result = match outcome {
        Ok(value) if !JUMPED.get() => Ok(value),
        Err(Error::Invalid(text)) => {
            session.string(&text).and_then(|text| session.language(c"abort", &[text]))
        }
        _ => Err(Error::Stopped),
    };
    JUMPED.set(false);
    result.map_or_else(|_| resumption(), Value::sexp)
}

/// The call that resumes a jump.
fn resumption() -> SEXP {
    // SAFETY: called on R's thread once all Rust frames but the entry's are gone.
    unsafe { ffi::Rf_lang1(ffi::Rf_install(c"resume_unwind".as_ptr())) }
}
