# A closure whose function was read holds a `formula`, and the function is never called again.
# Any other holds the `obstacle` that stopped the reading, and the formula of its readable `parts`.

# How many points of the probe are compared with the formula.
compared_points <- 32

# The closure of `f`: read if it can be, and otherwise what `called()` makes. The `probe` has
# `points` and an `axis`, in a cohort `args` and the rows `who`, and on the line a `range`.
read_or_call <- function(f, name, probe, called = function() probed_closure(f, name, probe)) {
  if (!reading_is_on()) {
    return(called())
  }
  check_formals(check_function(f, name), name, length(probe$points), names(probe$args))
  axis <- if (is.null(probe$range)) probe$axis else probe$range
  reading <- read_function(f, length(probe$points), probe$args, axis)
  if (!is.null(reading$formula)) {
    closure <- confirmed_closure(f, name, probe, reading)
    if (!is.null(closure)) {
      return(closure)
    }
    reading$obstacle <- "values that differ from what its code seems to say"
  }
  closure <- called()
  closure$obstacle <- reading$obstacle
  closure$parts <- reading$parts
  closure
}

# The closure with the formula of a `reading`, if `f` gives the same values one point at a time.
confirmed_closure <- function(f, name, probe, reading) {
  closure <- list(f = f, name = name, args = probe$args, axis = probe$axis)
  count <- length(probe$points[[1]])
  some <- seq_len(min(count, compared_points)) * max(1, count %/% compared_points)
  points <- lapply(probe$points, `[`, some)
  who <- probe$who[some]
  evaluate <- function(points, who) {
    if (isTRUE(reading$whole_days)) points <- lapply(points, floor)
    one_by_one(closure, closure_inputs(closure, points, who))
  }
  if (count > 0 && formula_agrees(reading$formula, evaluate, points, who, probe$range)) {
    closure$formula <- with_plain_na(reading$formula)
    closure$witness <- list(who = who, values = formula_values(closure$formula, points, who))
    closure
  }
}

reading_is_on <- function() {
  check_flag(getOption("IPPP.read", TRUE), "options(IPPP.read)")
}

is_read <- function(closure) {
  !is.null(closure[["formula"]])
}

# The checksum is of the bits, and a file in text form does not keep those of every NaN.
with_plain_na <- function(formula) {
  plain <- function(x) if (anyNA(x)) replace(x, is.na(x), NA_real_) else x
  formula$value <- plain(formula$value)
  formula$columns <- lapply(formula$columns, plain)
  for (i in seq_along(formula$tables)) {
    formula$tables[[i]]$values <- plain(formula$tables[[i]]$values)
  }
  formula
}

# What a process keeps of a closure: of one that was read, only plain data.
formula_only <- function(closure) {
  if (!is_read(closure)) {
    return(closure)
  }
  kept <- closure[c("name", "axis", "formula")]
  if (!is.null(closure$args)) kept$rows <- as.double(closure_rows(closure))
  kept
}

# How each function of a term is used, as further lines for `print()`.
describe_reading <- function(term) {
  describe <- function(closure) {
    use <- if (is_read(closure)) {
      "was read, so no feature is too narrow to be found"
    } else if (is.null(closure$obstacle)) {
      "is called at points"
    } else {
      paste("is called at points; reading stopped at", closure$obstacle)
    }
    paste0("\n    `", closure$name, "` ", use)
  }
  closures <- term[intersect(c("closure", "inverse", "predicate"), names(term))]
  paste(vapply(Filter(is.list, closures), describe, ""), collapse = "")
}
