# Reading arithmetic, comparisons and choices, with R's rules for dates and time differences.

seconds_in <- c(secs = 1, mins = 60, hours = 3600, days = 86400, weeks = 604800, auto = 1)

# The usual case, in short: an operation on plain numbers. NULL in any other case.
plain_operation <- function(entry, arguments, reader) {
  operation <- entry$operation[length(arguments)]
  if (length(operation) == 0 || is.na(operation) || !is.null(names(arguments))) {
    return(NULL)
  }
  known <- TRUE
  for (x in arguments) {
    if (!is_bare_number(x$value) && !is_plain_step(x)) {
      return(NULL)
    }
    known <- known && x$kind == "known"
  }
  if (known) {
    numbers <- lapply(arguments, `[[`, "value")
    return(if (entry$silent) known_value(do.call(entry$home[[entry$name]], numbers)))
  }
  steps <- c(0L, 0L)
  for (i in seq_along(arguments)) {
    x <- arguments[[i]]
    steps[[i]] <- if (x$kind == "step") x$step else reader$add("constant", value = x$value)
  }
  if (entry$mirrored) steps <- steps[2:1]
  step_value(reader$add(operation, steps[[1]], steps[[2]]), entry$type)
}

is_plain_step <- function(x) {
  x$kind == "step" && is.null(x$law) && is_plain_type(x$type)
}

# The rule of an entry that has an `operation` for each number of operands.
operation_rule <- function(operations, type, mirrored) {
  force(operations)
  function(scope, x, y) {
    reader <- scope$reader
    operation <- operations[[if (missing(y)) 1 else 2]]
    if (is.na(operation)) {
      return(if (identical(operations[2], "add")) as_step(x, reader) else cannot_read())
    }
    if (missing(y)) {
      x <- as_step(x, reader)
      if (!is_plain_type(x$type)) type <- unary_type(operation, x$type)
      return(with_laws(operate(reader, operation, x, type = type), operation, x, NULL, reader))
    }
    pair <- list(as_operand(x, y, reader), as_operand(y, x, reader))
    if (mirrored) pair <- rev(pair)
    x <- pair[[1]]
    y <- pair[[2]]
    if (!is_plain_type(x$type) || !is_plain_type(y$type)) {
      return(dated_operation(operation, x, y, reader))
    }
    with_laws(operate(reader, operation, x, y, type = type), operation, x, y, reader)
  }
}

# Text is a date beside a date.
as_operand <- function(x, other, reader) {
  if (is.character(x$value)) {
    convert <- switch(as_step(other, reader)$type, Date = as.Date, POSIXct = as.POSIXct)
    x$value <- convert(x$value)
  }
  as_step(x, reader)
}

is_duration <- function(type) {
  type %in% names(seconds_in)
}

# The type "auto" is the difference of two date-times, whose unit R chooses by its size.
unary_type <- function(operation, type) {
  kept <- c("negate", "abs", if (type != "auto") c("floor", "ceiling", "trunc", "round"))
  if (operation == "is_missing") {
    return("logical")
  }
  if (is_duration(type) && operation %in% kept) type else cannot_read()
}

in_units <- function(x, units, reader) {
  if (x$type != units) {
    x <- operate(reader, "multiply", x, seconds_in[[x$type]])
    x <- operate(reader, "divide", x, seconds_in[[units]])
  }
  step_value(x$step, units)
}

# The type of a result, by the operation and its operands: a `time`, a `span` or a `number`.
dated_types <- c(
  "add time number" = "x", "add number time" = "y", "subtract time number" = "x",
  "add time span" = "x", "add span time" = "y", "subtract time span" = "x",
  "subtract time time" = "difference",
  "add span span" = "x", "subtract span span" = "x", "divide span span" = "double",
  "add span number" = "x", "add number span" = "y",
  "subtract span number" = "x", "subtract number span" = "y",
  "multiply span number" = "x", "multiply number span" = "y", "divide span number" = "x",
  "compare time time" = "logical", "compare span span" = "logical",
  "compare time number" = "logical", "compare number time" = "logical",
  "compare span number" = "logical", "compare number span" = "logical",
  "extreme time time" = "x", "extreme span span" = "x", "extreme time number" = "x",
  "extreme span number" = "x", "extreme number span" = "x", "extreme number time" = "x"
)

