#' @rdname ippp_linear
#' @export
ippp_step <- function(breaks, rate, outside = "zero", per = NULL) {
  knots <- read_positions(breaks, "breaks", "known")
  axis <- adopt_units(settle_axis(knots, per), rate_units(rate))
  table <- read_table(knots$x, convert_rate(rate, axis, "rate"), "breaks", 1)
  table_process("step", table, "breaks", outside, axis)
}
