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
  is_searched <- is_read(term$closure) && is.null(term$envelope$proven)
  reading <- if (is_searched) {
    describe_reading(term, "but a search had to stand in, and can miss a narrow feature")
  } else if (length(called_closures(term)) > 0) {
    describe_reading(term, "and is evaluated without R")
  } else {
    describe_reading(term)
  }
  paste0(ask_kind(term, "describe"), region, describe_weight(term$weight), reading)
}

# Printing should be quick, so the integral is a rough one.
describe_space_count <- function(process) {
  unknown <- "not known; see expected_count()"
  # A `bound` spares a costly function the survey.
  is_spared <- function(term) !is.null(term$bound) && !is_read(term$closure) && needs_survey(term)
  describe <- function() {
    found <- integrate_space(check_space(process), read_window(process, NULL, NULL), 1e-2)
    if (!needs_cubature(process)) {
      return(describe_values(signif(found[[1]], 7), 7))
    }
    rough <- function(x, digits) describe_values(signif(x, digits), 7)
    doubt <- if (found[[2]] > 0.0101 * found[[1]]) {
      paste(", with an estimated error of", rough(found[[2]], 2))
    } else if (found[[1]] == 0 && any(lengths(lapply(process$terms, called_closures)) > 0)) {
      ", unless mass was missed"
    }
    paste0("about ", rough(found[[1]], 3), doubt)
  }
  if (any(vapply(process$terms, is_spared, NA))) {
    return(unknown)
  }
  # A function may have changed.
  tryCatch(describe(), error = function(error) unknown)
}
