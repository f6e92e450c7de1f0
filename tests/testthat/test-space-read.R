# Functions in space that are read.

expect_count <- function(process, mean, tolerance = 1e-6) {
  expect_close(expect_silent(expected_count(process)), mean, tolerance)
}

test_that("a peak is counted and drawn whatever its width and place", {
  set.seed(1)
  for (sd in rep(c(1e-3, 1e-4, 1e-7, 1e-10), 3)) {
    at <- stats::runif(2, 0.1, 0.9)
    p <- on_cube(function(x, y) 2 * x + dnorm(x, at[1], sd) * dnorm(y, at[2], sd))
    expect_count(p, 2)
    points <- expect_silent(rippp(2000 * p))
    near <- abs(points[, 1] - at[1]) < 6 * sd & abs(points[, 2] - at[2]) < 6 * sd
    expect_gt(poisson_p_value(c(sum(near), sum(!near)), c(2000, 2000)), level)
    expect_fits(points[near, 2], stats::pnorm, at[2], sd)
  }
})

test_that("so is a low peak on a slope, and one in other dimensions or far from 0", {
  low <- function(x, y) 2 * x + 1e-4 * dnorm(x, 0.3, 0.002) * dunif(y, 0.7, 0.701)
  expect_count(on_cube(low), 1 + 1e-4)
  expect_count(on_cube(function(x) 1 + dunif(x, 0.3, 0.3 + 1e-8), 1), 2)
  spike <- function(x) dnorm(x, 0.3, 1e-5)
  expect_count(on_cube(function(x, y, z) 1 + spike(x) * spike(y) * spike(z), 3), 2)
  expect_count(on_cube(function(x, y, z, t) 1 + spike(x) * spike(t), 4), 2, 1e-4)
  town <- function(x, y) 1e-10 + dnorm(x, 512345, 2) * dnorm(y, 5123456, 2)
  expect_count(ippp_spatial(town, c(5e5, 5.1e6), c(6e5, 5.2e6)), 2)
})

test_that("a thin region is counted and drawn whatever its width and direction", {
  set.seed(2)
  for (half in c(2, 1e-6)) {
    level_strip <- on_grid(function(x, y) abs(y - 437) < half)
    expect_count(level_strip, 2000 * half)
    expect_fits(rippp(level_strip, size = 2000)[, "y"], stats::punif, 437 - half, 437 + half)
    expect_count(on_grid(function(x, y) abs(y - 0.5 * x - 137) < half), 2000 * half)
  }
  rising <- on_grid(function(x, y) abs(y - 0.5 * x - 137) < 2, matrix(c(1, NA, 3, 4), 4, 7))
  expect_count(rising, 8000)
  counts <- tabulate(ceiling(rippp(rising)[, "x"] / 250), 4)
  expect_identical(counts[[2]], 0L)
  expect_gt(poisson_p_value(counts[-2], c(1000, 3000, 4000)), level)
  expect_gt(poisson_p_value(nrow(rippp(rising, to = c(125, 1000))), 500), level)

  ring <- function(x, y) abs(sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3) < 1e-5
  expect_count(on_cube(function(x, y) 1, inside = ring), 2 * pi * 0.3 * 2e-5)
  dot <- function(x, y) (x - 0.21)^2 + (y - 0.5)^2 < 1e-14
  expect_count(on_cube(function(x, y) 1, inside = dot), pi * 1e-14)
  diamond <- function(x, y) abs(x + y - 0.9) < 1e-6 & abs(x - y - 0.13) < 1e-6
  expect_count(on_cube(function(x, y) 1 + 5e11 * diamond(x, y)), 2)
})

test_that("curved jumps cost no accuracy", {
  set.seed(3)
  for (jump in c(-1, 1, 100)) {
    at <- stats::runif(2, 0.1, 0.9)
    p <- on_cube(function(x, y) 1 + jump * ((x - at[1])^2 + (y - at[2])^2 < 0.015^2))
    expect_count(p, 1 + jump * pi * 0.015^2)
  }
  cylinder <- on_cube(function(x, y, t) exp(-t), 3, inside = function(x, y, t) x^2 + y^2 < 1)
  expect_count(cylinder, pi / 4 * (1 - exp(-1)))
  expect_count(on_cube(function(x, y) (floor(30 * x) + floor(30 * y)) %% 2), 0.5)
  # An island on the very edge of the rest.
  shore <- function(x, y) (x^2 + y^2 < 1) + 1e12 * ((x - 0.6)^2 + (y - 0.80001)^2 < 1e-12)
  expect_count(on_cube(shore), 1.25 * pi)
})

test_that("a peak is found in a polygon, and beside a pole or a 0 / 0", {
  set.seed(4)
  peak <- function(x, y) dnorm(x, 0.6, 1e-6) * dnorm(y, 0.2, 1e-6)
  pole <- on_cube(function(x, y) 1 / sqrt(1 - x) + peak(x, y))
  expect_count(pole, 3)
  near <- abs(expect_silent(rippp(pole, size = 3000))[, "y"] - 0.2) < 1e-5
  expect_gt(stats::binom.test(sum(near), 3000, 1 / 3)$p.value, level)
  expect_output(print(pole), "a search had to stand in")
  sinc <- function(x) sin(x - 0.5) / (x - 0.5)
  expect_count(
    on_cube(function(x, y) sinc(x) + 0.01 * peak(x, y)),
    0.01 + 2 * stats::integrate(sinc, 0, 0.5)$value
  )
  expect_count(ippp_spatial(function(x, y) (x + y < 1) + peak(x, y), inside = holed_square()), 1.5)
})

