# Reading variables and calls.

# The variables of one call of a function. A name that is not among them is looked for in the
# `parent` scope, and at last in R's environment `home`.
new_scope <- function(variables, parent, home, reader) {
  # The list forces the arguments.
  list(variables, parent, home, reader)
  environment()
}

read_code <- function(code, scope) {
  if (is.name(code)) {
    return(read_variable(as.character(code), scope))
  }
  if (!is.call(code)) {
    return(list(kind = "known", value = code))
  }
  reader <- scope$reader
  depth <- reader$depth
  if (depth >= 64L) past_limit("calls nested more than 64 deep")
  if ((reader$calls <- reader$calls + 1L) > 10000L) past_limit("more than 10000 calls")
  reader$depth <- depth + 1L
  callee <- find_callee(code[[1L]], scope)
  value <- if (is.null(callee$syntax)) {
    apply_function(callee, read_arguments(code, scope), scope, code)
  } else {
    callee$syntax(code, scope)
  }
  reader$depth <- depth
  value
}

read_variable <- function(name, scope) {
  value <- local_variable(name, scope)
  if (!is.null(value)) {
    return(value)
  }
  holder <- holder_of(name, scope$home)
  if (is.null(holder) || bindingIsActive(name, holder)) {
    return(refuse(as.name(name), scope$reader))
  }
  known_value(get(name, holder))
}

local_variable <- function(name, scope) {
  while (!is.null(scope)) {
    value <- scope$variables[[name]]
    if (!is.null(value)) {
      if (value$kind == "default") {
        scope$variables[[name]] <- opaque_value
        value <- scope$variables[[name]] <- read_code(value$code, scope)
      }
      return(value)
    }
    scope <- scope$parent
  }
  NULL
}

# The environment in which R finds `name`, or NULL.
holder_of <- function(name, env) {
  while (!identical(env, emptyenv())) {
    if (exists(name, env, inherits = FALSE)) {
      return(env)
    }
    env <- parent.env(env)
  }
  NULL
}

read_arguments <- function(call, scope) {
  arguments <- as.vector(call, "list")[-1L]
  dots <- FALSE
  for (i in seq_along(arguments)) {
    name <- if (is.name(arguments[[i]])) as.character(arguments[[i]]) else "call"
    dots <- dots || name == "..."
    arguments[[i]] <- switch(name,
      call = read_code(arguments[[i]], scope),
      if (nzchar(name)) read_variable(name, scope) else empty_argument
    )
  }
  if (dots) splice_dots(arguments) else arguments
}

# As in `m[i, ]`.
empty_argument <- list(kind = "known", value = TRUE, empty = TRUE)

splice_dots <- function(arguments) {
  pieces <- lapply(seq_along(arguments), function(i) {
    if (arguments[[i]]$kind == "dots") arguments[[i]]$items else arguments[i]
  })
  do.call(c, pieces)
}

# What a call calls: an entry of the vocabulary, a `closure` to be read, or an opaque value.
find_callee <- function(head, scope) {
  if (!is.name(head)) {
    return(as_callee(read_code(head, scope), scope))
  }
  name <- as.character(head)
  entry <- vocabulary[[name]]
  if (is.null(scope$home)) {
    return(entry)
  }
  around <- scope
  while (!is.null(around)) {
    if (!is.null(around$variables[[name]])) {
      value <- local_variable(name, around)
      if (may_be_function(value)) {
        return(as_callee(value))
      }
    }
    around <- around$parent
  }
  fun <- get0(name, scope$home, mode = "function")
  if (!is.null(entry$home) && identical(fun, entry$home[[name]])) entry else function_callee(fun)
}

may_be_function <- function(value) {
  value$kind %in% c("closure", "opaque") || is.function(value$value) || isFALSE(value$each)
}

# The callee for a function that is given as a value, or by name as `match.fun()` allows.
as_callee <- function(value, scope = NULL) {
  if (value$kind == "closure") {
    return(value)
  }
  if (value$kind == "row") {
    return(row_callee(value))
  }
  x <- value$value
  if (is.character(x) && length(x) == 1 && !is.null(scope)) {
    return(find_callee(as.name(x), scope))
  }
  function_callee(x)
}

