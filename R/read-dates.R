# Reading the calendar and the clock, and telling a function of whole days.

# The calendar repeats every 400 years. These are the first days of its months from 1970 on.
month_starts <- as.double(seq(as.Date("1970-01-01"), by = "month", length.out = 4800))

# The fields of `as.POSIXlt()`, in terms of the `day` and the `second` of that day.
calendar_fields <- lapply(
  alist(
    sec = second %% 60, min = second %% 3600 %/% 60, hour = second %/% 3600,
    minute_of_day = second %/% 60, wday = (day + 4) %% 7,
    in_cycle = day %% 146097, month = findInterval(in_cycle, month_starts),
    mon = (month - 1) %% 12, mday = in_cycle - month_starts[month] + 1,
    yday = in_cycle - month_starts[month - mon],
    year = 70 + (month - 1) %/% 12 + 400 * (day %/% 146097),
    day_of_leap_year = c(0, 31, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335)[mon + 1] + mday - 1
  ),
  function(code) list(kind = "default", code = code)
)

# The scope in which the fields of a date or date-time are defined.
calendar_of <- function(x, zone, reader) {
  x <- as_step(x, reader)
  if (x$type == "Date") {
    clock <- list(day = operate(reader, "floor", x), second = constant_step(0, reader))
  } else {
    if (x$type != "POSIXct") cannot_read()
    local <- local_seconds(x, if (is.null(zone)) x$zone else known_object(zone), reader)
    clock <- lapply(c(day = "quotient", second = "modulo"), operate, reader = reader, local, 86400)
  }
  variables <- c(clock, calendar_fields, list(month_starts = known_value(month_starts)))
  new_scope(variables, NULL, NULL, reader)
}

calendar_field <- function(calendar, name) {
  without_obstacle(local_variable(name, calendar), calendar$reader)
}

# A zone's changes are looked for day by day, so the range must be known and under 300 years.
local_seconds <- function(x, zone, reader) {
  if (is.null(zone)) cannot_read()
  if ((if (nzchar(zone)) zone else Sys.getenv("TZ")) %in% c("UTC", "GMT", "Etc/UTC")) {
    return(x)
  }
  span <- step_span(x, reader)
  if (!isTRUE(span[[2]] - span[[1]] < 1e10)) cannot_read()
  offset <- function(t) {
    local <- as.POSIXlt(.POSIXct(t, zone))
    as.double(as.Date(local)) * 86400 + local$hour * 3600 + local$min * 60 + local$sec - t
  }
  days <- seq(floor(span[[1]]), span[[2]] + 86400, by = 86400)
  offsets <- offset(days)
  changes <- which(diff(offsets) != 0)
  before <- days[changes]
  for (stride in 2^(16:0)) {
    before <- before + stride * (offset(before + stride) == offsets[changes])
  }
  passed <- count_edges(x, known_value(before + 1), TRUE, template_scope(reader))
  shift <- look_up(offsets[c(1, changes + 1)], operate(reader, "add", passed, 1), reader)
  operate(reader, "add", x, shift)
}

posixlt_rule <- function(scope, x, tz = NULL) {
  list(kind = "calendar", fields = calendar_of(x, tz, scope$reader))
}

dollar_rule <- function(scope, x, name) {
  if (x$kind != "calendar") {
    return(index_by_known(x, name$value, scope))
  }
  fields <- c("sec", "min", "hour", "mday", "mon", "year", "wday", "yday")
  if (name$value %in% fields) calendar_field(x$fields, name$value) else cannot_read()
}

# The formats that one field settles, and an instant for each of its values from 0.
calendar_formats <- list(
  wday = list(codes = "aAuw", seconds = (3:9) * 86400),
  mon = list(codes = "bBhm", seconds = month_starts[1:12] * 86400),
  yday = list(codes = "j", seconds = (730 + 0:365) * 86400),
  day_of_leap_year = list(codes = "bBhmde", seconds = (730 + 0:365) * 86400),
  hour = list(codes = "HIklp", seconds = 0:23 * 3600),
  minute_of_day = list(codes = "HIklpMR", seconds = 0:1439 * 60)
)

format_rule <- function(scope, x, format = NULL, tz = NULL) {
  reader <- scope$reader
  format <- if (identical(x$type, "Date") && is.null(format)) "%F" else known_object(format)
  calendar <- if (x$kind == "calendar") x$fields else calendar_of(x, tz, reader)
  labelled <- function(field, first, seconds) {
    index <- operate(reader, "add", calendar_field(calendar, field), 1 - first)
    level_value(index, format(.POSIXct(seconds, "UTC"), format))
  }
  has_only <- function(codes) !grepl(paste0("%[^", codes, "]"), format) && grepl("%", format)
  for (field in names(calendar_formats)) {
    if (has_only(calendar_formats[[field]]$codes)) {
      return(labelled(field, 0, calendar_formats[[field]]$seconds))
    }
  }
  span <- step_span(calendar_field(calendar, "day"), reader)
  if (!has_only("aAuwbBhmdejYyFDUVWGg") || !isTRUE(span[[2]] - span[[1]] < 4e4)) cannot_read()
  labelled("day", span[[1]], seq(span[[1]], span[[2]]) * 86400)
}

as_date_rule <- function(scope, x, origin = NULL, tz = known_value("UTC")) {
  reader <- scope$reader
  x <- as_step(x, reader)
  if (x$type == "POSIXct") x <- step_value(calendar_field(calendar_of(x, tz, reader), "day")$step)
  if (x$type == "Date" || is.null(origin)) {
    return(if (is_duration(x$type)) cannot_read() else step_value(x$step, "Date"))
  }
  call_entry("+", scope, known_value(as.Date(known_object(origin))), x)
}

difftime_rule <- function(scope, time1, time2, tz = NULL, units = known_value("auto")) {
  reader <- scope$reader
  seconds <- lapply(list(time1, time2), function(x) {
    if (x$kind == "known" && is.null(tz)) x$value <- as.POSIXct(x$value)
    x <- as_step(x, reader)
    switch(x$type, POSIXct = x, Date = operate(reader, "multiply", x, 86400), cannot_read())
  })
  difference <- operate(reader, "subtract", seconds[[1]], seconds[[2]], type = "secs")
  in_units(difference, known_units(units), reader)
}

# Whether, on some whole day, a formula of dates differs from its value just after.
has_whole_days <- function(formula, reader) {
  if (is.null(formula)) {
    return(FALSE)
  }
  range <- if (is.null(reader$range)) c(-Inf, Inf) else reader$range
  near <- if (is.finite(range[[1]])) range[[1]] else min(0, range[[2]] - 36525)
  jumps_after <- function(days, row) {
    days <- round(days)
    days <- days[which(days >= range[[1]] & days < range[[2]])]
    values <- formula_values(formula, list(c(days, days + 2^-20, days + 2^-19)), row)
    values <- matrix(values, ncol = 3)
    jumps <- abs(values[, 2] - values[, 1])
    any(is.finite(jumps) & jumps > 1e3 * abs(values[, 3] - values[, 2]) + 1e-9 * abs(values[, 1]),
      na.rm = TRUE
    )
  }
  at_switches <- function(row) {
    jumps_after(checked(core_formula_switches(formula, range[[1]], range[[2]], row, 64)), row)
  }
  jumps_after(c(reader$dates, ceiling(near) + 0:min(36525, range[[2]] - near)), 1) ||
    !is.null(Find(at_switches, telling_rows(formula, 32)))
}
