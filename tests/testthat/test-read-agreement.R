# Whether the formula of `read` passes for the function `called`.
agrees <- function(read, called = read, from = 0, to = 10, args = NULL) {
  evaluate <- function(points, rows) one_point_values(called, points, rows, args)
  points <- list(seq(from, to, length.out = 41))
  rows <- if (!is.null(args)) rep_len(seq_along(args[[1]]), 41)
  formula <- formula_of(read, args = args)
  IPPP:::formula_agrees(formula, evaluate, points, rows, list(from = from, to = to))
}

test_that("a function's own rounding is allowed for", {
  expect_true(agrees(function(t) dweibull(t, 1.5, 10) / (1 - pweibull(t, 1.5, 10)), to = 200))
  expect_true(agrees(function(t) dlnorm(t, 0, 0.3) / (1 - plnorm(t, 0, 0.3)), to = 1e5))
  expect_true(agrees(function(t) dgamma(t, 3) / pgamma(t, 3, lower.tail = FALSE), to = 2000))
  expect_true(agrees(function(t) -log(1 - pweibull(t, 1.5, 10)), to = 1000))
  expect_true(agrees(function(t) exp(2 * t) / (1 + exp(2 * t))^2, to = 1000))
  expect_true(agrees(function(t) 1 + sin(t * pi), to = 40))
  expect_true(agrees(function(t) round(t, 1) + t %% 0.1))
  expect_true(agrees(approxfun(c(0, 3.3, 7.5, 10), c(0.7, 0.1, 0, 0.3))))
})

test_that("a function may have no value at single points", {
  f <- function(t) if (t < 3) 5 else if (t > 3) 20
  expect_true(agrees(f))
  expect_true(agrees(f, function(t) if (t == 3) stop("none") else f(t)))
  expect_false(agrees(f, function(t) if (t == 4) stop("none") else f(t)))
})

test_that("a formula that differs is dropped", {
  expect_false(agrees(function(t) exp(t), function(t) exp(t) * (1 + 1e-7)))
  expect_false(agrees(function(t) exp(-9 * t), function(t) exp(-9 * t) + 1e-20))
  expect_false(agrees(function(t) t, function(t) if (t > 9) NaN else t))
  expect_false(agrees(function(t) sqrt(t - 1), function(t) sqrt(abs(t - 1))))
  expect_false(agrees(function(t) 1 + (abs(t - 3.1) < 1e-6), function(t) 1))
  pulse <- function(t, a) 1 + (abs(t - a) < 1e-6)
  expect_false(agrees(pulse, function(t, a) 1, args = list(a = 3.1)))
  hazard <- function(t) dweibull(t, 1.5, 10) / (1 - pweibull(t, 1.5, 10))
  expect_false(agrees(hazard, function(t) 1.001 * hazard(t), to = 200))
})
