test_that("tails that are not one power have their totals", {
  expect_close(called_count(function(t) dlnorm(t, 2, 4), 0, Inf), 1, 1e-10)
  expect_close(called_count(function(t) dweibull(t, 0.1), 0, Inf), 1, 1e-10)
  expect_close(called_count(function(t) (t + 1)^-1.5 + (t + 1)^-1.8, 0, Inf), 3.25, 1e-10)
  expect_close(called_count(function(t) (1 - t)^-1.05 + (1 - t)^-1.5, -Inf, 0), 22, 1e-10)
  cut_off <- function(t) t^-1.05 * exp(-t / 1e25)
  expect_close(called_count(cut_off, 1, Inf), 20 + gamma(-0.05) * 1e25^-0.05, 1e-9)
  sdlog <- c(1, 4, 6)
  spread <- function(t, sdlog) dlnorm(t, 2, sdlog)
  expect_close(called_count(spread, 0, Inf, args = data.frame(sdlog)), rep(1, 3), 1e-9)
  expect_refused(called_count(function(t) 1 / (t * log(t)^2), 2, Inf), "Give a finite `from`")
})

test_that("the far tail keeps its digits", {
  from <- c(1e10, 1e15, 1e40)
  for (power in c(1.2, 2, 4)) {
    f <- function(t) (1 + abs(t))^-power
    exact <- (1 + from)^(1 - power) / (power - 1)
    p <- called(f, -Inf, Inf)
    expect_close(expected_count(p, from, Inf), exact, 1e-9)
    expect_close(expected_count(p, -Inf, -from), exact, 1e-9)
    expect_close(qnth(0.5, p, 1, 1, from, Inf), (1 + from) * 2^(1 / (power - 1)) - 1, 1e-9)
    expect_close(time_to_count(p, exact, -Inf), -from, 1e-8)
    expect_close(called_count(f, 1e15, Inf), exact[[2]], 1e-9)
  }
  cohort <- called(function(t, a) a * (1 + t)^-2, 0, Inf, args = data.frame(a = 1:2))
  expect_close(expected_count(cohort, 1e15, Inf), 1:2 * 1e-15, 1e-9)
})

test_that("events are drawn from a heavy tail", {
  p <- called(function(t) t^-1.03, 1, Inf)
  set.seed(1)
  expect_fits(rnth(1e4, p, 1, 1), function(t) 1 - t^-0.03)
  expect_fits(simulate(p, 300, seed = 1)$time, function(t) 1 - t^-0.03)
})
