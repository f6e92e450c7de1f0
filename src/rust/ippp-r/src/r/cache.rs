//! Remembering a number for each of some vectors, so that they need not be read again.
//!
//! A remembered vector is held, so R can neither change it nor give its address to
//! another. R lets go of them all at its next collection, and then all are forgotten.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_int;

use extendr_ffi::SEXP;
use ippp_core::Result;

use super::guard::guard_effect;
use super::value::Value;

// In `src/boundary.c`.
unsafe extern "C" {
    fn ippp_still_held() -> c_int;
    fn ippp_hold(x: SEXP) -> c_int;
}

thread_local! {
    static REMEMBERED: RefCell<BTreeMap<SEXP, i128>> = const { RefCell::new(BTreeMap::new()) };
}

impl Value<'_> {
    /// The number last given to [`Value::remember`], unless it has been forgotten.
    pub fn remembered(self) -> Option<i128> {
        // SAFETY: a value is on R's thread, and this allocates nothing.
        let held = unsafe { ippp_still_held() != 0 };
        REMEMBERED.with_borrow(|numbers| numbers.get(&self.sexp()).copied().filter(|_| held))
    }

    /// Remembers a number for this vector.
    pub fn remember(self, number: i128) -> Result<()> {
        let mut continued = 0;
        // SAFETY: a value is protected, and on R's thread.
        let outcome = unsafe { guard_effect(|| continued = ippp_hold(self.sexp())) };
        REMEMBERED.with_borrow_mut(|numbers| {
            if continued == 0 {
                numbers.clear();
            }
            outcome.map(|()| _ = numbers.insert(self.sexp(), number))
        })
    }
}
