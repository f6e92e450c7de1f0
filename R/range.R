# The range on which a user's function is defined.

# An axis with `from`, `to`, and the `horizon` of an endless side in doublings.
read_range <- function(from, to, per) {
  if (missing(from)) abort("`from` is needed. It may be `-Inf`.")
  if (missing(to)) abort("`to` is needed. It may be `Inf`.")
  start <- read_position(from, "from", "known")
  end <- read_position(to, "to", "known", start)
  width <- end$x - start$x
  finite <- is.finite(start$x) && is.finite(end$x)
  if (start$x >= end$x) {
    abort(
      "`from` must be before `to`, not ", start$x, " and ", end$x, ".",
      if (!is_dated(end)) " With ages before the present, give the younger as `from`."
    )
  }
  largest <- max(0, abs(Filter(is.finite, c(start$x, end$x))))
  if (largest > 1e200) abort("`from` and `to` must be infinite, or at most 1e200 in size.")
  if (finite && width < max(4e-15 * largest, 1e-200)) {
    abort("`from` and `to` are too close for doubles to tell positions between them apart.")
  }
  axis <- settle_axis(end, per)
  horizon <- switch(axis$axis,
    Date = 24,
    POSIXct = 40,
    48
  )
  c(axis, list(from = start$x, to = end$x, horizon = horizon))
}

# Points spread over a range, or over the near part of an endless one.
probe_points <- function(range, count) {
  share <- (seq_len(count) - 0.618033988749895) / count
  if (is.finite(range$from) && is.finite(range$to)) {
    return(range$from + share * (range$to - range$from))
  }
  outward(range, 11 * share - 4)
}

# Points all over a range: if it is endless, two in each of its cells out to the horizon.
far_points <- function(range) {
  sides <- sum(is.infinite(c(range$from, range$to)))
  if (sides == 0) {
    return(probe_points(range, 96))
  }
  points <- outward(range, rep(seq(0.19, range$horizon - 1, by = 0.5), each = sides))
  # A file in text form keeps 15 digits, and far out the last digit changes a periodic function.
  as.double(sprintf("%.15g", points))
}

# The points so many doublings out, on each endless side in turn. See the core's `grid.rs`.
outward <- function(range, doublings) {
  checked(core_outward(range, doublings))
}

# A horizon that leaves two groups of cells beyond the last break, and beyond the last rise of a
# `formula`, to judge the tail by.
horizon_beyond <- function(range, breaks, formula = NULL) {
  if (is.finite(range$from) && is.finite(range$to)) {
    return(range$horizon)
  }
  rise <- if (!is.null(formula)) checked(core_formula_last_rise(formula, range))
  inside <- breaks[breaks > max(range$from, -1e200) & breaks < min(range$to, 1e200)]
  max(range$horizon, c(ceiling(checked(core_doublings(range, as.double(inside)))), rise) + 9)
}
