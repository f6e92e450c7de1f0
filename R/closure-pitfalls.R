# Code in a user's function that runs, but seldom does what was meant.

# These give an individual a value that depends on the others, whom the function never sees.
column_summaries <- c("mean", "median", "sd", "var", "scale", "quantile", "rank", "as.factor")

# The first call in `code` that makes such a summary of one of the `columns`.
summary_of_column <- function(code, columns) {
  if (!is.call(code) || identical(code[[1]], quote(`function`))) {
    return(NULL)
  }
  parts <- as.list(code)
  is_among <- function(i, names) is.name(parts[[i]]) && as.character(parts[[i]]) %in% names
  if (length(parts) > 1 && is_among(1, column_summaries) && is_among(2, columns)) {
    return(code)
  }
  c(unlist(lapply(Filter(is.call, parts), summary_of_column, columns)), list(NULL))[[1]]
}

warn_of_column_summary <- function(f, name, args) {
  if (length(args[[1]]) == 1 || !any(column_summaries %in% all.names(body(f)))) {
    return(invisible())
  }
  # A factor brings its levels along.
  columns <- names(Filter(function(column) is.atomic(column) && !is.factor(column), args))
  found <- summary_of_column(body(f), columns)
  if (!is.null(found)) {
    warn_once(paste0(
      "`", name, "` sees one individual at a time, so `", deparse(found)[[1]], "` does not use ",
      "the others. Compute it beforehand, and put the result in `args`."
    ))
  }
}

warn_of_automatic_units <- function(name) {
  warn_once(paste0(
    "`", name, "` takes the number of a difference of date-times, whose unit R chooses by its ",
    "size: seconds, minutes, hours or days. Name it, as in `as.numeric(t - start, units = ",
    "\"hours\")`."
  ))
}

# A function of whole days may change by this share of its highest value within half a day.
most_daily_change <- 0.05

# Warns if a function of whole days, whose `formula` takes fractions, changes much within a day.
warn_of_lost_fractions <- function(formula, name, probe) {
  if (is.null(formula) || is.null(probe$range)) {
    return(invisible())
  }
  row <- c(probe$who, 1)[[1]]
  beside <- beside_switches(formula, probe$range$from, probe$range$to, as.double(row))
  days <- floor(c(probe$points[[1]], beside))
  rows <- if (!is.null(probe$who)) c(probe$who, rep(row, length(beside)))
  at <- function(fraction) formula_values(formula, list(days + fraction), rows)
  change <- abs(at(0.75) - at(0.25)) / max(0, at(0.25), na.rm = TRUE)
  if (any(change > most_daily_change, na.rm = TRUE)) {
    warn_once(paste0(
      "`", name, "` tests for whole days, so its value at the start of a day holds all day. ",
      "But it also changes within days. To keep that, compare with `>=` and `<` only."
    ))
  }
}
