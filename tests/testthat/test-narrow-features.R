test_that("no period keeps time with the scan", {
  weekly <- function(t, a) a * (t %% 7 < 1)
  expect_close(called_count(weekly, 0, 3650, args = data.frame(a = 1:2)), c(522, 1044), 1e-9)
  cycles <- c(260, 520:523, 556:558, 1114)
  pulses <- opaque(function(t, n) (t * n + 0.6) %% 1 < 0.125)
  expect_close(called_count(pulses, 0, 1, args = data.frame(n = cycles)), 0 * cycles + 0.125, 1e-9)
  p <- called(function(t) 0.1 + 48 * (t %% 1 < 1 / 48), 0, Inf)
  expect_close(expected_count(p, 0, 3650), 4015, 1e-9)
})

test_that("small pulses on a varying rate are all found", {
  f <- opaque(function(t, a) 10 + 5 * sin(t / 50) + a * (t %% 30 > 7 & t %% 30 < 8))
  exact <- 36000 + 250 * (1 - cos(72)) + 120 * 1:2
  expect_close(called_count(f, 0, 3600, args = data.frame(a = 1:2)), exact, 1e-9)
})

test_that("a feature at a number in the code, in a variable or in args is found", {
  incident <- function(t) ifelse(t >= 200000 & t < 200002, 10, 0.1)
  expect_close(called_count(incident, 0, 525600), 52579.8, 1e-10)
  expect_close(called_count(function(t) 10 * dunif(t, 60000, 60005), 0, Inf), 10, 1e-10)
  plan <- list(start = 138 * 1440, length = 0.01)
  during <- function(t) t > plan$start & t < plan$start + plan$length
  expect_close(called_count(function(t) 100 * during(t), 0, 525600), 1, 1e-7)
  expect_close(called_count(function(t) dnorm(t, 3 * 1440, 1e-3), 0, 525600), 1, 1e-8)
  start <- as.POSIXct("2025-01-01", "UTC")
  minute <- function(t) t > as.POSIXct("2025-06-07 08:09", "UTC") & t < "2025-06-07 08:10"
  withr::local_timezone("UTC")
  expect_close(called_count(minute, start, start + 365 * 86400), 60, 1e-7)
})

risk <- function(t, on) 1e-4 * ifelse(t > on & t <= on + 3, 50, 1)
onsets <- withr::with_seed(1, runif(300, 0, 3649))

test_that("a risk window that begins at a column of args is found for everyone", {
  p <- expect_silent(called(risk, 0, 3652, args = data.frame(on = onsets)))
  expect_close(expected_count(p), rep(0.3799, 300), 1e-10)
})

test_that("windows that only some individuals show are a doubt, which breaks remove", {
  f <- function(t, week) risk(t, 7 * week)
  args <- data.frame(week = onsets / 7)
  expect_doubted(p <- called(f, 0, 3652, args = args), "`breaks` as a matrix with a row per")
  expect_output(print(p), "unknown error")
  endless <- called(f, 0, Inf, args = args)
  expect_doubted(expected_count(endless, 0, 3652), "`breaks` as a matrix with a row per")
  breaks <- cbind(onsets + 3, NA, onsets)
  for (to in c(3652, Inf)) {
    p <- expect_silent(called(f, 0, to, breaks, args = args))
    expect_close(expected_count(p, 0, 3652), rep(0.3799, 300), 1e-10)
  }
})

test_that("an individual's events do not depend on what the others show", {
  f <- function(t, week) 100 * risk(t, 7 * week)
  events <- function(n) {
    p <- suppressWarnings(called(f, 0, 3652, args = data.frame(week = onsets[1:n] / 7)))
    rows <- simulate(p, seed = 1)
    rows$time[rows$id <= 2]
  }
  expect_identical(events(2), events(50))
})

test_that("a matrix of breaks follows its individuals into chunks, and may hold dates", {
  f <- function(t, week) 2 * (t > 7 * week & t < 7 * week + 0.5)
  on <- onsets[1:9]
  p <- called(f, 0, Inf, cbind(on, on + 0.5), args = data.frame(week = on / 7))
  chunks <- simulate_chunks(p, 1, identity, 4, seed = 1, to = 4000)
  expect_identical(do.call(rbind, chunks)$time, simulate(p, seed = 1, to = 4000)$time)

  day <- as.Date("2020-01-01")
  dated <- function(t, week) f(as.numeric(t - day), week)
  for (breaks in list(data.frame(day + on, day + on + 0.5), cbind(day + on, day + on + 0.5))) {
    counts <- called_count(dated, day, day + 3652, breaks, args = data.frame(week = on / 7))
    expect_close(counts, rep(1, 9), 1e-9)
  }
  expect_refused(
    called(f, 0, 9, cbind(1:3, NA), args = data.frame(week = 1:2)),
    "`breaks` must have a row for each of the 2 of `args`, not 3"
  )
})

test_that("a feature that was hit by luck is a doubt", {
  tried <- NULL
  spy <- function(t) {
    if (length(t) > 1e4) tried <<- t
    1 + 0 * t
  }
  called(spy, 0, 1)
  hit <- tried[[5000]]
  needle <- opaque(function(t) 1 + 1e8 * (abs(t - hit) < 1e-8))
  expect_doubted(p <- called(needle, 0, 1), "too narrow to be found without fail")
  expect_close(expected_count(p), 3, 1e-7)
})

test_that("pulses that vanish where the search is coarser are a doubt", {
  p <- called(opaque(function(t) 1 + 100 * (t %% 8 < 0.1 & t < 4096)), 0, Inf)
  expect_close(expect_silent(expected_count(p, 0, 4096)), 4096 + 5120, 1e-9)
  expect_doubted(expected_count(p, 0, 8000), "None was found further out")
})

test_that("a total of exactly 0 is a doubt", {
  hidden <- opaque(function(t, a = 1) a * dunif(t, 60000, 60000.01))
  for (to in c(1e6, Inf)) {
    expect_doubted(p <- called(hidden, 0, to), "put `breaks` on both sides")
    expect_output(print(p), "unknown error")
    expect_doubted(called_count(hidden, 0, to, args = data.frame(a = 1:2)), "`breaks`")
    expect_close(called_count(hidden, 0, to, c(60000, 60000.01)), 1, 1e-9)
  }
  expect_doubted(called_count(hidden, 0, 1e6, bound = 100), "`breaks`")
  expect_silent(called(function(t, a) a * t, 0, 1, args = data.frame(a = 0:1)))
})
