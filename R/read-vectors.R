# Reading short vectors, such as `t - doses` at one position, and the ways to loop over them.

vector_value <- function(items, masks = NULL) {
  if (length(items) > reading_limits$elements) cannot_read()
  list(kind = "vector", items = items, masks = masks)
}

# Any value as a vector.
elements_of <- function(value, reader) {
  if (value$kind == "row" && !value$each) value <- lower_row(value, reader)
  switch(value$kind,
    vector = value,
    known = {
      x <- value$value
      if (length(x) > reading_limits$elements || !(is.atomic(x) || is.list(x))) cannot_read()
      vector_value(lapply(x, known_value))
    },
    level = if (all(lengths(value$levels) == 1)) vector_value(list(value)) else cannot_read(),
    step = , row = , index = vector_value(list(value)),
    cannot_read()
  )
}

# A vector of one is its item.
simplified <- function(vector) {
  if (length(vector$items) == 1 && is.null(vector$masks)) vector$items[[1]] else vector
}

# `f` of the first items of all `arguments`, of the second ones, and so on.
map_elements <- function(arguments, reader, f) {
  is_single <- function(x) x$kind == "step" || (x$kind == "known" && length(x$value) == 1)
  if (all(vapply(arguments, is_single, NA))) {
    return(f(arguments))
  }
  vectors <- lapply(arguments, elements_of, reader)
  sizes <- vapply(vectors, function(x) length(x$items), 0L)
  masks <- lapply(vectors, `[[`, "masks")
  masks <- unique(masks[sizes != 1 | lengths(masks) > 0])
  size <- if (any(sizes == 0)) 0 else max(sizes)
  if (length(masks) > 1 || any(sizes != 1 & sizes != size)) cannot_read()
  items <- lapply(seq_len(size), function(i) {
    f(lapply(vectors, function(x) x$items[[min(i, length(x$items))]]))
  })
  names(items) <- names(vectors[[match(size, sizes)]]$items)
  simplified(vector_value(items, unlist(masks)))
}

# The value of one of the vocabulary's functions.
call_entry <- function(name, scope, ...) {
  arguments <- list(...)
  apply_entry(vocabulary[[name]], arguments, value_kinds(arguments), scope)
}

# The steps that say which items are there.
masks_of <- function(vector, reader) {
  if (!is.null(vector$masks)) {
    return(vector$masks)
  }
  rep(constant_step(TRUE, reader)$step, length(vector$items))
}

combine_rule <- function(scope, ...) {
  reader <- scope$reader
  vectors <- lapply(list(...), elements_of, reader)
  masked <- any(lengths(lapply(vectors, `[[`, "masks")) > 0)
  items <- do.call(c, lapply(vectors, `[[`, "items"))
  vector_value(items, if (masked) unlist(lapply(vectors, masks_of, reader), use.names = FALSE))
}

list_rule <- function(scope, ...) {
  vector_value(list(...))
}

unlist_rule <- function(scope, x, ...) {
  x <- elements_of(x, scope$reader)
  if (is.null(x$masks)) simplified(do.call(combine_rule, c(list(scope), x$items))) else x
}

# `cbind()` of single values: one row of a matrix.
cbind_rule <- function(scope, ...) {
  row <- combine_rule(scope, ...)
  if (length(row$items) != ...length() || !is.null(row$masks)) cannot_read()
  c(row, matrix = TRUE)
}

# The rule of `sum()` and the like, which join items by the function `name`.
# `max(t)` and `sum(t)` are about all positions at once, so they have no one-point sense.
summary_rule <- function(name, neutral, one_point = FALSE) {
  function(scope, ...) {
    reader <- scope$reader
    arguments <- list(...)
    drops <- !is.null(arguments$na.rm) && known_object(arguments$na.rm)
    arguments$na.rm <- NULL
    if (length(arguments) == 1 && arguments[[1]]$kind == "step" && !one_point) cannot_read()
    all <- do.call(combine_rule, c(list(scope), unname(arguments)))
    items <- lapply(seq_along(all$items), function(i) {
      x <- as_step(all$items[[i]], reader)
      instead <- function(test, x) operate(reader, "select", test, x, neutral, type = x$type)
      if (!is.null(all$masks)) x <- instead(step_value(all$masks[[i]]), x)
      if (drops) instead(operate(reader, "not", operate(reader, "is_missing", x)), x) else x
    })
    if (length(items) < 2) items <- c(items, list(known_value(neutral)), list(known_value(neutral)))
    Reduce(function(x, y) apply_rule(vocabulary[[name]], list(x, y), scope), items)
  }
}

