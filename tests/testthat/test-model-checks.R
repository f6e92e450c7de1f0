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
  expect_close(log_likelihood(p, replicates, sims = 3), log(c(2, 1, 12)) - 50)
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

test_that("an expected count that overflows is a bad step for an optimiser", {
  expect_identical(log_likelihood(ippp_loglinear(0, 10), 1:3, to = 111), -Inf)
  expect_identical(log_likelihood(ippp_loglinear(0, 1e308), 3, to = 111), -Inf)
  skip_if_not_installed("boot")
  years <- boot::coal$date - 1851
  misfit <- function(x) -log_likelihood(ippp_loglinear(x[[1]], x[[2]]), years, to = 112)
  best <- optim(c(0, 0), misfit, method = "BFGS", control = list(ndeps = c(1e-6, 1e-7)))
  expect_close(best$par, c(1.391554, -0.01835955), 1e-3)
})

test_that("simulations and their chunks know their replicates", {
  rare <- ippp_step(0:1, 0.1)
  rows <- simulate(rare, 20, seed = 3)
  expect_lt(max(rows$sim), 20)
  expect_close(log_likelihood(rare, rows), tabulate(rows$sim, 20) * log(0.1) - 0.1)
  expect_close(log_likelihood(rare, simulate(0 * rare, 4)), rep(-0.1, 4))
  plane <- ippp_grid(matrix(0.1), c(0, 0), c(1, 1))
  expect_length(log_likelihood(plane, simulate(plane, 20, seed = 3)), 20)
  set.seed(1)
  rejected <- sum(replicate(600, rescaling_test(rare, simulate(rare, 20))$p.value) <= 0.05)
  expect_gt(pbinom(rejected - 1, 600, 0.05, lower.tail = FALSE), level)

  cohort <- 1:7 / 20 * p
  whole <- sum(log_likelihood(cohort, simulate(cohort, 3, seed = 1)))
  for (size in c(2, 7, 10)) {
    parts <- simulate_chunks(cohort, 3, identity, size, seed = 1)
    expect_close(sum(unlist(lapply(parts, log_likelihood, process = cohort))), whole)
  }
  chunks <- simulate_chunks(cohort, 60, identity, 5, seed = 1)
  for (method in c("times", "gaps")) {
    test <- function(rows) rescaling_test(cohort, rows, method = method)$p.value
    expect_fits(vapply(chunks, test, 0), punif)
  }
})

test_that("other replicates are stated, or guessed with a warning", {
  rows <- data.frame(sim = c(101, 103, 103), time = 2:4)
  expect_close(log_likelihood(p, rows, sims = 101:104), log(c(2, 1, 12, 1)) - 50)
  expect_close(log_likelihood(p, rows[-1, ]), log(12) - 50)
  expect_close(log_likelihood(p, 2:4, sims = 3), log(24) - 150)
  expect_warning(guess <- log_likelihood(p, rows), "State them with `sims`", class = "ippp_warning")
  expect_length(guess, 103)
  expect_refused(log_likelihood(p, rows, sims = 4), "give `sims` all their numbers")
  expect_refused(log_likelihood(p, rows, sims = 101:102), "has 103, but `sims` has not")
  many <- simulate(p, 5, seed = 1)
  expect_identical(log_likelihood(p, many[many$sim <= 3, ]), log_likelihood(p, many)[1:3])
  expect_close(log_likelihood(p, many[many$sim == 4, ]), log_likelihood(p, many)[[4]])
})

