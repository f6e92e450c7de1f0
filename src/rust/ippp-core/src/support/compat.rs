//! Stand-ins for functions of the standard library that are newer than Rust 1.85.

/// `yes` if `condition` holds and otherwise `no`, without a branch to mispredict.
// A plain `if` will not do: in a loop the compiler may turn it into a branch.
#[rustversion::since(1.88)]
#[clippy::msrv = "1.88"]
#[inline(always)]
pub(crate) fn select<T: Copy>(condition: bool, yes: T, no: T) -> T {
    std::hint::select_unpredictable(condition, yes, no)
}

#[rustversion::before(1.88)]
#[inline(always)]
pub(crate) fn select<T: Copy>(condition: bool, yes: T, no: T) -> T {
    [no, yes][usize::from(condition)]
}

/// The least double above `x`. NaN and infinity stay as they are.
#[inline]
pub(crate) fn next_up(x: f64) -> f64 {
    if x.is_nan() || x == f64::INFINITY {
        x
    } else if x < 0.0 {
        f64::from_bits(x.to_bits() - 1)
    } else {
        f64::from_bits(x.abs().to_bits() + 1)
    }
}

/// The greatest double below `x`. NaN and minus infinity stay as they are.
#[inline]
pub(crate) fn next_down(x: f64) -> f64 {
    -next_up(-x)
}

/// Group `i` of `N` numbers, if there are that many.
#[inline(always)]
pub(crate) fn get_chunk<const N: usize>(numbers: &[f64], i: usize) -> Option<&[f64; N]> {
    numbers.get(N * i..N * i + N)?.try_into().ok()
}

/// Group `i` of `N` numbers. Like an index, it panics if there is none.
#[inline(always)]
pub(crate) fn chunk<const N: usize>(numbers: &[f64], i: usize) -> &[f64; N] {
    get_chunk(numbers, i).expect("a chunk within the slice")
}

/// Removes the first `count` elements of a slice and gives them, if it has that many.
#[inline]
pub(crate) fn take_front<'a, T>(slice: &mut &'a [T], count: usize) -> Option<&'a [T]> {
    let (front, rest) = slice.split_at_checked(count)?;
    *slice = rest;
    Some(front)
}

/// [`take_front`] for a mutable slice.
#[inline]
pub(crate) fn take_front_mut<'a, T>(slice: &mut &'a mut [T], count: usize) -> Option<&'a mut [T]> {
    if count > slice.len() {
        return None;
    }
    let (front, rest) = std::mem::take(slice).split_at_mut(count);
    *slice = rest;
    Some(front)
}

/// Removes the last element and gives it, if it passes `test`.
#[inline]
pub(crate) fn pop_if<T>(all: &mut Vec<T>, test: impl FnOnce(&T) -> bool) -> Option<T> {
    if test(all.last()?) { all.pop() } else { None }
}

#[cfg(test)]
mod tests {
    #[rustversion::since(1.86)]
    #[clippy::msrv = "1.86"]
    #[test]
    fn the_neighbours_of_a_double_are_those_of_the_standard_library() {
        let sizes = [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, 1.0, f64::MAX, f64::INFINITY, f64::NAN];
        for x in sizes.into_iter().flat_map(|x| [x, -x]) {
            assert_eq!(super::next_up(x).to_bits(), x.next_up().to_bits());
            assert_eq!(super::next_down(x).to_bits(), x.next_down().to_bits());
        }
    }
}
