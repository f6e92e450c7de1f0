# Processes that hold for all dates. `tools/fixtures.R` saves them for `test-schedule.R`.
dateless_processes <- function() {
  closed <- as.Date("2026-03-30")
  list(
    schedule = ippp_schedule(c(8, 18), c(0.2, 0.1), tz = "Europe/Berlin", closed = closed),
    hourly = ippp_constant(0.1, per = "hour")
  )
}

dateless_answers <- function(process) {
  from <- as.POSIXct("2026-03-28", tz = "Europe/Berlin")
  to <- from + 4 * 86400
  draws <- simulate(process, 2, seed = 1, from = from, to = to)$time
  list(expected_count(process, from, to), event_rate(process, to), as.double(draws - from, "secs"))
}
