//! The rejection method of IPPP 1.1, on the host's generator and in 1.1's order of draws.

use crate::line::rate::{Rate, Run};
use crate::support::threads::{BLOCK, Host};
use crate::{Result, Shown, bail};

/// The box under which points are proposed.
#[derive(Clone, Copy, Debug)]
pub struct BoundingBox {
    /// Its left side.
    pub from: f64,
    /// Its right side.
    pub to: f64,
    /// The greatest rate.
    pub height: f64,
    /// The mass under the rate.
    pub mass: f64,
}

/// Past this many expected proposals a job would take hours.
const MOST_PROPOSALS: f64 = 1e11;

/// Fills `out` from rounds of `round` positions and then `round` heights, until
/// `wanted >= out.len()` have been kept. `uniform(low, high, out)` draws them.
pub fn locations(
    host: &dyn Host,
    rate: &dyn Rate,
    bounds: BoundingBox,
    (wanted, round): (usize, usize),
    uniform: impl Fn(f64, f64, &mut [f64]) -> Result<()>,
    out: &mut [f64],
) -> Result<()> {
    let proposals = wanted as f64 * (bounds.height / bounds.mass) * (bounds.to - bounds.from);
    if proposals > MOST_PROPOSALS {
        bail!(
            "`yrate` is too peaked for `IPPP.rng = \"1.1\"`: it would take {} throws. Unset the option.",
            Shown(proposals.round())
        );
    }
    let (mut x, mut heights, mut rates) = (vec![0.0; round], vec![0.0; round], vec![0.0; round]);
    let (mut kept, mut unpolled) = (0, 0);
    while kept < wanted {
        uniform(bounds.from, bounds.to, &mut x)?;
        uniform(0.0, bounds.height, &mut heights)?;
        rates.copy_from_slice(&x);
        rate.rate(&[Run { who: 0, origin: 0.0, len: round }], &mut rates)?;
        for i in (0..round).filter(|&i| heights[i] <= rates[i]) {
            if rates[i] > bounds.height * (1.0 + 1e-9) {
                bail!(
                    "`yrate` is {} at {}, above the greatest value found, {}. Add that place to `xrate`.",
                    Shown(rates[i]),
                    Shown(x[i]),
                    Shown(bounds.height)
                );
            }
            if let Some(out) = out.get_mut(kept) {
                *out = x[i];
            }
            kept += 1;
        }
        unpolled += round;
        if unpolled >= BLOCK {
            unpolled = 0;
            host.poll()?;
        }
    }
    Ok(())
}