test_that("a function that is read works beside one that is called", {
  set.seed(5)
  peak <- function(x, y) 1 + dnorm(x, 0.3, 1e-6) * dnorm(y, 0.2, 1e-6)
  p <- on_cube(peak, inside = opaque_in_space(function(x, y) x < 0.5))
  expect_count(p, 1.5)
  expect_gt(poisson_p_value(nrow(rippp(1e4 * p)), 1.5e4), level)
  expect_output(print(p), "`f` was read, and is evaluated.*`inside` is called at points; reading")
  strip <- function(half) {
    on_cube(opaque_in_space(function(x, y) 2 * x), inside = function(x, y) abs(y - 0.3) < half)
  }
  expect_refused(strip(1e-9), "`inside` is narrower than 2e-7 of the box")
  q <- strip(2e-7)
  expect_count(q, 4e-7)
  expect_fits(rippp(q, size = 2000)[, "x"], stats::pbeta, 2, 1)
})

test_that("every cell of a proven envelope lies above the rate", {
  set.seed(6)
  rates <- list(
    function(x, y) 1 + sin(40 * x) * cos(55 * x * y), function(x, y) x * (1 - x) * exp(y - x),
    function(x, y) ifelse(x %% 0.1 < 0.001, 50, y), function(x, y) dnorm(x - y, 0, 0.001)
  )
  for (f in rates) {
    envelope <- on_cube(f)$terms[[1]]$envelope
    expect_identical(envelope$proven, 1)
    corners <- matrix(envelope$corners, 4)[, rep(seq_along(envelope$heights), 20), drop = FALSE]
    along <- function(axis) stats::runif(ncol(corners), corners[axis, ], corners[axis + 2, ])
    expect_true(all(f(along(1), along(2)) <= envelope$heights))
  }
})

test_that("bad values and a wrong bound are refused, however small their patch", {
  patch <- function(x, y) abs(x - 0.4) < 1e-7 & abs(y - 0.7) < 1e-7
  expect_refused(on_cube(function(x, y) 1 + 1e14 * patch(x, y), bound = 2), "`bound` = 2, but is")
  expect_refused(on_cube(function(x, y) 1 + patch(x, y), bound = 1.5), "`bound` = 1.5, but is 2")
  strip <- function(x) abs(x - 0.4) < 2e-6
  count <- function(f) expected_count(on_cube(f))
  expect_refused(count(function(x, y) 1 - 2 * strip(x)), "not negative, but is -1 at (0.")
  expect_refused(count(function(x, y) ifelse(strip(x), NA, 1)), "but is NA at (0.")
  expect_gt(poisson_p_value(nrow(rippp(on_cube(function(x, y) 200 * x, bound = 1e12))), 100), level)
})

test_that("a rate that is proven to be 0 is no cause for doubt", {
  expect_identical(expect_silent(expected_count(on_cube(function(x, y) x > 2))), 0)
})

test_that("draws do not depend on threads, and equal those of the host's thread", {
  f <- function(x, y) 4e5 * x * y
  p <- on_cube(f, inside = function(x, y) x + y < 1.5)
  for (limits in list(list(), list(size = 7e4), list(size = 3))) {
    draw <- function(process, threads) {
      withr::local_options(IPPP.threads = threads)
      do.call(simulate, c(list(process, 3, seed = 1), limits))
    }
    expect_identical(draw(p, 1), draw(p, 2))
    # A predicate that holds everywhere changes nothing but the way to the draws.
    alike <- lapply(list(NULL, opaque_in_space(function(x, y) x > -1)), function(inside) {
      draw(on_cube(f, inside = inside), 2)
    })
    expect_identical(alike[[1]], alike[[2]])
  }
})

test_that("a process keeps the values of its variables, and none of the user's code", {
  height <- 100
  edge <- 0.5
  p <- on_cube(function(x, y) height * x, inside = function(x, y) y < edge)
  height <- edge <- 0
  expect_count(p, 25)
  expect_false(any(rapply(unclass(p), function(x) is.function(x) || is.environment(x))))
  expect_close(in_new_process(function(p) expected_count(p), p), 25, 1e-6)
  expect_output(print(p), "that is proven.*`f` was read.*`inside` was read")
  p$terms[[1]]$predicate$formula$operands[] <- 99L
  expect_refused(rippp(p), "edited or damaged")
})

test_that("a printed count shows a large error", {
  ridge <- on_cube(function(x, y) dnorm(y - 0.5 * x - 0.2, 0, 1e-12))
  expect_output(print(ridge), "Expected count: about .*, with an estimated error of")
})

test_that("saved processes of the second format still give their counts and draws", {
  saved <- readRDS(test_path("fixtures", "space-read-2.rds"))
  expect_count(saved$process, 10 + 4 + 2 * 2.5)
  expect_same_rows(simulate(saved$process, 3, seed = 1), saved$draws)
})
