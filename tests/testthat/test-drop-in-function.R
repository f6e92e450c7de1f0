line <- function(t) 2 * t

test_that("the six functions of 1.1 take a function as `yrate`", {
  set.seed(1)
  expect_fits(IPPPcond(1e4, c(0, 3), line), function(t) t^2 / 9)
  expect_counts(replicate(300, length(IPPPuncond(c(0, 3), line))), ppois, 9)
  expect_counts(IPPPinterval(1, 9, c(0, 3), line, 4000), ppois, 8)
  x <- c(-1, 0.5, 2, 4)
  expect_equal(IPPPnthpointdens(x, 2, 5, 0:3, line), IPPPnthpointdens(x, 2, 5, 0:3, line(0:3)))
  expect_equal(IPPPconddens(x, 1, c(0, 3), line), IPPPconddens(x, 1, c(0, 3), c(0, 6)))
  expect_fits(IPPPcondrandnum(3, c(0, 3), line, 4000) - 3, pexp, 6)
})

test_that("inner values of `xrate` are breaks", {
  needle <- function(t) 1e9 * (t > 0.5 & t < 0.5 + 1e-8)
  expect_true(all(needle(IPPPcond(50, c(0, 0.5, 0.5 + 1e-8, 1), needle)) > 0))
})

test_that("a function works with the generator of 1.1, and its faults name `yrate`", {
  withr::local_options(IPPP.rng = "1.1")
  set.seed(1)
  expect_fits(IPPPcond(2000, c(0, 3), line), function(t) t^2 / 9)
  expect_refused(IPPPcond(1, c(-1, 1), line), "`yrate` must be finite and not negative")
})
