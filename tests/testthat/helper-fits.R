nist <- c(5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478)

coal_years <- function() {
  skip_if_not_installed("boot")
  boot::coal$date - 1851
}

# The rates of the benchmark on (0, 1], with a mass of 1.
hills <- function(t) exp(sin(2 * pi * t) + 0.5 * cos(6 * pi * t))
hills_with_peak <- function(t) hills(t) + 5 * exp(-((t - 0.7) / 0.005)^2 / 2)

unit_mass <- function(f) {
  process <- ippp_function(f, 0, 1)
  process / expected_count(process)
}

# A share of `trials` that is at most 5%, but for chance.
expect_rare <- function(trials) {
  expect_gt(stats::pbinom(sum(trials) - 1, length(trials), 0.05, lower.tail = FALSE), level)
}

# A fit of each model. `tools/fixtures.R` saves them, and `test-fit-methods.R` opens them.
fits_to_save <- function() {
  day <- as.Date("2020-01-01")
  rate <- eval(quote(function(t, a, b) exp(a + b * t)), baseenv())
  list(
    constant = ippp_fit(nist, 0, 1500, "constant"),
    loglinear = ippp_fit(nist, 0, 1500, "loglinear"),
    power = ippp_fit(day + nist, day, day + 1500, "power", per = "week"),
    step = ippp_fit(counts = rbind(1:4, 3:6), breaks = 0:4, model = "step", period = 2),
    smooth = ippp_fit(nist, 0, 1500),
    formula = ippp_fit(nist, 0, 1500, rate, start = c(a = -5, b = 0))
  )
}

fit_answers <- function(fit) {
  list(
    saved_answers(fit), stats::confint(fit), stats::logLik(fit),
    stats::predict(fit, time_to_count(fit, 1:2), "cumulative")
  )
}
