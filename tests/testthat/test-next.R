p <- ippp_constant(2)

test_that("both tails keep their relative accuracy", {
  expect_close(pnext(5000, p, 0, lower.tail = FALSE, log.p = TRUE), -1e4)
  expect_close(dnext(5000, p, 0, log = TRUE), log(2) - 1e4)
  expect_close(qnext(-1e4, p, 0, lower.tail = FALSE, log.p = TRUE), 5000)
  expect_close(pnext(-5000, p, 0, direction = "backward", log.p = TRUE), -1e4)
  expect_close(pnext(1e-200, p, 0, k = 30, log.p = TRUE), pgamma(2e-200, 30, log.p = TRUE))
  faint <- ippp_loglinear(-1e4, 0)
  expect_close(pnext(1, faint, 0, log.p = TRUE), -1e4)
  expect_close(dnext(1, faint, 0, log = TRUE), -1e4)
  expect_close(qnext(-1e4, faint, 0, log.p = TRUE), 1, 1e-10)
})

test_that("densities match dgamma() on both sides of the rank at which logs take over", {
  x <- c(-1, 0, 1, 40, 300, 352)
  for (k in c(1, 3, 128, 129)) expect_close(dnext(x, p, 0, k), dgamma(x, k, 2), 1e-11)
})

test_that("a late event is as easy as the first", {
  set.seed(1)
  expect_fits(rnext(4000, p, 0, k = 1e9), pgamma, 1e9, 2)
  expect_close(dnext(5e8 + 1e4, p, 0, k = 1e9), dgamma(5e8 + 1e4, 1e9, 2), 1e-9)
})

test_that("arguments recycle, keep their shape, and pass NA through in place", {
  expect_equal(pnext(3, p, c(0, 1, NA, 2), k = 1:2), pgamma(c(6, 4, NA, 2), 1:2))
  expect_equal(dnext(c(a = 1, b = NA), p, 0), c(a = dexp(1, 2), b = NA))
  expect_equal(qnext(matrix(c(0, 0.5, NA, 1), 2), p, 0), matrix(qexp(c(0, 0.5, NA, 1), 2), 2))
  expect_identical(is.na(rnext(3, p, c(0, NA, 1))), c(FALSE, TRUE, FALSE))
  expect_identical(dnext(numeric(), p, 0), numeric())
  expect_length(rnext(c(9, 9), p, 0), 2)
})

test_that("an event that never comes is infinite", {
  short <- ippp_step(0:1, 1)
  expect_equal(pnext(c(-Inf, Inf), short, 0), c(0, pexp(1)))
  expect_equal(pnext(c(-Inf, Inf), short, 1, direction = "backward"), c(exp(-1), 1))
  expect_identical(qnext(0.9, short, 0), Inf)
  expect_identical(qnext(0.1, short, 1, direction = "backward"), -Inf)
  expect_identical(rnext(2, short, 1), c(Inf, Inf))
})

test_that("a loop over events always moves on", {
  expect_true(all(rnext(100, ippp_constant(1e30), 1) > 1))
})

test_that("bad arguments are refused", {
  expect_refused(rnext(1, p, 0, k = 1.5), "`k` must be a whole number")
  expect_refused(qnext(2, p, 0), "`p` must be between 0 and 1, not 2")
  expect_refused(dnext(1, p, 0, direction = "back"), "`direction` must be")
})

test_that("too few draws for the arguments are a warning", {
  p <- ippp_loglinear(-9.5, 0.09)
  unused <- function(code, name) {
    expect_warning(code, paste0(name, "` has 3"), class = "ippp_warning")
  }
  unused(one <- withr::with_seed(1, rnext(1, p, c(40, 60, 80))), "origin")
  expect_identical(one, withr::with_seed(1, rnext(1, p, 40)))
  unused(rcount(2, p, 0, 1:3), "to")
  unused(rnth(1, p, 1:3, 3, 0, 9), "k")
  unused(rcount(1, ippp_grid(1, 0, 9), to = 1:3), "to")
  expect_silent(c(rnext(3, p, 1:3), rnext(1, 1:3 * p, 1:3), rnext(0, p, 1:3)))
})
