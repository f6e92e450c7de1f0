noon <- as.POSIXct("2026-03-28 12:00", tz = "Europe/Berlin")
day <- as.Date("2026-01-01")

test_that("results keep the class and the time zone", {
  p <- ippp_step(noon + 3600 * 0:2, c(30, 60), per = "hour")
  expect_close(expected_count(p), 90)
  expect_close(event_rate(p, noon + 10), 30)
  expect_equal(time_to_count(p, 60, noon), noon + 5400)
  for (times in list(rippp(p), rnext(2, p, noon), qnth(0.5, p, 1, 1), simulate(p)$time)) {
    expect_identical(attributes(times), attributes(noon))
  }
  expect_s3_class(rippp(ippp_linear(day + c(0, 9), 1:2)), "Date")
  expect_s3_class(rippp(ippp_atoms(day + 1:2, 0)), "Date")
})

test_that("`per` is the unit of rates and densities", {
  expect_close(expected_count(ippp_step(day + c(0, 14), 3)), 42)
  expect_close(expected_count(ippp_step(day + c(0, 14), 3, per = "week")), 6)
  expect_close(expected_count(ippp_step(noon + c(0, 120), 3)), 360)
  expect_close(dnext(noon + 60, ippp_step(noon + c(0, 120), 3, per = "minute"), noon), dexp(1, 3))
  weekly <- ippp_step(day + c(0, 14), 7, per = "week") + ippp_step(day + c(0, 14), 1)
  expect_close(c(expected_count(weekly), event_rate(weekly, day + 1)), c(28, 14))
  expect_close(expected_count(ippp_constant(2), day, day + 3), 6)
})

test_that("a periodic rate repeats in elapsed time across a clock change", {
  p <- ippp_step(noon + 3600 * c(0, 1, 24), 1:0, "periodic", per = "hour")
  expect_identical(format(time_to_count(p, 1.5, noon), "%d %H:%M"), "29 13:30")
})

test_that("columns from read.csv() or a tibble work", {
  table <- read.csv(text = "day,rate\n2026-01-01,2\n2026-01-03,4")
  expect_refused(ippp_linear(table$day, table$rate), "`as.Date()`")
  expect_refused(ippp_linear(1:2, factor(table$rate)), "`rate` must be numbers, not a factor")
  expect_close(expected_count(ippp_linear(as.Date(table$day), table$rate)), 6)
  skip_if_not_installed("tibble")
  table <- tibble::tibble(x = 0:1, rate = 2:3)
  expect_close(expected_count(ippp_linear(table$x, table$rate)), 2.5)
  expect_refused(ippp_linear(table["x"], table$rate), "Pick a column with `$`")
})

test_that("classes of positions do not mix", {
  p <- ippp_step(day + 0:1, 1)
  expect_refused(rippp(p, 0, 1), "`from` is numeric, but the other positions are Date")
  expect_refused(
    ippp_function(function(t) 1, .Date(0), 5),
    "`to` is numeric, but `from` is Date. Convert it with `as.Date()`."
  )
  expect_refused(rnext(1, p, noon), "Convert it with `as.Date()`")
  expect_refused(event_rate(ippp_power(1), day), "Convert it with `as.numeric()`")
  expect_refused(p + ippp_step(0:1, 1), "`e1` has Date positions")
  expect_refused(ippp_step(0:1, 1, per = "day"), "`per` needs positions of class Date")
  expect_identical(expected_count(p, -Inf, Inf), 1)
})
