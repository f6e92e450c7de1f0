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
#' periodic rate. A periodic rate repeats in elapsed time: across a change of
#' the clocks, a daily schedule in `POSIXct` moves by an hour of local time.
#'
#' @param x The knots: numbers, `Date` or `POSIXct`. They are sorted along with
#'   `rate`. A repeated knot is a jump.
#' @param breaks Ascending positions, one more than the rates. The first may be
#'   `-Inf` and the last `Inf`.
#' @param rate Events per unit of time, 0 or more. A matrix with a row per
#'   individual makes a [cohort][cohorts]; `x` or `breaks` may then be such a
#'   matrix too, with ascending rows.
#' @param outside The rate beyond the knots: `"zero"`, `"constant"` (the end
#'   values go on) or `"periodic"`.
#' @param per With dates, the unit of time of the rate and of densities:
#'   `"second"`, `"minute"`, `"hour"`, `"day"` or `"week"`. The default is days
#'   for `Date` and seconds for `POSIXct`. Results come back in the class and
#'   time zone of the positions; a `Date` keeps its fraction of a day.
#' @return A process.
#' @family constructors
#' @examples
#' ramp <- ippp_linear(c(0, 2, 5), c(0, 6, 1))
#' rippp(ramp)
#'
#' # Arrivals per hour at a shop, the same every day
#' day <- as.POSIXct("2026-03-02", tz = "UTC") + 3600 * c(0, 9, 12, 17, 24)
#' shop <- ippp_step(day, c(0, 4, 9, 0), outside = "periodic", per = "hour")
#' expected_count(shop)
#' rnext(1, shop, as.POSIXct("2026-06-01 20:00", tz = "UTC"))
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
  knots = function(term, window) table_knots(term, window),
  low_points = function(term, range, count) {
    rate <- first_row(term$rate)
    lowest_pieces(first_row(term$x), rate[-1] + rate[-length(rate)], range, count)
  }
)
