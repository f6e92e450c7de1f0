p <- ippp_linear(0:1, c(0, 2))

test_that("both tails keep their relative accuracy", {
  log_density <- log(0.02) + dbeta(1e-4, 1000, 201, log = TRUE)
  expect_close(dnth(0.01, p, 1000, 1200, log = TRUE), log_density)
  expect_close(pnth(0.01, p, 1000, 1000, log.p = TRUE), 1000 * log(1e-4))
  late <- 1 - 2^-40
  expect_close(pnth(late, p, 1, 1, lower.tail = FALSE), 2^-40 * (2 - 2^-40))
  expect_close(qnth(-1e4, p, 1000, 1000, log.p = TRUE), exp(-5))
  expect_close(pnth(0.5, ippp_power(1e4), 1, 1, 0, 1, log.p = TRUE), 1e4 * log(0.5))
})

test_that("densities match dbeta() on both sides of the size at which logs take over", {
  x <- c(0.1, 0.3, 0.7, 0.99)
  for (size in c(2, 128, 129)) {
    for (k in c(1, size %/% 2, size)) {
      expect_close(dnth(x, p, k, size), 2 * x * dbeta(x^2, k, size - k + 1), 1e-11)
    }
  }
})

test_that("a large size is as easy as a small one", {
  set.seed(1)
  expect_fits(rnth(4000, p, 3e8, 1e9)^2, pbeta, 3e8, 7e8 + 1)
})

test_that("arguments recycle, and a rank above the size never comes", {
  expect_equal(pnth(0.5, p, c(1, NA, 2, 4), 3), c(pbeta(0.25, 1, 3), NA, pbeta(0.25, 2, 2), 0))
  expect_identical(dnth(0.5, p, 4, 3), 0)
  expect_identical(c(qnth(0.5, p, 4, 3), rnth(1, p, 4, 3)), c(Inf, Inf))
  expect_equal(qnth(0:1, p, 1, 1, 0.2, 0.7), c(0.2, 0.7))
})

test_that("a window needs a positive, finite mass", {
  expect_refused(rnth(1, p, 1, 1, 2, 3), "`size` cannot be met")
  expect_refused(dnth(1, ippp_constant(1), 1, 1), "Narrow it with `from` and `to`")
})
