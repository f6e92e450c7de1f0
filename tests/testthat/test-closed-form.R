test_that("a nearly flat or a steep exponential keeps its digits", {
  expect_close(expected_count(ippp_loglinear(0, 1e-300), 0, 3), 3)
  expect_close(time_to_count(ippp_loglinear(0, -1e-300), 3, 0), 3)
  expect_close(expected_count(ippp_loglinear(0, 1e-9), 0, 1), expm1(1e-9) / 1e-9)
  expect_close(expected_count(ippp_loglinear(-1000, 1), 0, 1001), exp(1))
  expect_close(time_to_count(ippp_loglinear(-1000, 1), 1, 0), 1000)
})

test_that("a decaying rate has a finite mass, and events that never come", {
  p <- ippp_loglinear(log(2), -4)
  expect_close(expected_count(p), 0.5)
  expect_close(pnext(Inf, p, 0), pexp(0.5))
  expect_identical(time_to_count(p, 0.6, 0), Inf)
  set.seed(1)
  expect_gt(binom.test(sum(rnext(1e4, p, 0) == Inf), 1e4, exp(-0.5))$p.value, level)
  expect_counts(row_counts(simulate(10 * p, 4000), 4000), ppois, 5)
})

test_that("a power law is the Weibull hazard, at any shape", {
  u <- c(1e-10, 0.1, 0.9)
  for (shape in c(0.05, 1, 30)) {
    p <- ippp_power(shape, 3)
    x <- qweibull(u, shape, 3)
    expect_close(qnext(u, p, 0), x, 1e-11)
    expect_close(dnext(x, p, 0), dweibull(x, shape, 3), 1e-11)
    expect_identical(expected_count(p, -2, 0), 0)
  }
})

test_that("the wait is accurate from an origin where the mass is already 1e15", {
  expect_close(expected_count(ippp_power(3), 1e5, 1e5 + 2^-30), 3e10 * 2^-30)
  expect_close(expected_count(ippp_loglinear(0, 1), 35, 35 + 2^-45), exp(35) * 2^-45)
  steps <- ippp_step(0:3, c(1e15, 0.1, 0.3))
  expect_close(qnext(pexp(0.13), steps, 1.5), 2 + 0.08 / 0.3)
  expect_close(pnext(2.5, steps, 1.5), pexp(0.2))
})

test_that("bad parameters are refused", {
  expect_refused(ippp_constant(-1), "`rate` must be finite and not negative, not -1")
  expect_refused(ippp_power(c(1, 0)), "`shape` must be finite and positive, not 0 (element 2)")
  expect_refused(ippp_loglinear(1:2, 1:3), "`intercept` is for 2 individuals, but `slope` for 3")
})
