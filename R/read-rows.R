# Values that depend on the row of `args`, but not on the position.
#
# Such a value holds R `code` on the `columns` that it names, which is `each` if it can run on
# all rows at once. Nothing is computed until the formula needs the value. Then arithmetic
# becomes steps, and R evaluates the rest into a new column.

column_values <- function(args) {
  values <- lapply(names(args), function(name) {
    list(
      kind = "row", code = as.name(name), columns = name, each = is.atomic(args[[name]]), size = 1
    )
  })
  names(values) <- names(args)
  values
}

row_call <- function(entry, arguments, scope) {
  codes <- arguments
  columns <- NULL
  size <- 1
  single <- logical(length(arguments))
  for (i in seq_along(arguments)) {
    x <- arguments[[i]]
    if (x$kind == "row") {
      codes[[i]] <- x$code
      columns <- c(columns, x$columns[!x$columns %in% columns])
      size <- size + x$size
      single[[i]] <- x$each
    } else {
      codes[i] <- list(as_code(x$value))
      single[[i]] <- length(x$value) == 1 && is.atomic(x$value)
    }
  }
  if (size > reading_limits$steps) past_limit("more than 4096 steps")
  together <- if (!is.null(entry$together)) entry$together(entry_function(entry), arguments, single)
  fun <- if (is.null(together)) entry_function(entry) else together
  list(
    kind = "row", code = as.call(c(list(fun), codes)), columns = columns, size = size,
    each = !is.null(together), entry = entry, arguments = arguments, path = scope$reader$path
  )
}

as_code <- function(x) {
  if (is.language(x)) as.call(list(quote, x)) else x
}

# An entry's `together` gives the function that does its work for all rows at once, or NULL.
# `single` says which arguments have one value in each row.

all_together <- function(fun, arguments, single) {
  if (all(single)) fun
}

first_together <- function(fun, arguments, single) {
  first <- is.null(names(arguments)) || names(arguments)[[1]] %in% c("", "x")
  if (first && single[[1]] && all(value_kinds(arguments[-1]) == "known")) fun
}

together_as <- function(other) {
  function(fun, arguments, single) if (all(single)) other
}

# With a number of intervals, `cut()` looks at all rows.
cut_together <- function(fun, arguments, single) {
  if (length(arguments[[2]]$value) > 1) first_together(fun, arguments, single)
}

approxfun_together <- function(fun, arguments, single) {
  if (single[[3]] && all(value_kinds(arguments[-3]) == "known")) fun
}

# The first text settles the format of all.
dates_together <- function(fun, arguments, single) {
  is_text <- function(x) (is.character(x) || is.factor(x)) && length(x) > 1
  unless_text <- function(...) if (any(vapply(list(...), is_text, NA))) cannot_read() else fun(...)
  if (all(single)) unless_text
}

# Without `units`, the least difference settles those of all.
difftime_together <- function(fun, arguments, single) {
  if (all(single) && isTRUE(arguments$units$value != "auto")) dates_together(fun, arguments, single)
}

ifelse_rows <- function(test, yes, no) {
  if (is.character(yes) != is.character(no)) cannot_read()
  ifelse(rep_len(test, max(length(test), length(yes), length(no))), yes, no)
}

choose_rows <- function(test, yes, no) {
  if (is.object(yes) || is.object(no)) cannot_read()
  ifelse_rows(test, yes, no)
}

index_together <- function(fun, arguments, single) {
  x <- arguments[[1]]$value
  if (length(single) != 2 || !single[[2]] || is.null(x) || !is.atomic(x)) {
    return(NULL)
  }
  function(x, i) {
    if (length(i) == 1) {
      return(fun(x, i))
    }
    if (is.logical(i) || (is.numeric(i) && any(i < 1, na.rm = TRUE))) cannot_read()
    values <- x[i]
    if (identical(fun, `[[`) && anyNA(values)) cannot_read()
    values
  }
}

# A row value as a step, or as a vector of steps if a row has several numbers.
lower_row <- function(row, reader) {
  value <- NULL
  if (isTRUE(row$entry$exact) && all(vapply(row$arguments, may_be_numbers, NA, reader))) {
    value <- attempt(apply_rule(row$entry, row$arguments, template_scope(reader)), reader)
  }
  if (!is.null(value)) {
    return(value)
  }
  key <- list(row$code, row$path)
  for (known in reader$lowered) if (identical(known$key, key)) return(known$value)
  value <- stored_rows(evaluate_rows(row, reader), reader)
  reader$lowered <- c(reader$lowered, list(list(key = key, value = value)))
  value
}

template_scope <- function(reader) {
  new_scope(list(), NULL, NULL, reader)
}

may_be_numbers <- function(value, reader) {
  if (value$kind == "known") {
    return(!is.null(number_type(value$value)))
  }
  !is.name(value$code) || !is.null(number_type(reader$args[[value$columns]]))
}

stored_rows <- function(values, reader) {
  if (is.list(values)) {
    return(stored_ragged(values, reader))
  }
  type <- number_type(values)
  if (is.null(type)) cannot_read()
  number <- store_once(reader, "columns", as.double(values))
  step_value(reader$add("column", value = number), type)
}