# `pmin()` and `pmax()`.
parallel_rule <- function(rule) {
  function(scope, ...) {
    if (...length() == 1) ..1 else rule(scope, ...)
  }
}

# The items of a vector, all of which are there.
all_items <- function(x) {
  if (x$kind != "vector" || !is.null(x$masks)) cannot_read()
  x$items
}

cumulative_rule <- function(name) {
  function(scope, x) {
    join <- function(x, y) call_entry(name, scope, x, y)
    items <- all_items(x)
    for (i in seq_along(items)[-1]) items[[i]] <- join(items[[i - 1]], items[[i]])
    vector_value(items)
  }
}

# `which.max()` and `which.min()`.
which_extreme_rule <- function(name) {
  function(scope, x) {
    all_items(x)
    best <- call_entry(name, scope, x, na.rm = known_value(TRUE))
    found <- which_rule(scope, call_entry("==", scope, x, best))
    first_present(found$items, found$masks, scope)
  }
}

length_rule <- function(scope, x) {
  if (x$kind == "step") {
    return(count_value)
  }
  if (x$kind != "vector" || length(x$items) == 1 && is.null(x$masks)) cannot_read()
  if (is.null(x$masks)) {
    return(known_value(length(x$items)))
  }
  call_entry("sum", scope, vector_value(lapply(x$masks, step_value)))
}

# `rep(x, length(t))`: a single value for each position.
rep_rule <- function(scope, x, ...) {
  if (...length() != 1 || ..1$kind != "count") cannot_read()
  as_step(x, scope$reader)
}

seq_along_rule <- function(scope, x) {
  if (x$kind == "step") {
    return(index_value)
  }
  known_value(seq_along(all_items(x)))
}

colon_rule <- function(scope, from, to) {
  if (to$kind == "count" && isTRUE(known_object(from) == 1)) index_value else cannot_read()
}

which_rule <- function(scope, x) {
  x <- call_entry(".true", scope, x)
  if (x$kind == "step") {
    return(subset_by_logicals(vector_value(list(index_value)), x, scope$reader))
  }
  numbers <- known_value(seq_along(elements_of(x, scope$reader)$items))
  subset_by_logicals(elements_of(numbers, scope$reader), x, scope$reader)
}

subset_by_logicals <- function(x, tests, reader) {
  tests <- elements_of(tests, reader)
  if (length(tests$items) != length(x$items) || !identical(x$masks, tests$masks)) cannot_read()
  masks <- vapply(seq_along(x$items), function(i) {
    test <- as_step(tests$items[[i]], reader)
    if (test$type != "logical") cannot_read()
    if (is.null(x$masks)) test$step else reader$add("and", x$masks[[i]], test$step)
  }, 0L)
  vector_value(x$items, masks)
}

# The first item that is there, or NaN.
first_present <- function(items, masks, scope) {
  value <- known_value(NA)
  for (i in rev(seq_along(items))) {
    value <- select_rule(scope, step_value(masks[[i]]), items[[i]], value)
  }
  value
}

# The item of a vector that is used as one number, or NaN unless just one is there.
sole_present_item <- function(vector, reader) {
  if (is.null(vector$masks)) cannot_read()
  scope <- template_scope(reader)
  single <- operate(reader, "equal", length_rule(scope, vector), 1)
  nan_unless(single, as_step(first_present(vector$items, vector$masks, scope), reader), reader)
}

