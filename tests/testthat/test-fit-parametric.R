test_that("the published and recomputed estimates are reproduced", {
  shape <- 10 / sum(log(1500 / nist))
  expect_close(shape, 0.5372289, 1e-7)
  fit <- ippp_fit(nist, 0, 1500, "power")
  expect_close(coef(fit), c(shape, 1500 / 10^(1 / shape)))
  expect_close(vcov(fit)["shape", "shape"], shape^2 / 10)
  grouped <- ippp_fit(counts = c(2, 1, 1, 7), breaks = c(0, 200, 400, 600, 3000), model = "power")
  expect_close(with(as.list(coef(grouped)), c(shape, scale^-shape)), c(0.631548, 0.0700525), 1e-6)
  trend <- ippp_fit(coal_years(), 0, 112, "loglinear")
  expect_close(c(coef(trend), logLik(trend)), c(1.391554, -0.01835955, -58.59818), 1e-6)
  expect_named(coef(trend), names(formals(ippp_loglinear)))
  expect_close(expected_count(trend), 191)
})

test_that("counts give what glm() gives", {
  set.seed(1)
  counts <- matrix(rpois(30, rep(exp(1 + 0.2 * 1:10), each = 3)), 3)
  counts[2, 4] <- NA
  middle <- rep(1:10 - 0.5, each = 3)
  peer <- glm(c(counts) ~ middle, poisson, control = list(epsilon = 1e-14))
  fit <- ippp_fit(counts = counts, breaks = 0:10, model = "loglinear")
  expect_close(coef(fit)[[2]], coef(peer)[[2]], 1e-9)
  expect_close(vcov(fit)[2, 2], vcov(peer)[2, 2], 1e-6)
  expect_close(AIC(fit), AIC(peer))
  rate <- function(t, a, b) exp(a + b * t)
  own <- ippp_fit(counts = counts, breaks = 0:10, model = rate, start = c(a = 0, b = 0))
  expect_close(coef(own), coef(fit), 1e-6)
  expect_close(vcov(own), vcov(fit), 1e-4)
  steps <- ippp_fit(counts = counts, breaks = 2 * 0:10, model = "step")
  expect_close(coef(steps), colMeans(counts, na.rm = TRUE) / 2)
  expect_close(confint(steps, 4), poisson.test(sum(counts[-2, 4]), 4)$conf.int)
})

test_that("a window for each individual gives what survreg() gives", {
  skip_if_not_installed("survival")
  lung <- survival::lung
  lives <- survival::Surv(lung$time, lung$status)
  peer <- survival::survreg(lives ~ 1)
  fit <- ippp_fit(lives, model = "power")
  expect_close(coef(fit), c(1 / peer$scale, exp(coef(peer))), 1e-7)
  expect_close(confint(fit, "scale"), exp(confint(peer)), 1e-6)
  expect_close(logLik(fit), peer$loglik[[1]], 1e-10)
  deaths <- data.frame(id = 1:228, time = lung$time)[lung$status == 2, ]
  expect_equal(coef(ippp_fit(deaths, 0, lung$time, "power")), coef(fit))
  pieces <- survival::pyears(lives ~ survival::tcut(0 * lung$time, c(0, 180, 1100)), scale = 1)
  expect_close(coef(ippp_fit(lives, model = "step", breaks = 180)), pieces$event / pieces$pyears)

  peer <- survival::survreg(lives ~ lung$sex + lung$age)
  rate <- function(t, k, b, sex, age) k * t^(k - 1) * exp(-k * (b[1] + b[2] * sex + b[3] * age))
  start <- list(b = c(5, 0, 0), k = 1)
  fit <- ippp_fit(lives, model = rate, start = start, args = lung[c("sex", "age")])
  expect_close(coef(fit), c(coef(peer), 1 / peer$scale), 1e-5)
  expect_close(vcov(fit)[1:3, 1:3], vcov(peer)[1:3, 1:3], 1e-3)
  new <- predict(fit, 1:2 * 100, "cumulative", args = data.frame(sex = 1:2, age = 60))
  scales <- exp(cbind(1, c(1, 1, 2, 2), 60) %*% coef(peer))
  expect_close(new$estimate, (new$x / scales)^(1 / peer$scale), 1e-4)
})

