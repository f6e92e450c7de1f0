//! R's own generator.

use extendr_ffi::{GetRNGstate, PutRNGstate, Rf_runif};
use ippp_core::random::stream::Key;
use ippp_core::support::threads::BLOCK;
use ippp_core::{Column, Result};

use super::guard::guard_effect;
use super::session::Session;

unsafe extern "C" {
    fn unif_rand() -> f64;
    fn Rf_rpois(mean: f64) -> f64;
    fn Rf_rgamma(shape: f64, scale: f64) -> f64;
}

/// A law that R can draw from. Parameters recycle.
#[derive(Clone, Copy)]
pub enum Law<'a> {
    /// `runif(low, high)`.
    Uniform(f64, f64),
    /// `rpois(mean)`.
    Poisson(Column<'a>),
    /// `rgamma(shape)`.
    Gamma(Column<'a>),
}

impl Session {
    /// Draws with R's seed read before and written back after, so that R code
    /// that runs in between sees the generator as it stands.
    fn with_generator(&self, mut draw: impl FnMut()) -> Result<()> {
        // SAFETY: a session is on R's thread, and the callers below own no destructors.
        unsafe {
            guard_effect(|| {
                GetRNGstate();
                draw();
                PutRNGstate();
            })
        }
    }

    /// Has R read `.Random.seed` now. C code further up the stack may be about to
    /// write the generator's state back over it.
    pub fn reload_generator(&self) -> Result<()> {
        self.with_generator(|| {})
    }

    /// Four 32-bit draws from R's generator.
    pub fn key_words(&self) -> Result<[f64; 4]> {
        let mut words = [0.0; 4];
        // SAFETY: it is called only once the generator's state has been read.
        let uniform = || unsafe { unif_rand() };
        self.with_generator(|| words.fill_with(|| (uniform() * 2f64.powi(32)).floor()))?;
        Ok(words)
    }

    /// The key of a call: the one that `words` spell, or else a new one.
    pub fn key(&self, words: Option<&[f64]>) -> Result<Key> {
        let [a, b, c, d] = match words.and_then(|words| words.try_into().ok()) {
            Some(words) => words,
            None => self.key_words()?,
        };
        let join = |high: f64, low: f64| (high as u64) << 32 | low as u64;
        Ok(Key([join(a, b), join(c, d)]))
    }

    /// Fills `out` as R's own function for `law` would.
    pub fn draw(&self, law: Law, out: &mut [f64]) -> Result<()> {
        for (block, out) in out.chunks_mut(BLOCK).enumerate() {
            self.with_generator(|| {
                for (i, out) in (block * BLOCK..).zip(&mut *out) {
                    // SAFETY: the generator's state has been read.
                    *out = unsafe {
                        match law {
                            Law::Uniform(low, high) => Rf_runif(low, high),
                            Law::Poisson(mean) => Rf_rpois(mean.at(i)),
                            Law::Gamma(shape) => Rf_rgamma(shape.at(i), 1.0),
                        }
                    };
                }
            })?;
            self.check_interrupt()?;
        }
        Ok(())
    }
}
