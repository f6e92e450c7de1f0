//! Vector instructions, chosen when the program runs.
//!
//! Rust never fuses or reorders floating-point operations, so a loop gives the
//! same bits at every width.

use std::sync::LazyLock;

/// Setting `IPPP_PORTABLE` to anything keeps to the baseline instructions.
static PORTABLE: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("IPPP_PORTABLE").is_some_and(|value| !value.is_empty()));

#[multiversion::multiversion(targets("x86_64+avx+avx2+bmi1+bmi2+fma"))]
fn widest<T, F: FnOnce() -> T>(work: F) -> T {
    work()
}

/// Runs `work` compiled for the widest instructions that the processor has.
///
/// Mark the closure, and what it calls, `#[inline(always)]`: only inlined code
/// is compiled again.
#[inline]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    if *PORTABLE { work() } else { widest(work) }
}
