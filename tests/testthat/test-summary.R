test_that("summary() describes the events in a window", {
  found <- summary(ippp_step(0:3, c(0.5, 0, 1.5)))
  expect_equal(
    found$events,
    data.frame(
      expected = 2, lower = 0, upper = qpois(0.975, 2), none = dpois(0, 2), rate = 2 / 3,
      first = 2 + (log(2) - 0.5) / 1.5
    )
  )
  expect_output(print(found), "3 steps.*Expected count: 2 \\(95% of counts: 0 to 5\\)")
  expect_identical(summary(ippp_step(0:1, 0.1))$events$first, Inf)
  expect_output(print(summary(ippp_power(2))), "Expected count: Inf\n")
  expect_output(print(summary(ippp_grid(2, 0, 4), 1)), "Expected count: 6 ")
})

test_that("it covers every individual, and keeps dates and their unit", {
  day <- as.Date("2026-01-01")
  found <- summary(ippp_constant(1:5000, per = "week"), day, day + 14)
  expect_equal(found$events$rate, 1:5000)
  expect_equal(found$events$first, day + 7 * log(2) / 1:5000)
  expect_output(print(found), "Expected total: 25005000.*Mean rate per week +1 +2500 +5000")
  expect_output(print(summary(ippp_schedule(0, 1, tz = "UTC"))), "168 in an ordinary week")
})
