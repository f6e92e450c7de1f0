# The steps of a formula as they are written down, and the values that stand
# for R's while a function is read. Each value is a list with a `kind`:
#
#   known    the same everywhere: the R object `value`
#   row      differs between the rows of `args` only; see read-rows.R
#   step     one number, computed by the formula's `step`, of R's `type`
#   vector   a few values, the `items`; each is there only where its step in `masks` is true
#   level    one of a few known `levels`, such as the days of the week, by the step `index`
#   calendar the `fields` of `as.POSIXlt()`
#   closure  a function `fun` that was defined in the `scope` of a function being read
#   count    `length(t)`
#   index    `seq_along(t)`, or one element of it
#   default  an argument's default `code`, not needed so far
#   never    no value, as control has left by `return()` or the like
#   opaque   not understood

reading_limits <- list(steps = 4096L, elements = 1024L)

opaque_value <- list(kind = "opaque")
never_value <- list(kind = "never")
count_value <- list(kind = "count")
index_value <- list(kind = "index")

known_value <- function(x) {
  list(kind = "known", value = x)
}

# The R object of a value that has to be known.
known_object <- function(value) {
  if (value$kind != "known") cannot_read()
  value$value
}

value_kinds <- function(values) {
  kinds <- character(length(values))
  for (i in seq_along(values)) kinds[[i]] <- values[[i]]$kind
  kinds
}

# Leaves a rule that does not apply. Reading goes on after its call.
cannot_read <- function() {
  stop("not read", call. = FALSE)
}

# Ends the whole reading.
past_limit <- function(what) {
  stop(structure(list(message = what), class = c("ippp_reading_limit", "condition")))
}

# The state of one reading. `path` lists the conditions under which the current code runs.
new_reader <- function(args, axis) {
  reader <- environment()
  reader$range <- c(axis$from, axis$to)
  reader$depth <- reader$calls <- 0L
  operations <- firsts <- seconds <- thirds <- values <- keys <- NULL
  # The number of a step. Equal steps are one, so equal numbers mean equal values.
  reader$add <- function(operation, x = 0L, y = 0L, z = 0L, value = 0) {
    key <- if (x == 0L) value else 0.1 + x + 8192 * (y + 8192 * (z + value))
    if (is.na(key)) key <- Inf
    if (any(keys == key)) {
      for (step in which(keys == key & operations == operation)) {
        if (x != 0L || identical(values[[step]], as.double(value))) return(step)
      }
    }
    step <- length(keys) + 1L
    if (step > 4096L) past_limit("more than 4096 steps")
    operations[step] <<- operation
    firsts[step] <<- x
    seconds[step] <<- y
    thirds[step] <<- z
    values[step] <<- value + 0
    keys[step] <<- key
    step
  }
  reader
}

# A matrix with the operands of each step in a column.
operands_of <- function(reader) {
  rbind(reader$firsts, reader$seconds, reader$thirds)
}

# The operations on which a step depends.
operations_behind <- function(x, reader) {
  operands <- operands_of(reader)
  needed <- seq_len(x$step) == x$step
  for (step in x$step:1) if (needed[[step]]) needed[operands[, step]] <- TRUE
  reader$operations[which(needed)]
}

# The least and the greatest value of a step over the range, if that is known.
step_span <- function(x, reader) {
  if (length(reader$range) != 2) cannot_read()
  # Each column counts as one more coordinate, so that the span holds for all rows.
  formula <- formula_up_to(reader, x$step)
  columns <- formula$operation == "column"
  formula$operation[columns] <- "position"
  formula$value[columns] <- formula$value[columns] + 1
  ends <- function(end, pick) c(end, vapply(formula$columns, pick, 0, na.rm = TRUE))
  box <- list(ends(reader$range[[1]], min), ends(reader$range[[2]], max))
  formula$columns <- list()
  span <- checked(core_formula_enclosure(formula, box[[1]], box[[2]], 1))
  if (span[[3]] == 1) cannot_read()
  span[1:2]
}

step_value <- function(step, type = "double") {
  list(kind = "step", step = step, type = type)
}

# The stored form whose result is `step`.
formula_up_to <- function(reader, step) {
  kept <- seq_len(step)
  list(
    operation = reader$operations[kept], operands = operands_of(reader)[seq_len(3L * step)],
    value = reader$values[kept], columns = c(list(), reader$columns),
    tables = c(list(), reader$tables)
  )
}

# The number of `x` among the reader's "columns" or "tables".
store_once <- function(reader, field, x) {
  number <- Position(function(other) identical(other, x), reader[[field]])
  if (is.na(number)) {
    number <- length(reader[[field]]) + 1
    reader[[field]] <- c(reader[[field]], list(x))
  }
  number
}

# The product is a copy, which an edit in place of the user's vector cannot reach.
add_table <- function(reader, values, rows = 1) {
  store_once(reader, "tables", list(values = as.double(values) * 1, rows = as.double(rows)))
}

# How R computes with the numbers `x`; NULL if they are none, or have a class with other rules.
number_type <- function(x) {
  if (!is.double(x) && !is.integer(x) && !is.logical(x)) {
    return(NULL)
  }
  classes <- if (is.object(x)) setdiff(class(x), c("AsIs", "table", "xtabs", "POSIXt", "IDate"))
  if (length(classes) == 0) {
    return(typeof(x))
  }
  if (identical(classes, "difftime")) {
    return(attr(x, "units"))
  }
  if (identical(classes, "Date") || identical(classes, "POSIXct")) classes
}

is_plain_type <- function(type) {
  type == "double" || type == "logical" || type == "integer"
}

# Any value that is one number, as a step.
as_step <- function(value, reader) {
  switch(value$kind,
    step = value,
    known = constant_step(value$value, reader),
    row = as_step(lower_row(value, reader), reader),
    level = level_step(value, reader),
    vector = only_item(value, reader),
    cannot_read()
  )
}

constant_step <- function(x, reader) {
  type <- number_type(x)
  if (is.null(type) || length(x) != 1) cannot_read()
  x <- as.double(unclass(x))
  if (type == "Date") reader$dates <- c(reader$dates, x)
  step_value(reader$add("constant", value = x), type)
}

# Where R has an empty vector in place of a number, the formula has NaN.
only_item <- function(vector, reader) {
  if (length(vector$items) != 1) {
    return(sole_present_item(vector, reader))
  }
  item <- as_step(vector$items[[1]], reader)
  if (is.null(vector$masks)) item else nan_unless(step_value(vector$masks), item, reader)
}

nan_unless <- function(condition, x, reader) {
  x$step <- reader$add("select", condition$step, x$step, constant_step(NaN, reader)$step)
  x
}

# One of the formula's operations on values or bare numbers, whatever their types.
operate <- function(reader, operation, ..., type = "double", value = 0) {
  steps <- c(0L, 0L, 0L)
  operands <- list(...)
  for (i in seq_along(operands)) {
    x <- operands[[i]]
    steps[[i]] <- (if (is.list(x)) as_step(x, reader) else constant_step(x, reader))$step
  }
  step_value(reader$add(operation, steps[[1]], steps[[2]], steps[[3]], value), type)
}

bare_rule <- function(operation) {
  force(operation)
  function(scope, ...) operate(scope$reader, operation, ...)
}