# `head(x, 1)` and `tail(x, 1)`.
end_rule <- function(order) {
  function(scope, x, n) {
    if (x$kind != "vector" || known_object(n) != 1) cannot_read()
    first_present(order(x$items), order(masks_of(x, scope$reader)), scope)
  }
}

# A `rule` for a single number as its argument in that `place`, applied to each item of a vector.
over_items <- function(rule, place) {
  function(scope, ...) {
    arguments <- list(...)
    map_elements(arguments[place], scope$reader, function(x) {
      do.call(rule, c(list(scope), replace(arguments, place, x)))
    })
  }
}

# The rule of `sapply()` and its kin.
apply_family_rule <- function(name, simplifies = TRUE) {
  function(scope, ...) {
    given <- match_arguments(baseenv()[[name]], list(...))
    callee <- as_callee(if (name == "Map") given[["f"]] else given[["FUN"]], scope)
    over <- given[["..."]]$items
    more <- if (!is.null(given$MoreArgs)) elements_of(given$MoreArgs, scope$reader)$items
    if (!is.null(given[["X"]])) {
      more <- over
      over <- list(given[["X"]])
    }
    # Beside the positions, a list column has one element for each.
    if (any(value_kinds(over) == "step")) {
      for (i in seq_along(over)) if (is.name(over[[i]]$code)) over[[i]] <- vector_value(over[i])
    }
    # The wrapping tells one result that is a vector from a vector of results.
    listed <- function(x) {
      list(kind = "item", item = apply_function(callee, c(x, more), scope, NULL))
    }
    results <- map_elements(over, scope$reader, listed)
    single <- results$kind == "item"
    if (single) results <- vector_value(list(results))
    results$items <- lapply(results$items, `[[`, "item")
    if (!simplifies) {
      return(results)
    }
    results$items <- lapply(results$items, function(x) {
      if (x$kind == "vector" || length(x$value) > 1) as_step(x, scope$reader) else x
    })
    if (single) results$items[[1]] else results
  }
}

vectorize_rule <- function(scope, ...) {
  given <- match_arguments(Vectorize, list(...))
  inner <- as_callee(given$FUN, scope)
  over <- if (!is.null(given$vectorize.args)) known_object(given$vectorize.args)
  if (inner$kind != "closure") cannot_read()
  if (is.null(over)) over <- setdiff(names(formals(inner$fun)), "...")
  list(kind = "closure", fun = inner$fun, inner = inner, over = over, scope = scope)
}

read_vectorized <- function(closure, arguments, scope) {
  given <- match_arguments(closure$fun, arguments)
  looped <- names(given) %in% closure$over
  more <- splice_dots(given[!looped])
  map_elements(given[looped], scope$reader, function(x) {
    apply_function(closure$inner, c(x, more), scope, NULL)
  })
}

outer_rule <- function(scope, ...) {
  given <- match_arguments(outer, list(...))
  over <- unname(given[c("X", "Y")])
  if (!any(value_kinds(over) == "step")) cannot_read()
  callee <- if (is.null(given$FUN)) vocabulary[["*"]] else as_callee(given$FUN, scope)
  apply_function(callee, c(over, given[["..."]]$items), scope, NULL)
}

reduce_rule <- function(scope, f, x, init = NULL) {
  callee <- as_callee(f, scope)
  join <- function(x, y) apply_function(callee, list(x, y), scope, NULL)
  Reduce(join, c(if (!is.null(init)) list(init), all_items(elements_of(x, scope$reader))))
}

do_call_rule <- function(scope, what, args) {
  apply_function(as_callee(what, scope), all_items(elements_of(args, scope$reader)), scope, NULL)
}

product_rule <- function(scope, x, y) {
  if (any(vapply(list(x, y), function(x) sum(dim(x$value) > 1) > 1, NA))) cannot_read()
  sizes <- vapply(list(x, y), function(x) length(elements_of(x, scope$reader)$items), 0L)
  if (sizes[[1]] != sizes[[2]]) cannot_read()
  apply_rule(vocabulary$sum, list(elements_of(call_entry("*", scope, x, y), scope$reader)), scope)
}
