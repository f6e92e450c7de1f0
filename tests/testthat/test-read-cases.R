# Rates that sampling at points gets wrong. Each is read, and has an exact answer.

read_process <- function(f, ..., maker = ippp_function) {
  process <- maker(f, ...)
  expect_output(print(process), "was read")
  process
}
read_count <- function(...) expected_count(read_process(...))

test_that("the first event of a steep rate is right, however much mass comes later", {
  steep <- read_process(function(t) 6 * t^5, 0, 1000)
  expect_close(qnext(c(1e-6, 0.5), steep, 0), qweibull(c(1e-6, 0.5), 6), 1e-9)
  seasonal <- function(t, a) a * exp(0.09 * t) * (1 + 0.3 * cos(2 * pi * t))
  a <- c(1e-5, 2e-4)
  mass <- a * expm1(0.09 * 60) * (1 / 0.09 + 0.3 * 0.09 / (0.09^2 + 4 * pi^2))
  cohort <- read_process(seasonal, 0, 1000, args = data.frame(a))
  expect_close(pnext(60, cohort, 0), pexp(mass), 1e-9)
})

test_that("no pulse of a schedule is lost, whatever its period and width", {
  weekly <- function(t, a) a * (t %% 7 < 1)
  expect_close(read_count(weekly, 0, 3650, args = data.frame(a = 1:2)), c(522, 1044), 1e-10)
  for (width in c(1 / 48, 1e-5)) {
    daily <- read_process(function(t) 0.1 + (t %% 1 < width) / width, 0, Inf)
    expect_close(expected_count(daily, 0, 3650), 4015, 1e-7)
  }
  minute <- function(t) t %% 24 >= 9 & t %% 24 < 9 + 1 / 60
  expect_close(read_count(minute, 0, 8760), 365 / 60, 1e-9)
})

test_that("a window is found for each individual, in counts and in draws", {
  withr::local_seed(1)
  on <- runif(300, 0, 3600)
  risk <- function(t, on) 1e-4 * ifelse(t > on & t <= on + 3, 50, 1)
  p <- read_process(risk, 0, 3652, args = data.frame(on))
  expect_close(expected_count(p), rep(0.3799, 300), 1e-10)
  events <- simulate(p, 400)
  expect_gt(poisson.test(nrow(events), 0.3799 * 12e4)$p.value, level)
  within <- sum(events$time > on[events$id] & events$time <= on[events$id] + 3)
  expect_gt(poisson.test(within, 0.015 * 12e4)$p.value, level)
})

test_that("one incident is found at any place and width", {
  expect_close(read_count(function(t) ifelse(t >= 2e5 & t < 200002, 10, 0.1), 0, 525600), 52579.8)
  for (start in c(6e4, 1e9, 1e15, 1e40)) {
    end <- start * (1 + 1e-4)
    expect_close(read_count(function(t) 10 * dunif(t, start, end), 0, Inf), 10, 1e-10)
    expect_close(read_count(function(t) exp(t) + dnorm(t, -start, 1e-3 * start), -Inf, 0), 2, 1e-9)
  }
  for (sd in c(1e-3, 1e-6, 1e-9)) {
    expect_close(read_count(function(t) t + dnorm(t, 0.3, sd), 0, 1), 1.5, 1e-10 + 1e-17 / sd)
  }
})

test_that("rare pulses are followed beyond a rate that fades", {
  pulses <- function(t) (1 + t)^-3 + 100 * (t %% 1 > 0.3 & t %% 1 < 0.3 + 1e-6)
  expect_lt(abs(time_to_count(ippp_function(pulses, 0, Inf), 1.50005, 0) - 10000.3), 0.01)
})

test_that("`max()` and `if` are read for one point at a time", {
  kinked <- function(t) 0.001 * t + 0.002 * max(0, t - 365)
  p <- read_process(kinked, 0, Inf, maker = ippp_cumulative)
  expect_close(expected_count(p, 0, 1000), 2.27)
  expect_close(event_rate(p, c(1, 365, 400)), c(0.001, 0.003, 0.003))
  withr::local_seed(1)
  peaked <- function(t) 0.2 + t / 3650 + 2 * max(0, 1 - abs(t - 200) / 0.3)
  bounded <- read_process(peaked, 0, 365, bound = 2.5)
  expect_counts(replicate(500, length(rippp(bounded))), ppois, 91.85)
})

