noon <- as.POSIXct("2026-03-02 12:00", tz = "UTC")
count_of <- function(f, ...) expected_count(ippp_function(f, 0, 4, ...))

test_that("a class that only decorates its numbers is read as they are", {
  for (package in c("zoo", "haven", "bit64", "data.table")) skip_if_not_installed(package)
  labelled <- function(x) haven::labelled(x, c(none = 0))
  for (wrap in list(stats::ts, as.table, I, zoo::zoo, labelled, bit64::as.integer64)) {
    expect_close(expected_count(ippp_step(wrap(c(0, 1, 3)), wrap(c(5, 2))), to = wrap(2)), 7)
    expect_close(expected_count(ippp_grid(wrap(c(5, 2)), wrap(0), wrap(4))), 14)
    expect_close(pnext(1, ippp_constant(wrap(2)), k = wrap(3)), stats::pgamma(2, 3))
    expect_close(IPPPconddens(1, wrap(0), wrap(c(0, 3)), wrap(c(2, 2)))$densval, stats::dexp(1, 2))
    expect_close(count_of(function(t) wrap(rep(3, length(t)))), 12)
    expect_close(count_of(function(t) if (t < 1) wrap(3) else 1), 6, 1e-9)
    people <- data.frame(a = 1:3)
    people$a <- wrap(c(3, 1, 2))
    expect_close(count_of(function(t, a) as.double(a) * t / 2, args = people), c(12, 4, 8))
  }
  people$a <- bit64::as.integer64(c(3, 1, 2))
  expect_close(count_of(function(t, a) a * t / 2, args = people), c(12, 4, 8))
  days <- data.table::as.IDate("2026-01-01") + 0:1
  expect_close(expected_count(ippp_step(days, 7, per = "week"), days[1], days[2]), 1)
  coded <- haven::labelled_spss(c(1, 999), na_values = 999)
  expect_refused(ippp_step(0:2, coded), "not NA (element 2)")
})

test_that("spans of time are refused, with the way to convert them", {
  # Otherwise lubridate asks the system for its zone, which may warn.
  withr::local_envvar(TZ = "UTC")
  skip_if_not_installed("lubridate")
  spans <- list(lubridate::days(2), lubridate::ddays(2), lubridate::interval(noon, noon + 9))
  for (span in spans) {
    expect_refused(expected_count(ippp_constant(1), 0, span), "`lubridate::time_length(")
    expect_refused(ippp_power(2, span), "`scale` must be numbers, not a span of time")
  }
  expect_refused(IPPPinterval(0, spans[[1]], 0:1, 1:2), "`lubridate::time_length(")
  expect_refused(count_of(function(t) lubridate::days(1)), "`lubridate::time_length(")
})

test_that("a function may give time differences, unless their unit varies", {
  day <- as.Date("2026-01-01")
  expect_close(expected_count(ippp_function(function(t) t - day, day, day + 4)), 8)
  hours <- function(t) difftime(t, noon, units = "hours")
  expect_close(expected_count(ippp_function(hours, noon, noon + 7200, per = "hour")), 2, 1e-8)
  expect_refused(ippp_function(function(t) t - noon, noon, noon + 7200), "gives time differences")
  expect_refused(
    IPPPinterval(0, as.difftime(30, units = "mins"), as.difftime(0:1, units = "hours"), 1:2),
    "`xrate` counts in h, but `to` in min"
  )
})

test_that("units are converted or refused, never dropped", {
  skip_if_not_installed("units")
  u <- function(x, unit) units::set_units(x, unit, mode = "standard")
  hourly <- function(t) u(rep(60, length(t)), "1/h")
  for (per in list(NULL, "day")) {
    expect_close(expected_count(ippp_step(noon + c(0, 3600), u(60, "1/h"), per = per)), 60)
    expect_close(expected_count(ippp_function(hourly, noon, noon + 3600, per = per)), 60, 1e-9)
  }
  expect_close(expected_count(ippp_linear(noon + 0:1, u(c(2, 2), "kHz"))), 2000)
  alike <- list(
    ippp_constant(u(60, "1/h")), ippp_step(0:1, u(60, "1/h")), ippp_step(u(0:1, "h"), 60),
    ippp_step(u(0:1, "h"), u(1, "1/min")), ippp_power(1, u(1, "min")), ippp_function(hourly, 0, 1),
    ippp_function(hourly, u(0, "min"), u(1, "h"), bound = u(61, "1/h")),
    ippp_loglinear(log(60), u(0, "1/h"))
  )
  for (p in alike) expect_close(expected_count(p, u(0, "s"), u(30, "min")), 30, 1e-9)
  expect_close(expected_count(alike[[1]], 0, 2), 120)
  expect_close(qnext(u(50, "percent"), ippp_constant(1)), log(2))
  expect_refused(expected_count(alike[[1]], noon, noon + 3600), "but the rate is per h")
  expect_refused(alike[[1]] + ippp_step(noon + 0:1, 1), "`e1` is per h")
  expect_refused(alike[[1]] + alike[[5]], "`e1` counts in h, but `e2` in min")
  expect_refused(expected_count(alike[[1]], 0, u(1, "m")), "`to` has a unit that does not fit")
  expect_refused(IPPPuncond(u(0:1, "h"), u(1:2, "1/min")), "in h, but `yrate` in min")
  field <- ippp_grid(u(matrix(5, 2, 2), "1/km^2"), u(c(0, 0), "m"), u(c(2000, 1000), "m"))
  expect_close(expected_count(field, to = u(c(1, 1), "km")), 5)
  expect_refused(ippp_grid(1, u(0, "m"), u(1, "km")), "`lower` counts in m, but `upper` in km")
})

test_that("a table of several columns is not taken for event times", {
  p <- ippp_constant(1)
  expect_identical(log_likelihood(p, cbind(1:3), to = 5), -5)
  expect_refused(log_likelihood(p, cbind(1:3, 1), to = 5), "Pick the column")
  skip_if_not_installed("survival")
  times <- survival::Surv(1:3, c(1, 0, 1))
  expect_refused(rescaling_test(p, times, to = 5), "a Surv object holds its windows")
  expect_identical(log_likelihood(p, data.frame(time = times)), -6)
  expect_refused(event_rate(p, times), "a Surv object. Pick the times")
})

test_that("a rate on a network is not read per unit of area", {
  skip_if_not_installed("spatstat.linnet")
  rate <- spatstat.linnet::linfun(function(x, y, seg, tp) 1 + x, spatstat.data::simplenet)
  expect_refused(ippp_spatial(rate, c(0, 0), c(1, 1)), "`f` is a rate per unit of length")
  image <- spatstat.linnet::as.linim(rate, dimyx = 16)
  expect_refused(ippp_grid(image), "`rate` is a rate per unit of length")
})
