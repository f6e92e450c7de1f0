//! The calls that scripts make once an event, a realisation or a step of an optimiser.
//!
//! extendr enters every argument and the result in a locked table, which takes
//! a fifth of such a call. These come through `.External()` instead.

use super::{checks, drop_in, next_nth, realisations, tables};
use crate::arguments::Arg;
use crate::r::external;

macro_rules! routine {
    ($symbol:ident, $body:path, $($name:ident),+) => {
        external!($symbol, |r, [$($name),+]| $body(r, [$(Arg::new(r, $name, stringify!($name))),+]));
    };
}

routine!(ippp_cond, drop_in::cond, samplesize, xrate, yrate, rnpr);
routine!(ippp_uncond, drop_in::uncond, xrate, yrate, expsamplesize, rnpr);
routine!(ippp_rippp, realisations::rippp, process, from, to, size, at_least, at_most, first, last);
routine!(ippp_rnext, next_nth::rnext, n, process, origin, k, direction);
routine!(ippp_vector, checks::vector, x, name, rule);
routine!(ippp_verify, checks::verify, process, name);
routine!(ippp_checksum, tables::seal, object);
