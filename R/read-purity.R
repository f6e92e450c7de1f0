# Position-free code is left to R, provided that it can do nothing but give a value.

entry_function <- function(entry) {
  if (is.null(entry$fun)) entry$home[[entry$name]] else entry$fun
}

# The value of a pure function on position-free arguments; NULL if it is given a function
# that may not be pure.
position_free_call <- function(entry, arguments, kinds, scope) {
  if (!is.null(entry$calls)) {
    place <- function_argument(entry, arguments)
    given <- if (!is.null(place)) callable_value(as_callee(arguments[[place]], scope), scope)
    if (is.null(given)) {
      return(NULL)
    }
    arguments[[place]] <- given
    kinds[[place]] <- given$kind
  }
  if (any(kinds == "closure")) {
    return(NULL)
  }
  objects <- lapply(arguments, `[[`, "value")
  for (x in objects) if (!is_inert(x, entry$name, scope$home)) cannot_read()
  if (any(kinds == "row")) {
    return(row_call(entry, arguments, scope))
  }
  call <- as.call(c(list(entry_function(entry)), lapply(objects, as_code)))
  known_value(without_draws(eval(call, if (is.null(scope$home)) baseenv() else scope$home)))
}

position_free_closure <- function(closure, arguments, kinds, scope) {
  fun <- callable_value(closure, scope)
  if (is.null(fun)) {
    return(NULL)
  }
  code <- all.names(body(closure$fun))
  for (x in arguments) if (!is_inert(x$value, code, environment(closure$fun))) cannot_read()
  entry <- list(kind = "entry", fun = function(.fun, ...) .fun(...))
  position_free_call(entry, c(list(fun), arguments), c(fun$kind, kinds), scope)
}

# Which of the `arguments` is the function that `entry` calls.
function_argument <- function(entry, arguments) {
  numbers <- stats::setNames(as.list(seq_along(arguments)), names(arguments))
  match.call(entry_function(entry), as.call(c(quote(f), numbers)))[[entry$calls]]
}

# A callee as a function that R may call: a known value, a row value, or NULL.
callable_value <- function(callee, scope, depth = 0) {
  if (callee$kind == "entry") {
    return(if (is_pure_callee(callee)) known_value(entry_function(callee)))
  }
  if (callee$kind != "closure" || depth > 8) {
    return(NULL)
  }
  if (is.null(callee$scope)) {
    return(if (is_pure_callee(callee)) known_value(callee$fun))
  }
  if (is.null(callee$inner)) detached_closure(callee, scope, depth)
}

# A function that was defined in the code being read, with the variables that it uses there.
detached_closure <- function(closure, scope, depth) {
  fun <- closure$fun
  used <- setdiff(unlist(lapply(c(formals(fun), body(fun)), all.names)), names(formals(fun)))
  variables <- lapply(stats::setNames(nm = used), local_variable, closure$scope)
  variables <- lapply(Filter(Negate(is.null), variables), function(value) {
    if (value$kind == "closure") value <- callable_value(value, scope, depth + 1)
    if (is.null(value)) opaque_value else value
  })
  # `t(x)` may name the position without using it, but that is too rare to tell apart.
  kinds <- value_kinds(variables)
  enclose <- function(...) `environment<-`(fun, list2env(list(...), parent = environment(fun)))
  trial <- do.call(enclose, lapply(variables, `[[`, "value"), quote = TRUE)
  if (!all(kinds == "known" | kinds == "row") || !is_pure_function(trial)) {
    return(NULL)
  }
  if (all(kinds == "known")) known_value(trial) else row_call(list(fun = enclose), variables, scope)
}

is_pure_callee <- function(callee, seen = new.env()) {
  if (!is.null(callee$inner)) {
    return(is_pure_callee(callee$inner, seen))
  }
  if (callee$kind == "closure") {
    return(is_pure_function(callee$fun, seen))
  }
  isTRUE(callee$pure) && is.null(callee$calls)
}

# Whether all that `fun` can call is pure. It may signal a condition, which is caught when it runs.
# Each function is looked at once: `seen` holds them, and an impure one spoils the whole answer.
is_pure_function <- function(fun, seen = new.env()) {
  if (isTRUE(seen$impure) || any(vapply(seen$functions, identical, NA, fun))) {
    return(!isTRUE(seen$impure))
  }
  seen$functions <- c(seen$functions, fun)
  code <- call("function", formals(fun), body(fun))
  context <- list(home = environment(fun), seen = seen, bound = bound_names(code))
  names <- unique(unlist(lapply(c(formals(fun), body(fun)), all.names)))
  is_harmless <- function(name) {
    holder <- holder_of(name, context$home)
    is.null(holder) || (!bindingIsActive(name, holder) && is_inert(holder[[name]], names, holder))
  }
  pure <- length(seen$functions) <= 32 && is_pure_code(code, context) &&
    all(vapply(setdiff(names, names(formals(fun))), is_harmless, NA))
  if (!pure) seen$impure <- TRUE
  pure
}