test_that("dates give the same fit, in their unit and from their start", {
  start <- as.POSIXct("2026-03-02", tz = "UTC")
  for (model in c("constant", "loglinear", "power", "step", "smooth")) {
    plain <- ippp_fit(nist, 0, 1500, model)
    dated <- ippp_fit(start + 3600 * nist, start, start + 3600 * 1500, model, per = "hour")
    expect_equal(summary(dated)$coefficients, summary(plain)$coefficients, tolerance = 1e-9)
    expect_close(logLik(dated), logLik(plain), 1e-9)
    expect_equal(predict(dated, start + 7200)[-1], predict(plain, 2)[-1], tolerance = 1e-6)
    later <- time_to_count(dated, c(3, -2), start + 3600 * 1000)
    hours <- difftime(later, start, units = "hours")
    expect_close(hours, time_to_count(plain, c(3, -2), 1000), 1e-9)
    expect_s3_class(simulate(dated, 2, seed = 1, uncertainty = TRUE)$time, "POSIXct")
  }
  far <- ippp_fit(1e9 + nist, 1e9, 1e9 + 1500, "loglinear")
  near <- ippp_fit(nist, 0, 1500, "loglinear")
  expect_equal(predict(far, 1e9 + 5)[-1], predict(near, 5)[-1], tolerance = 1e-6)
})

test_that("replicates without events count", {
  rows <- simulate(ippp_constant(0.1), 50, seed = 1, to = 1)
  expect_close(coef(ippp_fit(rows, 0, 1, "constant")), nrow(rows) / 50)
  expect_close(coef(ippp_fit(rows$time, 0, 1, "constant", sims = 80)), nrow(rows) / 80)
})

test_that("a function may be invalid at trial values, or jump", {
  years <- coal_years()
  line <- ippp_fit(years, 0, 112, function(t, a, b) a + b * t, start = c(a = 0.1, b = 1))
  rates <- coef(line)[[1]] + coef(line)[[2]] * years
  expect_close(c(sum(1 / rates), sum(years / rates)), c(112, 112^2 / 2), 1e-6)
  expect_match(format(line), "0 beyond the data", all = FALSE)
  expect_gt(nrow(simulate(line, 50, seed = 1, from = 112, to = 115)), 0)
  strict <- function(t, a, b) {
    stopifnot(a > 0, b > 0)
    if (t < 40) a else b
  }
  jump <- ippp_fit(years, 0, 112, strict, start = c(a = 30, b = 0.01))
  expect_close(coef(jump), c(sum(years < 40) / 40, sum(years >= 40) / 72), 1e-6)
  expect_close(expected_count(jump, 200, 201), coef(jump)[[2]], 1e-8)
})

test_that("too few events give a sound answer or a clear message", {
  for (model in c("constant", "step", "smooth")) {
    none <- predict(ippp_fit(numeric(), 0, 10, model), 1)
    expect_close(unlist(none[-1]), c(0, poisson.test(0, 10)$conf.int))
    expect_close(expected_count(ippp_fit(3, 0, 10, model)), 1, 1e-4)
  }
  expect_close(coef(ippp_fit(5, 0, 10, "power")), c(1 / log(2), 10))
  expect_refused(ippp_fit(numeric(), 0, 10, "power"), "as there are no events")
  expect_refused(ippp_fit(c(10, 10), 0, 10, "loglinear"), "all events are at the end")
  expect_refused(ippp_fit(0:1, 0, 10, "power"), "an event is at the very start")
  expect_refused(ippp_fit(c(1.1, 1.2), 1, 100, "power"), "fall off faster")
  expect_refused(ippp_fit(counts = c(4, 0), breaks = 0:2, model = "power"), "are at the start")
  expect_refused(ippp_fit(c(1, 12), 0, 10), "1 time outside the window: 12 (element 2)")
  arms <- function(t, a, b, arm) exp(a + b * arm) + 0 * t
  events <- data.frame(id = 1, time = 1:5)
  expect_warning(
    fit <- ippp_fit(events, 0, 10, arms, start = c(a = 0, b = 0), args = data.frame(arm = 0:1)),
    "no regular maximum"
  )
  expect_true(all(is.na(confint(fit))))
  expect_refused(simulate(fit, uncertainty = TRUE), "needs standard errors")
})
