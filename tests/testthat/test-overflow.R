naive_hazard <- function(t) dweibull(t, 1.5, 10) / (1 - pweibull(t, 1.5, 10))

test_that("a density over one minus its distribution function is a hazard", {
  for (to in c(80, 100, 200, 1e4, Inf)) {
    p <- expect_silent(called(naive_hazard, 0, to))
    expect_close(qnext(c(0.5, 0.999), p, 0), qweibull(c(0.5, 0.999), 1.5, 10), 1e-9)
    expect_fits(simulate(p, 2000, seed = 1, first = 1)$time, pweibull, 1.5, 10)
    expect_length(rippp(p + 2 * p, to = min(to, 150), first = 2), 2)
  }
  normal <- called(function(t) dnorm(t, 70, 8) / (1 - pnorm(t, 70, 8)), 0, 150)
  expect_close(qnext(0.3, normal, 0), qnorm(0.3, 70, 8), 1e-9)
  a <- 1:4
  cohort <- called(function(t, a) a * naive_hazard(t), 0, 200, args = data.frame(a))
  expect_close(pnext(5, cohort, 0), pexp(a * 0.5^1.5), 1e-9)
  expect_identical(simulate(cohort, seed = 1, first = 1)$id, a)
})

test_that("a question that reaches the rounding fails, with the place and the remedy", {
  p <- called(naive_hazard, 0, 200)
  expect_error(expected_count(p), "near t = 8.*`to`.*`lower.tail = FALSE`", class = "ippp_error")
  expect_refused(simulate(0.05 * p, 100, seed = 1, first = 1), "`lower.tail = FALSE`")
  expect_refused(expected_count(p, 150, 200), "is Inf at t = 150")
})

test_that("rounding that events may reach is a doubt, and shows in the estimated error", {
  expect_doubted(p <- called(function(t) 0.05 * naive_hazard(t), 0, 80), "is noisy near t = 7")
  error <- abs(expected_count(p) / (0.05 * 8^1.5) - 1)
  expect_gte(p$terms[[1]]$table$error, error)
  expect_lt(error, 1e-7)
})

test_that("overflow on a finite range fails only the questions that reach it", {
  p <- called(function(t) exp(t) / (1 + exp(t)), 0, 1000)
  expect_close(expected_count(p, 0, 700), 700 - log(2), 1e-10)
  expect_error(expected_count(p), "is NaN at t = 709.*smaller `to`", class = "ippp_error")
  expect_close(qnext(0.5, called(exp, 0, 1000), 0), log1p(log(2)), 1e-10)
})

test_that("overflow does not end a rate in silence", {
  f <- function(t) exp(2 * (t - 10)) / (1 + exp(2 * (t - 10)))^2 + dnorm(t, 700, 10)
  p <- expect_silent(called(f, 0, Inf))
  expect_close(expect_silent(expected_count(p, 0, 300)), 0.5 * plogis(20), 1e-10)
  expect_doubted(expected_count(p, 0, 1000), "is NaN from about t = 36")
  expect_doubted(time_to_count(p, 1, 0), "smaller `to`")
  mirrored <- called(function(t) f(-t), -Inf, 0)
  expect_doubted(expected_count(mirrored, -1000, 0), "is NaN from about t = -36")
  expect_close(expect_silent(expected_count(mirrored, -300, 0)), 0.5 * plogis(20), 1e-10)
})

test_that("a cumulative function that overflows is a doubt for what reaches that place", {
  naive <- called(function(t) -log(1 - pweibull(t, 1.5, 10)), 0, Inf, maker = ippp_cumulative)
  set.seed(1)
  expect_fits(expect_silent(rnext(1000, naive, 0)), pweibull, 1.5, 10)
  expect_silent(simulate(naive, 100, to = 200, first = 1))
  expect_doubted(rnext(100, 0.05 * naive, 0), "jumps to Inf at t = 111.89")
  expect_doubted(expected_count(naive, 0, 200), "`lower.tail = FALSE`")
  softplus <- called(function(t) log(1 + exp(t)), 0, 1000, maker = ippp_cumulative)
  expect_doubted(expected_count(softplus), "jumps to Inf at t = 709.78")
  for (f in list(function(t) -log(1 - pmin(t / pi, 1)), function(t) ifelse(t < 3, t, Inf), exp)) {
    meant <- called(f, 0, 1000, maker = ippp_cumulative)
    expect_identical(expect_silent(expected_count(meant)), Inf)
  }
})

test_that("each refusal names its true cause", {
  expect_refused(called(function(t) 1 + runif(length(t)) / 1e4, 0, 1), "`f` is random")
  expect_refused(called(function(t) 1 + 1e-4 * sin(1e10 * t), 0, 1), "`f` is noisy there")
  calls <- 0
  fine <- function(t) {
    calls <<- calls + length(t)
    100 * (1 + 0.5 * sin(2 * pi * 401 * t))
  }
  expect_refused(called(fine, 0, 1000), "too many oscillations, kinks or jumps")
  expect_lt(calls, 1e6)
  set.seed(1)
  lines <- approxfun(0:2e5, runif(200001))
  expect_refused(called(opaque(lines), 0, 2e5), "too many oscillations, kinks or jumps")
  expect_refused(called(function(t) (1 - t)^-0.99 + (1 - t)^-0.9, 0, 1), "from one double to the")
})

test_that("a long table of approxfun() has its knots as breaks", {
  skip_on_cran()
  set.seed(1)
  y <- runif(200001)
  expect_close(called_count(approxfun(0:2e5, y), 0, 2e5), sum(y) - mean(y[c(1, 200001)]), 1e-10)
})