test_that("a narrow stretch above the bound is an error", {
  spike <- function(t) 1 + dnorm(t, 3.3, 1e-7)
  expect_refused(ippp_function(spike, 0, 10, bound = 2), "above its `bound`")
  own <- function(t, on) 1 + 9 * (t > on & t < on + 1e-6)
  people <- data.frame(on = c(20, 20, 4.4))
  expect_refused(ippp_function(own, 0, 10, args = people, bound = 2), "for row 3 of `args`")
  early <- function(t) ifelse(t > 5, 20, own(t, 2.2))
  steps <- ippp_step(c(0, 5, 10), c(2, 20))
  expect_refused(ippp_function(early, 0, 10, bound = steps), "above its `bound`")
})

test_that("a function of whole days holds all day", {
  withr::local_seed(1)
  start <- as.Date("2025-01-01")
  holidays <- start + c(10, 100, 300)
  p <- read_process(function(t) ifelse(t %in% holidays, 0, 10), start, start + 365)
  expect_close(expected_count(p), 3620)
  expect_false(any(floor(as.double(rippp(p))) %in% as.double(holidays)))
  expect_close(read_count(function(t) 1 * (t <= start + 9), start, start + 365), 10)
})

test_that("a density over a survival function is a hazard as far out as is asked", {
  hazard <- function(t) dweibull(t, 1.5, 10) / (1 - pweibull(t, 1.5, 10))
  for (to in c(80, 200, Inf)) {
    p <- read_process(hazard, 0, to)
    expect_close(qnext(0.5, p, 0), qweibull(0.5, 1.5, 10), 1e-9)
    expect_close(expected_count(p, 0, 80), 8^1.5, 1e-9)
  }
  withr::local_seed(1)
  p <- read_process(function(t) -log(1 - pweibull(t, 1.5, 10)), 0, Inf, maker = ippp_cumulative)
  expect_fits(rnext(5000, 0.05 * p, 0), pweibull, 1.5, 10 * 20^(1 / 1.5))
})

test_that("overflow within a formula hides no later mass", {
  two_peaks <- function(t) exp(2 * (t - 10)) / (1 + exp(2 * (t - 10)))^2 + dnorm(t, 700, 10)
  expect_close(expected_count(read_process(two_peaks, 0, Inf), 0, 1000), 1 + plogis(20) / 2, 1e-10)
})

test_that("a function needs no value at single points", {
  r <- c(4, 9, 2, 6, 7, 1, 3)
  open <- read_process(function(t) if (t < 3) 5 else if (t > 3) 20, 0, 6)
  weekly <- read_process(function(t) r[ceiling(t %% 7)], 0, 28)
  expect_close(c(expected_count(open), expected_count(weekly)), c(75, 128))
  withr::local_pdf(NULL)
  for (p in list(open, weekly)) expect_silent(plot(p))
})

test_that("tails, poles and certain death are right", {
  expect_close(read_count(function(t) dlnorm(t, 2, 4), 0, Inf), 1, 1e-9)
  expect_close(read_count(function(t) dweibull(t, 0.1), 0, Inf), 1, 1e-9)
  expect_close(read_count(function(t) (t + 1)^-1.5 + (t + 1)^-1.8, 0, Inf), 3.25, 1e-9)
  expect_close(expected_count(read_process(function(t) (1 + t)^-2, 0, Inf), 1e15, Inf), 1e-15, 1e-9)
  expect_close(read_count(function(t) abs(t - pi)^-0.5, 0, 5), 2 * sum(sqrt(c(pi, 5 - pi))), 1e-9)
  expect_close(qnext(1:3 / 4, read_process(function(t) 1 / (110 - t), 0, 110), 0), 27.5 * 1:3, 1e-9)
})

