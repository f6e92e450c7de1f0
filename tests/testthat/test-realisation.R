unit <- ippp_step(0:1, 1)

counts_given <- function(mean, ...) {
  row_counts(simulate(mean * unit, 4000, seed = 1, ...), 4000)
}

truncated <- function(mean, low, high) {
  logs <- dpois(low:high, mean, log = TRUE)
  weights <- exp(logs - max(logs))
  function(n) cumsum(weights)[n - low + 1] / sum(weights)
}

test_that("conditions on the count are exact, however unlikely", {
  expect_counts(counts_given(3, at_least = 2), truncated(3, 2, 99))
  expect_counts(counts_given(100, at_least = 90, at_most = 104), truncated(100, 90, 104))
  expect_counts(counts_given(100, at_least = 300), truncated(100, 300, 999))
  expect_counts(counts_given(1000, at_most = 200), truncated(1000, 0, 200))
  expect_true(all(counts_given(1e-30, at_least = 1) == 1))
  expect_gt(binom.test(sum(counts_given(1e4, at_most = 3) < 3), 4000, 3 / 10003)$p.value, level)
})

test_that("the ends of a huge or endless realisation come at once", {
  ends <- function(...) simulate(1e12 * unit, 4000, seed = 1, ...)$time
  expect_fits(ends(first = 1), pexp, 1e12)
  expect_fits(matrix(ends(first = 40), 40)[40, ], pgamma, 40, 1e12)
  expect_fits(simulate(ippp_constant(2), 4000, seed = 1, first = 1)$time, pexp, 2)
  lasts <- simulate(ippp_constant(2), 4000, seed = 1, from = -Inf, to = 0, last = 1)
  expect_fits(-lasts$time, pexp, 2)
})

test_that("first and last together keep both ends, once each", {
  both <- matrix(simulate(unit, 4000, seed = 1, size = 9, first = 2, last = 1)$time, 3)
  expect_fits(both[2, ], pbeta, 2, 8)
  expect_fits(both[3, ], pbeta, 9, 1)
  expect_fits(both[3, ] - both[2, ], pbeta, 7, 3)
  expect_length(rippp(unit, size = 3, first = 2, last = 2), 3)
  expect_identical(rippp(unit, size = 3, first = 0), numeric())
})

test_that("huge counts are doubles", {
  set.seed(1)
  counts <- rcount(4000, 5e9 * unit)
  expect_type(counts, "double")
  expect_counts(counts, ppois, 5e9)
  expect_type(rcount(2, unit), "integer")
})

test_that("what cannot be drawn is refused", {
  expect_refused(rippp(ippp_constant(1)), "Narrow it with `to`, or give `first`")
  expect_refused(rippp(ippp_constant(1), last = 1), "There is no `last` event")
  expect_refused(rippp(0 * unit, at_least = 1), "`at_least` = 1 cannot be met")
  expect_refused(rippp(unit, size = 2, at_most = 1), "`size` must not exceed `at_most`")
  expect_refused(rippp(unit, 1, 0), "`from` must not be after `to`")
  expect_refused(rippp(1e15 * unit), "more memory than is free")
})

test_that("a default window that cuts `first` short is a warning", {
  enrol <- function(outside, last = 30) ippp_step(c(0, 3, 6, 12), c(5, 15, last), outside)
  short <- function(code) expect_warning(code, "`to = Inf`", class = "ippp_warning")
  p <- enrol("constant")
  short(events <- withr::with_seed(1, rippp(p, first = 600)))
  expect_identical(events, withr::with_seed(1, rippp(p, to = 12, first = 600)))
  short(simulate(c(1, 9) * enrol("periodic"), 2, first = 600))
  expect_length(expect_silent(rippp(p, to = Inf, first = 600)), 600)
  expect_silent(simulate(p, 9, first = 5))
  expect_silent(c(rippp(enrol("zero"), first = 600), rippp(enrol("constant", 0), first = 600)))
})
