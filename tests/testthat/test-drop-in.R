knots <- c(0, 1, 3, 4)
rates <- c(1, 5, 0, 2)
knots_mass <- function(t) {
  piece <- function(from, to, start, end) {
    d <- pmin(pmax(t, from), to) - from
    start * d + (end - start) / (to - from) * d^2 / 2
  }
  piece(0, 1, 1, 5) + piece(1, 3, 5, 0) + piece(3, 4, 0, 2)
}

test_that("the signatures are those of 1.1", {
  signature <- function(f) gsub(" +", " ", paste(utils::head(deparse(args(f)), -1), collapse = ""))
  expected <- c(
    IPPPcond = "samplesize, xrate, yrate, rnpr = 100",
    IPPPuncond = "xrate, yrate, expsamplesize = NULL, rnpr = 100",
    IPPPinterval = "from, to, xrate, yrate, no = 1, expsamplesize = NULL",
    IPPPnthpointdens = "x, n, samplesize, xrate, yrate",
    IPPPcondrandnum = "pointlocation, xrate, yrate, no = 1, nthpoint = 1, mode = \"forward\"",
    IPPPconddens = "x, pointlocation, xrate, yrate, nthpoint = 1, mode = \"forward\""
  )
  for (name in names(expected)) {
    expect_identical(signature(get(name)), paste0("function (", expected[[name]], ") "))
  }
})

test_that("the results recorded from 1.1 are repeated, with the generator's state", {
  withr::local_options(IPPP.rng = "1.1")
  reference <- dget(test_path("fixtures", "ippp-1.1.dput"))
  expect_length(reference$cases, 74)
  for (case in reference$cases) {
    set.seed(case$seed)
    value <- do.call(case$fun, c(case$args, reference$rates[[case$rate]]))
    if (is.list(value)) value <- value$densval
    expect_identical(typeof(value), typeof(case$value))
    expect_length(value, length(case$value))
    expect_true(all(abs(value - case$value) <= 1e-9 * abs(case$value) + 1e-12))
    # As the generator's 32 bits: without long doubles, R misreads the last bit of a decimal.
    expect_identical(round(2^32 * runif(1)), round(2^32 * case$next_uniform))
  }
})

test_that("locations follow the rate, by search and by alias table", {
  set.seed(1)
  cdf <- function(t) knots_mass(t) / 9
  x <- IPPPcond(1e5, knots, rates)
  expect_fits(x, cdf)
  expect_true(is.unsorted(x))
  expect_lt(abs(cor(x[-1], x[-1e5])), 0.015)
  expect_fits(replicate(5000, IPPPcond(3, knots, rates)), cdf)
  expect_fits(replicate(1000, IPPPcond(30, knots, rates)), cdf)
})

test_that("the tests of fit reject a rate that is 3% off", {
  set.seed(2)
  x <- IPPPcond(1e6, knots, rates * c(1, 1.03, 1, 1))
  expect_lt(fit_p_value(x, function(t) knots_mass(t) / 9), level)
  expect_lt(count_p_value(IPPPinterval(0, 4, knots, 1.03 * rates, no = 2e4), ppois, 9), level)
})

test_that("counts are Poisson", {
  set.seed(3)
  draws <- replicate(5000, IPPPuncond(knots, rates), simplify = FALSE)
  expect_counts(lengths(draws), ppois, 9)
  expect_fits(unlist(draws), function(t) knots_mass(t) / 9)
  expect_counts(replicate(3000, length(IPPPuncond(knots, rates, 2.5))), ppois, 2.5)
  expect_counts(IPPPinterval(0.5, 2, knots, rates, no = 1e5), ppois, diff(knots_mass(c(0.5, 2))))
  expect_counts(IPPPinterval(-Inf, 1, knots, rates, 1e5, expsamplesize = 900), ppois, 300)
  expect_counts(replicate(50, IPPPinterval(-1, Inf, knots, rates, no = 100)), ppois, 9)
  huge <- IPPPinterval(0, 1, 0:1, c(5e9, 5e9), no = 5000)
  expect_type(huge, "double")
  expect_counts(huge, ppois, 5e9)
})

test_that("the next event has the gamma law, with the end values outside the knots", {
  set.seed(4)
  mass <- function(t) knots_mass(t) + pmin(t, 0) + 2 * pmax(t - 4, 0)
  for (origin in c(-2, 0.5, 3.5, 7)) {
    for (k in c(0.5, 1, 6)) {
      after <- IPPPcondrandnum(origin, knots, rates, 4000, k)
      before <- IPPPcondrandnum(origin, knots, rates, 4000, k, "backward")
      expect_fits(mass(after) - mass(origin), pgamma, k)
      expect_fits(mass(origin) - mass(before), pgamma, k)
      x <- seq(-3.01, 9, by = 0.25)
      density <- approx(knots, rates, x, rule = 2)$y * dgamma(mass(x) - mass(origin), k)
      expect_close(IPPPconddens(x, origin, knots, rates, k)$densval, density, 1e-11)
    }
  }
})

