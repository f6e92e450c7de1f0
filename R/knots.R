# What the two kinds of table share: `linear.R` and `step.R`.

# Knots and rates as vectors, or as matrices with a row per individual.
read_table <- function(x, rate, name, extra_knots, rule = "amount") {
  rate <- own_numbers(rate, "rate", rule)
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

describe_table <- function(term, what) {
  outside <- c(zero = "", constant = ", constant outside", periodic = ", periodic")
  paste0(counted(length(first_row(term$rate)), what), outside[[term$outside]])
}

first_row <- function(values) {
  if (is.matrix(values)) values[1, ] else values
}

subset_table <- function(term, rows) {
  subset_fields(term, names(Filter(is.matrix, term[c("x", "rate")])), rows)
}

# The knots, repeated through `window` if they are periodic and not too many to see.
table_knots <- function(term, window) {
  knots <- unique(c(term$x))
  if (term$outside != "periodic" || is.matrix(term$x)) {
    return(knots)
  }
  period <- diff(range(knots))
  turns <- floor((window - knots[[1]]) / period)
  if (diff(turns) * length(knots) <= most_plot_knots) {
    outer(knots, period * (turns[[1]] + 0:diff(turns)), `+`)
  }
}

# Points in the `count` pieces between `x` that have the least `heights`, and beyond the ends.
lowest_pieces <- function(x, heights, range, count) {
  lowest <- order(heights)[seq_len(min(count, length(heights)))]
  ends <- x[c(1, length(x))]
  room <- pmin(abs(c(range$from, range$to) - ends), ends[[2]] - ends[[1]])
  points <- c(x[lowest] + 0.382 * diff(x)[lowest], ends + c(-0.382, 0.382) * room)
  points[is.finite(points)]
}
