#' @rdname ippp_linear
#' @export
ippp_step <- function(breaks, rate, outside = "zero", per = NULL) {
  knots <- read_positions(breaks, "breaks", "known")
  axis <- adopt_units(settle_axis(knots, per), rate_units(rate))
  table <- read_table(knots$x, convert_rate(rate, axis, "rate"), "breaks", 1, "hazard")
  table_process("step", table, "breaks", outside, axis)
}

kind_step <- list(
  describe = function(term) describe_table(term, "step"),
  subset = function(term, rows) subset_table(term, rows),
  knots = function(term, window) table_knots(term, window),
  low_points = function(term, range, count) {
    lowest_pieces(first_row(term$x), first_row(term$rate), range, count)
  }
)
