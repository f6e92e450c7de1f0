# Random rate functions, written as people write them, whose integrals are known.

function_of <- function(code, arguments = "t", home = parent.frame()) {
  formals <- stats::setNames(rep(as.list(formals(identity)), length(arguments)), arguments)
  as.function(c(formals, code), home)
}

one_of <- function(...) {
  list(...)[[sample.int(...length(), 1)]]
}

# Each gives a `code` in `t` for a feature of some `width` and `mass` that starts `at` a place in
# the range, and an `integral` of it. A code that is `scalar` takes one position at a time.
rate_features <- list(
  window = function(at, width, mass, from, to) {
    end <- at + width
    height <- mass / width
    list(
      code = one_of(
        bquote(ifelse(t > .(at) & t <= .(end), .(height), 0)),
        bquote(.(height) * (t >= .(at)) * (t < .(end))),
        bquote(.(height * (end - at)) * dunif(t, .(at), .(end))),
        bquote(c(0, .(height), 0)[findInterval(t, c(.(at), .(end))) + 1]),
        bquote(stepfun(c(.(at), .(end)), c(0, .(height), 0))(t)),
        bquote(replace(numeric(length(t)), !(t < .(at) | t > .(end)), .(height)))
      ),
      integral = function(t) height * (pmin(pmax(t, at), end) - at)
    )
  },
  branch = function(at, width, mass, from, to) {
    end <- at + width
    height <- mass / width
    list(
      code = one_of(
        bquote(if (t < .(at)) 0 else if (t < .(end)) .(height) else 0),
        bquote(if (t >= .(at) && t <= .(end)) .(height) else 0),
        bquote(switch(sum(t > c(.(at), .(end))) + 1, 0, .(height), 0))
      ),
      integral = function(t) height * (pmin(pmax(t, at), end) - at), scalar = TRUE
    )
  },
  bell = function(at, width, mass, from, to) {
    list(
      code = one_of(
        bquote(.(mass) * dnorm(t, .(at), .(width))),
        bquote(.(mass / width / sqrt(2 * pi)) * exp(-(t - .(at))^2 / (2 * .(width)^2)))
      ),
      integral = function(t) mass * pnorm(t, at, width)
    )
  },
  long_tails = function(at, width, mass, from, to) {
    one_of(
      list(
        code = bquote(.(mass / width) / (1 + ((t - .(at)) / .(width))^2)),
        integral = function(t) mass * atan((t - at) / width)
      ),
      list(
        code = bquote(.(mass) * dlogis(t, .(at), .(width))),
        integral = function(t) mass * plogis(t, at, width)
      )
    )
  },
  tent = function(at, width, mass, from, to) {
    height <- mass / width
    list(
      code = one_of(
        bquote(.(height) * pmax(0, 1 - abs(t - .(at)) / .(width))),
        bquote(approxfun(c(-1, 0, 1), c(0, .(height), 0), rule = 2)((t - .(at)) / .(width)))
      ),
      integral = function(t) {
        u <- pmin(pmax((t - at) / width, -1), 1)
        mass * (u - u * abs(u) / 2)
      }
    )
  },
  onset = function(at, width, mass, from, to) {
    shape <- stats::runif(1, 1.2, 4)
    law <- one_of(
      list("exp"), list("gamma", shape), list("weibull", shape), list("lnorm", 0, 1 / shape),
      list("beta", shape, 3)
    )
    density <- as.call(c(as.name(paste0("d", law[[1]])), bquote((t - .(at)) / .(width)), law[-1]))
    list(
      code = bquote(.(mass / width) * .(density)),
      integral = function(t) {
        mass * do.call(paste0("p", law[[1]]), c(list((t - at) / width), law[-1]))
      }
    )
  },
  doses = function(at, width, mass, from, to) {
    times <- sort(c(at, stats::runif(sample(4, 1), from, to)))
    list(
      code = one_of(
        bquote(.(mass / width) * sum(exp((.(times)[.(times) <= t] - t) / .(width)))),
        bquote(local({
          level <- 0
          for (dose in .(times)) if (t >= dose) level <- level + exp(-(t - dose) / .(width))
          .(mass / width) * level
        }))
      ),
      integral = function(t) mass * rowSums(pexp(outer(t, times, "-") / width)), scalar = TRUE
    )
  },
  schedule = function(at, width, mass, from, to) {
    period <- max(4 * width, (to - from) / sample(500, 1))
    height <- mass / width * period / (to - from)
    list(
      code = bquote(.(height) * (t %% .(period) < .(width))),
      integral = function(t) height * (t %/% period * width + pmin(t %% period, width))
    )
  }
)