function_callee <- function(fun) {
  if (!is.function(fun)) {
    return(opaque_value)
  }
  if (isS4(fun)) {
    return(generic_entry(fun))
  }
  home <- environment(fun)
  if (is.null(home) || (isNamespace(home) && getNamespaceName(home) %in% vocabulary_packages)) {
    return(vocabulary_entry(fun))
  }
  if (isNamespace(home) && !is.null(entry <- package_entry(fun, home))) {
    return(entry)
  }
  if (!is.null(attr(fun, "class")) || "extrapol" %in% names(formals(fun)) || is_vectorized(fun)) {
    return(made_callee(fun))
  }
  list(kind = "closure", fun = fun)
}

vocabulary_entry <- function(fun) {
  for (name in names(vocabulary)) {
    entry <- vocabulary[[name]]
    if (identical(entry$home[[name]], fun)) {
      return(entry)
    }
  }
  opaque_value
}

is_vectorized <- function(fun) {
  exists("vectorize.args", environment(fun), inherits = FALSE) &&
    identical(body(fun), body(Vectorize(function(x) x)))
}

# Functions that R has made, and whose own code would not be read.
made_callee <- function(fun) {
  home <- environment(fun)
  if (is_vectorized(fun)) {
    inner <- function_callee(home$FUN)
    return(list(kind = "closure", fun = fun, inner = inner, over = home$vectorize.args))
  }
  if (is_hermite_spline(fun)) {
    return(list(kind = "entry", fun = fun, rule = over_items(hermite_rule(home), 1), pure = TRUE))
  }
  list(kind = "closure", fun = fun)
}

# The value of a call. `call` is its code, which is the obstacle if it is not understood.
apply_function <- function(callee, arguments, scope, call) {
  reader <- scope$reader
  if (!is.null(callee$operation) && !is.null(value <- plain_operation(callee, arguments, reader))) {
    return(value)
  }
  if (callee$kind == "closure") {
    return(apply_closure(callee, arguments, scope, call))
  }
  kinds <- value_kinds(arguments)
  if (any(kinds == "never")) {
    return(never_value)
  }
  value <- if (callee$kind == "entry") attempt(apply_entry(callee, arguments, kinds, scope), reader)
  if (is.null(value) || value$kind == "opaque") refuse(call, reader) else value
}

# The value of a rule, or NULL if it does not apply.
attempt <- function(value, reader) {
  before <- list(path = reader$path, depth = reader$depth)
  tryCatch(value, condition = function(condition) {
    if (inherits(condition, "interrupt")) resume_interrupt(condition)
    if (inherits(condition, "ippp_reading_limit")) stop(condition)
    list2env(before, reader)
    NULL
  })
}

apply_entry <- function(entry, arguments, kinds, scope) {
  if (isTRUE(entry$pure) && all(kinds == "known" | kinds == "row" | kinds == "closure")) {
    value <- position_free_call(entry, arguments, kinds, scope)
    if (!is.null(value)) {
      return(value)
    }
  }
  value <- map_levels(entry, arguments, kinds, "level", scope)
  if (is.null(value) && isTRUE(entry$by_level)) {
    value <- attempt(apply_rule(entry, arguments, scope), scope$reader)
    if (is.null(value)) value <- map_levels(entry, arguments, kinds, "step", scope)
  }
  if (is.null(value)) apply_rule(entry, arguments, scope) else value
}

apply_rule <- function(entry, arguments, scope) {
  rule <- entry$rule
  if (is.null(rule)) cannot_read()
  if (isTRUE(entry$elementwise)) {
    return(map_elements(arguments, scope$reader, function(x) do.call(rule, c(list(scope), x))))
  }
  do.call(rule, c(list(scope), arguments))
}

