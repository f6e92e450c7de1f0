# Compares the masses of a function, found without hints, with its cumulative function.
expect_integrates <- function(f, from, to, mass, ...) {
  p <- ippp_function(f, from, to, ...)
  x <- c(from + (to - from) * (1:499 - 0.37) / 499, to)
  error <- expected_count(p, from, x) - (mass(x) - mass(from))
  expect_lt(max(abs(error)), 1e-10 * (mass(to) - mass(from)))
  invisible(p)
}

test_that("the field's benchmark is unbiased", {
  p <- expect_integrates(wave, 0, 6 * pi, wave_mass)
  expect_close(expected_count(p), 171.134703020296)
  u <- ppoints(1e4)
  expect_lt(max(abs(wave_mass(qnth(u, p, 1, 1)) / wave_mass(6 * pi) - u)), 1e-10)
  expect_counts(row_counts(simulate(p, 1e4, seed = 1), 1e4), ppois, 171.134703020296)
  expect_output(print(p), "estimated error [0-9.e-]+ from [0-9,]+ evaluations")
})

test_that("hidden jumps are found", {
  breaks <- c(0, 1.3, 4.7, 11.1, 20)
  rate <- c(0.9, 0.2, 0.05, 0.4)
  p <- expect_integrates(stepfun(breaks[2:4], rate), 0, 20, step_mass(breaks, rate))
  expect_close(expected_count(p), 5.73)
  first <- simulate(p, 2e4, seed = 1, first = 1)$time
  expect_fits(first, function(t) pexp(step_mass(breaks, rate)(t)) / pexp(5.73))
  expect_identical(anyDuplicated(first), 0L)

  edge <- ippp_function(function(t) 0.001 * exp(ifelse(t <= 1, 12, 3)), 0, 534)
  expect_close(expected_count(edge), 173.460382599063)
  season <- function(t) -log(0.75) / 52 * ifelse(t %% 52 >= 19 & t %% 52 < 25, exp(2), 1)
  expect_close(expected_count(ippp_function(season, 0, 1560)), 14.9928283643071)

  set.seed(1)
  breaks <- c(0, 1:499 + runif(499, 0, 0.9), 500)
  rate <- rexp(500) * rbinom(500, 1, 0.8)
  expect_integrates(stepfun(breaks[2:500], rate), 0, 500, step_mass(breaks, rate))
})

test_that("no event falls in a stretch of zero", {
  for (f in list(stepfun(1:2, c(5, 0, 15)), function(t) pmax(0, (t - 1) * (t - 2))^3)) {
    p <- ippp_function(f, 0, 3)
    times <- c(simulate(p, 1e4, seed = 1)$time, rnth(1e5, p, 1, 1))
    expect_false(any(times > 1 & times < 2))
    expect_identical(expected_count(p, 1, 2), 0)
  }
})

test_that("narrow peaks are found, and narrower ones with breaks", {
  expect_close(expected_count(ippp_function(function(t) 0.05 + 5 * dnorm(t, 2, 0.01), 0, 10)), 5.5)
  set.seed(1)
  for (at in runif(20, 0, 0.999)) {
    box <- function(t) 1 + 1e4 * (t > at & t <= at + 1e-4)
    expect_close(expected_count(ippp_function(box, 0, 1)), 2, 1e-10)
  }
  needle <- function(t) 1 + dnorm(t, 0.3, 1e-8)
  expect_close(expected_count(ippp_function(needle, 0, 1, 0.3 + c(-1, 1) * 1e-7)), 2, 1e-8)
})

test_that("integrable poles keep their mass", {
  p <- ippp_function(function(t) 0.35 * t^-0.5 + 1.08 * t^0.8, 0, 80)
  expect_close(expected_count(p), 1604.7631485486, 1e-12)
  expect_close(qnext(1e-6, p, 0), (qexp(1e-6) / 0.7)^2, 1e-8)
  expect_integrates(function(t) t^-0.9 + 1, 0, 1, function(t) 10 * t^0.1 + t)
  expect_integrates(function(t) (1 - t)^-0.9, 0, 1, function(t) -10 * (1 - t)^0.1)
  expect_integrates(function(t) dbeta(t, 0.3, 0.4), 0, 1, function(t) pbeta(t, 0.3, 0.4))
  expect_integrates(function(t) sqrt(t) / t, 0, 1, function(t) 2 * sqrt(t))
  both_sides <- function(t) 10 * sign(t - 0.3) * abs(t - 0.3)^0.1
  expect_integrates(function(t) abs(t - 0.3)^-0.9, 0, 1, both_sides, breaks = 0.3)
})

test_that("rates of any size keep their relative accuracy", {
  p <- ippp_function(exp, 0, 50)
  counts <- 10^c(-9, 0, 9, 21)
  expect_close(time_to_count(p, counts, 0), log1p(counts), 1e-10)
  for (size in c(1e-300, 1e300)) {
    expect_integrates(function(t) size * wave(t), 0, 9, function(t) size * wave_mass(t))
  }
  shifted <- function(f) function(t) f(t - 1.7e9)
  expect_integrates(shifted(wave), 1.7e9, 1.7e9 + 60, shifted(wave_mass))
})

