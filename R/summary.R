#' Summarise a process
#'
#' Describes a process, and the events that it gives in a window: their expected
#' number with its 95% range, their mean rate, the chance of none, and the median
#' time of the first. For a cohort it prints how these vary among individuals.
#'
#' @section Limits:
#' A schedule, and a constant rate with `per`, have no window of their own, so
#' their events are described only if `from` is given. In space there is no mean
#' rate and no first event.
#'
#' @inheritParams event_rate
#' @param object A process.
#' @param ... Not used.
#' @return A list of class `summary.ippp`. `description` has the lines of
#'   [format()][print.ippp]. `events` is a data frame with a row per individual,
#'   and the columns `expected`, `lower`, `upper`, `none`, `rate` and `first`.
#' @examples
#' summary(ippp_step(0:3, c(0.5, 0, 1.5)))
#' summary(c(0.5, 1, 2) * ippp_loglinear(-9.5, 0.09), from = 40, to = 90)
#' @export
summary.ippp <- function(object, from, to, ...) {
  check_process(object, "object")
  refuse_dots(...)
  if (missing(from)) from <- NULL
  if (missing(to)) to <- NULL
  lines <- format(object)
  summary <- list(description = lines)
  if (is_space(object)) {
    read_window(object, from, to)
    summary$events <- count_summary(expected_count(object, from, to))
  } else if (!is.null(from) || !is.null(to) || !has_no_start(object)) {
    summary <- c(summary, window_summary(object, from, to))
  }
  # The count is given anew, for the window and for every individual.
  if (!is.null(summary$events)) {
    summary$description <- lines[seq_len(grep("^Expected count", lines) - 1)]
  }
  structure(summary, class = "summary.ippp")
}

count_summary <- function(expected) {
  quantile <- function(p) {
    replace(expected, is.finite(expected), stats::qpois(p, expected[is.finite(expected)]))
  }
  data.frame(expected, lower = quantile(0.025), upper = quantile(0.975), none = exp(-expected))
}

window_summary <- function(process, from, to) {
  ends <- read_ends(process, from, to)
  sizes <- lengths(ends[c("from", "to")])
  odd <- names(sizes)[!sizes %in% c(1, process$individuals)]
  if (length(odd) > 0) abort("`", odd[[1]], "` must have 1 value, or 1 for each individual.")
  events <- count_summary(expected_count(process, from, to))
  axis <- ends$axis
  widths <- (ends$to - ends$from) / axis$unit
  events$rate <- events$expected / ifelse(widths > 0 & widths < Inf, widths, NA)
  # A first event beyond the window is one that never comes.
  first <- as.double(time_to_count(process, ifelse(events$none > 0.5, 0, log(2)), from))
  events$first <- as_positions(ifelse(events$none > 0.5, Inf, first), axis)
  list(
    window = as_positions(c(min(ends$from), max(ends$to)), axis), events = events,
    per = if (is_dated(axis)) unit_name(axis)
  )
}

#' @export
print.summary.ippp <- function(x, ...) {
  writeLines(x$description)
  events <- x$events
  if (is.null(events)) {
    return(invisible(x))
  }
  if (!is.null(x$window)) {
    ends <- format_positions(x$window)
    writeLines(labelled("Window", paste0("(", ends[[1]], ", ", ends[[2]], "]")))
  }
  labels <- c(
    expected = "Expected count", rate = "Mean rate", none = "Chance of none", first = "Median first"
  )
  columns <- Filter(function(column) !all(is.na(column)), events[names(events) %in% names(labels)])
  table <- do.call(rbind, lapply(columns, describe_spread))
  if (nrow(events) == 1) {
    notes <- c(
      expected = if (is.finite(events$expected)) {
        paste0(" (95% of counts: ", big_number(events$lower), " to ", big_number(events$upper), ")")
      },
      rate = if (!is.null(x$per)) paste(" per", x$per)
    )[names(columns)]
    writeLines(unlist(Map(labelled, labels[names(columns)], paste0(table[, 1], blank_na(notes)))))
  } else {
    if (!is.null(x$per)) labels[["rate"]] <- paste("Mean rate per", x$per)
    writeLines(c(labelled("Expected total", describe_values(sum(events$expected), 7)), ""))
    dimnames(table) <- list(labels[names(columns)], c("Least", "Median", "Greatest"))
    print(table, quote = FALSE, right = TRUE)
  }
  invisible(x)
}

blank_na <- function(text) {
  if (is.null(text)) "" else replace(text, is.na(text), "")
}

# The least, the median and the greatest value, as text.
describe_spread <- function(column) {
  sorted <- sort(column)
  picked <- sorted[c(1, ceiling(length(sorted) / 2), length(sorted))]
  if (is.object(picked)) format_positions(picked) else vapply(picked, format, "", digits = 5)
}