dated_operation <- function(operation, x, y, reader) {
  types <- c(x$type, y$type)
  sorts <- ifelse(is_duration(types), "span", "number")
  sorts[types %in% c("Date", "POSIXct")] <- "time"
  group <- switch(operation,
    less = , less_equal = , equal = "compare", min = , max = "extreme", operation
  )
  result <- dated_types[[paste(group, sorts[[1]], sorts[[2]])]]
  if (all(sorts == "time") && x$type != y$type) cannot_read()
  if (any(types == "auto") && !is_free_of_units(group, sorts, result)) cannot_read()
  if (all(sorts == "span") && x$type != y$type) {
    if (group == "extreme") cannot_read()
    x <- in_units(x, "secs", reader)
    y <- in_units(y, "secs", reader)
  }
  if (identical(sorts, c("time", "span"))) y <- as_shift(y, x$type, reader)
  if (identical(sorts, c("span", "time"))) x <- as_shift(x, y$type, reader)
  like <- switch(result, x = x, y = y, list(type = result))
  if (result == "difference") like$type <- if (x$type == "Date") "days" else "auto"
  c(operate(reader, operation, x, y, type = like$type), zone = like$zone)
}

is_free_of_units <- function(group, sorts, result) {
  if (any(sorts == "number")) {
    return(group == "multiply" || group == "divide")
  }
  any(sorts == "time") || result != "x"
}

# R moves a date by whole days only.
as_shift <- function(span, type, reader) {
  if (type == "POSIXct") {
    return(in_units(span, "secs", reader))
  }
  operate(reader, "round", in_units(span, "days", reader))
}

# A value as a plain number, as `unclass()` gives it.
without_class <- function(x, reader) {
  if (x$kind == "known" && !is.null(number_type(x$value))) x$value <- as.vector(unclass(x$value))
  if (x$kind != "step" && x$kind != "row") {
    return(x)
  }
  step <- if (x$kind == "step") x else attempt(as_step(x, reader), reader)
  if (is.null(step) || is_plain_type(step$type)) {
    return(x)
  }
  if (step$type == "auto") {
    reader$automatic_units <- TRUE
    cannot_read()
  }
  step_value(step$step)
}

as_number <- function(x, reader) {
  x <- without_class(as_step(x, reader), reader)
  x$type <- "double"
  x
}

numeric_rule <- function(scope, x, units = NULL) {
  x <- as_step(x, scope$reader)
  if (!is.null(units) && is_duration(x$type)) {
    x <- in_units(x, known_units(units), scope$reader)
  }
  as_number(x, scope$reader)
}

known_units <- function(units) {
  match.arg(known_object(units), names(seconds_in))
}

# `yes` where `condition` holds, and otherwise `no`. A missing branch gives NaN.
select_rule <- function(scope, condition, yes, no) {
  reader <- scope$reader
  branches <- lapply(list(yes, no), function(x) {
    if (identical(x, known_value(NULL))) known_value(NA) else x
  })
  if (any(vapply(branches, is_label, NA))) {
    return(select_level(condition, branches[[1]], branches[[2]], reader))
  }
  elements <- lapply(branches, elements_of, reader)
  if (length(elements[[1]]$items) > 1) {
    return(select_elements(condition, elements[[1]], elements[[2]], scope))
  }
  absent <- vapply(branches, function(x) identical(x$value, NA), NA)
  branches <- lapply(branches, as_step, reader)
  types <- unique(vapply(branches[!absent | all(absent)], `[[`, "", "type"))
  if (length(types) > 1 && !all(vapply(types, is_plain_type, NA))) cannot_read()
  type <- if (length(types) == 1) types else "double"
  operate(reader, "select", condition, branches[[1]], branches[[2]], type = type)
}

select_elements <- function(condition, yes, no, scope) {
  alike <- length(yes$items) == length(no$items) && identical(names(yes$items), names(no$items))
  if (!alike || !is.null(c(yes$masks, no$masks))) cannot_read()
  vector_value(Map(function(x, y) select_rule(scope, condition, x, y), yes$items, no$items))
}

# `ifelse()` gives as many values as it has tests, and drops their class.
ifelse_rule <- function(scope, test, yes, no) {
  reader <- scope$reader
  arguments <- list(test, yes, no)
  sizes <- vapply(arguments, function(x) length(elements_of(x, reader)$items), 0L)
  if (any(sizes > sizes[[1]])) cannot_read()
  map_elements(arguments, reader, function(x) {
    select_rule(scope, x[[1]], without_class(x[[2]], reader), without_class(x[[3]], reader))
  })
}

# A law's parameter. Outside its domain R has special cases, which are left to it.
domain_rule <- function(test, may_move = TRUE) {
  function(scope, x) {
    reader <- scope$reader
    if (x$kind == "known" || x$kind == "row") {
      valid <- if (x$kind == "known") test(x$value) else rows_within(x, test, reader)
      return(if (isTRUE(valid)) x else cannot_read())
    }
    x <- as_step(x, reader)
    if (!may_move && "position" %in% operations_behind(x, reader)) cannot_read()
    nan_unless(operate(reader, if (test(0)) "less_equal" else "less", 0, x), x, reader)
  }
}

type_rule <- function(types) {
  function(scope, x) known_value(as_step(x, scope$reader)$type %in% types)
}
