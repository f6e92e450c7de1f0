#' @rdname ippp_constant
#' @export
ippp_loglinear <- function(intercept, slope) {
  intercept <- check_vector(intercept, "intercept", "finite")
  axis <- numeric_axis
  if (is.object(slope)) {
    axis <- adopt_units(axis, rate_units(slope))
    slope <- convert_rate(slope, axis, "slope")
  }
  parameters <- list(intercept = intercept, slope = check_vector(slope, "slope", "finite"))
  closed_form("loglinear", parameters, "open", axis)
}

kind_loglinear <- list(
  describe = function(term) {
    paste("log-linear,", describe_parameters(term, c("intercept", "slope")))
  },
  subset = function(term, rows) subset_fields(term, c("intercept", "slope"), rows)
)
