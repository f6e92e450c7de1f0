# What the user's functions need on a worker.

# The `globals` and `packages` of some functions, and of the functions that their variables hold.
worker_needs <- function(functions) {
  globals <- list()
  packages <- NULL
  seen <- list()
  while (length(functions) > 0) {
    f <- functions[[1]]
    functions <- functions[-1]
    if (is.primitive(f) || any(vapply(seen, identical, NA, f))) next
    seen <- c(seen, f)
    found <- future::getGlobalsAndPackages(f, envir = environment(f), maxSize = Inf)
    variables <- unclass(found$globals)
    # Variables of enclosing functions travel with the function itself.
    is_global <- function(name) identical(get0(name, globalenv()), variables[[name]])
    names <- Filter(is_global, names(variables))
    globals[names] <- lapply(names, get0, globalenv())
    packages <- union(packages, found$packages)
    # future has searched the variables that are functions, but not those that hold one.
    holders <- lapply(Filter(Negate(is.function), variables), function(x) {
      if (is.environment(x) && environmentName(x) == "") as.list.environment(x, TRUE) else x
    })
    functions <- c(functions, user_functions(holders))
  }
  list(globals = globals, packages = packages)
}

# The S3 methods in the workspace, which code uses without naming them, as one function that does.
global_methods <- function() {
  global <- globalenv()
  is_method <- function(name) {
    !bindingIsActive(name, global) && is.function(global[[name]]) &&
      isTRUE(try(suppressWarnings(utils::isS3method(name, envir = global)), silent = TRUE))
  }
  names <- Filter(is_method, ls(global, pattern = ".[.]."))
  as.function(list(as.call(c(quote(list), lapply(names, as.name)))), global)
}

# The functions anywhere in a list, such as a process.
user_functions <- function(x) {
  if (is.function(x)) {
    list(x)
  } else if (is.list(x) && !is.data.frame(x)) {
    unlist(lapply(unname(unclass(x)), user_functions))
  }
}
