# The ways in which people write functions, and those that must not be read.

positions <- c(0:10, seq(0.05, 10, by = 0.37))

test_that("branches and early exits are read", {
  withr::local_seed(1)
  check <- function(f) expect_read(f, positions)
  check(function(t) 3)
  check(function(t, ...) rep(2, length(t)))
  check(function(t, k = 2, scale = 3 * k) (t / scale)^k)
  check(function(t) if (t < 3) 5 else if (t > 3) 20)
  check(function(t) if (t > 2 && t < 5 || t > 9) t else max(0, 1 - t))
  check(function(t) ifelse(test = t < 2, no = t, yes = ifelse(t < 1, 1, 2)))
  check(function(t) {
    rate <- 1
    if (t > 8) {
      return(0)
    }
    if (t > 2) {
      if (t > 6) {
        return(rate * 7)
      }
      rate <- rate + t
    }
    rate * 2
  })
})

test_that("loops, switches and optional arguments are read", {
  withr::local_seed(1)
  check <- function(f) expect_read(f, positions)
  check(function(t) {
    total <- 0
    for (dose in c(1, 4, 6, 8)) {
      if (t < dose) break
      if (t > dose + 3) next
      total <- total + exp(dose - t)
    }
    total
  })
  check(function(t) {
    for (i in 1:4) if (t < 2 * i) return(i)
    9
  })
  check(function(t) {
    i <- 0
    while (i < 3) {
      i <- i + 1
      t <- t + sin(t)
    }
    t
  })
  check(function(t) switch(floor(t / 4) + 1, 2, t, 7))
  check(function(t, kind = c("up", "down")) switch(match.arg(kind), down = -t, up = t))
  check(function(t, k) if (missing(k)) t else k)
  check(function(t, k = NULL) if (is.null(k)) t else k)
  check(function(t) local(stats::dnorm(t) + base::exp(t)))
})

test_that("code for vectors of positions is read", {
  withr::local_seed(2)
  check <- function(f) expect_read(f, positions)
  g <- function(t, k = 1) if (t < 4) k else t
  check(Vectorize(g))
  check(function(t) Vectorize(g, "t")(t, k = 3) + Vectorize(function(s) s + 1)(t))
  check(function(t) sapply(t, g, k = 2) + vapply(t, function(s) g(s)^2, numeric(1)))
  check(function(t) mapply(g, t, 3) + unlist(lapply(t, g)) + do.call(g, list(t, k = 5)))
  check(function(t) sapply(seq_along(t), function(i) g(t[i])))
  check(function(t) {
    out <- numeric(length(t))
    out[t > 2] <- 5
    late <- t > 6
    out[late] <- out[late] + t[late]^2
    out[which(t < 1)] <- t[which(t < 1)]
    replace(out, t > 9, 0)
  })
  check(function(t) {
    out <- vector("numeric", length(t))
    for (i in seq_len(length(t))) out[i] <- g(t[i])
    out
  })
})

test_that("short vectors are read", {
  withr::local_seed(3)
  check <- function(f) expect_read(f, positions)
  times <- c(1, 4, 6)
  doses <- c(2, 1, 3)
  check(function(t) sum(doses * exp(times - t) * (t >= times)))
  check(function(t) sum(doses[times < t] * exp(times[times < t] - t)))
  check(function(t) length(times[times < t]) + any(abs(t - times) < 0.5) + all(t > times))
  check(function(t) prod(1 + dnorm(t, times)) + mean(t * doses) + max(c(0, t - times)))
  check(function(t) rowSums(outer(t, times, function(t, s) ifelse(t > s, exp(s - t), 0))))
  check(function(t) Reduce(`+`, Map(function(s, d) d * dexp(t - s), times, doses)))
  check(function(t) sum(sapply(1:3, function(k) doses[k] * cos(k * t))) + 9)
  check(function(t) sum(diff(pmin(t, times)) * 1:2) + rev(cumsum(t * doses))[2])
  check(function(t) cumprod(t + doses)[3])
  check(function(t) doses[which.min(abs(times - t))] + which.max(t < c(times, Inf)))
  check(function(t) drop(exp(cbind(1, t, t^2) %*% (doses / 100))))
  check(function(t) max(log(t - 3), 1, na.rm = TRUE) + pmin(t, 3, 8 - t))
  check(function(t) {
    p <- list(a = t, b = 2)
    p$b <- p$b + t
    with(p, a * b) + p[["a"]]
  })
})

