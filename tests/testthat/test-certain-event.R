test_that("a pole that is not integrable makes an event certain before it", {
  spellings <- list(
    function(t) 1 / (110 - t), function(t) dunif(t, 0, 110) / (1 - punif(t, 0, 110))
  )
  x <- c(1e-3, 55, 110 - 1e-9, 110)
  for (f in spellings) {
    p <- called(f, 0, 110)
    expect_close(pnext(x, p, 0), x / 110, 1e-9)
    expect_close(qnext(x[-4] / 110, p, 0), x[-4], 1e-9)
    expect_identical(expected_count(p), Inf)
    expect_fits(simulate(p, 5000, seed = 1, first = 1)$time, punif, 0, 110)
    expect_refused(rippp(p), "infinitely many events")
  }
})

test_that("such a pole may have any strength and place, and lie on another rate", {
  x <- c(0.3, 0.9, 0.999)
  expect_close(pnext(x, called(function(t) (1 - t)^-2, 0, 1), 0), pexp(x / (1 - x)), 1e-9)
  weak <- called(function(t) 0.01 / (1 - t), 0, 1)
  expect_close(qnext(c(0.1, 0.25, 0.9), weak, 0), 1 - c(0.9, 0.75, 0.1)^100, 1e-12)
  end <- c(3, pi, 70.7)
  f <- function(t, end) 0.01 + ifelse(t < end, 2 / (end - t), 0)
  for (to in c(100, Inf)) {
    p <- called(f, 0, to, args = data.frame(end))
    expect_close(pnext(x * end, p, 0), 1 - (1 - x)^2 * exp(-0.01 * x * end), 1e-9)
    expect_identical(expected_count(p, 0, 80), rep(Inf, 3))
    expect_close(expected_count(p, 75, 80), rep(0.05, 3), 1e-9)
    expect_true(all(matrix(simulate(p, 100, seed = 1, first = 1)$time, 3) <= end))
  }
})

test_that("an infinite step makes an event certain at its start", {
  hazard <- -log(1 - c(0.1, 0.2, 0.4, 1))
  processes <- list(
    ippp_step(0:4, hazard), ippp_step(0:4, hazard, "constant"), ippp_step(0:4, hazard, "periodic"),
    ippp_step(0:4, rbind(hazard, hazard)), ippp_step(0:4, hazard) + ippp_constant(0),
    called(function(t) hazard[ceiling(t)], 0, 4),
    called(function(t) ifelse(t < 3, hazard[floor(t) + 1], Inf), 0, Inf)
  )
  for (p in processes) {
    expect_close(pnext(c(2, 3.5), p, 0), c(0.28, 1))
    expect_close(expected_count(p, 0, c(3, 3.5)), c(-log(0.432), Inf))
    set.seed(1)
    for (first in list(rnext(2000, p, 0), simulate(p, 2000, from = 0, to = 4, first = 1)$time)) {
      expect_lte(max(first), 3 + 1e-15)
      expect_gt(binom.test(sum(first >= 3), length(first), 0.432)$p.value, level)
    }
    expect_refused(simulate(p, from = 0, to = 4), "infinitely many events")
  }
  expect_refused(ippp_step(0:1, NaN), "`rate` must be 0 or more")
  expect_refused(called(identity, 0, 4, bound = processes[[1]]), "`bound` must have finite rates")
})