test_that("the density of the n-th point is a beta density, also for a billion points", {
  x <- seq(0.01, 3.99, length.out = 50)
  density <- approx(knots, rates, x)$y / 9 * dbeta(knots_mass(x) / 9, 3, 6)
  expect_close(IPPPnthpointdens(x, 3, 8, knots, rates)$densval, density, 1e-10)
  expect_close(IPPPnthpointdens(0.7, 600, 1200, 0:1, c(0, 2))$densval, 31.0520759075003)
  x <- 0.25 + (-3:3) * 1e-5
  expected <- dbeta(x, 2.5e8, 7.5e8 + 1)
  expect_close(IPPPnthpointdens(x, 2.5e8, 1e9, 0:1, c(3, 3))$densval, expected, 1e-9)
  x <- 1e9 + c(-3e4, 1e4)
  expect_close(IPPPconddens(x, 0, 0:1, c(1, 1), 1e9)$densval, dgamma(x, 1e9), 1e-9)
})

test_that("the habits of 1.1 are kept", {
  x <- matrix(c(0.5, 1, 2, 3.5), 2, dimnames = list(c("a", "b"), NULL))
  plain <- IPPPconddens(c(x), 0, knots, rates)$densval
  expect_identical(IPPPconddens(x, 0, knots, rates), list(x = x, densval = plain))
  expect_null(attributes(IPPPnthpointdens(x, 1, 2, knots, rates)$densval))
  draw <- function(...) withr::with_seed(1, IPPPcond(5, ...))
  expected <- draw(knots, rates)
  expect_identical(draw(as.integer(knots), ts(rates)), expected)
  expect_identical(draw(matrix(knots), as.table(rates)), expected)
  expect_identical(draw(.Date(knots), rates), expected)
  expect_identical(draw(.POSIXct(knots), rates), expected)
  expect_length(IPPPcond(2.7, knots, rates), 2)
  expect_identical(IPPPcond(0, knots, rates), numeric(0))
  expect_length(IPPPinterval(0, 1, knots, rates, no = c(7, 7, 7)), 3)
  expect_length(IPPPcondrandnum(1, knots, rates, no = 4:5), 2)
  expect_identical(IPPPnthpointdens(1, 9, 8, knots, rates)$densval, 0)
  expect_identical(IPPPconddens(1, 1, knots, rates)$densval, 5)
  expect_close(IPPPconddens(3, 0:1, c(0, 4), c(2, 2), 1:2)$densval, 2 * dgamma(c(6, 4), 1:2))
  expect_close(IPPPnthpointdens(0.3, 1:4, 4, 0:1, c(1, 1))$densval, dbeta(0.3, 1:4, 4:1))
  expect_identical(IPPPcondrandnum(c(0, 1e3), knots, rates, no = 4) > 1e3, rep(c(FALSE, TRUE), 2))
})

test_that("what 1.1 got wrong is right", {
  set.seed(5)
  expect_fits(IPPPcondrandnum(1, c(0, 4), c(2.5, 2.5), no = 5000) - 1, pexp, 2.5)
  expect_fits(0.5 - IPPPcondrandnum(0.5, 0:1, c(1e-3, 1e-3), 5000, mode = "backward"), pexp, 1e-3)
  shifted <- function(by) withr::with_seed(1, IPPPcondrandnum(by + 1, by + knots, rates, 100)) - by
  expect_lt(max(abs(shifted(1.7e9) - shifted(0))), 5e-7)
  expect_counts(IPPPcondrandnum(0, 0:1, c(2, 0), no = 5000) == Inf, pbinom, 1, exp(-1))
  expect_identical(IPPPcondrandnum(-1, 0:1, c(0, 2), mode = "backward"), -Inf)
  expect_identical(IPPPconddens(c(0, NA), 0, knots, rates)$densval, c(1, NA))
  expect_identical(is.na(IPPPnthpointdens(c(NA, 1), 1, 2, knots, rates)$densval), c(TRUE, FALSE))
  expect_silent(counts <- IPPPinterval(0, 1, c(0, 1, 1, 2), c(1, 1, 5, 5), no = 5000))
  expect_counts(counts, ppois, 1)
  expect_counts(IPPPinterval(0, 1, c(2, 1, 1, 0), c(5, 5, 1, 1), no = 5000), ppois, 1)
  expect_identical(IPPPuncond(0:1, c(0, 0)), numeric(0))
})

