test_that("points follow a product of powers in 1, 2, 3 and 5 dimensions", {
  set.seed(1)
  for (dimension in c(1, 2, 3, 5)) {
    powers <- c(1, 3, 2, 1, 2)[seq_len(dimension)]
    f <- function(...) 3e4 * Reduce(`*`, Map(function(x, k) k * x^(k - 1), list(...), powers))
    p <- on_cube(f, dimension)
    expect_close(expected_count(p), 3e4, 1e-9)
    points <- rippp(p)
    # Each coordinate's distribution function makes the points even.
    even <- t(t(points)^powers)
    expect_gt(poisson_p_value(cell_counts(even, 3), rep(3e4 / 3^dimension, 3^dimension)), level)
    expect_fits(points[, dimension], stats::pbeta, powers[[dimension]], 1)
  }
  expect_identical(colnames(points), paste0("x", 1:5))
})

test_that("the test of cell counts rejects a rate that is 3% off", {
  set.seed(2)
  means <- 2e5 * c(outer(diff((0:4 / 4)^2), rep(0.25, 4)))
  p_value <- function(f) poisson_p_value(cell_counts(rippp(on_cube(f)), 4), means)
  expect_gt(p_value(function(x, y) 4e5 * x), level)
  expect_lt(p_value(function(x, y) 4e5 * x * (1 + 0.03 * sign(y - 0.5))), level)
})

test_that("a concentrated rate is right, and wastes few evaluations", {
  set.seed(3)
  for (dimension in 2:3) {
    calls <- 0
    peak <- bell(rep(0.37, dimension), 0.003, 2e4)
    p <- on_cube(function(...) {
      calls <<- calls + length(..1)
      peak(...)
    }, dimension)
    expect_close(expected_count(p), 2e4, 1e-6)
    calls <- 0
    points <- rippp(p)
    expect_lt(calls, 2.5 * nrow(points))
    expect_gt(poisson_p_value(nrow(points), 2e4), level)
    expect_fits(rowSums((points - 0.37)^2) / 0.003^2, stats::pchisq, dimension)
  }
})

test_that("peaks as narrow as the help states show in draws of a few points", {
  set.seed(4)
  for (dimension in c(1, 2, 2, 2, 3, 6)) {
    sd <- c(1e-5, 0.002, 0.01, NA, NA, 0.08)[[dimension]]
    centre <- stats::runif(dimension, 0.35, 0.65)
    peak <- bell(centre, sd)
    p <- on_cube(function(...) 2 * ..1 + peak(...), dimension)
    points <- as.matrix(expect_silent(simulate(p, 3000))[-1])
    near <- colSums(abs(t(points) - centre) < 2 * sd) == dimension
    inner <- diff(stats::pnorm(c(-2, 2)))^dimension + 2 * centre[[1]] * (4 * sd)^dimension
    expect_gt(poisson_p_value(sum(near), 3000 * inner), level)
  }
})

test_that("a rate of zero gives no points, and cannot meet a size", {
  zero <- suppressWarnings(on_cube(function(x, y) 0 * x))
  expect_identical(dim(rippp(zero)), c(0L, 2L))
  expect_identical(suppressWarnings(expected_count(zero)), 0)
  expect_refused(rippp(zero, size = 1), "`size` = 1 cannot be met")
  half <- on_cube(function(x, y) x > 0.5)
  expect_refused(rippp(half, to = c(0.4, 1), at_least = 1), "`at_least` = 1 cannot be met")
  expect_refused(rippp(0 * half, size = 1), "`size` = 1 cannot be met")
})

test_that("a size is met far out in a tail", {
  set.seed(6)
  points <- rippp(on_cube(function(x, y) exp(-500 * x)), from = c(0.9, 0), size = 5000)
  expect_fits(points[, "x"] - 0.9, stats::pexp, 500)
})

test_that("a mild pole is drawn and integrated, and a strong one is refused", {
  set.seed(7)
  p <- on_cube(function(x, y) 1 / sqrt(1 - x))
  expect_close(expected_count(p), 2, 1e-6)
  expect_fits(rippp(p, size = 1e4)[, "x"], stats::pbeta, 1, 0.5)
  cone <- on_cube(function(x, y) 1 / sqrt((x - 0.5)^2 + (y - 0.5)^2))
  expect_close(expected_count(cone), 4 * asinh(1), 1e-6)
  expect_error(on_cube(function(x, y) 1 / x), "a pole at \\([0-9.]+e-1.,", class = "ippp_error")
  expect_refused(on_cube(function(x, y) ((x - 0.3)^2 + (y - 0.4)^2)^-2), "`f` must be")
})

