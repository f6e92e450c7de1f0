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

kind_loglinear <- list(
  describe = function(term) {
    paste("log-linear,", describe_parameters(term, c("intercept", "slope")))
  },
  subset = function(term, rows) subset_fields(term, c("intercept", "slope"), rows)
)
