#' Rates from a table
#'
#' `ippp_linear()` joins the points `(x, rate)` by straight lines.
#' `ippp_step()` has the rate `rate[i]` from `breaks[i]` to `breaks[i + 1]`.
#'
#' Masses and their inverse are exact: a sum of trapezoids or rectangles, and
#' the root of a quadratic or linear equation. At a jump, [event_rate()] gives
#' the value after it.
#'
#' @section Limits:
#' The default window is the range of the knots, which is one period of a
#' periodic rate. A periodic rate repeats in elapsed time, so in `POSIXct` it
#' moves by an hour of local time when the clocks change. [ippp_schedule()]
#' follows the clock. A period that is an hour off whole days gives a warning.
#'
#' @section Dates:
#' Results come back in the class and time zone of the positions. A drawn `Date`
#' has a fraction of a day, which R does not print. So it is not equal to the
#' date that it shows, and `merge()`, `match()` and `==` miss it. Drop the
#' fraction first, with `as.Date(format(x))`.
#'
#' @param x The knots: numbers, `Date` or `POSIXct`. They are sorted along with
#'   `rate`. A repeated knot is a jump.
#' @param breaks Ascending positions, one more than the rates: the start of each
#'   interval, and the end of the last. The first may be `-Inf` and the last
#'   `Inf`. Negate ages before the present, so that time runs forward.
#' @param rate Events per unit of time, 0 or more. A matrix with a row per
#'   individual makes a [cohort][cohorts]; `x` or `breaks` may then be such a
#'   matrix too, with ascending rows. A rate that is below 0 by at most 1e-12 of
#'   the largest is taken for rounding, and is 0. A step may be `Inf`, as at the end
#'   of a life table: an event is then certain at its start.
#' @param outside The rate beyond the knots: `"zero"`, `"constant"` (the end
#'   values go on) or `"periodic"`.
#' @param per With dates, the unit of time of the rate and of densities:
#'   `"second"`, `"minute"`, `"hour"`, `"day"`, `"week"`, `"month"` or `"year"`, a
#'   multiple such as `"30 min"` or `"2 weeks"`, or a `difftime`. A year is 365.25
#'   days, and a month a twelfth of that. The default is days for `Date` and
#'   seconds for `POSIXct`.
#' @param counts In place of `rate`: the number of events expected in each
#'   interval, whatever its length. It needs no `per`.
#' @return A process.
#' @family constructors
#' @examples
#' ramp <- ippp_linear(c(0, 2, 5), c(0, 6, 1))
#' rippp(ramp)
#'
#' # A forecast of orders for three months
#' months <- seq(as.Date("2026-01-01"), by = "month", length.out = 4)
#' orders <- ippp_step(months, counts = c(310, 280, 400))
#' expected_count(orders, months[1:3], months[2:4])
#' days <- as.Date(format(rippp(orders)))
#' sum(days == as.Date("2026-02-14"))
#' @export
ippp_linear <- function(x, rate, outside = "zero", per = NULL) {
  knots <- read_positions(x, "x", "finite")
  axis <- adopt_units(settle_axis(knots, per), rate_units(rate))
  table <- read_table(knots$x, convert_rate(rate, axis, "rate"), "x", 0)
  if (!is.matrix(table$x) && is.unsorted(table$x)) {
    # Descending knots are reversed, so that a jump keeps its two sides.
    order <- if (is.unsorted(rev(table$x))) order(table$x) else rev(seq_along(table$x))
    table <- lapply(table, function(x) if (is.matrix(x)) x[, order, drop = FALSE] else x[order])
  }
  table_process("linear", table, "x", outside, axis)
}

kind_linear <- list(
  describe = function(term) paste("linear between", describe_table(term, "knot")),
  subset = function(term, rows) subset_table(term, rows),
  period = function(term) table_period(term),
  knots = function(term, window) table_knots(term, window),
  low_points = function(term, range, count) {
    rate <- first_row(term$rate)
    lowest_pieces(first_row(term$x), rate[-1] + rate[-length(rate)], range, count)
  }
)
