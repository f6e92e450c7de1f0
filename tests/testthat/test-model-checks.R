p <- ippp_linear(c(0, 10), c(0, 10))

test_that("the likelihood is greatest at the known estimates of a power law", {
  set.seed(1)
  times <- rippp(ippp_power(1.5, 2), to = 100)
  misfit <- function(x) -log_likelihood(ippp_power(exp(x[[1]]), exp(x[[2]])), times, to = 100)
  shape <- length(times) / sum(log(100 / times))
  best <- optim(c(0, 0), misfit, control = list(reltol = 1e-14))$par
  expect_close(exp(best), c(shape, 100 / length(times)^(1 / shape)), 1e-4)
})

test_that("the likelihood takes cohorts, replicates, dates and no events", {
  events <- data.frame(id = c(3, 1, 3), time = c(0.5, 1, 2))
  expect_close(log_likelihood(ippp_constant(2:4), events, to = 1:3), log(2 * 4 * 4) - 20)
  replicates <- data.frame(sim = c(1, 3, 3), time = 2:4)
  expect_close(log_likelihood(p, replicates), log(c(2, 1, 12)) - 50)
  day <- as.Date("2026-01-01")
  weekly <- ippp_step(day + c(0, 14), 3, per = "week")
  expect_close(log_likelihood(weekly, day + 1:2), 2 * log(3) - 6)
  expect_identical(c(log_likelihood(p, numeric()), log_likelihood(p, 11, 0, 12)), c(-50, -Inf))
})

test_that("under the true rate the p-values are uniform", {
  set.seed(1)
  for (scale in c(0.2, 3)) {
    expect_fits(replicate(1000, rescaling_test(scale * p, rippp(scale * p))$p.value), punif)
  }
  cohort <- 1:20 / 100 * p
  expect_fits(replicate(500, rescaling_test(cohort, simulate(cohort))$p.value), punif)
})

test_that("a wrong shape or a wrong level is rejected", {
  set.seed(1)
  times <- rippp(100 * p)
  test <- rescaling_test(100 * p, times)
  expect_s3_class(test, "htest")
  expect_equal(test$statistic, ks.test(times^2 / 100, "punif")$statistic)
  expect_gt(test$p.value, level)
  expect_lt(rescaling_test(110 * p, times)$p.value, level)
  expect_lt(rescaling_test(5000 * ippp_power(2.3, 10), times, to = 10)$p.value, level)
  expect_identical(rescaling_test(1e15 * p, times)$p.value, 0)
  expect_warning(rescaling_test(100 * p, ceiling(times)), "ties", class = "ippp_warning")
})

test_that("events that the checks cannot judge are refused", {
  expect_refused(log_likelihood(p, c(1, 11)), "but has 11 (element 2)")
  expect_refused(log_likelihood(p, NA), "`times` must be finite")
  expect_refused(log_likelihood(ippp_constant(1), 1), "Narrow it with `to`")
  expect_refused(rescaling_test(1:2 * p, 1), "as `process` is a cohort")
  expect_refused(rescaling_test(p, data.frame(id = 2, time = 1)), "`times$id` must be at most 1")
  expect_refused(rescaling_test(ippp_atoms(1, 1), 1), "has atoms")
})
