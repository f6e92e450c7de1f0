# Errors and warnings, from R and from the core.

# The core never leaves by a long jump. It returns the call that does:
# `abort()` for its own errors, or `resume_unwind()` for one that it held up.
checked <- function(result) {
  if (is.call(result)) eval(result) else result
}

resume_unwind <- function() {
  .External(c_resume)
}

abort <- function(...) {
  stop(errorCondition(paste0(...), class = "ippp_error", call = user_call()))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "ippp_warning", call = user_call()))
}

# The innermost call of one of the package's public functions from outside it.
user_call <- function() {
  namespace <- environment(user_call)
  methods <- getNamespaceInfo(namespace, "S3methods")[, 3]
  public <- mget(c(getNamespaceExports(namespace), unlist(methods)), envir = namespace)
  is_ours <- function(frame) frame > 0 && identical(environment(sys.function(frame)), namespace)
  parents <- sys.parents()
  for (frame in rev(seq_along(parents))) {
    outermost <- is_ours(frame) && !is_ours(parents[[frame]])
    if (outermost && any(vapply(public, identical, NA, sys.function(frame)))) {
      return(as_typed(sys.call(frame), sys.frame(frame)$.Generic))
    }
  }
  NULL
}

# A method's call under the name of its generic, as the user typed it.
as_typed <- function(call, generic) {
  if (!is.null(generic)) call[[1]] <- as.name(generic)
  attr(call, "srcref") <- NULL
  call
}
