# Statistical tests are seeded, and reject at this level.
level <- 1e-4

# The Kolmogorov-Smirnov p-value of `x` against a continuous distribution function.
fit_p_value <- function(x, cdf, ...) {
  suppressWarnings(stats::ks.test(cdf(as.double(x), ...), "punif")$p.value)
}

expect_fits <- function(x, cdf, ...) {
  expect_gt(fit_p_value(x, cdf, ...), level)
}

# The chi-squared p-value of whole numbers against a distribution function.
count_p_value <- function(x, cdf, ...) {
  cuts <- unique(stats::quantile(x, 1:19 / 20, type = 1, names = FALSE))
  cuts <- cuts[cuts < max(x)]
  observed <- tabulate(findInterval(x, cuts, left.open = TRUE) + 1, length(cuts) + 1)
  expected <- length(x) * diff(c(0, cdf(cuts, ...), 1))
  stats::pchisq(sum((observed - expected)^2 / expected), length(cuts), lower.tail = FALSE)
}

expect_counts <- function(x, cdf, ...) {
  expect_gt(count_p_value(x, cdf, ...), level)
}

expect_share <- function(happened, chance) {
  expect_gt(stats::binom.test(sum(happened), length(happened), chance)$p.value, level)
}

# Every element agrees to a relative error, however small it is.
expect_close <- function(actual, expected, tolerance = 1e-12) {
  actual <- as.double(actual)
  expected <- as.double(expected)
  expect_length(actual, length(expected))
  expect_lte(max(ifelse(actual == expected, 0, abs(actual / expected - 1))), tolerance)
}

expect_refused <- function(code, pattern) {
  expect_error(code, pattern, class = "ippp_error", fixed = TRUE)
}

# Results of `simulate()` are identical but for the record of their realisations, which
# chunks that are bound together take from the first.
expect_same_rows <- function(actual, expected) {
  attr(actual, "realisations") <- attr(expected, "realisations")
  expect_identical(actual, expected)
}

# The number of rows of each realisation, empty ones too.
row_counts <- function(rows, nsim, column = "sim") {
  tabulate(rows[[column]], nsim)
}

# Calls `f` in a new R process that has this IPPP attached.
in_new_process <- function(f, ..., env = character()) {
  skip_if_not_installed("callr")
  environment(f) <- globalenv()
  run <- function(f, ...) {
    library(IPPP)
    f(...)
  }
  callr::r(run, list(f, ...), env = c(callr::rcmd_safe_env(), env), timeout = 120)
}

wave <- function(t) (1 + sin(t)) * exp(0.2 * t)
wave_mass <- function(t) 5 * expm1(0.2 * t) + (exp(0.2 * t) * (0.2 * sin(t) - cos(t)) + 1) / 1.04
