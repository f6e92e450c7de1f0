# What the two kinds of table share: `linear.R` and `step.R`.

# Knots and rates as vectors, or as matrices with a row per individual.
read_table <- function(x, rate, name, extra_knots) {
  rate <- own_numbers(rate, "rate", "amount")
  if (length(dim(rate)) > 2) abort("`rate` must be a vector or a matrix, not an array.")
  width <- function(x) if (is.matrix(x)) ncol(x) else length(x)
  # One column of knots, or of rates that need several, is no cohort.
  if (width(x) == 1) x <- as.vector(x)
  if (!is.matrix(rate) || (ncol(rate) == 1 && width(x) > 1 + extra_knots)) {
    rate <- as.vector(rate)
  }
  if (width(x) < 2 || length(x) == 0) abort("`", name, "` must have at least 2 values.")
  if (width(rate) != width(x) - extra_knots || length(rate) == 0) {
    abort(
      "`rate` must have ", width(x) - extra_knots, if (is.matrix(rate)) " columns" else " values",
      " for the ", width(x), " of `", name, "`, not ", if (length(rate)) width(rate) else 0, "."
    )
  }
  list(x = x, rate = rate)
}

table_process <- function(kind, table, name, outside, axis) {
  outside <- check_choice(outside, "outside", c("zero", "constant", "periodic"))
  x <- table$x
  checked(core_ascending(x, name, if (outside == "periodic") "finite" else "known"))
  rows <- vapply(table, function(values) if (is.matrix(values)) nrow(values) else 1L, 1L)
  single <- !is.matrix(x) && !is.matrix(table$rate)
  term <- list(
    kind = kind, weight = 1 / axis$unit, x = x, rate = table$rate, outside = outside,
    sums = if (single) checked(core_sums(kind, x, table$rate))
  )
  knot <- function(i) if (is.matrix(x)) x[, i] else x[[i]]
  new_process(
    list(term), knot(1), knot(length(x) / rows[[1]]), if (outside == "zero") "zero" else "open",
    axis, common_length(stats::setNames(rows, c(name, "rate")))
  )
}
