# The user's function is the authority: a formula is kept only if it gives the same values.

# `points` has a vector for each coordinate, and `rows` is NULL without `args`.
formula_values <- function(formula, points, rows = NULL) {
  checked(core_formula_values(formula, points, each_row(rows, points)))
}

each_row <- function(rows, points) {
  rep_len(as.double(if (is.null(rows)) 1 else rows), length(points[[1]]))
}

# Up to `count` rows of `args` that are spread out, after those with the columns' extremes.
telling_rows <- function(formula, count) {
  extremes <- lapply(formula$columns, function(x) c(which.min(x), which.max(x)))
  spread <- round(seq(1, max(1, lengths(formula$columns)), length.out = count))
  as.double(utils::head(unique(c(unlist(extremes), spread)), count))
}

# Whether `formula` agrees with `evaluate(points, rows)`, which calls the function: at the
# `points`, and on the line beside the switches from `range$from` to `range$to`.
formula_agrees <- function(formula, evaluate, points, rows = NULL, range = NULL) {
  if (length(points) == 1 && !is.null(range)) {
    for (row in if (is.null(rows)) 1 else as.double(utils::head(unique(rows), 4))) {
      beside <- beside_switches(formula, range$from, range$to, row)
      points[[1]] <- c(points[[1]], beside)
      if (!is.null(rows)) rows <- c(rows, rep(row, length(beside)))
    }
  }
  called <- called_values(evaluate, points, rows)
  read <- formula_values(formula, points, rows)
  slack <- 1e-300 + 1e-9 * abs(read)
  same <- called == read | (is.finite(read) & abs(called - read) <= slack)
  open <- which(!(same %in% TRUE | (is.na(called) & is.na(read))))
  if (length(open) == 0) {
    return(TRUE)
  }
  if (anyNA(read[open]) || any(attr(called, "failed")[open])) {
    return(FALSE)
  }
  # Parameters and tables are rounded too, which shows where a value is all but 0.
  slack <- slack[open] + 1e-13 * stats::median(c(0, abs(read[is.finite(read) & read != 0])))
  slack[!is.finite(slack)] <- 0
  points <- lapply(points, `[`, open)
  allowed <- checked(core_formula_rounding(formula, points, each_row(rows[open], points)))
  within <- called[open] >= allowed$low - slack & called[open] <= allowed$high + slack
  all(is.na(allowed$low) | within %in% TRUE)
}

# Points on both sides of the first switches, and between them.
beside_switches <- function(formula, from, to, row, most = 16) {
  places <- checked(core_formula_switches(formula, from, to, row, most))
  if (length(places) == 0) {
    return(places)
  }
  gap <- 1e-12 * pmax(abs(places), min(1, to - from))
  points <- c(places - gap, places + gap, places[-1] - diff(places) / 2)
  points[points > from & points < to]
}

# The function's values. If it fails, each point is tried alone, and is NA where it has `failed`.
called_values <- function(evaluate, points, rows) {
  quietly <- function(points, rows) {
    values <- tryCatch(
      withCallingHandlers(evaluate(points, rows), condition = muffle),
      error = function(error) NULL
    )
    if (length(values) == length(points[[1]]) && !is.null(number_type(values))) as.double(values)
  }
  values <- quietly(points, rows)
  if (!is.null(values)) {
    return(values)
  }
  values <- lapply(seq_along(points[[1]]), function(i) quietly(lapply(points, `[`, i), rows[i]))
  failed <- lengths(values) == 0
  structure(unlist(replace(values, failed, NA_real_)), failed = failed)
}

muffle <- function(condition) {
  if (inherits(condition, "warning")) tryInvokeRestart("muffleWarning")
  if (inherits(condition, "message")) tryInvokeRestart("muffleMessage")
}
