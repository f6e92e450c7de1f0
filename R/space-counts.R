# Rates, counts and likelihoods in space.

# The coordinates of `x`, as a list of vectors. A bare vector is one point, or
# in one dimension a point each.
read_points <- function(x, name, process, rule) {
  dimension <- process$dimension
  numbers <- function(x) {
    if (inherits(x, "units") && !is.null(process$units)) {
      x <- bare_numbers(x) * unit_ratio(unit_of(x), process$units, name)
    }
    check_numbers(x, name, rule)
  }
  wanted <- coordinate_names(dimension)
  if (inherits(x, "ppp")) x <- cbind(x$x, x$y)
  if (is.data.frame(x)) {
    columns <- as.list(x)
  } else {
    x <- numbers(x)
    if (length(dim(x)) > 2) abort("`", name, "` must be a matrix, not an array.")
    if (!is.matrix(x)) x <- if (dimension == 1) matrix(x) else t(x)
    columns <- stats::setNames(lapply(seq_len(ncol(x)), function(axis) x[, axis]), colnames(x))
  }
  if (all(wanted %in% names(columns))) columns <- columns[wanted]
  if (length(columns) != dimension) {
    abort(
      "`", name, "` must have ", dimension, " coordinate", if (dimension > 1) "s",
      " for each point, not ", length(columns), "."
    )
  }
  columns <- lapply(unname(columns), function(column) as.vector(numbers(column)))
  if (any(lengths(columns) != NROW(columns[[1]])) || NROW(x) != length(columns[[1]])) {
    abort("`", name, "` must have vectors as columns.")
  }
  columns
}

# The boxes from `from` to `to`, as matrices `lower` and `upper` with a row each.
read_windows <- function(process, from, to, rule) {
  if (is_measure(process)) {
    name <- c(if (!is.null(from)) "from", if (!is.null(to)) "to")
    if (length(name) > 0) abort("`", name[[1]], "` needs coordinates, which a measure lacks.")
    return(NULL)
  }
  corners <- function(x, name, open) {
    if (is.null(x)) {
      return(matrix(open, 1, process$dimension))
    }
    do.call(cbind, read_points(x, name, process, rule))
  }
  lower <- corners(from, "from", -Inf)
  upper <- corners(to, "to", Inf)
  count <- if (nrow(lower) == 1) nrow(upper) else nrow(lower)
  if (!nrow(upper) %in% c(1, count)) {
    abort("`from` has ", count, " corners, but `to` has ", nrow(upper), ". Give 1, or 1 for each.")
  }
  lower <- lower[rep_len(seq_len(nrow(lower)), count), , drop = FALSE]
  upper <- upper[rep_len(seq_len(nrow(upper)), count), , drop = FALSE]
  i <- match(TRUE, lower > upper)
  if (!is.na(i)) {
    abort(
      "`from` must not be above `to`, but ", lower[[i]], " is above ", upper[[i]],
      " (coordinate ", col(lower)[[i]], ")."
    )
  }
  list(lower = lower, upper = upper)
}

read_window <- function(process, from, to) {
  window <- read_windows(process, from, to, "known")
  if (!is.null(window) && nrow(window$lower) != 1) {
    abort("`from` and `to` must be the corners of one box, not of ", nrow(window$lower), ".")
  }
  window
}

refuse_measure <- function(process, what, name = "process") {
  if (is_measure(process)) {
    abort("`", name, "` comes from `ippp_measure()`, which has no rate to ", what, ".")
  }
}

space_rate <- function(process, x) {
  refuse_measure(check_space(process), "evaluate")
  checked(core_space_rate(process, read_points(x, "x", process, "any"), 0))
}

needs_cubature <- function(process) {
  any(vapply(process$terms, function(term) !is.null(c(term$closure, term$predicate)), NA))
}

# The last integral that draws needed, as a loop of draws needs it again and again.
last_integral <- new.env(parent = emptyenv())

# The expected count in each of `windows`, and in a second row its error.
integrate_space <- function(process, windows, tolerance) {
  if (is_measure(process)) {
    return(rbind(sum(measure_masses(process)), 0))
  }
  vapply(seq_len(nrow(windows$lower)), function(i) {
    window <- list(lower = windows$lower[i, ], upper = windows$upper[i, ])
    if (anyNA(unlist(window))) c(NA, 0) else checked(core_space_mass(process, window, tolerance))
  }, c(0, 0))
}

# Expected counts. Draws cannot show an error far below their standard deviation.
space_means <- function(process, windows, for_draws = FALSE) {
  tolerance <- if (process$dimension <= 3) 1e-6 else 1e-4
  question <- if (for_draws && needs_cubature(process)) list(process, windows)
  known <- !is.null(question) && identical(question, last_integral$entry$question)
  found <- if (known) last_integral$entry$found else integrate_space(process, windows, tolerance)
  if (!is.null(question)) last_integral$entry <- list(question = question, found = found)
  means <- found[1, ]
  errors <- found[2, ]
  short <- which(errors > 1.001 * tolerance * means & errors > for_draws * 0.01 * sqrt(means))
  if (length(short) > 0) {
    worst <- short[[which.max(errors[short] / means[short])]]
    warn(
      "The expected count ", format(means[[worst]], digits = 7), " has an estimated error of ",
      format(errors[[worst]], digits = 2), ", more than the relative ", tolerance, " aimed at. ",
      "Jumps, the edge of a predicate and many dimensions all slow cubature down."
    )
  }
  means
}

space_expected_count <- function(process, from, to) {
  # Passed unevaluated, they would go unchecked for a measure, which never looks at them.
  windows <- read_windows(check_space(process), from, to, "any")
  space_means(process, windows)
}

space_rcount <- function(n, process, from, to) {
  windows <- read_windows(check_space(process), from, to, "any")
  checked(core_space_rcount(n, space_means(process, windows, for_draws = TRUE)))
}

# The sum of the log rates at `points`, less the expected count in the window.
# A column `sim` that tells replicates apart gives a value for each.
space_log_likelihood <- function(process, points, from = NULL, to = NULL) {
  refuse_measure(check_space(process), "give a likelihood")
  replicates <- read_replicates(points)
  points <- read_points(points, "times", process, "finite")
  window <- read_window(process, from, to)
  own <- space_box(process)
  lower <- if (is.null(from)) own$lower else window$lower
  upper <- if (is.null(to)) own$upper else window$upper
  beyond <- Reduce(`|`, Map(function(x, low, high) x < low | x > high, points, lower, upper))
  if (any(beyond)) {
    i <- which.max(beyond)
    abort(
      "`times` must lie in the window from `from` to `to`, but ",
      describe_point(vapply(points, `[[`, 0, i)), " does not (row ", i, ")."
    )
  }
  logs <- log(checked(core_space_rate(process, points, 0)))
  sum_by_replicate(logs, replicates) - space_means(process, window)
}