# Rates that change over the whole range, with a mean of about `level`.
rate_backgrounds <- list(
  none = function(level, from, to) list(code = 0, integral = function(t) 0 * t),
  constant = function(level, from, to) list(code = level, integral = function(t) level * t),
  growth = function(level, from, to) {
    b <- one_of(-1, 1) * stats::runif(1, 0.5, 4) / (to - from)
    list(
      code = bquote(.(level) * exp(.(b) * (t - .(from)))),
      integral = function(t) level * expm1(b * (t - from)) / b
    )
  },
  seasons = function(level, from, to) {
    speed <- stats::runif(1, 1, 100) / (to - from)
    list(
      code = bquote(.(level) * (1 + 0.9 * cos(.(speed) * t))),
      integral = function(t) level * (t + 0.9 * sin(speed * t) / speed)
    )
  },
  hazard = function(level, from, to) {
    k <- stats::runif(1, 1, 3)
    u <- bquote((t - .(from)) / .(to - from))
    list(
      code = bquote(.(level) * dweibull(.(u), .(k)) / (1 - pweibull(.(u), .(k)))),
      integral = function(t) level * (to - from) * ((t - from) / (to - from))^k
    )
  },
  table = function(level, from, to) {
    rates <- level * stats::rexp(sample(2:30, 1))
    edges <- seq(from, to, length.out = length(rates) + 1)
    list(
      code = bquote(.(rates)[findInterval(t, .(edges), all.inside = TRUE)]),
      integral = stats::approxfun(edges, c(0, cumsum(rates * diff(edges))))
    )
  }
)

# A function of `t` that is the sum of the `codes`, in one of several styles.
written_rate <- function(codes, scalar) {
  total <- Reduce(function(x, y) call("+", x, y), codes)
  updates <- lapply(codes, function(code) bquote(rate <- rate + .(code)))
  in_steps <- as.call(c(quote(`{`), quote(rate <- 0), updates, quote(return(rate))))
  g <- function_of(one_of(total, in_steps), home = globalenv())
  if (!scalar) {
    return(one_of(g, function(time, ...) g(time)))
  }
  one_of(g, Vectorize(g), function(t) sapply(t, g))
}

# A rate `f` on the range `from` to `to`, its exact integral `cumulative` from `from`, and the
# width of its `narrowest` feature, which is from 1e-9 to 0.1 of the range.
random_rate <- function(seed) {
  withr::local_seed(seed)
  length <- 10^stats::runif(1, -1, 4)
  from <- one_of(0, 0, stats::runif(1, -1, 1) * length)
  to <- from + length
  widths <- length * 10^stats::runif(sample(3, 1), -9, -1)
  parts <- lapply(widths, function(width) {
    at <- stats::runif(1, from, to - width)
    sample(rate_features, 1)[[1]](at, width, stats::runif(1, 1, 10), from, to)
  })
  background <- sample(rate_backgrounds, 1)[[1]](stats::runif(1, 1, 10) / length, from, to)
  parts <- c(list(background), parts)
  scalar <- any(vapply(parts, function(part) isTRUE(part$scalar), NA))
  list(
    f = written_rate(lapply(parts, `[[`, "code"), scalar), from = from, to = to,
    cumulative = function(t) {
      Reduce(`+`, lapply(parts, function(part) part$integral(t) - part$integral(from)))
    },
    narrowest = min(widths)
  )
}

# The worst error in the masses of a random rate, as a share of what is allowed: when it is read,
# and when it is called, which is tried only if its features are wide enough for that.
reading_errors <- function(seed) {
  rate <- random_rate(seed)
  x <- rate$from + (rate$to - rate$from) * 1:20 / 20
  truth <- rate$cumulative(x)
  # The ends of a narrow feature are rounded to doubles.
  rounding <- 8 * .Machine$double.eps * max(abs(c(rate$from, rate$to))) / rate$narrowest
  error <- function(read) {
    withr::local_options(IPPP.read = read)
    process <- ippp_function(rate$f, rate$from, rate$to)
    max(abs(expected_count(process, rate$from, x) - truth)) / (truth[[20]] * (2e-10 + rounding))
  }
  is_wide <- rate$narrowest > 1e-3 * (rate$to - rate$from)
  c(read = error(TRUE), called = if (is_wide) error(FALSE) else NA)
}
