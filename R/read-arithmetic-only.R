# Many rates are one short line of arithmetic. The general reader would take longer over such a
# function than the core takes to fit it, so its steps are written down directly.

# The formula of `f`, if that is only operations on its positions and on single numbers, or NULL.
arithmetic_formula <- function(f, dimension) {
  positions <- names(formals(f))
  code <- body(f)
  if (length(positions) == dimension && all(positions != "...") && length(all.names(code)) <= 64L) {
    arithmetic_steps(code, positions, environment(f))
  }
}

arithmetic_steps <- function(code, positions, home) {
  dimension <- length(positions)
  operations <- rep("position", dimension)
  operands <- integer(3L * dimension)
  values <- as.double(seq_len(dimension))
  add <- function(operation, steps, value) {
    operands <<- c(operands, steps)
    values <<- c(values, value)
    length(operations <<- c(operations, operation))
  }
  # The number of the step for `code`, or NA.
  step_of <- function(code) {
    if (is.name(code)) {
      name <- as.character(code)
      if (any(positions == name)) {
        return(which.max(positions == name))
      }
      code <- outer_number(name, home)
    }
    if (!is.call(code)) {
      return(if (is_bare_number(code)) add("constant", c(0L, 0L, 0L), code) else NA)
    }
    entry <- plain_entry(code, home)
    operation <- entry$operation[length(code) - 1L]
    if (length(operation) == 0L || is.na(operation)) {
      return(if (!is.null(entry$encloses) && length(code) == 2L) step_of(code[[2L]]) else NA)
    }
    steps <- c(step_of(code[[2L]]), if (length(code) == 3L) step_of(code[[3L]]) else 0L, 0L)
    if (anyNA(steps)) NA else add(operation, if (entry$mirrored) steps[c(2L, 1L, 3L)] else steps, 0)
  }
  if (identical(step_of(code), length(operations))) {
    list(
      operation = operations, operands = operands, value = values, columns = list(), tables = list()
    )
  }
}

# The entry for a call without named arguments, if its name means R's own function in `home`.
plain_entry <- function(call, home) {
  name <- call[[1L]]
  if (is.name(name) && is.null(names(call))) {
    name <- as.character(name)
    entry <- vocabulary[[name]]
    fun <- entry$home[[name]]
    if (!is.null(fun) && identical(get0(name, home, "function"), fun)) entry
  }
}

# The variable `name` if it is a single number, or NULL.
outer_number <- function(name, home) {
  holder <- if (nzchar(name)) holder_of(name, home)
  if (!is.null(holder) && !bindingIsActive(name, holder)) {
    x <- tryCatch(holder[[name]], error = function(error) NULL)
    if (is_bare_number(x)) x
  }
}

is_bare_number <- function(x) {
  is.double(x) && length(x) == 1L && is.null(attributes(x))
}
