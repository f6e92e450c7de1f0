test_that("draws under a bound need no integral", {
  p <- ippp_function(function(t) 2 * t * runif(length(t), 0, 2), 0, 3, bound = 12)
  rows <- simulate(p, 2000, seed = 1)
  expect_counts(row_counts(rows, 2000), ppois, 9)
  expect_fits(rows$time, function(t) t^2 / 9)
})

test_that("a bound may be a process, also on an endless range", {
  p <- ippp_function(wave, 0, Inf, bound = ippp_loglinear(log(2), 0.2))
  rows <- simulate(p, 2000, seed = 1, to = 9)
  expect_counts(row_counts(rows, 2000), ppois, wave_mass(9))
  set.seed(1)
  expect_fits(wave_mass(rnext(4000, p, 20)) - wave_mass(20), pexp)
  fading <- ippp_function(function(t) exp(-2 * t), 0, Inf, bound = ippp_loglinear(0, -1))
  expect_gt(binom.test(sum(rnext(4000, fading, 0) == Inf), 4000, exp(-0.5))$p.value, level)
})

test_that("a condition that is nearly impossible is still exact", {
  p <- ippp_function(function(t) 1e-30 * t, 0, 1, bound = 1e-30)
  rows <- simulate(p, 2000, seed = 1, at_least = 1)
  expect_identical(rows$sim, 1:2000)
  expect_fits(rows$time, function(t) t^2)
})

test_that("a value above the bound is an error with the place and both values", {
  pattern <- "`f` is 5 at t = 0.50[0-9]*, above its `bound` of 2"
  spike <- function(t) ifelse(t > 0.5005 & t < 0.5015, 5, 1)
  draw <- function() simulate(ippp_function(spike, 0, 1, bound = 2), 1e4, seed = 1)
  expect_error(draw(), pattern, class = "ippp_error")
  expect_refused(ippp_function(wave, 0, 9, bound = 1e-9), "above its `bound` of 1e-9")
})

test_that("a search under a bound that cannot end is an error", {
  p <- ippp_function(function(t) 0 * t, 0, Inf, bound = 1)
  expect_refused(rnext(1, p, 0), "No event was found")
  expect_refused(rippp(p, to = 1, size = 1), "No event was found")
  expect_refused(rippp(p), "Narrow the window")
})

test_that("a bound with a gap, or one that ends early, is refused", {
  gap <- ippp_step(c(0, 5, 5.001, 10), c(1, 0, 1))
  expect_refused(ippp_function(function(t) 1, 0, 10, bound = gap), "above its `bound` of 0")
  short <- ippp_linear(c(0, 200), c(1, 1))
  expect_refused(ippp_function(function(t) 1, 0, Inf, bound = short), "above its `bound` of 0")
})
