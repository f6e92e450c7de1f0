# The `bound` of `ippp_function()`.

# The terms of a bound, in the unit of the function.
read_bound <- function(bound, range, individuals) {
  if (!inherits(bound, "ippp")) {
    if (!is.numeric(bound)) abort_type(bound, "bound", "numbers or a process")
    bound <- ippp_constant(check_vector(convert_rate(bound, range, "bound"), "bound", "amount"))
  }
  check_process(bound, "bound")
  if (inherits(bound, "ippp_space") || any(vapply(bound$terms, ask_kind, NA, "has_atoms"))) {
    abort("`bound` must be a process on the line, without atoms.")
  }
  if (any(vapply(bound$terms, function(term) any(term[["rate"]] == Inf), NA))) {
    abort("`bound` must have finite rates.")
  }
  bound <- settle_dates(bound, range)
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
  terms <- process$terms[[1]]$bound$terms
  lows <- unlist(lapply(terms, ask_kind, "low_points", range, count %/% 4))
  points <- c(probe_points(range, count), lows[lows > range$from & lows < range$to])
  event_rate(process, as_positions(rep(points, each = process$individuals), range))
  formula <- process$terms[[1]]$closure[["formula"]]
  if (!is.null(formula)) {
    highest <- checked(core_formula_highest(formula, range$from, range$to))
    event_rate(process, as_positions(highest, range))
    if (process$individuals == 1) {
      beside <- beside_switches(formula, range$from, range$to, 1, 4096)
      event_rate(process, as_positions(beside, range))
    }
  }
}

has_bound <- function(process) {
  any(vapply(process$terms, function(term) !is.null(term$bound), NA))
}
