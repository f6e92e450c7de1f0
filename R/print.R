#' Describe a process
#'
#' Prints the kind of rate, its range and its expected count. For
#' [ippp_function()] it adds the estimated error and the number of evaluations.
#'
#' @param x A process.
#' @param ... Not used.
#' @return `print()` gives `x` invisibly, and `format()` the lines.
#' @examples
#' ippp_step(0:3, c(5, 0, 15), outside = "periodic")
#' @export
print.ippp <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

#' @rdname print.ippp
#' @export
format.ippp <- function(x, ...) {
  check_process(x, "x")
  who <- if (x$individuals > 1) paste0(", for ", big_number(x$individuals), " individuals")
  # A cohort's expected counts are shown for a sample of it.
  shown <- sample_individuals(x, 1000)
  c(
    paste0("<Poisson process on the line", who, ">"),
    labelled("Rate", describe_terms(x$terms, describe_term, x)),
    labelled("Range", describe_range(x)),
    labelled("Expected count", paste0(
      describe_count(shown),
      if (shown$individuals < x$individuals) " (in a sample of 1,000)"
    ))
  )
}

# At most `most` individuals, evenly spaced.
sample_individuals <- function(process, most) {
  if (process$individuals <= most) {
    return(process)
  }
  subset_individuals(process, round(seq(1, process$individuals, length.out = most)))
}

labelled <- function(label, lines) {
  paste0(formatC(c(paste0(label, ":"), rep("", length(lines) - 1)), width = -16), lines)
}

# A number, or the range of many.
describe_values <- function(x, digits = 4) {
  shown <- unique(vapply(range(x), format, "", digits = digits))
  paste(shown, collapse = " to ")
}

describe_terms <- function(terms, describe, ...) {
  most <- 5
  lines <- vapply(utils::head(terms, most), describe, "", ...)
  if (length(terms) > most) lines <- c(lines, paste(length(terms) - most, "more terms"))
  paste0(c("", rep("+ ", length(lines) - 1)), lines)
}

describe_weight <- function(weight) {
  if (any(abs(weight - 1) > 1e-12)) paste0(", times ", describe_values(weight))
}

describe_term <- function(term, process) {
  unit <- if (ask_kind(term, "is_rate")) process$unit else 1
  paste0(ask_kind(term, "describe"), describe_weight(term$weight * unit), describe_reading(term))
}

describe_parameters <- function(term, names) {
  toString(paste(names, vapply(term[names], describe_values, "")))
}

counted <- function(count, what) {
  paste0(big_number(count), " ", what, if (count != 1) "s")
}

describe_range <- function(process) {
  ends <- c(min(process$from), max(process$to))
  shown <- vapply(ends, format, "", digits = if (diff(ends) < 1e-4 * abs(ends[[1]])) 14 else 7)
  if (is_dated(process)) {
    dates <- as_positions(ends[is.finite(ends)], process)
    shown[is.finite(ends)] <- format(dates, usetz = process$axis == "POSIXct")
  }
  paste0(
    "(", shown[[1]], ", ", shown[[2]], "]",
    if (length(process$from) + length(process$to) > 2) ", over all individuals",
    if (is_dated(process)) paste(", with rates per", unit_name(process))
  )
}

describe_count <- function(process) {
  if (any(vapply(process$terms, function(term) !is.null(term$bound), NA))) {
    return("not needed for draws; see expected_count()")
  }
  # A function may have changed, or have a tail that cannot be followed.
  tryCatch(
    describe_values(expected_count(process), digits = 7),
    error = function(error) "not known; see expected_count()"
  )
}
