# What the code of a user's function shows, and that of the user's functions which it calls.

# No more functions than this are followed from one.
most_helpers <- 32

is_own_function <- function(f) {
  is.function(f) && !is.primitive(f) && !isNamespace(environment(f))
}

# The values of the variables and functions that `f` takes from outside, by name.
outer_values <- function(f) {
  names <- unique(c(all.names(body(f)), unlist(lapply(formals(f), all.names))))
  names <- names[nzchar(names) & !names %in% c(names(formals(f)), "...")]
  # An argument of an enclosing function may be missing, and `f` may never use it.
  look_up <- function(name) tryCatch(get0(name, environment(f)), error = function(error) NULL)
  tryCatch(
    mget(names, environment(f), ifnotfound = list(NULL), inherits = TRUE),
    error = function(error) sapply(names, look_up, simplify = FALSE)
  )
}

# For `f` and each of its helpers, the function and its `outer_values()`.
own_code <- function(f) {
  found <- list()
  open <- Filter(is_own_function, list(f))
  while (length(open) > 0 && length(found) < most_helpers) {
    f <- open[[1]]
    open <- open[-1]
    if (any(vapply(found, function(code) identical(code$f, f), NA))) next
    values <- outer_values(f)
    found <- c(found, list(list(f = f, values = values)))
    open <- c(open, values[vapply(values, is_own_function, NA)])
  }
  found
}

# The constants in that code and the values of its variables, as a list.
code_constants <- function(f) {
  of_one <- function(code) {
    data <- code$values[!vapply(code$values, is.function, NA)]
    c(literals(body(code$f)), literals(formals(code$f)), data)
  }
  unlist(lapply(own_code(f), of_one), recursive = FALSE, use.names = FALSE)
}

# The literals in an expression, as a list. Arithmetic on numbers alone counts as one.
literals <- function(code, depth = 100) {
  if (!(is.call(code) || is.pairlist(code)) || depth == 0) {
    return(if (is.atomic(code)) list(code))
  }
  found <- unlist(lapply(as.list(code), literals, depth - 1), recursive = FALSE)
  is_arithmetic <- is.call(code) && all(all.names(code) %in% c("(", "+", "-", "*", "/", "^"))
  if (is_arithmetic && all(vapply(found, is.numeric, NA))) list(eval(code, baseenv())) else found
}

# Functions that make one value of many, and so may mix the points of a batch.
summaries <- c(
  "max", "min", "sum", "prod", "any", "all", "mean", "median", "range", "isTRUE", "identical",
  "which.max", "which.min", "cumsum", "cumprod", "cummax", "cummin", "&&", "||"
)

# Which of them the code of `f` names.
summaries_in <- function(f) {
  summaries[summaries %in% unlist(lapply(own_code(f), function(code) names(code$values)))]
}

# Whether `f` hands a whole batch and something more to `max()` or `min()`, as in `max(0, t - 1)`.
# Its values need not show that, as the other argument may win at every point that is tried.
takes_extreme_of_batch <- function(f, inputs) {
  count <- length(inputs[[1]])
  found <- FALSE
  watch <- function(extreme) {
    function(...) {
      sizes <- lengths(list(...))
      sizes <- sizes[!seq_along(sizes) %in% match("na.rm", names(sizes))]
      # `c(0, t - 1)` is a little longer than the batch.
      if (sum(sizes) > count && any(sizes >= count & sizes %% count <= 4)) found <<- TRUE
      extreme(...)
    }
  }
  watched <- masked_copy(f, function(value, name) {
    if (identical(value, max) || identical(value, min)) watch(value)
  })
  try(suppressMessages(suppressWarnings(call_closure(watched, inputs))), silent = TRUE)
  found
}

# A copy of `f`, and of its helpers. Each sees `mask(value, name)` in place of an outer
# variable, unless that is NULL.
masked_copy <- function(f, mask) {
  code <- own_code(f)
  masks <- lapply(code, function(own) new.env(parent = environment(own$f)))
  copies <- Map(function(own, mask) `environment<-`(own$f, mask), code, masks)
  for (i in seq_along(code)) {
    for (name in names(code[[i]]$values)) {
      value <- code[[i]]$values[[name]]
      helper <- Position(function(own) identical(own$f, value), code)
      seen <- if (is.na(helper)) mask(value, name) else copies[[helper]]
      if (!is.null(seen)) masks[[i]][[name]] <- seen
    }
  }
  c(copies, f)[[1]]
}
