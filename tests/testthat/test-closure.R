mean_of <- function(f, from = 0, to = 3, ...) expected_count(ippp_function(f, from, to, ...))

test_that("functions need not be vectorised", {
  expect_close(mean_of(function(t) 3), 9)
  expect_close(mean_of(function(t) if (t < 1) 2 else 5), 12)
  expect_close(mean_of(function(t) max(0, sin(t)), 0, 4 * pi), 4, 1e-10)
  expect_close(mean_of(function(t) t * max(1, t)), 0.5 + 26 / 3, 1e-10)
  expect_close(expect_silent(mean_of(function(t) if (t > 1 && t < 2) t else 0 * t)), 1.5, 1e-10)
  expect_close(mean_of(function(t) sum(t^(0:2))), 16.5, 1e-10)
})

test_that("integer, logical and matrix results work", {
  expect_close(mean_of(function(t) findInterval(t, 1:2)), 3)
  expect_close(mean_of(function(t) t > 1), 2)
  expect_close(mean_of(function(t) cbind(1, t) %*% c(1, 2)), 12)
})

test_that("with dates, the function receives dates", {
  start <- as.POSIXct("2026-01-05", tz = "Asia/Tokyo")
  open <- function(t) 6 * (as.POSIXlt(t)$hour %in% 9:16)
  p <- ippp_function(open, start, start + 2 * 86400, per = "hour")
  expect_close(expected_count(p), 96, 1e-9)
  expect_true(all(open(rippp(p)) == 6))
  day <- as.Date("2026-01-01")
  expect_close(mean_of(function(t) format(t, "%m") == "02", day, day + 90), 28, 1e-9)
})

test_that("the function is never called outside its range", {
  f <- function(t) if (all(t >= 1 & t <= 2)) t else stop("outside")
  for (p in list(ippp_function(f, 1, 2), ippp_function(f, 1, 2, bound = 2))) {
    expect_identical(event_rate(p, c(0, 1.5, 3, Inf, NA)), c(0, 1.5, 0, 0, NA))
    expect_identical(dnext(c(0.5, 3), p, 0), c(0, 0))
    expect_true(all(simulate(p, 100, from = 0, to = 9)$time > 1))
  }
  expect_equal(event_rate(ippp_cumulative(f, 1, 2), 0:3), c(0, 1, 1, 0))
})

test_that("a result that is no rate is an error with its place", {
  expect_refused(mean_of(function(t) 2 - t), "at t = 2.0")
  expect_refused(mean_of(approxfun(0:1, 0:1)), "is NA at t = 1.0")
  expect_refused(mean_of(function(t) c(1, 2)), "gave 2 values at t = ")
  expect_refused(mean_of(function(t) "1"), "gave a character at t = ")
  expect_refused(mean_of(function() 1), "`f` must take 1 argument")
  expect_close(mean_of(function(t) 1 - sin(t)^2 - cos(t)^2 + (t > 2)), 1, 1e-10)
})

test_that("the function's own conditions reach the caller as they are", {
  raise <- function(signal, condition) function(t) c(signal(condition), t)[seq_along(t)]
  own <- function(kind) structure(list(message = "100%s"), class = c("own", kind, "condition"))
  for (kind in c("error", "warning", "message")) {
    signal <- list(error = stop, warning = warning, message = message)[[kind]]
    expect_identical(tryCatch(mean_of(raise(signal, own(kind))), own = identity), own(kind))
  }
  late <- function(t) {
    if (length(t) > 1000) warning(own("warning"))
    t
  }
  expect_warning(expect_close(mean_of(late), 4.5), class = "own")
})

test_that("the function may use the package, and draw random numbers", {
  inner <- ippp_function(wave, 0, 3)
  expect_close(mean_of(function(t) event_rate(inner, t)), wave_mass(3), 1e-10)
  drawing <- function(t) t + 0 * runif(1) * rcount(1, inner)
  p <- ippp_function(drawing, 0, 3, bound = 3)
  set.seed(1)
  expect_counts(replicate(400, length(rippp(p))), ppois, 4.5)
})

test_that("an interrupt inside the function reaches the caller", {
  skip_on_os("windows")
  outcome <- in_new_process(function() {
    slow <- function(t) {
      if (length(t) > 1000) c(tools::pskill(Sys.getpid(), tools::SIGINT), Sys.sleep(60))
      t
    }
    stopped <- tryCatch(ippp_function(slow, 0, 1), interrupt = function(condition) TRUE)
    c(stopped, expected_count(ippp_function(identity, 0, 2)))
  })
  expect_equal(outcome, 1:2)
})

test_that("a failing function leaves nothing behind", {
  failing <- function(t) if (length(t) > 1000) stop("late") else t
  released <- 0
  attempt <- function() {
    held <- new.env()
    reg.finalizer(held, function(held) released <<- released + 1)
    try(ippp_function(function(t) failing(t) + length(held), 0, 1), silent = TRUE)
  }
  for (i in 1:2000) attempt()
  gc()
  expect_gte(released, 1999)
})

test_that("a changed variable never mixes two rates", {
  withr::local_options(IPPP.read = FALSE)
  height <- 2
  f <- function(t) height + 0 * t
  tabled <- ippp_function(f, 0, 3)
  others <- list(
    ippp_function(f, 0, Inf), ippp_function(f, 0, 3, bound = 9),
    ippp_cumulative(function(t) height * t, 0, 3)
  )
  height <- 3
  expect_identical(expected_count(tabled), 6)
  expect_refused(dnext(1, tabled, 0), "`f` no longer gives the values")
  for (p in others) expect_refused(simulate(p, 50, to = 99), "no longer gives the values")
})

test_that("a column that is not used row by row is noticed in one odd row", {
  args <- data.frame(a = replace(rep(1, 200), 107, 0.5))
  p <- ippp_cumulative(function(t, a) t * max(a), 0, 1, args = args)
  expect_close(expected_count(p), args$a)
  args$group <- factor(args$a, labels = c("low", "high"))
  f <- function(t, group) t * switch(as.character(group[1]), low = 1, high = 2)
  expect_close(expected_count(ippp_function(f, 0, 1, args = args["group"])), args$a)
})
