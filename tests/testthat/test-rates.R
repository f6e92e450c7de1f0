test_that("a rate that is negative only by rounding is 0, at any scale", {
  x <- seq(0, 3, 0.1)
  for (scale in c(1e-20, 1, 1e20)) {
    rate <- scale * (0.3 - 0.1 * x)
    expect_lt(min(rate), 0)
    expect_close(expected_count(ippp_linear(x, rate)), 0.45 * scale)
    expect_identical(event_rate(ippp_step(0:31, rate), 30.5), 0)
    expect_identical(event_rate(ippp_constant(rate), 1)[[31]], 0)
    expect_identical(event_rate(ippp_grid(rate, 0, 31), 30.5), 0)
    expect_close(expected_count(ippp_atoms(x, rate)), 4.65 * scale)
    expect_close(expected_count(ippp_step(0:31, counts = rate)), 4.65 * scale)
  }
})

test_that("one that is more negative is refused, in a cohort by its own row", {
  expect_refused(ippp_linear(0:1, c(1, -1e-9)), "not negative")
  expect_refused(ippp_grid(c(1, NA, -1e-9), 0, 1), "not negative")
  expect_refused(ippp_constant(-1e-300), "not negative")
  expect_refused(ippp_step(0:2, rbind(c(1e15, 1), c(1, -1))), "row 2")
  expect_close(expected_count(ippp_step(0:2, rbind(c(1, -1e-17), 1:2))), c(1, 3))
})

test_that("spatstat's kernel estimate is taken as it is", {
  skip_if_not_installed("spatstat.explore")
  image <- spatstat.explore::density.ppp(spatstat.data::bei, 10)
  expect_close(expected_count(ippp_grid(image)), spatstat.geom::integral.im(image), 1e-10)
})
