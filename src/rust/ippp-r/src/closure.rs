//! The user's functions, as the core calls them. `R/closure.R` is the other half.

use std::cell::Cell;

use ippp_core::Result;
use ippp_core::support::callback::Callback;

use crate::r::{Data, Session, ThreadBound, Value};
use crate::record::damaged;

/// What `new_closure()` made in R, and whether its function has been found unchanged.
pub struct Closure<'r>(ThreadBound<'r, (Value<'r>, Cell<bool>)>);

impl<'r> Closure<'r> {
    /// A closure from a process, which is checked for changes before its first use.
    pub fn stored(r: &'r Session, closure: Value<'r>) -> Self {
        Self(ThreadBound::new(r, (closure, Cell::new(false))))
    }

    /// A closure that has just been made.
    pub fn fresh(r: &'r Session, closure: Value<'r>) -> Self {
        Self(ThreadBound::new(r, (closure, Cell::new(true))))
    }
}

impl Callback for Closure<'_> {
    fn evaluate(&self, points: &[&[f64]], who: &[usize], out: &mut [f64]) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        self.0.with(|r, (closure, unchanged)| {
            r.check_interrupt()?;
            if !unchanged.replace(true) {
                r.call(c"check_unchanged", &[*closure])?;
            }
            let coordinates =
                points.iter().map(|x| Ok(("", r.copy(x)?))).collect::<Result<Vec<_>>>()?;
            let (rows, numbers) = r.vector::<i32>(who.len() as f64, "args")?;
            numbers.iter_mut().zip(who).for_each(|(number, &who)| *number = who as i32 + 1);
            match r.call(c"evaluate_closure", &[*closure, r.list(&coordinates)?, rows])?.data()? {
                Data::Doubles(values) if values.len() == out.len() => out.copy_from_slice(values),
                _ => return Err(damaged()),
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

    fn warn(&self, text: &str) -> Result<()> {
        self.0.with(|r, _| r.call(c"warn_once", &[r.string(text)?]).map(drop))
    }
}
