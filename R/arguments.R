# Checks of arguments. The rules for numbers live in the glue crate's `arguments/`.

# Doubles that keep to `rule`, in the shape that they had.
check_numbers <- function(x, name, rule) {
  checked(core_numbers(x, name, rule))
}

# The same for a process to keep: a copy, as data.table changes vectors in place.
own_numbers <- function(x, name, rule) {
  checked(core_owned(x, name, rule))
}

# A copy of one or more bare doubles.
check_vector <- function(x, name, rule) {
  x <- own_numbers(x, name, rule)
  if (length(x) == 0) abort("`", name, "` must not be empty.")
  if (sum(dim(x) > 1) > 1) abort("`", name, "` must be a vector, not a matrix.")
  as.vector(x)
}

check_number <- function(x, name, rule) {
  x <- own_numbers(x, name, rule)
  if (length(x) != 1) abort("`", name, "` must be a single value, not ", length(x), " values.")
  as.vector(x)
}

check_flag <- function(x, name) {
  checked(core_flag(x, name)) == 1
}

check_choice <- function(x, name, choices) {
  if (!is.character(x) || length(x) != 1 || !x %in% choices) {
    abort("`", name, "` must be one of ", toString(dQuote(choices, FALSE)), ".")
  }
  choices[[match(x, choices)]]
}

check_function <- function(x, name) {
  if (!is.function(x)) abort_type(x, name, "a function")
  x
}

check_process <- function(x, name = "process") {
  checked(core_verify(x, name))
  x
}

# The number of individuals that parameters of these named lengths describe.
common_length <- function(lengths) {
  longest <- which.max(lengths)
  odd <- match(TRUE, lengths != 1 & lengths != lengths[[longest]])
  if (!is.na(odd)) {
    abort(
      "`", names(lengths)[[odd]], "` is for ", lengths[[odd]], " individuals, but `",
      names(lengths)[[longest]], "` for ", lengths[[longest]], ". Give 1, or 1 for each."
    )
  }
  lengths[[longest]]
}

big_number <- function(x) {
  format(x, big.mark = ",", scientific = x >= 1e15, trim = TRUE)
}