test_that("position-free code is left to R, row by row", {
  withr::local_seed(4)
  args <- list(
    age = c(40L, 70L, 55L, 70L), sex = c("m", "f", "f", "m"), x = c(0.5, -1, 2, NA),
    arm = factor(c("b", "a", "b", "a")), visits = list(1, c(2, 5), numeric(), 3:6)
  )
  beta <- c(age = 0.01, m = 0.3, a = 0, b = -0.5)
  fit <- lm(dist ~ speed, cars)
  check <- function(f) expect_read(f, positions, args)
  check(function(t, age, sex, ...) t * exp(beta[["age"]] * age + beta["m"] * (sex == "m")))
  check(function(t, arm, ...) t * beta[as.character(arm)] + beta[arm] + coef(fit)[[2]])
  check(function(t, sex, age, ...) if (sex == "m") t else if (age > 60) 2 else age)
  check(function(t, sex, x, ...) switch(sex, m = t, f = x) + ifelse(is.na(x), 0, x))
  check(function(t, age, x, ...) t * sum(c(1, age, x) * 1:3) + max(age, 50) + gamma(age / 10))
  check(function(t, visits, ...) sum(exp(-abs(t - visits))) + sum(visits < t))
  check(function(t, age, ...) dweibull(t, age / 20, 3) + sum(t > seq(0, age / 10)))
  check(function(t, age, ...) t * integrate(function(s) s^2, 0, age)$value)
  check(function(t, age, ...) {
    stopifnot(age > 0)
    if (age > 100) stop("too old")
    t * c(1, 2)[cut(age, c(0, 60, 100))]
  })
})

test_that("any pure function of a few whole numbers is read", {
  withr::local_seed(8)
  range <- list(axis = "numeric", from = 0, to = 10)
  check <- function(f, args = NULL) expect_read(f, positions, args, range)
  rates <- c(2, 7, 1)
  life <- matrix(stats::runif(242), 121, dimnames = list(0:120, c("m", "f")))
  args <- list(age = c(30, 55.5, 70), sex = c("m", "f", "m"))
  curves <- list(m = approxfun(0:120, life[, 1]), f = approxfun(0:120, life[, 2]))
  check(function(t) dpois(floor(t), 4) + switch(as.character(floor(t) %% 3), "0" = 1, "1" = 4, 2))
  check(function(t) sum(rates[seq_len(t %/% 3)]) + sum(rates[1:findInterval(t, c(0, 2, 5))]))
  check(function(t, age, sex) life[as.character(floor(age + t)), sex], args)
  check(function(t, age, sex) curves[[sex]](age + t), args)
  expect_called(function(t) dpois(t, 4), "dpois", axis = range)
})

test_that("a column of `args` is stored once, and arithmetic adds none", {
  args <- list(a = c(1, 2, 3), n = 1:3)
  formula <- formula_of(function(t, a, n) exp(2 * a + n) * t + a / n, args = args)
  expect_identical(formula$columns, list(args$a, c(1, 2, 3))[1])
})

test_that("functions in space are read", {
  withr::local_seed(5)
  points <- replicate(3, stats::runif(50), simplify = FALSE)
  expect_read(function(x, y) exp(-((x - 0.3)^2 + (y - 0.6)^2) / 0.05), points[1:2])
  expect_read(function(x, y, t) x^2 + y^2 <= 1 & abs(t - 0.5) < 0.3, points)
  expect_read(function(...) sqrt(sum((c(...) - 0.5)^2)), points)
  expect_read(function(x, y) volcano[cbind(ceiling(87 * x), ceiling(61 * y))], points[1:2])
})

test_that("code about all positions at once is not read", {
  expect_called(function(t) t / max(t), "max(t)")
  expect_called(function(t) t - min(t + 1, na.rm = TRUE), "min(")
  expect_called(function(t) t / sum(t), "sum(t)")
  expect_called(function(t) t - mean(t), "mean(t)")
  expect_called(function(t) cumsum(t), "cumsum(t)")
  expect_called(function(t) t / length(t), "length(t)")
  expect_called(function(t) rev(t), "rev(t)")
  expect_called(function(t) t - t[1], "t[1]")
  expect_called(function(t) seq_along(t) * 2, "seq_along(t)")
  expect_called(function(t) c(1, 2)[seq_along(t)], "seq_along(t)")
  expect_called(function(t) t * c(1, 2), "t * c(1, 2)")
  expect_called(function(t) rep(1:2, length.out = length(t)), "rep(")
  timed <- list(axis = "POSIXct", zone = "UTC")
  start <- .POSIXct(0)
  expect_called(function(t) as.numeric(t - start), "as.numeric", axis = timed)
})

test_that("a name means what R finds under it", {
  withr::local_seed(6)
  exp <- function(x) 2 * x
  `+` <- function(x, y) x * y
  pi <- 3
  c <- 5
  expect_read(function(t) exp(t) + pi + c(c), positions)
  expect_read(function(t, sin = cos) sin(t), positions)
  expect_read(function(t) exp(t) * pi, positions)
  expect_read(function(pi) cos(pi), positions)
  expect_read(sqrt, positions)
  sqrt <- function(x) besselJ(x, 0)
  expect_called(function(t) sqrt(t), "besselJ")
  weight <- structure(2, class = "odd")
  expect_called(function(t) weight * t, "weight * t")
})