# The names that `code` binds, each TRUE where it is bound to a function's definition.
bound_names <- function(code) {
  if (!is.call(code)) {
    return(NULL)
  }
  head <- if (is.name(code[[1]])) as.character(code[[1]]) else ""
  own <- switch(head,
    "function" = vapply(as.list(code[[2]]), function(default) FALSE, NA),
    "for" = ,
    "=" = ,
    "<-" = stats::setNames(is_definition(code[[3]]), c(all.vars(code[[2]]), code[[2]])[[1]])
  )
  c(own, unlist(lapply(unname(as.list(code)), bound_names)))
}

is_definition <- function(code) {
  is.call(code) && identical(code[[1]], quote(`function`))
}

is_pure_code <- function(code, context) {
  if (!is.call(code) && !is.pairlist(code)) {
    return(TRUE)
  }
  parts <- as.list(code)
  if (is.call(code)) {
    if (!is_pure_call(code, context)) {
      return(FALSE)
    }
    parts <- parts[-1]
  }
  is.na(Position(function(i) !is_pure_code(parts[[i]], context), seq_along(parts)))
}

is_pure_call <- function(call, context) {
  callee <- static_callee(call[[1]], context)
  if (identical(callee$syntax, read_assignment)) {
    return(is_pure_target(call[[2]], context))
  }
  if (!is.null(callee$calls)) {
    place <- function_argument(callee, as.list(call)[-1])
    given <- if (is.null(place)) opaque_value else static_callee(call[[place + 1]], context)
    return(is_pure_callee(given, context$seen))
  }
  if (is.null(callee$syntax)) is_pure_callee(callee, context$seen) else callee$name != "<<-"
}

# No pure function makes an environment, and `is_inert()` keeps those from outside away.
is_pure_target <- function(target, context) {
  if (!is.call(target)) {
    return(TRUE)
  }
  setter <- static_callee(paste0(deparse(target[[1]]), "<-"), context)
  is_pure_callee(setter, context$seen) && is_pure_target(target[[2]], context)
}

# What `code` names as a function, as far as that is certain without running anything.
static_callee <- function(code, context) {
  if (is_definition(code)) {
    return(list(kind = "entry", pure = is_pure_code(code, context)))
  }
  if (is.call(code) && identical(code[[1]], quote(`::`))) {
    return(function_callee(qualified_object(code)))
  }
  if (!is.name(code) && !is.character(code)) {
    return(opaque_value)
  }
  name <- as.character(code)
  if (!all(context$bound[names(context$bound) == name])) {
    return(opaque_value)
  }
  if (name %in% names(context$bound) && !exists(name, context$home, mode = "function")) {
    return(list(kind = "entry", pure = TRUE))
  }
  find_callee(as.name(name), list(home = context$home))
}

# Whether the functions `names` can be used on `x` without running the user's code or changing it:
# no method is the user's own, and an environment is only looked into.
is_inert <- function(x, names, home) {
  if (is.environment(x)) {
    active <- vapply(ls(x, all.names = TRUE), bindingIsActive, NA, x)
    return(!any(active) && !any(c("<-", "=", "[[<-", "$<-") %in% names))
  }
  if (is.list(x) && any(c("<-", "=") %in% names) && holds_environment(x)) {
    return(FALSE)
  }
  !is.object(x) || is.null(home) || is.null(names) || has_usual_methods(x, names, home)
}

has_usual_methods <- function(x, names, home) {
  for (method in outer(c(names, "Ops", "Math", "Summary"), class(x), paste, sep = ".")) {
    found <- get0(method, home, mode = "function")
    if (!is.null(found) && !isNamespace(environment(found))) {
      return(FALSE)
    }
  }
  !isS4(x)
}

holds_environment <- function(x) {
  is.environment(x) || (is.list(x) && any(vapply(unclass(x), holds_environment, NA)))
}

# A package's method may draw. Then the seed is put back, and the value is of no use.
without_draws <- function(value) {
  global <- globalenv()
  seed <- global$.Random.seed
  on.exit(if (!identical(global$.Random.seed, seed)) {
    if (is.null(seed)) rm(".Random.seed", envir = global) else global$.Random.seed <- seed
    cannot_read()
  })
  value
}
