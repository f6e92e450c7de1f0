//! The calls that scripts make once an event or a realisation.
//!
//! extendr enters every argument and the result in a locked table, which takes
//! a fifth of such a call. These come through `.External()` instead.

use extendr_ffi::{CAR, CDR, SEXP};
use ippp_core::Result;

use super::{Session, Value, respond};
use crate::args::Arg;
use crate::calls::{drop_in, events, realisations};

/// # Safety
///
/// `call` is what `.External()` passes: the routine, and then `N` arguments.
unsafe fn serve<const N: usize>(
    mut call: SEXP,
    names: [&'static str; N],
    body: impl for<'r> FnOnce(&'r Session, [Arg<'r>; N]) -> Result<Value<'r>>,
) -> SEXP {
    respond(|r| {
        // SAFETY: R has counted the arguments, and protects them until the call returns.
        let next = |name| unsafe {
            call = CDR(call);
            Arg::new(r, Value::new(CAR(call)), name)
        };
        body(r, names.map(next))
    })
}

/// Defines a routine that `src/boundary.c` registers, with as many arguments.
macro_rules! routine {
    ($symbol:ident, $body:path, $($name:ident),+) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(call: SEXP) -> SEXP {
            // SAFETY: only `.External()` calls it.
            unsafe { serve(call, [$(stringify!($name)),+], $body) }
        }
    };
}

routine!(ippp_cond, drop_in::cond, samplesize, xrate, yrate, rnpr);
routine!(ippp_uncond, drop_in::uncond, xrate, yrate, expsamplesize, rnpr);
routine!(ippp_rippp, realisations::rippp, process, from, to, size, at_least, at_most, first, last);
routine!(ippp_rnext, events::rnext, n, process, origin, k, direction);
