test_that("a pause has no events", {
  p <- ippp_step(0:3, c(5, 0, 15))
  expect_identical(expected_count(p), 20)
  times <- c(simulate(p, 5000, seed = 1)$time, rnext(1e4, p, 0.9))
  expect_false(any(times > 1 & times < 2))
})

test_that("a periodic rate stays in phase to the end", {
  rate <- c(1.5, 2.1, 3.4)
  p <- ippp_step(0:3, rate, "periodic")
  expect_close(expected_count(p), 7)
  expect_close(expected_count(p, 0, 3000), 7000)
  times <- simulate(p, 100, seed = 1, to = 3000)$time
  expect_fits(times[times > 2700] %% 3, function(t) step_mass(0:3, rate)(t) / 7)
  expect_close(time_to_count(p, 7e9 + 1.5, 0), 3e9 + 1)
})

test_that("the next event is right across a change of rate", {
  p <- ippp_step(c(0, 5, 7), c(0.5, 3), "periodic")
  expect_close(pnext(5.5, p, 4, lower.tail = FALSE), exp(-2))
  set.seed(1)
  expect_gt(binom.test(sum(rnext(1e4, p, 4) > 5.5), 1e4, exp(-2))$p.value, level)
})

test_that("arrivals made one by one do not skip a busy hour", {
  p <- ippp_step(c(0, 420, Inf), c(0.0015, 0.005))
  set.seed(1)
  now <- counts <- numeric(2e4)
  while (any(now <= 480)) {
    now <- rnext(length(now), p, now)
    counts <- counts + (now > 420 & now <= 480)
  }
  expect_counts(counts, ppois, 0.3)
})

test_that("the law far from zero is the law near it", {
  near <- simulate(ippp_linear(c(0, 20, 60), c(0, 9, 1)), 50, seed = 1)
  far <- simulate(ippp_linear(1.7e9 + c(0, 20, 60), c(0, 9, 1)), 50, seed = 1)
  expect_lt(max(abs(far$time - 1.7e9 - near$time)), 1e-6)
  set.seed(1)
  crowded <- rippp(ippp_constant(1e8), 1.7e9, 1.7e9 + 1e-4)
  expect_true(!is.unsorted(crowded) && all(crowded > 1.7e9 & crowded <= 1.7e9 + 1e-4))
})

test_that("knots may be unsorted or repeated, and rates continue as asked", {
  expect_identical(event_rate(ippp_linear(c(2, 0, 1), c(4, 0, 1)), c(0.5, 1.5)), c(0.5, 2.5))
  expect_identical(expected_count(ippp_linear(c(0, 1, 1, 2), c(1, 1, 5, 5)), 0, 1:2), c(1, 6))
  outside <- function(how) event_rate(ippp_step(1:3, 4:5, how), c(0.5, 3.5))
  expect_identical(outside("zero"), c(0, 0))
  expect_identical(outside("constant"), c(4, 5))
  expect_identical(outside("periodic"), c(5, 4))
})

test_that("bad tables are refused", {
  expect_refused(ippp_step(0:3, 1:2), "`rate` must have 3 values for the 4 of `breaks`, not 2")
  expect_refused(ippp_step(c(0, 2, 1), 1:2), "`breaks` must ascend, but 1 follows 2")
  expect_refused(ippp_step(c(0, Inf), 1, "periodic"), "`breaks` must span a positive, finite")
  expect_refused(ippp_linear(0:1, c(1, -1)), "`rate` must be finite and not negative")
  expect_refused(ippp_linear(0:1, 1:2, "wrap"), "`outside` must be one of")
})