test_that("unsorted knots work as sorted ones in all six", {
  all_six <- function(order) {
    set.seed(6)
    x <- knots[order]
    y <- rates[order]
    list(
      IPPPcond(5, x, y), IPPPuncond(x, y), IPPPinterval(0, 2, x, y, 5),
      IPPPnthpointdens(1, 2, 3, x, y), IPPPcondrandnum(3, x, y, 9), IPPPconddens(5, 1, x, y)
    )
  }
  expect_identical(all_six(4:1), all_six(1:4))
  expect_identical(all_six(c(3, 1, 4, 2)), all_six(1:4))
})

test_that("negative rates count as zero, with one warning", {
  set.seed(7)
  warnings <- capture_warnings(counts <- IPPPinterval(0, 2, c(0, 2), c(-2, 2), no = 5000))
  expect_match(warnings, "`yrate` is partly negative")
  expect_length(warnings, 1)
  expect_counts(counts, ppois, 1)
  expect_fits(suppressWarnings(IPPPcond(5000, c(0, 2), c(-2, 2))), function(t) (t - 1)^2)
})

test_that("extreme rates and many knots keep their law", {
  set.seed(8)
  for (scale in c(1e-300, 1e300)) {
    for (size in c(5, 5000)) {
      x <- replicate(5000 / size, IPPPcond(size, c(0, scale), c(0, scale)))
      expect_fits(x / scale, function(t) t^2)
    }
    expect_fits(IPPPcondrandnum(0, 0:1, c(scale, scale), 2000) * scale, pexp)
    expect_close(IPPPnthpointdens(0.3, 2, 3, 0:1, c(scale, scale))$densval, dbeta(0.3, 2, 2))
  }
  expect_fits(IPPPcond(5000, 0:1, c(1, 1 + 1e-15)), punif)
  expect_fits(IPPPcondrandnum(0, c(0, 100), c(1, 1 + 1e-15), 5000), pexp)
  many <- seq(0, 1, length.out = 1e6)
  expect_fits(IPPPcond(1e4, many, many), function(t) t^2)
})

test_that("bad input is an error that names the argument", {
  expect_refused(IPPPcond(1, c(0, NA), 1:2), "`xrate` must be finite, not NA (element 2)")
  expect_refused(IPPPcond(1, c(0, Inf), 1:2), "`xrate` must be finite")
  expect_refused(IPPPcond(1, 0:1, c(1, Inf)), "`yrate` must be finite")
  expect_refused(IPPPcond(1, 0:1, c("1", "2")), "`yrate` must be numbers or a function, not text")
  expect_refused(IPPPcond(1, factor(0:1), 1:2), "`xrate` must be numbers, not a factor")
  expect_refused(IPPPcond(1, 0:2, 1:2), "`xrate` and `yrate` must be equally long")
  expect_refused(IPPPcond(1, 0, 1), "`xrate` must have from 2")
  expect_refused(IPPPcond(1, c(1, 1), 1:2), "`xrate` must span")
  expect_refused(IPPPcond(-1, 0:1, 1:2), "`samplesize`")
  expect_refused(IPPPcond(NA, 0:1, 1:2), "`samplesize`")
  expect_refused(IPPPcond(1e15, 0:1, 1:2), "`samplesize` asks for 1e15 values")
  expect_refused(IPPPcond(1, 0:1, c(0, 0)), "`yrate` is 0 everywhere")
  expect_refused(IPPPuncond(0:1, c(1e300, 1e300)), "`yrate` asks for")
  expect_refused(IPPPuncond(0:1, 1:2, -1), "`expsamplesize`")
  expect_refused(IPPPinterval(1, 0, 0:1, 1:2), "`from` must not be after `to`")
  expect_refused(IPPPinterval(0, 1:2, 0:1, 1:2), "`to` must be a single value")
  expect_refused(IPPPnthpointdens(1, 0, 2, 0:1, 1:2), "`n` must be a whole number")
  expect_refused(IPPPcondrandnum(0, 0:1, 1:2, mode = "f"), "`mode`")
  expect_refused(IPPPconddens(0, 0, 0:1, 1:2, nthpoint = 0), "`nthpoint`")
  withr::local_options(IPPP.rng = "1.1")
  expect_refused(IPPPcond(1, 0:1, 1:2, rnpr = 0), "`rnpr`")
  expect_refused(IPPPcond(1, c(0, 1e-15, 1), c(1, 0, 0)), "too peaked")
  withr::local_options(IPPP.rng = "old")
  expect_refused(IPPPcond(1, 0:1, 1:2), "IPPP.rng")
})