test_that("long and fine functions are integrated", {
  withr::local_seed(1)
  x <- seq(0, 100, length.out = 200001)
  y <- runif(200001)
  expect_close(read_count(approxfun(x, y), 0, 100), sum(diff(x) * (y[-1] + y[-200001]) / 2), 1e-10)
  expect_close(read_count(function(t) 100 * (1 + 0.5 * sin(2 * pi * 401 * t)), 0, 1000), 1e5, 1e-10)
  expect_refused(ippp_function(function(t) t %% 1e-3 < 1e-4, 0, 1e6), "jumps or kinks")
})

test_that("a narrow fault is an error that names its place and individual", {
  dip <- function(t, depth) 1 - depth * (t > 4.4 & t < 4.401)
  people <- data.frame(depth = replace(rep(0.5, 5000), 4321, 2))
  expect_refused(ippp_function(dip, 0, 10, args = people), "for row 4321 of `args`")
  expect_refused(ippp_function(function(t) 1 - dnorm(t, 3, 1e-6), 0, 10), "not negative")
  falls <- function(t) t - 1e-4 * pnorm(t, 3.3, 1e-6)
  expect_refused(ippp_cumulative(falls, 0, 10), "must not decrease")
})

test_that("a life table that runs out is an error at once", {
  q <- c(0.1, 0.2, 0.3)
  expect_refused(ippp_function(function(t) q[floor(t) + 1], 0, 4), "is NA at t = 3.0")
  aged <- function(t, age) 2 * q[floor(t + age) + 1]
  people <- data.frame(age = c(0, 2.5))
  expect_refused(ippp_function(aged, 0, 2, args = people), "for row 2 of `args`")
})

test_that("a small jump of a cumulative function is an atom, for any individual", {
  stepped <- function(t, size) t + size * (t >= 3.3)
  p <- read_process(stepped, 0, 1e4, args = data.frame(size = c(0, 1e-4)), maker = ippp_cumulative)
  expect_refused(dnext(1, p, 0), "atoms")
})

test_that("the switches of a function that is read in part are its breaks", {
  model <- lm(y ~ t, data.frame(t = c(0, 3652), y = c(1, 3)))
  on <- c(17.3, 1234.5, 3000.1)
  risk <- function(t, on) predict(model, data.frame(t)) * (t > 2 * on / 2 + 5 & t <= on + 5.01)
  p <- ippp_function(risk, 0, 3652, args = data.frame(on))
  expect_output(print(p), "reading stopped at")
  expect_close(expected_count(p), 0.01 * (1 + 2 * (on + 5.005) / 3652), 1e-9)
})

test_that("a process that was read keeps the values that its variables had", {
  height <- 2
  p <- ippp_function(function(t) height + 0 * t, 0, Inf)
  height <- 3
  expect_identical(c(event_rate(p, 1), expected_count(p, 0, 3)), c(2, 6))
  expect_false(any(rapply(unclass(p), is.function)))
})

test_that("reading can be turned off", {
  withr::local_options(IPPP.read = FALSE)
  expect_output(print(ippp_function(exp, 0, 1)), "`f` is called at points")
  withr::local_options(IPPP.read = "no")
  expect_refused(ippp_function(exp, 0, 1), "IPPP.read")
})

test_that("a stored formula that was edited is an error, even with a fitting checksum", {
  p <- ippp_function(function(t, a) a * c(1, 2)[ceiling(t)], 0, 2, args = data.frame(a = 1:3))
  edits <- alist(
    formula$operands[] <- 99L, formula$operands[] <- -1L, formula$operation[[2]] <- "unknown",
    formula$value[] <- 1e9, formula$columns[[1]] <- 1, formula$columns <- NULL,
    formula$tables[[1]]$rows <- 0, formula$tables <- list(), formula$operation <- character()
  )
  for (edit in edits) {
    formula <- p$terms[[1]]$closure$formula
    eval(edit)
    edited <- p
    edited$terms[[1]]$closure$formula <- formula
    expect_refused(simulate(edited), "edited or damaged")
    expect_refused(simulate(IPPP:::with_checksum(edited)), "edited or damaged")
  }
})