test_that("integrals over boxes reach 1e-6, or warn with their error", {
  p <- on_cube(bell(c(0.2, 0.5, 0.9), 0.15), 3)
  from <- rbind(c(0.1, 0.3, 0.5), c(-Inf, 0, 0.95), c(0.9, 0.9, 0))
  to <- c(1, Inf, 1)
  side <- function(axis, centre) {
    stats::pnorm(pmax(from[, axis], 0), centre, 0.15, lower.tail = FALSE) -
      stats::pnorm(1, centre, 0.15, lower.tail = FALSE)
  }
  expect_close(expected_count(p, from, to), side(1, 0.2) * side(2, 0.5) * side(3, 0.9), 1e-6)
  simplex <- on_cube(function(...) 120 + 0 * ..1, 5, inside = function(...) rowSums(cbind(...)) < 1)
  expect_warning(volume <- expected_count(simplex), "estimated error of 0.00")
  expect_close(volume, 1, 3e-3)
})

test_that("functions that are not vectorised give the same points", {
  draw <- function(f) withr::with_seed(1, rippp(on_cube(f)))
  expect_identical(draw(function(x, y) 50 * max(x, y)), draw(function(x, y) 50 * pmax(x, y)))
  expect_identical(draw(function(x, y) 30), draw(function(x, y) rep(30, length(x))))
})

test_that("conditions in the function reach the caller as they are", {
  trouble <- function() NULL
  p <- on_cube(function(x, y) {
    if (length(x) > 1000) trouble()
    1e4 * x
  })
  trouble <- function() stop(errorCondition("100%s", class = "mine"))
  expect_error(rippp(p), "100%s", class = "mine")
  trouble <- function() warning(warningCondition("odd", class = "mine"))
  expect_s3_class(tryCatch(expected_count(p), warning = identity), "mine")
})

test_that("bad functions and boxes are refused", {
  flat <- function(...) 1 + 0 * ..1
  expect_refused(on_cube(function(x, y) x - 0.5), "`f` must be finite and not negative, but is -")
  expect_refused(on_cube(function(x, y) ifelse(y > 0.999, NA, 1)), "but is NA at (")
  expect_refused(on_cube(function(x, y) c(x, y)), "`f` must give one number for each point")
  expect_refused(on_cube(function(x) x), "`f` must take 2 arguments")
  expect_refused(on_cube("3"), "`f` must be a function or a number")
  expect_refused(on_cube(flat, bound = -1), "`bound` must be")
  expect_refused(ippp_spatial(flat, 0), "`upper` is needed")
  expect_refused(ippp_spatial(flat, c(0, 0), 1), "`lower` has 2 coordinates, but `upper` has 1")
  expect_refused(ippp_spatial(flat, c(0, 1), c(1, 1)), "1 is not below 1 (element 2)")
  expect_refused(ippp_spatial(flat, 0, Inf), "`upper` must be finite")
  expect_refused(ippp_spatial(flat, 1e15, 1e15 + 1), "too close")
  expect_refused(ippp_spatial(flat, c(0, 0), c(1e100, 1e100)), "a volume from")
  expect_close(expected_count(on_cube(flat, 10)), 1)
  expect_refused(on_cube(flat, 11), "at most 10")
})

test_that("a number is a constant rate", {
  p <- ippp_spatial(5, c(0, 0, 0), c(1, 2, 3))
  expect_close(expected_count(p), 30)
  expect_fits(simulate(p, 100, seed = 1)$z, punif, 0, 3)
  disc <- ippp_spatial(5, c(-1, -1), c(1, 1), function(x, y) x^2 + y^2 < 1)
  expect_counts(row_counts(simulate(disc, 2000, seed = 1), 2000), ppois, 5 * pi)
  expect_refused(ippp_spatial(5, 0, 1, bound = 4), "`bound` must be at least `f`")
})

test_that("a function that is negative only by rounding is 0 there", {
  withr::local_seed(1)
  half <- function(x, y) 100 * (x > 0.5) + (0.3 - 0.1 * 3)
  p <- ippp_spatial(half, c(0, 0), c(1, 1))
  expect_close(expected_count(p), 50, 1e-6)
  expect_true(all(rippp(p)[, 1] > 0.5))
  below <- function(x, y) 100 * (x > 0.5) - 1e-6
  expect_refused(ippp_spatial(below, c(0, 0), c(1, 1)), "not negative")
})
