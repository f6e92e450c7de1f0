test_that("flat stretches are empty, and jumps are atoms", {
  p <- ippp_cumulative(function(t) pmin(t, 1) + 2 * (t >= 1.5) + pmax(t - 2, 0), 0, 3)
  rows <- simulate(p, 4000, seed = 1)
  expect_counts(row_counts(rows[rows$time == 1.5, ], 4000), ppois, 2)
  smooth <- rows$time[rows$time != 1.5]
  expect_false(any(smooth > 1 & smooth < 2))
  expect_fits(smooth, function(t) (pmin(t, 1) + pmax(t - 2, 0)) / 2)
  expect_identical(expected_count(p, c(1.2, 1.5), c(1.5, 1.8)), c(2, 0))
  expect_refused(dnext(1, p, 0), "has atoms")
})

test_that("limits at infinity are found", {
  p <- ippp_cumulative(function(t) 3 * pnorm(t), -Inf, Inf)
  expect_close(expected_count(p), 3)
  expect_identical(time_to_count(p, 2, 0), Inf)
  expect_fits(simulate(p, 2000, seed = 1)$time, pnorm)
  expect_identical(expected_count(ippp_cumulative(log1p, 0, Inf)), Inf)
})

test_that("a fall, or a wrong inverse, is refused", {
  expect_refused(ippp_cumulative(sin, 0, 3), "`cumulative` must not decrease")
  expect_refused(ippp_cumulative(function(t) t^2, 0, 3, function(y) 1.001 * sqrt(y)), "`inverse`")
  expect_refused(ippp_cumulative(function(t) ifelse(t < 1, t, NA), 0, 3), "is NA at t = 1")
})

test_that("an inverse may give any point of a flat stretch", {
  pause <- function(t) pmin(t, 1) + pmax(t - 2, 0)
  for (inverse in list(function(y) y + (y > 1), function(y) y + (y >= 1))) {
    p <- ippp_cumulative(pause, 0, 3, inverse)
    expect_close(time_to_count(p, c(1, -1), c(0, 3)), c(1, 2))
  }
})

test_that("an inverse whose error is hidden by the size of the levels is not followed", {
  high <- ippp_cumulative(function(t) t + 1e9, 0, 100, function(y) 1.05 * (y - 1e9))
  expect_close(time_to_count(high, 10, 0), 10, 1e-7)
  low <- ippp_cumulative(function(t) 1e-15 * t^2, 0, 10, function(y) 1e13 * y)
  expect_close(qnth(0.25, low, 1, 1), 5, 1e-7)
})

test_that("levels too large to resolve single events are refused", {
  expect_refused(ippp_cumulative(function(t) t + 1e15, 0, 100), "too large for doubles")
  expect_close(expected_count(ippp_cumulative(exp, 30, 40)), exp(40) - exp(30))
})