test_that("interpolators and fitted models are ordinary input", {
  set.seed(1)
  y <- rexp(300)
  lines <- ippp_function(approxfun(1:300, y), 1, 300)
  expect_close(expected_count(lines), sum(y) - mean(y[c(1, 300)]), 1e-10)
  rising <- splinefun(1:30, cumsum(1 + y[1:30]), method = "monoH.FC")
  expect_integrates(function(t) rising(t, deriv = 1), 1, 30, rising)
  expect_integrates(dnorm, -3, 9, pnorm)
  model <- glm(count ~ t, poisson, data.frame(count = c(2, 3, 7), t = 1:3))
  predicted <- function(t) predict(model, data.frame(t = t), type = "response")
  expect_integrates(predicted, 0, 4, function(t) predicted(t) / coef(model)[[2]])
})

test_that("random mixtures of jumps, peaks, gaps and poles meet the tolerance", {
  set.seed(1)
  for (trial in 1:40) {
    width <- 10^runif(1, -3, 3)
    from <- sample(c(0, -0.5, 3), 1) * width
    breaks <- c(0, (1:7 + runif(7, -0.4, 0.4)) / 8, 1)
    rate <- rexp(8) * rbinom(8, 1, 0.7)
    peak <- c(runif(1), 10^runif(1, -4, -1))
    power <- runif(1, 0.1, 2)
    weights <- 10^runif(2, -3, 1) * rbinom(2, 1, 0.7)
    f <- function(t) {
      u <- (t - from) / width
      rate[findInterval(u, breaks, all.inside = TRUE)] +
        weights[[1]] * dnorm(u, peak[[1]], peak[[2]]) + weights[[2]] * power * u^(power - 1)
    }
    mass <- function(t) {
      u <- (t - from) / width
      width * step_mass(breaks, rate)(u) +
        width * (weights[[1]] * pnorm(u, peak[[1]], peak[[2]]) + weights[[2]] * u^power)
    }
    expect_integrates(f, from, from + width, mass)
  }
})

test_that("what cannot be integrated is refused, with the place", {
  expect_refused(ippp_function(function(t) 1 / t, 0, 1), "pole at t = 0 that is not integrable")
  expect_refused(ippp_function(function(t) (t - 0.3)^-2, 0, 1), "pole at t = 0.3 ")
  noisy <- function(t) 1 + (t > 0.9) * 1e-6 * sin(1e10 * t)
  expect_refused(ippp_function(noisy, 0, 1), "`tol` = 1e-10 cannot be reached near t = 0.9")
  expect_close(expected_count(ippp_function(noisy, 0, 1, tol = 1e-4)), 1, 1e-4)
  expect_refused(ippp_function(function(t) runif(length(t)), 0, 1), "`f` is random")
  expect_refused(ippp_function(wave, 1, 1), "`from` must be before `to`")
  expect_refused(ippp_function(wave, 0, 1, tol = 0), "`tol` must be")
})

test_that("a pole that starts at a jump has its whole mass", {
  start <- 1:40 / 4.1
  onset <- function(t, start) 1 + ifelse(t > start, (t - start)^-0.9, 0)
  p <- ippp_function(onset, 0, 10, args = data.frame(start))
  expect_close(expected_count(p), 10 + 10 * (10 - start)^0.1, 1e-9)
  mirrored <- ippp_function(function(t, start) onset(-t, start), -10, 0, args = data.frame(start))
  expect_close(expected_count(mirrored), 10 + 10 * (10 - start)^0.1, 1e-9)
})

test_that("a pole that doubles cannot resolve is refused", {
  expect_refused(ippp_function(function(t) (1 - t)^-0.99 + (1 - t)^-0.9, 0, 1), "cannot be reached")
})

test_that("pulses below the scan's step are all found, or refused", {
  withr::local_options(IPPP.read = FALSE)
  visits <- function(t, day) t %% 30 > day & t %% 30 < day + 1
  p <- ippp_function(visits, 0, 3600, args = data.frame(day = c(3, 11.5, 20)))
  expect_close(expected_count(p), rep(120, 3), 1e-9)
  minute <- function(t) t %% 24 >= 9 & t %% 24 < 9 + 1 / 60
  expect_refused(ippp_function(minute, 0, 8760), "Put `breaks` on both sides")
  marked <- ippp_function(minute, 0, 8760, breaks = outer(24 * 0:364, 9 + 0:1 / 60, `+`))
  expect_close(expected_count(marked), 365 / 60, 1e-9)
})

test_that("the knots of a step function are its breaks", {
  spike <- stepfun(c(1e4, 1e4 + 2^-10), c(0, 1024, 0))
  expect_close(expected_count(ippp_function(spike, 0, Inf)), 1, 1e-10)
  tent <- approxfun(5 + c(-1, 0, 1) * 2^-20, c(0, 2^20, 0), rule = 2)
  expect_close(expected_count(ippp_function(tent, 0, 10)), 1, 1e-8)
})