test_that("side effects, random values and conditions mean that a function is called", {
  withr::local_seed(7)
  seed <- .Random.seed
  calls <- 0
  state <- new.env()
  noisy <- function() {
    calls <<- calls + 1
    1
  }
  makeActiveBinding("active", noisy, environment())
  expect_called(function(t) t * runif(1), "runif(1)")
  expect_called(function(t) t * sapply(1, function(i) sample(5, 1)), "sample(5, 1)")
  expect_called(function(t) t * noisy(), "calls <<- calls + 1")
  expect_called(function(t) t * active, "active")
  expect_called(function(t) state$n <- t, "state$n <- t")
  expect_called(function(t) t * as.numeric(Sys.time()), "Sys.time()")
  expect_called(function(t) if (t > 5) stop("late") else 1, "stop(")
  expect_called(function(t) ifelse(t > 5, warning("late"), 1), "warning(")
  expect_called(function(t) t * as.numeric("a"), "as.numeric(")
  expect_called(function(t) t * no_such_variable, "no_such_variable") # nolint: object_usage_linter.
  expect_called(function(t, a) if (a > 1) stop("large") else t, "stop(", list(a = 1:2))
  expect_called(function(t, a) t * rnorm(1, a), "rnorm", list(a = 1:2))
  expect_called(function(t, a) dnorm(t, 0, a), "dnorm", list(a = 0:1))
  for (effect in alist(print(t), cat(1), message("here"), set.seed(1), stopifnot(t < 5))) {
    expect_called(function_of(call("{", effect, 1)), deparse(effect))
  }
  expect_identical(.Random.seed, seed)
  expect_identical(calls, 0)
  expect_length(state, 0)
})

test_that("a check of the position is read if it cannot fail in the range", {
  f <- function(t) {
    stopifnot(is.numeric(t), t <= 10)
    if (any(t < 0)) stop("negative")
    t
  }
  expect_read(f, positions, axis = list(axis = "numeric", from = 0, to = 10))
  expect_called(f, "stop(", axis = list(axis = "numeric", from = -1, to = 10))
  expect_called(f, "stopifnot(", axis = list(axis = "numeric", from = 0, to = 11))
})

test_that("a function past a limit is called", {
  recursive <- function(t) if (t < 1) 1 else recursive(t - 1)
  expect_called(recursive, "deep")
  doubling <- function(t, n = 40) if (n == 0) t else doubling(t, n - 1) + doubling(t, n - 1)
  expect_called(doubling, "more than")
  expect_called(function(t) for (i in 1:1e9) t <- t + 1, "1024 rounds")
  expect_called(function(t) repeat t <- 1, "1024 rounds")
  expect_called(function(t) sum(t > 1:1e5), "t > 1:1e+05")
  expect_called(function(t) sum(sin(exp(t * 1:1000) + 1)), "4096 steps")
})

test_that("the switches of a function that is read in part are kept", {
  f <- function(t, on) besselJ(t, 0)^2 * (t > on & t <= on + 3)
  reading <- IPPP:::read_function(f, 1, list(on = c(10, 500.5)))
  expect_identical(reading$obstacle, "besselJ(t, 0)")
  expect_identical(IPPP:::core_formula_switches(reading$parts, 0, 1000, 2, 10), c(500.5, 503.5))
  open <- stepfun(c(2, 2.5), c(0, 1, 0))
  parts <- IPPP:::read_function(function(t) besselJ(t, 0) * open(t), 1)$parts
  expect_identical(IPPP:::core_formula_switches(parts, 0, 1000, 1, 10), c(2, 2.5))
  expect_null(IPPP:::read_function(function(t) besselJ(2 * t, 0), 1)$parts)
})

test_that("a formula is plain data, with the values that its variables had", {
  rates <- c(1, 2)
  formula <- formula_of(function(t, a) a * rates[t], args = list(a = c(x = 3)))
  rates[[2]] <- 9
  types <- rapply(formula, typeof, how = "unlist")
  expect_true(all(types %in% c("character", "integer", "double")))
  expect_identical(IPPP:::formula_values(unserialize(serialize(formula, NULL)), list(2), 1), 6)
})

test_that("a function of whole days holds its value all day", {
  start <- as.Date("2024-01-01")
  day <- as.double(start)
  is_whole <- function(f, args = NULL, axis = list(axis = "Date", from = day, to = day + 365)) {
    isTRUE(IPPP:::read_function(f, 1, args, axis)$whole_days)
  }
  holidays <- start + c(10, 100, 300)
  closed <- function(t) ifelse(t %in% holidays, 0, 10)
  expect_true(is_whole(closed))
  expect_true(is_whole(closed, axis = list(axis = "Date")))
  expect_true(is_whole(function(t) 1 + (t == holidays[[2]])))
  expect_true(is_whole(function(t) 1 + (t <= holidays[[2]])))
  expect_true(is_whole(function(t) besselJ(as.numeric(t), 0) * (t <= holidays[[2]])))
  expect_true(is_whole(function(t, on) 1 + (t > on + 3), list(on = start + c(900, 20))))
  expect_false(is_whole(function(t) as.numeric(t - start) * (t >= holidays[[1]])))
  expect_false(is_whole(function(t) sqrt(as.numeric(t - start)) + sin(as.numeric(t))))
  expect_false(is_whole(function(t) as.numeric(t - start)^-0.5))
  formula <- formula_of(closed, axis = list(axis = "Date"))
  values <- IPPP:::formula_values(formula, list(day + c(9.9, 10, 10.9, 11)))
  expect_identical(values, c(10, 0, 0, 10))
})
