# Times of day, weekdays and dates, in the forms that tables and spreadsheets hold them.

day_seconds <- 86400

day_names <- c("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# Times of day, as seconds from 0 to 24 hours.
read_time_of_day <- function(time) {
  seconds <- if (is_text(time)) {
    parse_time_of_day(clean_text(time))
  } else if (inherits(time, "POSIXt")) {
    clock_reading(time)
  } else {
    span_seconds(time, "time")
  }
  if (is.null(seconds)) seconds <- 3600 * read_hours(time)
  if (length(seconds) == 0) abort("`time` must not be empty.")
  # Spreadsheets keep a time as a fraction of a day, which is off in its last digits.
  seconds <- round(as.vector(seconds), 3)
  require_each(
    seconds >= 0 & seconds <= day_seconds, time, "time", "a time of day from 0:00 to 24:00",
    if (inherits(time, "POSIXt")) {
      " For a rate that runs over several dates, use `ippp_step()`."
    } else {
      " Give when each rate starts, as in \"8:30\", \"2:15 pm\" or the hour 8.5."
    }
  )
  seconds
}

# "8:30", "08:30:00", "8h30", "0830", "8" and "8:30 p.m.", or NA. "8.30" could be 8.3 hours.
parse_time_of_day <- function(text) {
  text <- sub("^([0-9]{2})([0-9]{2})$", "\\1:\\2", text)
  seconds <- "(?::([0-5][0-9](?:[.][0-9]+)?))?"
  pattern <- paste0("^([0-9]{1,2})(?:h|[:h]([0-5][0-9])", seconds, ")? ?([ap][.]?m[.]?)?$")
  text[!grepl(pattern, text, perl = TRUE)] <- NA
  part <- function(i) sub(pattern, paste0("\\", i), text, perl = TRUE)
  number <- function(i) text_to_number(paste0("0", part(i)))
  hours <- number(1)
  half <- match(substr(part(4), 1, 1), c("a", "p"))
  hours <- ifelse(is.na(half), hours, ifelse(hours > 12, NA, hours %% 12 + 12 * (half - 1)))
  3600 * hours + 60 * number(2) + number(3)
}

# What the clock shows, in seconds from the first date's midnight. readxl and `strptime()` give a
# time of day as a date-time on some one date.
clock_reading <- function(time) {
  time <- as.POSIXlt(time)
  days <- as.double(as.Date(time))
  day_seconds * (days - min(days, Inf, na.rm = TRUE)) + seconds_of_day(time)
}

seconds_of_day <- function(time) {
  3600 * time$hour + 60 * time$min + time$sec
}

# Numbers of hours, with a warning if they look like something else.
read_hours <- function(time) {
  if (!is_numbers(time) || inherits(time, "Date")) abort_type(time, "time", "times of day")
  # chron counts in days.
  hours <- bare_numbers(time) * if (inherits(time, "times")) 24 else 1
  fractions <- round(hours - floor(hours), 6)
  if (anyNA(fractions) || all(fractions == 0) || any(hours < 0 | hours > 24)) {
    return(hours)
  }
  if (length(hours) > 1 && all(hours <= 1)) {
    warn(
      "`time` is read as hours, and all of it lies before 1:00. If these are a spreadsheet's ",
      "fractions of a day, give `24 * time`. If not, write them as text, such as \"0:30\"."
    )
  } else if (all(fractions %in% c(0, 0.15, 0.3, 0.45))) {
    odd <- hours[fractions > 0][[1]]
    warn(
      "`time` is read as hours, so ", odd, " is ", format_time_of_day(3600 * odd), ". If it means ",
      sub(".", ":", sprintf("%.2f", odd), fixed = TRUE), ", write it so, as text."
    )
  }
  hours
}

format_time_of_day <- function(seconds) {
  sub(":00$", "", format(.POSIXct(round(seconds), "UTC"), "%H:%M:%S"))
}

# Weekdays, as 1 to 7 from Monday.
read_weekday <- function(weekday) {
  if (is_text(weekday)) {
    days <- match_weekday(sub("[.]$", "", clean_text(weekday)))
  } else if (is_numbers(weekday) && !inherits(weekday, c(date_classes, duration_classes))) {
    days <- as.vector(bare_numbers(weekday))
  } else {
    abort_type(weekday, "weekday", "1 to 7, or names of days")
  }
  if (length(days) == 0) abort("`weekday` must not be empty.")
  several <- is_text(weekday) && any(grepl("[a-z] ?[-\u2013,/] ?[a-z]|week", clean_text(weekday)))
  require_each(
    days %in% 1:7, weekday, "weekday", "1 to 7 from Monday, or the name of one day",
    c(if (0 %in% days) " Sunday is 7.", if (several) " Each day needs rows of its own.")
  )
  days
}

# English names from two letters on, the names of the locale, and digits.
match_weekday <- function(text) {
  # 5 January 1970 was a Monday.
  week <- .Date(4:10)
  own <- sub("[.]$", "", clean_text(c(weekdays(week), weekdays(week, TRUE), 1:7)))
  days <- (match(text, own) - 1) %% 7 + 1
  english <- pmatch(sub("(day|wed)s$", "\\1", text), tolower(day_names), duplicates.ok = TRUE)
  ifelse(is.na(days) & nchar(text) > 1, english, days)
}

# The dates of `closed`, as sorted days since 1970.
read_closed <- function(closed) {
  if (is.null(closed)) {
    return(numeric())
  }
  if (is_text(closed)) {
    text <- chartr("/", "-", clean_text(closed))
    text[!grepl("^[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}$", text)] <- NA
    dates <- as.Date(text, "%Y-%m-%d")
    require_each(
      !is.na(dates), closed, "closed", "dates such as \"2026-12-25\"",
      " Convert it with `as.Date(x, format = )`."
    )
  } else if (inherits(closed, "POSIXt")) {
    clock <- as.POSIXlt(closed)
    require_each(
      seconds_of_day(clock) == 0, closed, "closed", "whole dates",
      " Convert it with `as.Date(x, tz = )`."
    )
    dates <- as.Date(clock)
  } else if (inherits(closed, "Date")) {
    dates <- closed
  } else if (is.numeric(closed)) {
    abort(
      "`closed` must be dates, not numbers. Convert a spreadsheet's with ",
      "`as.Date(x, origin = \"1899-12-30\")`."
    )
  } else {
    abort_type(closed, "closed", "dates")
  }
  days <- floor(as.double(dates))
  # as.Date() takes "25/12/2026" for a day of the year 25.
  require_each(
    dates >= as.Date("1583-01-01") & dates <= as.Date("9999-12-31"), closed, "closed",
    "in the years 1583 to 9999", " Was it read with the right `format`?"
  )
  sort(unique(days))
}
