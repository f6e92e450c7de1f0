#' @rdname ippp_constant
#' @export
ippp_loglinear <- function(intercept, slope) {
  axis <- adopt_units(numeric_axis, rate_units(slope))
  parameters <- list(
    intercept = check_vector(intercept, "intercept", "finite"),
    slope = check_vector(convert_rate(slope, axis, "slope"), "slope", "finite")
  )
  closed_form("loglinear", parameters, "open", axis)
}
