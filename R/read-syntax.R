# Reading assignments, and the other calls that do not evaluate their arguments in the usual way.

read_assignment <- function(call, scope) {
  value <- read_code(call[[3]], scope)
  if (value$kind != "never") assign_to(call[[2]], value, scope, call)
  value
}

# `x[i] <- value` is ``x <- `[<-`(x, i, value = value)``, and so on inwards.
assign_to <- function(target, value, scope, call) {
  if (!is.call(target)) {
    scope$variables[[as.character(target)]] <- value
    return(invisible())
  }
  head <- if (is.name(target[[1]])) as.character(target[[1]]) else "unknown"
  if (head == "$") {
    head <- "[["
    target[[3]] <- as.character(target[[3]])
  }
  arguments <- c(read_arguments(target, scope), list(value = value))
  # A change to an environment would be seen outside the function.
  callee <- if (is.environment(arguments[[1]]$value)) {
    opaque_value
  } else {
    find_callee(as.name(paste0(head, "<-")), scope)
  }
  assign_to(target[[2]], apply_function(callee, arguments, scope, call), scope, call)
}

read_outer_assignment <- function(call, scope) {
  refuse(call, scope$reader)
  read_code(call[[3]], scope)
}

read_definition <- function(call, scope) {
  list(kind = "closure", fun = eval(call, scope$home), scope = scope)
}

read_dollar <- function(call, scope) {
  arguments <- list(read_code(call[[2]], scope), known_value(as.character(call[[3]])))
  apply_function(dollar_entry, arguments, scope, call)
}

read_qualified <- function(call, scope) {
  value <- attempt(known_value(qualified_object(call)), scope$reader)
  if (is.null(value)) refuse(call, scope$reader) else value
}

# `stats::dnorm`. The package is loaded as a call would load it, or else the way in which a
# function is used would depend on what came before.
qualified_object <- function(call) {
  package <- as.character(call[[2]])
  if (!isNamespaceLoaded(package)) suppressMessages(suppressWarnings(loadNamespace(package)))
  eval(call, baseenv())
}

read_with <- function(call, scope) {
  parts <- match.call(function(data, expr, ...) NULL, call)
  data <- read_code(parts$data, scope)
  variables <- if (is.list(data$value)) lapply(data$value, known_value) else data$items
  if (is.null(names(variables)) || !is.null(data$masks)) refuse(call, scope$reader)
  read_apart(parts$expr, as.list(variables[nzchar(names(variables))]), scope)
}

read_local <- function(call, scope) {
  if (length(call) == 2) read_apart(call[[2]], list(), scope) else refuse(call, scope$reader)
}

read_apart <- function(code, variables, scope) {
  read_body(code, new_scope(variables, scope, scope$home, scope$reader))
}

read_missing <- function(call, scope) {
  name <- as.character(call[[2]])
  given <- scope$given[[name]]
  if (is.null(given) || !identical(given, scope$variables[[name]])) {
    return(refuse(call, scope$reader))
  }
  known_value(isTRUE(given$missing))
}

read_match_arg <- function(call, scope) {
  arguments <- read_arguments(call, scope)
  if (length(call) == 2 && is.name(call[[2]]) && !is.null(scope$fun)) {
    arguments$choices <- read_code(formals(scope$fun)[[as.character(call[[2]])]], scope)
  }
  choose <- function(arg, choices, ...) match.arg(arg, choices, ...)
  apply_function(list(kind = "entry", fun = choose, pure = TRUE), arguments, scope, call)
}
