test_that("an event may never come", {
  p <- ippp_function(function(t) 1 / (1 + t^2), 0, Inf)
  expect_close(1 - pnext(Inf, p, 0), 0.207879576350762, 1e-10)
  set.seed(1)
  waits <- rnext(2e4, p, 0)
  expect_gt(binom.test(sum(waits == Inf), 2e4, exp(-pi / 2))$p.value, level)
  expect_fits(waits[waits < Inf], function(t) pexp(atan(t)) / pexp(pi / 2))
})

test_that("a finite mass is found on either side", {
  x <- c(-30, -1, 0.5, 1001, Inf)
  expect_equal(expected_count(ippp_function(dcauchy, -Inf, Inf), -Inf, x), pcauchy(x))
  expect_equal(expected_count(ippp_function(exp, -Inf, 0), -Inf, x), exp(pmin(x, 0)))
  remote <- ippp_function(function(t) dnorm(t, 1000), -Inf, Inf)
  expect_equal(expected_count(remote, -Inf, x), pnorm(x, 1000))
  expect_close(expected_count(ippp_function(function(t) t^-1.1, 1, Inf)), 10, 1e-10)
  overflowing <- function(t) exp(t) / (1 + exp(t))^2
  p <- called(overflowing, -Inf, Inf)
  expect_warning(expect_close(expected_count(p), 1, 1e-10), "NaN from about t = 7")
})

test_that("an endless mass is followed far ahead, and back", {
  p <- ippp_function(function(t) 1 + sin(t), -Inf, Inf)
  mass <- function(t) t - cos(t)
  expect_identical(expected_count(p, 0, Inf), Inf)
  expect_close(expected_count(p, 1e6, 1e6 + 7), mass(1e6 + 7) - mass(1e6), 1e-9)
  expect_close(mass(time_to_count(p, c(1e4, -300), 0)) + 1, c(1e4, -300), 1e-10)
  set.seed(1)
  expect_fits(mass(rnext(4000, p, 5000, k = 3)) - mass(5000), pgamma, 3)
  expect_refused(rippp(p, 0), "Narrow it with `to`")
})

test_that("an answer does not depend on earlier questions", {
  make <- function() ippp_function(function(t) 1 + sin(t), 0, Inf)
  ask <- function(p) withr::with_seed(1, c(rnext(5, p, 100), expected_count(p, 3, 900)))
  used <- make()
  rnext(10, used, c(0, 5000), k = 500)
  expect_identical(ask(used), ask(make()))
})

test_that("a search that cannot end is an error, long before its limit", {
  points <- 0
  f <- function(t) {
    points <<- points + length(t)
    1 + sin(t)
  }
  expect_refused(time_to_count(called(f, 0, Inf), 1e15, 0), "the search was given up at t = ")
  expect_refused(expected_count(called(f, -Inf, 0), -1e9, 0), "the search was given up at t = ")
  expect_lt(points, 1e7)
})

test_that("a long search goes on if the detail ends", {
  skip_on_cran()
  p <- called(function(t) 1 + (t < 6e4) * sin(t), 0, Inf)
  expect_close(expected_count(p, 0, 1e9), 1e9 + 1 - cos(6e4))
})

test_that("a hazard that overflows early works up to there", {
  withr::local_options(IPPP.read = FALSE)
  hazard <- function(t) dgamma(t, 3, 10) / pgamma(t, 3, 10, lower.tail = FALSE)
  p <- ippp_function(hazard, 0, Inf)
  expect_close(pnext(c(0.1, 1), p, 0), pgamma(c(0.1, 1), 3, 10), 1e-9)
  expect_identical(expected_count(p), Inf)
  expect_refused(expected_count(p, 0, 100), "near t = 7")
  steep <- function(t) 10 * exp(10 * t) / (1 + exp(10 * t))^2
  p <- ippp_function(steep, 0, Inf)
  expect_close(expected_count(p, 0, 60), 0.5, 1e-10)
  expect_warning(expect_close(expected_count(p), 0.5, 1e-10), "NaN from about t = 7")
})

test_that("a peak just before an overflow is not lost", {
  withr::local_options(IPPP.read = FALSE)
  peak <- function(t) 10 * exp(10 * (t - 2200)) / (1 + exp(10 * (t - 2200)))^2
  p <- ippp_function(peak, 0, Inf)
  expect_close(time_to_count(p, 0.5, 0), 2200, 1e-10)
  expect_refused(expected_count(p), "turns NaN too soon")
  mirrored <- ippp_function(function(t) peak(-t), -Inf, 0)
  expect_close(time_to_count(mirrored, -0.5, 0), -2200, 1e-10)
})

test_that("pulses that recur for ever have infinite mass, and none is missed", {
  rare <- ippp_function(function(t) t %% 1000 > 500 & t %% 1000 < 501, 0, Inf)
  expect_identical(expected_count(rare), Inf)
  expect_close(expected_count(rare, 0, 5e4), 50, 1e-9)
  expect_identical(expected_count(ippp_function(function(t) t %% 1 > 0.5, 0, Inf)), Inf)
  shift <- function(t, start) t %% 24 > start & t %% 24 < start + 2
  cohort <- ippp_function(shift, 0, Inf, args = data.frame(start = 1:20 * 0.77))
  expect_identical(expected_count(cohort), rep(Inf, 20))
  expect_close(expected_count(cohort, 0, 2400), rep(200, 20), 1e-9)
})

test_that("a tail is judged beyond the last break, and by its power however weak", {
  late <- function(t) 1e-15 * (t > 1e15 & t < 2e15)
  expect_close(expected_count(ippp_function(late, 0, Inf, breaks = c(1e15, 2e15))), 1, 1e-10)
  expect_close(expected_count(ippp_function(function(t) t^-1.0001, 1, Inf)), 1e4, 1e-9)
})

test_that("a change far out is not mixed with cells that were fitted before", {
  withr::local_options(IPPP.read = FALSE)
  level <- 2
  p <- ippp_function(function(t) ifelse(t > 500, level, 1), 0, Inf)
  expect_close(expected_count(p, 0, 1000), 1500, 1e-10)
  level <- 3
  expect_refused(expected_count(p, 0, 2000), "no longer gives the values")
})
