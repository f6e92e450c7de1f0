test_that("saved fits give the answers that they gave then", {
  for (name in names(fits_to_save())) {
    saved <- readRDS(test_path("fixtures", paste0("fit-2-", name, ".rds")))
    expect_equal(fit_answers(saved$fit), saved$answers, tolerance = 1e-8, label = name)
  }
})

test_that("a fit is a small, plain process", {
  set.seed(1)
  fit <- ippp_fit(runif(2e5), 0, 1)
  expect_lt(length(serialize(fit, NULL)), 1e5)
  for (derived in list(2 * fit, fit + fit, fit[1])) expect_identical(class(derived), "ippp")
  path <- withr::local_tempfile()
  fits <- fits_to_save()
  saveRDS(fits, path, ascii = TRUE)
  expect_equal(lapply(readRDS(path), coef), lapply(fits, coef))
  fit$fit$theta[[1]] <- 0
  expect_refused(coef(fit), "edited or damaged")
})

test_that("limits are those of the delta method, or exact", {
  fit <- ippp_fit(nist, 0, 1500, "loglinear")
  design <- cbind(1, c(10, 2000))
  errors <- sqrt(rowSums(design %*% vcov(fit) * design))
  upper <- exp(design %*% coef(fit) + qnorm(0.9) * errors)
  expect_close(predict(fit, design[, 2], level = 0.8)$upper, upper, 1e-9)
  whole <- predict(ippp_fit(nist, 0, 1500, "power"), 1500, "cumulative")
  expect_close(unlist(whole[-1]), 10 * exp(c(0, -1, 1) * qnorm(0.975) / sqrt(10)), 1e-9)
  steps <- ippp_fit(counts = c(3, 9), breaks = 0:2, model = "step")
  expect_close(unlist(predict(steps, 2, "cumulative")[3:4]), poisson.test(12)$conf.int)
})

test_that("uncertainty adds the variance of the estimate", {
  counts <- function(fit, nsim, ...) row_counts(simulate(fit, nsim, seed = 1, ...), nsim)
  fit <- ippp_fit(nist, 0, 1500, "constant")
  expect_counts(counts(fit, 5000), ppois, 10)
  expect_counts(counts(fit, 5000, uncertainty = TRUE), pnbinom, 10.5, 0.5)
  set.seed(1)
  events <- runif(200)
  rate <- function(t, a, b) exp(a + b * t)
  fits <- c(
    lapply(c("loglinear", "power", "smooth"), ippp_fit, events = events, from = 0, to = 1),
    list(ippp_fit(events, 0, 1, rate, start = c(a = 5, b = 0)))
  )
  for (i in 1:4) {
    drawn <- counts(fits[[i]], c(2000, 2000, 2000, 200)[[i]], uncertainty = TRUE)
    expect_fits(drawn + runif(length(drawn), -0.5, 0.5), pgamma, 100, 0.5)
  }
  before <- .Random.seed
  expect_identical(counts(fit, 9, uncertainty = TRUE), counts(fit, 9, uncertainty = TRUE))
  expect_identical(.Random.seed, before)
})

test_that("the test of a fit allows for the fitting, and has power", {
  set.seed(1)
  truth <- ippp_loglinear(3, 1)
  test <- function(events, ...) rescaling_test(ippp_fit(events, 0, 1, "loglinear"), events, ...)
  p_values <- replicate(50, test(rippp(truth, to = 1))$p.value)
  expect_rare(p_values <= 0.05)
  # Without the allowance, their mean is about 0.75.
  expect_lt(abs(mean(p_values) - 0.52), 0.14)
  expect_identical(test(rbeta(200, 2, 2))$p.value, 0.0025)
  regular <- cumsum(rgamma(150, 3))
  expect_lt(test(regular / max(regular), method = "gaps")$p.value, 0.01)
  fit <- ippp_fit(rippp(truth, to = 1), 0, 1, "loglinear")
  others <- rippp(truth, to = 1)
  expect_identical(rescaling_test(fit, others), rescaling_test(1 * fit, others))
})

test_that("the checks of a fit use the windows that it was made with", {
  events <- data.frame(id = c("a", "c", "c"), time = 1:3)
  fit <- ippp_fit(events, 0, c(a = 2, b = 5, c = 4), "constant")
  expect_close(log_likelihood(fit, events), 3 * log(3 / 11) - 3)
  expect_close(rescaling_test(fit, events)$parameter, c(3, 3))
})

test_that("overdispersion is tested as by chisq.test(), and holds its level", {
  set.seed(1)
  means <- c(20, 45, 60, 30)
  dispersion <- function(...) summary(ippp_fit(..., model = "step"))$dispersion
  calls <- matrix(rpois(80, outer(runif(20, 0.7, 1.3), means)), 20)
  found <- dispersion(counts = calls, breaks = 0:4)
  expect_close(found["totals", "p.value"], chisq.test(rowSums(calls))$p.value, 1e-9)
  statistics <- apply(calls, 2, function(x) chisq.test(x)$statistic)
  expect_close(found["intervals", "ratio"], sum(statistics) / 76)
  expect_lt(max(found[, "p.value"]), level)
  expect_equal(dispersion(counts = c(t(calls)), breaks = 0:80, period = 4), found)
  expect_output(print(summary(ippp_fit(counts = calls, breaks = 0:4))), "overdispersed")
  poisson <- function() matrix(rpois(80, rep(means, each = 20)), 20)
  p_values <- replicate(100, dispersion(counts = poisson(), breaks = 0:4)[, "p.value"])
  for (i in 1:2) expect_fits(p_values[i, ], punif)
})

test_that("a plot has room for the data and the band", {
  withr::local_pdf(NULL)
  for (fit in fits_to_save()) {
    expect_identical(plot(fit, log = "y", main = "Fit"), fit)
    plot(fit, cumulative = TRUE)
    expect_gt(graphics::par("usr")[[4]], predict(fit, time_to_count(fit, 2), "cumulative")$upper)
    expect_silent(plot(fit, cumulative = TRUE, add = TRUE, col = 2))
  }
})
