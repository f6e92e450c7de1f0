# Values that take one of a few known `levels`, such as the names of the days of the week.
# R applies any pure function to each level, so such a function needs no rule.

# `levels[[index]]`, where `index` is a step.
level_value <- function(index, levels) {
  list(kind = "level", index = index, levels = as.list(levels))
}

is_label <- function(x) {
  is.character(x$value) || (x$kind == "level" && is.character(x$levels[[1]]))
}

level_step <- function(level, reader) {
  sizes <- lengths(level$levels)
  if (any(sizes > 1) || all(sizes == 0)) cannot_read()
  values <- combine_results(level$levels[sizes == 1])
  look_up(values[match(seq_along(sizes), which(sizes == 1))], level$index, reader)
}

select_level <- function(condition, yes, no, reader) {
  as_level <- function(x) {
    if (x$kind == "level") x else level_value(constant_step(1, reader), list(known_object(x)))
  }
  yes <- as_level(yes)
  no <- as_level(no)
  later <- operate(reader, "add", no$index, length(yes$levels))
  level_value(operate(reader, "select", condition, yes$index, later), c(yes$levels, no$levels))
}

# A pure function of known values and of one value of this `kind`, or NULL.
map_levels <- function(entry, arguments, kinds, kind, scope) {
  if (!identical(kinds[kinds != "known"], kind) || !isTRUE(entry$pure) || !is.null(entry$calls)) {
    return(NULL)
  }
  place <- match(kind, kinds)
  attempt(reader = scope$reader, {
    level <- arguments[[place]]
    if (kind == "step") level <- whole_levels(level, scope$reader)
    arguments[[place]] <- known_value(level$levels[[1]])
    first <- position_free_call(entry, arguments, value_kinds(arguments), scope)$value
    objects <- lapply(arguments, `[[`, "value")
    if (max(lengths(objects), length(first)) * length(level$levels) > 4e6) cannot_read()
    results <- lapply(level$levels, function(x) {
      do.call(entry_function(entry), replace(objects, place, list(x)), quote = TRUE)
    })
    if (all(vapply(results, is.atomic, NA))) level_value(level$index, results)
  })
}

# A step that is one of a few whole numbers, such as an age in years, as levels.
whole_levels <- function(x, reader) {
  if (!x$type %in% c("double", "Date") || !is_whole(x, reader)) cannot_read()
  span <- step_span(x, reader)
  # From 1e5 on, an integer and a double differ as text.
  if (span[[2]] - span[[1]] > 1e4 || max(abs(span)) >= 1e5) cannot_read()
  numbers <- span[[1]] + 0:(span[[2]] - span[[1]])
  index <- operate(reader, "subtract", x, span[[1]] - 1)
  level_value(index, if (x$type == "Date") .Date(numbers) else numbers)
}

is_whole <- function(x, reader) {
  operations <- reader$operations
  operands <- operands_of(reader)
  whole <- operations %in% c("floor", "ceiling", "trunc", "round", "quotient", "count_below") |
    operations == "count_up_to" | (operations == "constant" & reader$values == floor(reader$values))
  keeps <- operations %in% c("add", "subtract", "multiply", "modulo", "negate", "abs", "min", "max")
  for (step in which(keeps)) whole[[step]] <- all(whole[operands[, step]])
  whole[[x$step]]
}

# The callee for a function that differs between rows, as in `by_sex[[sex]](age + t)`.
row_callee <- function(row) {
  rule <- function(scope, ...) {
    reader <- scope$reader
    found <- evaluate_rows(row, reader)
    if (length(found$results) > 32) cannot_read()
    chosen <- stored_rows(found$index, reader)
    values <- lapply(found$results, function(fun) {
      apply_function(function_callee(fun), list(...), scope, NULL)
    })
    index_by_number(vector_value(values), chosen, scope)
  }
  list(kind = "entry", rule = rule)
}
