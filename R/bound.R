# The `bound` of `ippp_function()`.

# The terms of a bound, in the unit of the function.
read_bound <- function(bound, range, individuals) {
  if (!inherits(bound, "ippp")) {
    if (!is.numeric(bound)) abort_type(bound, "bound", "numbers or a process")
    bound <- ippp_constant(check_vector(convert_rate(bound, range, "bound"), "bound", "amount"))
  }
  check_process(bound, "bound")
  has_atoms <- function(term) term$kind == "atoms" || identical(term$jumps, 1)
  if (inherits(bound, "ippp_space") || any(vapply(bound$terms, has_atoms, NA))) {
    abort("`bound` must be a process on the line, without atoms.")
  }
  if (!bound$axis %in% c("any", range$axis)) {
    abort("`bound` has ", bound$axis, " positions, but `from` and `to` are ", range$axis, ".")
  }
  shared_units(list(from = range, bound = bound))
  if (!bound$individuals %in% c(1, individuals)) {
    abort("`bound` is for ", bound$individuals, " individuals, but `args` for ", individuals, ".")
  }
  list(terms = rescale(bound, if (bound$axis == "any") 1 else range$unit)$terms)
}

# A bound that is far too low proposes too few points to be caught in a draw.
try_bound <- function(process, range) {
  count <- min(257, max(8, 1e4 %/% process$individuals))
  lows <- unlist(lapply(process$terms[[1]]$bound$terms, low_points, range, count %/% 4))
  points <- c(probe_points(range, count), lows[lows > range$from & lows < range$to])
  event_rate(process, as_positions(rep(points, each = process$individuals), range))
}

# Where a table proposes least: in its `count` lowest pieces, and beyond its ends.
# Of a matrix, the first row stands for all.
low_points <- function(term, range, count) {
  if (!term$kind %in% c("step", "linear")) {
    return(NULL)
  }
  first_row <- function(values) if (is.matrix(values)) values[1, ] else values
  x <- first_row(term$x)
  rate <- first_row(term$rate)
  if (term$kind == "linear") rate <- rate[-1] + rate[-length(rate)]
  lowest <- order(rate)[seq_len(min(count, length(rate)))]
  ends <- x[c(1, length(x))]
  room <- pmin(abs(c(range$from, range$to) - ends), ends[[2]] - ends[[1]])
  points <- c(x[lowest] + 0.382 * diff(x)[lowest], ends + c(-0.382, 0.382) * room)
  points[is.finite(points)]
}