# A table with a row for each distinct result, in which the shorter ones are masked.
stored_ragged <- function(found, reader) {
  sizes <- lengths(found$results)
  flat <- combine_results(found$results[sizes > 0])
  type <- number_type(flat)
  shaped <- any(lengths(lapply(found$results, dim)) > 1)
  if (is.null(type) || shaped || max(sizes) > reading_limits$elements) cannot_read()
  cells <- matrix(NA_real_, length(sizes), max(sizes))
  cells[cbind(rep(seq_along(sizes), sizes), sequence(sizes))] <- as.double(flat)
  table <- add_table(reader, cells, length(sizes))
  row <- stored_rows(found$index, reader)
  items <- lapply(seq_len(max(sizes)), function(i) {
    operate(reader, "lookup", i, row, type = type, value = table)
  })
  masks <- if (min(sizes) < max(sizes)) {
    size <- stored_rows(sizes[found$index], reader)
    vapply(seq_along(items), function(i) operate(reader, "less_equal", i, size)$step, 0L)
  }
  list(kind = "vector", items = items, masks = masks, table = table, place = row)
}

combine_results <- function(results) {
  if (!any(vapply(results, is.object, NA))) {
    return(unlist(results, recursive = FALSE, use.names = FALSE))
  }
  if (length(unique(lapply(results, function(x) c(class(x), attr(x, "units"))))) > 1) cannot_read()
  do.call(c, unname(results))
}

# The value in every row. If that fails, the rows that never come to its code are left out.
evaluate_rows <- function(row, reader) {
  values <- attempt(evaluate_in_rows(row, NULL, reader), reader)
  if (!is.null(values)) {
    return(values)
  }
  rows <- reached_rows(row$path, reader)
  count <- length(reader$args[[1]])
  if (length(rows) == count) cannot_read()
  if (length(rows) == 0) {
    return(rep(NA_real_, count))
  }
  values <- evaluate_in_rows(row, rows, reader)
  places <- match(seq_len(count), rows)
  if (is.list(values)) replace(values, "index", list(values$index[places])) else values[places]
}

# A vector with a value for each of the `rows` (NULL for all). If they are not single values,
# a list of the distinct `results` and each row's `index` among them.
evaluate_in_rows <- function(row, rows, reader) {
  columns <- reader$args[row$columns]
  if (!is.null(rows)) columns <- lapply(columns, `[`, rows)
  if (row$each) {
    values <- attempt(without_draws(eval(row$code, columns, baseenv())), reader)
    if (is.atomic(values) && length(values) == length(columns[[1]])) {
      return(values)
    }
  }
  first <- first_equal_rows(columns)
  distinct <- which(first == seq_along(first))
  index <- match(first, distinct)
  in_row <- function(...) eval(row$code, list(...), baseenv())
  results <- without_draws(.mapply(in_row, lapply(columns, `[`, distinct), NULL))
  if (all(lengths(results) == 1) && is.atomic(flat <- combine_results(results))) {
    return(flat[index])
  }
  list(results = results, index = index)
}

# For each row, the first that has the same values.
first_equal_rows <- function(columns) {
  first <- NULL
  for (column in columns) {
    if (!is.atomic(column) || (is.double(column) && is.null(number_type(column)))) {
      return(seq_along(column))
    }
    own <- match(unclass(column), unclass(column))
    pairs <- if (!is.null(first)) complex(real = first, imaginary = own)
    first <- if (is.null(pairs)) own else match(pairs, pairs)
  }
  first
}

# The rows that the conditions of `path` do not rule out.
reached_rows <- function(path, reader) {
  rows <- seq_along(reader$args[[1]])
  for (turn in path) {
    if (turn$condition$kind == "row" && length(rows) > 0) {
      truth <- as.logical(evaluate_in_rows(turn$condition, rows, reader))
      rows <- rows[is.na(truth) | truth == turn$taken]
    }
  }
  rows
}

is_unreachable <- function(path, reader) {
  for (turn in path) if (is_settled_as(turn$condition, !turn$taken, reader)) return(TRUE)
  !is.null(reader$args) && length(reached_rows(path, reader)) == 0
}

# Whether a `condition` on the position has this `truth` all over the range.
is_settled_as <- function(condition, truth, reader) {
  condition$kind == "step" && isTRUE(attempt(all(step_span(condition, reader) == truth), reader))
}

# Whether a `condition` is TRUE wherever the current code runs.
always_holds <- function(condition, reader) {
  if (condition$kind == "step") {
    return(condition$type == "logical" && is_settled_as(condition, TRUE, reader))
  }
  if (condition$kind != "row") {
    return(is.logical(known_object(condition)) && all(condition$value))
  }
  values <- evaluate_in_rows(condition, reached_rows(reader$path, reader), reader)
  if (is.list(values)) values <- unlist(values$results)
  is.logical(values) && all(values)
}

# Whether `test` holds for the numbers of a row value wherever the current code runs, NA apart.
# It must hold between any two numbers for which it does. Blocks keep a large cohort uncopied.
rows_within <- function(row, test, reader) {
  passes <- function(rows) {
    x <- as.double(evaluate_in_rows(row, rows, reader))
    least <- min(x, Inf, na.rm = TRUE)
    greatest <- max(x, -Inf, na.rm = TRUE)
    least > greatest || (test(least) && test(greatest))
  }
  count <- length(reader$args[[1]])
  blocks <- lapply(seq(1, count, by = 65536), function(from) from:min(from + 65535, count))
  if (is.name(row$code)) blocks <- list(NULL)
  isTRUE(attempt(all(vapply(blocks, passes, NA)), reader)) ||
    passes(reached_rows(reader$path, reader))
}
