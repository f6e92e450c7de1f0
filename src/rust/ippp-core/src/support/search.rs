//! Binary searches without a branch to mispredict.

use super::compat::select;

/// The last index below `count` that passes a test which fails from some index
/// on, or 0. It has no branch to mispredict, so successive searches overlap.
#[inline(always)]
pub(crate) fn last_passing(count: usize, test: impl Fn(usize) -> bool) -> usize {
    let (mut base, mut size) = (0, count);
    while size > 1 {
        let half = size / 2;
        base = select(test(base + half), base + half, base);
        size -= half;
    }
    base
}

/// [`last_passing`] within `low..=high` for each of `x`. Several searches go
/// side by side, so that none waits for its own last step.
#[inline(always)]
pub(crate) fn all_last_passing(
    (low, high): (usize, usize),
    x: &[f64],
    found: &mut [u32],
    test: impl Fn(usize, f64) -> bool,
) {
    const INTERLEAVED: usize = 6;
    let rest = x.chunks_exact(INTERLEAVED).remainder();
    for (x, found) in x.chunks_exact(INTERLEAVED).zip(found.chunks_exact_mut(INTERLEAVED)) {
        let (mut bases, mut size) = ([low; INTERLEAVED], high - low + 1);
        while size > 1 {
            for (base, &x) in bases.iter_mut().zip(x) {
                let middle = *base + size / 2;
                *base = select(test(middle, x), middle, *base);
            }
            size -= size / 2;
        }
        found.copy_from_slice(&bases.map(|base| base as u32));
    }
    for (&x, found) in rest.iter().zip(&mut found[x.len() - rest.len()..]) {
        *found = (low + last_passing(high - low + 1, |i| test(low + i, x))) as u32;
    }
}

/// The least and the greatest of some numbers.
#[inline(always)]
pub(crate) fn extremes(x: &[f64]) -> (f64, f64) {
    // With the other bits of a negative number flipped, doubles order as integers,
    // whose minimum and maximum vectorise.
    let flip = |bits: i64| bits ^ ((bits >> 63) as u64 >> 1) as i64;
    let keys = x.iter().map(|x| flip(x.to_bits() as i64));
    let (least, most) = keys.fold((i64::MAX, i64::MIN), |(a, b), key| (a.min(key), b.max(key)));
    (f64::from_bits(flip(least) as u64), f64::from_bits(flip(most) as u64))
}
