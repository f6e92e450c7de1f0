# The process object. CONTRIBUTING.md describes its format.

format_version <- 1L

# `terms` are lists with a `kind` and a `weight`; the rate is their weighted sum.
# `from` and `to` are the default window, and `outside` says whether the rate
# is "zero" beyond it or "open".
new_process <- function(terms, from, to, outside, axis = numeric_axis, individuals = 1) {
  fields <- list(
    version = format_version, terms = terms, individuals = as.double(individuals),
    axis = axis$axis, zone = axis$zone, unit = axis$unit, from = from, to = to, outside = outside
  )
  fields$units <- axis[["units"]]
  seal(fields)
}

# Adds the checksum by which a later edit is noticed.
seal <- function(fields, class = "ippp") {
  fields <- unclass(fields)
  fields$seal <- checked(core_seal(fields))
  class(fields) <- class
  fields
}

# The process of the individuals `rows` alone.
subset_individuals <- function(process, rows) {
  if (process$individuals == 1) {
    return(process)
  }
  process$terms <- lapply(process$terms, subset_term, rows)
  process[c("from", "to")] <- lapply(process[c("from", "to")], pick, rows)
  process$individuals <- as.double(length(rows))
  seal(process)
}

subset_term <- function(term, rows) {
  if (!is.null(term$closure)) term <- subset_function(term, rows)
  own <- switch(term$kind,
    constant = "rate",
    loglinear = c("intercept", "slope"),
    power = c("shape", "scale"),
    linear = ,
    step = Filter(function(name) is.matrix(term[[name]]), c("x", "rate"))
  )
  term[c("weight", own)] <- lapply(term[c("weight", own)], pick, rows)
  term
}

# Some individuals' values or rows, unless there is one for all.
pick <- function(x, rows) {
  if (NROW(x) <= 1) x else if (is.null(dim(x))) x[rows] else x[rows, , drop = FALSE]
}
