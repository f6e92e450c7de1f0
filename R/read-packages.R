# Functions of other packages that are read, each as the R code that it stands for.

# `x %>% f(y)`.
read_pipe <- function(call, scope) {
  right <- if (is.call(call[[3]])) as.list(call[[3]]) else list(call[[3]])
  head <- deparse(right[[1]])[[1]]
  if (head %in% c("(", "::")) right <- list(call[[3]])
  if (head != "{" && !any(vapply(right[-1], identical, NA, quote(.)))) {
    right <- append(right, quote(.), 1)
  }
  read_apart(as.call(right), list(. = read_code(call[[2]], scope)), scope)
}

# `case_when(test ~ value, ...)`.
read_case_when <- function(call, scope) {
  cases <- as.list(call)[-1]
  default <- cases[[".default"]]
  cases$.default <- NULL
  is_case <- function(x) is.call(x) && identical(x[[1]], quote(`~`)) && length(x) == 3
  if (!all(vapply(cases, is_case, NA))) {
    return(refuse(call, scope$reader))
  }
  parts <- c(do.call(c, lapply(unname(cases), function(x) as.list(x)[-1])), default = default)
  entry <- list(kind = "entry", rule = cases_rule)
  apply_function(entry, lapply(parts, read_code, scope), scope, call)
}

# The value after the first test that is TRUE.
cases_rule <- function(scope, ..., default = known_value(NA)) {
  parts <- list(...)
  for (i in rev(seq_len(length(parts) / 2))) {
    test <- call_entry(".true", scope, parts[[2 * i - 1]])
    default <- select_rule(scope, test, parts[[2 * i]], default)
  }
  default
}

# nolint start: object_name_linter.
calendar_templates <- list(
  year = function(x) as.POSIXlt(x)$year + 1900,
  quarter = function(x) as.POSIXlt(x)$mon %/% 3 + 1,
  month = function(x) as.POSIXlt(x)$mon + 1,
  yday = function(x) as.POSIXlt(x)$yday + 1,
  mday = function(x) as.POSIXlt(x)$mday,
  hour = function(x) as.POSIXlt(x)$hour,
  minute = function(x) as.POSIXlt(x)$min
)

# Each is a template, the fields of an entry, NA for a function that is only left to R, or "base"
# for a generic that masks base R's function.
package_vocabulary <- list(
  bit64 = list(":" = "base", "%in%" = "base", match = "base"),
  zoo = list(as.Date = "base"),
  data.table = c(calendar_templates, list(
    wday = function(x) as.POSIXlt(x)$wday + 1,
    fifelse = function(test, yes, no) if (test) yes else no,
    between = function(x, lower, upper) x >= lower & x <= upper,
    "%between%" = function(x, y) x >= y[[1]] & x <= y[[2]],
    fcase = list(rule = cases_rule)
  )),
  dplyr = list(
    if_else = function(condition, true, false) if (condition) true else false,
    between = function(x, left, right) x >= left & x <= right,
    case_when = list(syntax = read_case_when)
  ),
  lubridate = c(calendar_templates, list(
    day = calendar_templates$mday,
    wday = function(x, label = FALSE, week_start = getOption("lubridate.week.start", 7)) {
      if (label) stop() else (as.POSIXlt(x)$wday - week_start) %% 7 + 1
    },
    ymd = NA, dmy = NA, mdy = NA, ymd_hm = NA, ymd_hms = NA, make_date = NA
  )),
  magrittr = list("%>%" = list(syntax = read_pipe)),
  purrr = list(map_dbl = list(calls = ".f", rule = function(scope, .x, .f, ...) {
    vocabulary$sapply$rule(scope, X = .x, FUN = .f, ...)
  }))
)
# nolint end

# The entry for a function of the namespace `home`, or NULL.
package_entry <- function(fun, home) {
  known <- package_vocabulary[[getNamespaceName(home)]]
  name <- Find(function(name) identical(home[[name]], fun), names(known))
  if (!is.null(name)) {
    fields <- known[[name]]
    if (identical(fields, "base")) {
      return(vocabulary[[name]])
    }
    if (is.function(fields)) fields <- list(rule = template_rule(fields), together = all_together)
    c(list(kind = "entry", name = name, fun = fun, pure = TRUE), if (is.list(fields)) fields)
  }
}

# An S4 generic that a package has made of one of R's functions does the same for plain values.
generic_entry <- function(fun) {
  name <- attr(fun, "generic")
  entry <- if (isTRUE(attr(name, "package") %in% vocabulary_packages)) vocabulary[[name]]
  if (is.null(entry)) opaque_value else entry
}
