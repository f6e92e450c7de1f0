# Printing processes in space.

#' @export
format.ippp_space <- function(x, ...) {
  check_process(x, "x")
  box <- if (!is_measure(x)) space_box(x)
  ends <- function(corner) vapply(corner, format, "", digits = 7)
  c(
    paste0("<Poisson process ", describe_space(x), ">"),
    labelled(if (is.null(box)) "Measure" else "Rate", describe_terms(x$terms, describe_space_term)),
    if (!is.null(box)) {
      labelled("Box", paste0("[", ends(box$lower), ", ", ends(box$upper), "]", collapse = " x "))
    },
    labelled("Expected count", describe_space_count(x))
  )
}

describe_point <- function(point) {
  paste0("(", toString(vapply(point, format, "", digits = 7)), ")")
}

describe_space_term <- function(term) {
  region <- if (!is.null(c(term$predicate, term$outline))) ", inside a region"
  paste0(ask_kind(term, "describe"), region, describe_weight(term$weight))
}

# Printing should be quick, so the integral is a rough one.
describe_space_count <- function(process) {
  describe <- function() {
    found <- integrate_space(check_space(process), read_window(process, NULL, NULL), 1e-2)
    exact <- !needs_cubature(process)
    paste0(if (!exact) "about ", describe_values(signif(found[[1]], if (exact) 7 else 3), 7))
  }
  # A function may have changed.
  tryCatch(describe(), error = function(error) "not known; see expected_count()")
}