apply_closure <- function(closure, arguments, scope, call) {
  reader <- scope$reader
  kinds <- value_kinds(arguments)
  by_r <- function() {
    attempt(position_free_closure(closure, arguments, kinds, scope), reader)
  }
  packaged <- is_packaged(closure$fun, call, scope)
  # Past an obstacle only switches are looked for, and a package's own code is too long for that.
  if (packaged && !is.null(reader$obstacle) && isNamespace(environment(closure$fun))) {
    return(opaque_value)
  }
  value <- if (all(kinds == "known", is.null(closure$scope))) by_r()
  if (!is.null(value)) {
    return(value)
  }
  clear <- is.null(reader$obstacle)
  value <- read_closure(closure, arguments, scope)
  if (is.null(value)) {
    return(refuse(call, reader))
  }
  if (clear && !is.null(reader$obstacle)) {
    if (all(kinds == "known" | kinds == "row") && !is.null(whole <- by_r())) {
      reader$obstacle <- NULL
      return(whole)
    }
    # The inside of a package's function means nothing to its user.
    if (packaged) reader$obstacle <- call
  }
  value
}

is_packaged <- function(fun, call, scope) {
  top <- topenv(environment(fun))
  !is.null(call) && isNamespace(top) && !identical(top, topenv(scope$home))
}

# NULL if the arguments do not fit.
read_closure <- function(closure, arguments, scope) {
  if (!is.null(closure$inner)) {
    return(attempt(read_vectorized(closure, arguments, scope), scope$reader))
  }
  fun <- closure$fun
  variables <- bind_arguments(fun, arguments)
  if (is.null(variables)) {
    return(NULL)
  }
  inner <- new_scope(variables, closure$scope, environment(fun), scope$reader)
  inner$fun <- fun
  inner$given <- variables
  read_body(body(fun), inner)
}

# A template is R code that stands for a function. Its names mean the vocabulary's entries.
read_template <- function(template, arguments, reader) {
  variables <- bind_arguments(template, arguments)
  if (is.null(variables)) cannot_read()
  if (is.null(variables$pi)) variables$pi <- known_value(pi)
  without_obstacle(read_code(body(template), new_scope(variables, NULL, NULL, reader)), reader)
}

template_rule <- function(template) {
  force(template)
  function(scope, ...) read_template(template, list(...), scope$reader)
}

# A `value` that is read from the package's own code, which is never named as an obstacle.
without_obstacle <- function(value, reader) {
  obstacle <- reader$obstacle
  reader$obstacle <- NULL
  on.exit(reader$obstacle <- obstacle)
  force(value)
  if (!is.null(reader$obstacle)) cannot_read()
  value
}

# The variables with which a call of `fun` starts.
bind_arguments <- function(fun, arguments) {
  formals <- formals(fun)
  names <- names(formals)
  given <- names(arguments)
  named <- given[nzchar(given)]
  if (any(names == "...") || anyNA(match(named, names)) || length(arguments) > length(names)) {
    arguments <- match_arguments(fun, arguments)
    if (is.null(arguments)) {
      return(NULL)
    }
  } else if (is.null(given)) {
    names(arguments) <- names[seq_along(arguments)]
  } else {
    given[!nzchar(given)] <- names[!names %in% named][seq_len(length(given) - length(named))]
    names(arguments) <- given
  }
  if (length(arguments) < length(names)) {
    for (name in names[!names %in% names(arguments)]) {
      absent <- is.name(formals[[name]]) && !nzchar(formals[[name]])
      arguments[[name]] <- c(
        if (absent) opaque_value else list(kind = "default", code = formals[[name]]),
        missing = TRUE
      )
    }
  }
  arguments
}

# R's own matching, on the arguments' numbers.
match_arguments <- function(fun, arguments) {
  numbers <- stats::setNames(as.list(seq_along(arguments)), names(arguments))
  call <- tryCatch(
    match.call(fun, as.call(c(quote(f), numbers)), expand.dots = FALSE),
    error = function(error) NULL
  )
  if (is.null(call)) {
    return(NULL)
  }
  numbers <- as.list(call)[-1]
  matched <- lapply(numbers[names(numbers) != "..."], function(i) arguments[[i]])
  if ("..." %in% names(formals(fun))) {
    matched[["..."]] <- list(kind = "dots", items = arguments[unlist(numbers[["..."]])])
  }
  matched
}
