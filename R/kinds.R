# How code that is shared by all kinds of rate asks about one term.
#
# The file of each kind has a list named `kind_` and the term's `kind`, such as `kind_step`. It
# holds `describe(term)`, which gives words for `print()`, and any default below that it replaces.

default_kind <- list(
  # The term for the individuals `rows` alone, but for its weight.
  subset = function(term, rows) term,
  # Whether it is given as a rate per unit of time, and not as counts.
  is_rate = function(term) TRUE,
  # Whether several events can fall on one point.
  has_atoms = function(term) FALSE,
  # The length after which it repeats, if it does.
  period = function(term) NULL,
  # The places that the user gave, which a plot shows by default.
  given_knots = function(term) c(term[["x"]], term[["breaks"]]),
  # Where a plot of `window` should show a jump or a bend.
  knots = function(term, window) NULL,
  # The spikes of that plot, as a data frame of `x` and `mass`. `process` has one individual.
  spikes = function(term, window, process) NULL,
  # About `count` points of `range` where it is low, at which a bound is tried.
  low_points = function(term, range, count) NULL
)

# Calls the `method` of the term's kind. Terms have no class, as the checksum skips classed lists.
ask_kind <- function(term, method, ...) {
  own <- get(paste0("kind_", term$kind), topenv(), inherits = FALSE)
  c(own, default_kind)[[method]](term, ...)
}
