test_that("max() for pmax() is noticed where the probe's values do not show it", {
  late <- function(t) 0.001 * t + 0.002 * max(0, t - 365)
  expect_close(expected_count(called(late, 0, Inf, maker = ippp_cumulative), 0, 1000), 2.27)
  tent <- function(t) max(c(0, 1 - abs(t - 200) / 0.3))
  p <- called(function(t) 0.2 + t / 3650 + 2 * tent(t), 0, 365, bound = 2.5)
  set.seed(1)
  expect_counts(replicate(200, length(rippp(p))), ppois, 91.85)
  ramp <- function(t) (t > 500 & t < 500.1) * min(1, pmax(0, t - 500))
  expect_equal(event_rate(called(ramp, 0, 1000, bound = 1), c(1, 500.05, 2)), c(0, 0.05, 0))
})

test_that("other summaries of a batch are noticed in a batch of any size", {
  p <- called(function(t) 0 * t + if (any(t > 999.9)) 2 else 1, 0, 1000, bound = 2)
  for (count in c(1, 2, 50, 5000)) {
    expect_identical(event_rate(p, c(rep(1, count), 1000)), c(rep(1, count), 2))
  }
})

test_that("a function that summarises a batch rightly is still called on batches", {
  calls <- 0
  f <- function(t) {
    calls <<- calls + 1
    stopifnot(max(t) <= 3, min(length(t), 2) > 0)
    t * max(1:3, na.rm = TRUE)
  }
  expect_close(called_count(f, 0, 3), 13.5)
  expect_lt(calls, 100)
})

test_that("a function needs no value at single points", {
  r <- c(4, 9, 2, 6, 7, 1, 3)
  cases <- list(
    list(function(t) if (t < 3) 5 else if (t > 3) 20, 6, 75),
    list(function(t) ifelse(t < 3, 5, ifelse(t > 3, 20, NA)), 6, 75),
    list(function(t) r[ceiling(t %% 7)], 28, 128),
    list(function(t) r[ceiling((t + 700) %% 7)] * (1 + 0 * t), 28, 128),
    list(function(t) 1 + abs(t - 3) / (t - 3), 6, 6)
  )
  withr::local_pdf(withr::local_tempfile())
  for (case in cases) {
    p <- expect_silent(called(case[[1]], 0, case[[2]]))
    expect_close(expected_count(p), case[[3]], 1e-10)
    expect_true(all(is.finite(event_rate(p, 0:case[[2]]))))
    expect_silent(plot(p))
  }
  expect_close(called_count(function(t) t / (exp(t) - 1), 0, 50), pi^2 / 6, 1e-10)
  expect_close(called_count(function(t) -t / (exp(-t) - 1), -50, 0), pi^2 / 6, 1e-10)
  gap <- function(t) if (t < 3) 5 else if (t > 4) 20
  expect_refused(called(gap, 0, 6), "at t = 3.0")
})

test_that("a warning that repeats is passed on once in a call", {
  count_warnings <- function(code) length(capture_warnings(code))
  for (one_point in c(FALSE, TRUE)) {
    f <- function(t) {
      warning("a rough model")
      if (one_point && t > 1) 2 else 1 + 0 * t
    }
    expect_identical(count_warnings(p <- called(f, 0, 3)), 1L)
    expect_identical(count_warnings(c(event_rate(p, 1:3), dnext(1:3, p, 0))), 2L)
  }
})
