# A function of `Date` whose value on a whole day differs from its value just after is a function
# of whole days, as with `t %in% holidays`. That value holds all day.

# The most days that are tried, for a function that takes vectors and for one that does not.
most_days <- c(vector = 40000, scalar = 4000)

# How far after a day's start `f` is tried, in days.
just_after <- 2^-20

# The closure of `f` if it is a function of whole days, and otherwise NULL.
whole_days_closure <- function(f, name, range, args, hints) {
  if (range$axis != "Date" || ceiling(range$from) >= range$to) {
    return(NULL)
  }
  quietly <- function(code) suppressMessages(suppressWarnings(code))
  # A fault shows again when the function is probed in the usual way.
  closure <- tryCatch(
    quietly(probed_closure(f, name, line_probe(range, args), whole_days = TRUE)),
    error = function(error) NULL
  )
  if (is.null(closure) || closure$random) {
    return(NULL)
  }
  trial <- days_to_try(closure, range, hints)
  at <- function(shift) {
    closure$whole_days <- FALSE
    values <- function() quietly(evaluate_closure(closure, list(trial$days + shift), trial$who))
    tryCatch(values(), error = function(error) NA)
  }
  on_day <- at(0)
  after <- at(just_after)
  course <- 1e3 * abs(at(2 * just_after) - after)
  rounding <- 1e-9 * abs(on_day) + 1e-12 * max(0, stats::median(abs(on_day), TRUE), na.rm = TRUE)
  differs <- is.finite(on_day) & (is.na(after) | abs(after - on_day) > course + rounding)
  if (!any(differs, na.rm = TRUE)) {
    return(NULL)
  }
  # Breaks spare the search for jumps. In a cohort a few changes are one individual's own.
  changes <- which(diff(on_day[seq_len(trial$run)]) != 0) + 1
  if (is.null(args) || length(changes) > trial$run / 4) closure$changes <- trial$days[changes]
  closure
}

# A `run` of consecutive days and the hints for the first row of `args`, the same for some other
# rows, and every row's own hints.
days_to_try <- function(closure, range, hints) {
  most <- most_days[[if (closure$style == "scalar") "scalar" else "vector"]]
  first <- ceiling(if (is.finite(range$from)) range$from else min(0, range$to - most))
  run <- seq(first, min(ceiling(range$to), first + most) - 1)
  days <- c(run, floor(hints$shared))
  who <- NULL
  if (!is.null(closure$args)) {
    rows <- unique(c(1, mixed_rows(1:257, closure$args)))
    rows <- utils::head(rows, max(1, most %/% length(days)))
    who <- c(rep(rows, each = length(days)), if (!is.null(hints$own)) row(hints$own))
    days <- c(rep(days, length(rows)), floor(c(0[0], hints$own)))
  }
  kept <- which(days >= range$from & days + 2 * just_after < range$to)
  list(days = days[kept], who = who[kept], run = length(run))
}
