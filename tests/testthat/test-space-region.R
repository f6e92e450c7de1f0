test_that("a predicate keeps points, and the function, to a disc", {
  set.seed(1)
  radial <- function(x, y) {
    stopifnot(x^2 + y^2 <= 1)
    1e4 * (x^2 + y^2)
  }
  p <- ippp_spatial(radial, c(-1, -1), c(1, 1), inside = function(x, y) x^2 + y^2 <= 1)
  points <- rippp(p)
  expect_gt(poisson_p_value(nrow(points), 5e3 * pi), level)
  expect_fits(rowSums(points^2), stats::pbeta, 2, 1)
  expect_fits(atan2(points[, 2], points[, 1]), stats::punif, -pi, pi)
  expect_identical(event_rate(p, rbind(c(0.5, 0), c(0.9, 0.9))), c(2500, 0))
  expect_close(suppressWarnings(expected_count(p)), 5e3 * pi, 1e-4)
})

test_that("a polygon with a hole has its points and its integral", {
  set.seed(2)
  p <- ippp_spatial(function(x, y) {
    stopifnot(!in_hole(x, y))
    1000 * x
  }, inside = holed_square())
  # The hole's centroid has x = 5 / 3.
  expect_close(expect_silent(expected_count(p)), 1000 * (32 - 2 * 5 / 3), 1e-9)
  means <- 1000 * matrix(0:3 + 0.5, 4, 4)
  means[2:3, 2:3] <- 1000 * c(0, 0.5 * 8 / 3, 0.5 * 5 / 3, 2.5)
  corners <- as.matrix(expand.grid(0:3, 0:3))
  expect_equal(expected_count(p, corners, corners + 1), c(means), tolerance = 1e-9)
  points <- rippp(p)
  expect_false(any(in_hole(points[, 1], points[, 2])))
  expect_gt(poisson_p_value(cell_counts(points / 4, 4)[means > 0], means[means > 0]), level)
})

test_that("masks, rectangles and polygons agree with spatstat", {
  skip_if_not_installed("spatstat.geom")
  set.seed(3)
  letter <- spatstat.geom::affine(spatstat.data::letterR, diag(c(2, 1)))
  mask <- spatstat.geom::as.mask(letter, dimyx = c(23, 41))
  for (window in list(letter, mask, spatstat.geom::owin(c(5, 6), c(1, 3)))) {
    box <- list(lower = c(4, 0), upper = c(8, 4), inside = window)
    shapes <- list(
      do.call(ippp_spatial, c(function(x, y) 1 + 0 * x, box)),
      do.call(ippp_grid, c(list(matrix(1, 7, 5)), box))
    )
    spots <- cbind(stats::runif(2000, 4, 8), stats::runif(2000, 0, 4))
    held <- spatstat.geom::inside.owin(spots[, 1], spots[, 2], window)
    for (p in shapes) {
      expect_close(expected_count(p), spatstat.geom::area(window), 1e-9)
      expect_identical(event_rate(p, spots), as.double(held))
      pattern <- expect_silent(spatstat.geom::as.ppp(rippp(1000 * p), window))
      expect_gt(poisson_p_value(pattern$n, 1000 * spatstat.geom::area(window)), level)
    }
  }
})

test_that("a tiny island of a window is not overlooked", {
  skip_if_not_installed("spatstat.geom")
  set.seed(4)
  square <- function(at, side) list(x = at + side * c(0, 1, 1, 0), y = at + side * c(0, 0, 1, 1))
  window <- spatstat.geom::owin(poly = list(square(0, 0.1), square(0.7, 1e-5)))
  p <- on_cube(function(x, y) ifelse(x > 0.5, 1e8, 1), inside = window)
  expect_close(expected_count(p), 0.02, 1e-3)
  points <- expect_silent(rippp(p, size = 4000))
  expect_gt(stats::binom.test(sum(points[, 1] > 0.5), 4000)$p.value, level)
})

test_that("spatstat's quadrat and K-function tests accept the points", {
  skip_if_not_installed("spatstat.explore")
  skip_if_not_installed("spatstat.random")
  set.seed(5)
  window <- spatstat.geom::square(1)
  f <- function(x, y) 300 * exp(x - y)
  p <- on_cube(f)
  pattern <- function(process) spatstat.geom::as.ppp(rippp(process), window)
  quadrats <- function(points) {
    rate <- spatstat.geom::as.im(f, window, dimyx = 200)
    spatstat.explore::quadrat.test(points, 5, 5, lambda = rate, df.est = 0)$p.value
  }
  expect_gt(quadrats(pattern(100 * p)), level)
  expect_lt(quadrats(pattern(100 * on_cube(function(x, y) f(x, y) * (1 + 0.3 * x)))), level)

  # With the true rate, the estimate has the mean pi r^2.
  radii <- 0:4 * 0.025
  estimates <- replicate(40, spatstat.explore::Kinhom(
    pattern(p), f,
    r = radii, correction = "translate", renormalise = FALSE
  )$trans)
  for (i in c(2, 5)) expect_gt(stats::t.test(estimates[i, ], mu = pi * radii[[i]]^2)$p.value, level)
})

test_that("bad regions are refused", {
  within <- function(inside, dimension = 2) on_cube(function(...) ..1, dimension, inside = inside)
  expect_refused(within(function(x, y) x > 2), "`inside` must hold some of the box")
  expect_refused(within(function(x, y) x), "`inside` must give TRUE or FALSE, but gave 0.")
  expect_refused(within(function(x, y) ifelse(x > 0.5, NA, TRUE)), "but gave NA at (")
  expect_refused(within("disc"), "`inside` must be a function, polygons or an `owin`")
  expect_refused(within(holed_square(), 3), "`inside` is in the plane")
  expect_refused(within(spatstat.geom::owin(2:3, 2:3)), "`inside` must hold some of the box")
  expect_refused(within(spatstat.geom::emptywindow(holed_square())), "must have a positive area")
})
