#' A cumulative rate as an R function
#'
#' Makes a process of its cumulative rate \eqn{\Lambda}: the expected count in
#' `(a, b]` is `cumulative(b) - cumulative(a)`. A flat stretch has no events, and
#' a jump is an atom.
#'
#' Events are placed by `inverse` if it is given, and each of its results is
#' checked against `cumulative`. Otherwise a root search, in batches, finds them
#' to the last bit.
#'
#' @section Limits:
#' Both functions are [read][reading] if they can be, and otherwise called for every
#' question. What the help of [ippp_function()] says on variables that change holds
#' here too.
#'
#' Masses are differences, and lose digits where \eqn{\Lambda} is large; a
#' function whose last bit is worth more than 1e-4 events throughout is refused.
#'
#' A value of `Inf` makes an event certain. If the function jumps to it at no round
#' number, as `-log(1 - pweibull(t, 2))` does by rounding, a question that reaches
#' that place gets a warning.
#'
#' On an endless range the total counts as infinite if the rise has not slowed
#' down by a distance of 1.4e14. Otherwise it is the value at about 1e300, short
#' of the limit for a function as slow as `log(log(t))`.
#'
#' The densities refuse a function that jumps. If the function is called, they and
#' [event_rate()] use a numerical derivative, and jumps can go unseen: those with less
#' than 0.1% of the mass between them, and in a cohort those of all but the first
#' individual. Draws and probabilities are right either way.
#'
#' @inheritParams ippp_function
#' @param cumulative A function of a vector of positions that never decreases.
#' @param inverse Its inverse, to 8 digits: a function from its values to positions.
#' @param args A data frame with a row per individual, which makes a
#'   [cohort][cohorts]. Its columns reach both functions by name.
#' @return A process.
#' @family constructors
#' @examples
#' p <- ippp_cumulative(function(t) log1p(t^2), 0, Inf, inverse = function(y) sqrt(expm1(y)))
#' rippp(p, first = 3)
#'
#' # Half an event is expected at each whole number
#' rippp(ippp_cumulative(function(t) t + floor(t) / 2, 0, 5))
#' @export
ippp_cumulative <- function(cumulative, from, to, inverse = NULL, args = NULL, per = NULL) {
  range <- read_range(from, to, per)
  args <- read_args(args)
  closure <- read_or_call(cumulative, "cumulative", line_probe(range, args))
  if (!is.null(inverse)) {
    # The inverse is tried on the values that the function itself has given.
    seen <- closure$witness
    known <- is.finite(seen$values)
    probe <- list(
      points = list(seen$values[known]), who = seen$who[known], args = args, axis = numeric_axis
    )
    inverse <- read_or_call(inverse, "inverse", probe)
  }
  range$horizon <- horizon_beyond(range, NULL, closure[["formula"]])
  term <- list(
    kind = "cumulative", weight = 1, closure = closure, inverse = inverse,
    from = range$from, to = range$to, horizon = range$horizon, jumps = 0
  )
  term$jumps <- checked(core_check_cumulative(term))
  term[c("closure", "inverse")] <- list(formula_only(closure), formula_only(inverse))
  new_process(list(term), range$from, range$to, "zero", range, max(1, lengths(args)))
}

kind_cumulative <- list(
  describe = function(term) {
    paste0("a cumulative function", if (!is.null(term$inverse)) " with its inverse")
  },
  subset = function(term, rows) subset_function(term, rows),
  is_rate = function(term) FALSE,
  has_atoms = function(term) term$jumps == 1,
  spikes = function(term, window, process) {
    find_jumps(new_process(list(term), term$from, term$to, "zero", process), window)
  }
)
