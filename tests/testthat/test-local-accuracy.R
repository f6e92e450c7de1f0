test_that("the first event is right however much mass comes later", {
  u <- c(1e-6, 0.01, 0.5, 0.999)
  for (shape in c(2, 3.5, 6, 12)) {
    for (to in c(10, 1000, 1e6)) {
      p <- called(function(t) shape * t^(shape - 1), 0, to)
      expect_lt(max(abs(pweibull(qnext(u, p, 0), shape) - u)), 1e-10)
    }
  }
  expect_close(qnext(0.5, called(function(t) 6 * t^5, 0, 1000), 0), qweibull(0.5, 6), 1e-10)
})

test_that("so is the first event from an origin in a valley, both ways", {
  p <- called(function(t) 1e-3 + 7 * (t - 400.3)^6, 0, 1000)
  x <- c(0.2, 0.9, 1.2)
  exact <- pexp(1e-3 * x + x^7)
  expect_lt(max(abs(pnext(400.3 + x, p, 400.3) - exact)), 1e-10)
  expect_lt(max(abs(pexp(expected_count(p, 400.3 - x, 400.3)) - exact)), 1e-10)
})

test_that("huge late mass in a cohort leaves the early years right", {
  f <- function(t, a) a * exp(0.09 * t) * (1 + 0.3 * cos(2 * pi * t))
  z <- complex(real = 0.09, imaginary = 2 * pi)
  mass <- function(t) expm1(0.09 * t) / 0.09 + 0.3 * Re((exp(z * t) - 1) / z)
  a <- c(1e-4, 3e-5)
  x <- rep(c(20.3, 71.6, 85.2, 99.9), each = 2)
  for (to in c(1000, 7000)) {
    p <- called(f, 0, to, args = data.frame(a))
    expect_lt(max(abs(pnext(x, p, 0) - pexp(a * mass(x)))), 1e-10)
  }
})

test_that("a difference that loses digits where the rate is low is no obstacle", {
  expect_close(called_count(function(t) 1e9 * (1 - cos(t)), 0, 10), 1e9 * (10 - sin(10)), 1e-10)
  expect_close(called_count(function(t) 1e9 * (1 - plogis(t)), 0, 100), 1e9 * log(2), 1e-10)
})