test_that("individuals are matched by their labels, or the error says how", {
  rates <- ippp_constant(2:4)
  right <- log(4 * 2) - (2 * 1 + 3 * 2 + 4 * 3)
  with_id <- function(id) data.frame(id = id, time = 0.5)
  expect_close(log_likelihood(rates, with_id(factor(c("c", "a"), letters[1:3])), to = 1:3), right)
  expect_close(log_likelihood(rates, with_id(c("c", "a")), to = c(a = 1, b = 2, c = 3)), right)
  expect_close(log_likelihood(rates, with_id(c(103, 101)), to = setNames(1:3, 101:103)), right)
  expect_close(log_likelihood(rates, with_id(factor(c(3, 1), 3:1)), to = 1:3), right)
  expect_refused(log_likelihood(rates, with_id(c(103, 101)), to = 1:3), "`factor(id, levels)`")
  expect_refused(log_likelihood(rates, with_id(c("c", "a")), to = 1:3), "`factor(id, levels)`")
  one <- ippp_constant(2)
  expect_close(log_likelihood(one, with_id(c(3, 1)), to = 1:3), log(4) - 12)
  expect_close(log_likelihood(one, with_id(factor("a", letters)), to = 1), log(2) - 52)
  expect_warning(two <- log_likelihood(one, with_id(c("a", "b")), to = 1), "taken to be 2")
  expect_close(two, log(4) - 4)
})

test_that("a Surv object has the likelihood of its windows", {
  skip_if_not_installed("survival")
  lung <- survival::lung
  lives <- survival::Surv(lung$time, lung$status)
  weibull <- survival::survreg(lives ~ lung$sex)
  people <- ippp_power(1 / weibull$scale, exp(weibull$linear.predictors))
  expect_close(log_likelihood(people, lives), weibull$loglik[[2]], 1e-10)
  expect_refused(log_likelihood(people, lives[1:5]), "has 5 rows for 228 individuals")
  spells <- survival::Surv(c(2, 0, 1, 5), c(6, 2, 4, 7), c(0, 1, 1, 1))
  expect_close(log_likelihood(p, spells), log(2 * 4 * 7) - (36 + 15 + 24) / 2)
  frame <- data.frame(id = c(2, 2, 1, 1), time = spells)
  expect_close(log_likelihood(1:2 * p, frame), log(4 * 4 * 7) - (72 + 15 + 24) / 2)
  frame$sim <- c(1, 1, 1, 2)
  expect_close(log_likelihood(1:2 * p, frame), log(c(16, 7)) - c(87, 24) / 2)
  expect_refused(log_likelihood(p, survival::Surv(1, 2, type = "interval2")), "right-censored")
  expect_refused(log_likelihood(p, survival::Surv(c(1, NA))), "`times` must be finite")
})

test_that("windows that end at their event give uniform p-values, and have power", {
  set.seed(1)
  people <- ippp_power(1.5, 1:40)
  first_events <- function(method) {
    rows <- simulate(people, first = 1)
    rescaling_test(people, rows, to = rows$time, method = method)$p.value
  }
  expect_fits(replicate(300, first_events("times")), punif)
  expect_fits(replicate(300, first_events("gaps")), punif)
  skip_if_not_installed("survival")
  censored <- function(count, shape) {
    life <- rweibull(count, shape)
    exit <- runif(count, 0, 3)
    rescaling_test(ippp_power(1.5), survival::Surv(pmin(life, exit), life < exit))$p.value
  }
  expect_fits(replicate(300, censored(200, 1.5)), punif)
  expect_lt(censored(2000, 1.8), level)
})

test_that("the test of the gaps holds its level, and finds regular and bursty events", {
  set.seed(1)
  gaps <- function(process, times, ...) rescaling_test(process, times, ..., method = "gaps")$p.value
  expect_fits(replicate(300, gaps(p, simulate(p, 2))), punif)
  renewal <- function(shape) cumsum(rgamma(200, shape, shape))
  regular <- renewal(2)
  expect_lt(gaps(ippp_constant(1), regular, to = max(regular)), level)
  expect_gt(rescaling_test(ippp_constant(1), regular, to = max(regular))$p.value, 0.05)
  bursty <- renewal(0.5)
  expect_lt(gaps(ippp_constant(1), bursty, to = max(bursty)), level)
  days <- data.frame(sim = rep(1:20, each = 200), time = c(replicate(20, renewal(2))))
  expect_lt(gaps(ippp_constant(1), days[days$time < 30, ], to = 30), level)
})
