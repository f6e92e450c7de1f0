# The heavy statistical checks. No reference law here comes from the package.
library(IPPP)

chunk <- 2^20
chunks <- 96 # Just over 1e8 draws.
level <- 1e-5

# Statistics ----

# The sum of what `count()` gives for each chunk.
over_chunks <- function(count) {
  total <- 0
  for (i in seq_len(chunks)) total <- total + count()
  total
}

# The counts in bins 1 to `bins`, and last the count of all else.
tally <- function(bin, bins) {
  counts <- tabulate(bin, bins)
  c(counts, length(bin) - sum(counts))
}

chi_squared <- function(statistic, freedom) {
  stats::pchisq(statistic, freedom, lower.tail = FALSE)
}

# Numbers runs of neighbouring bins, so that each has a chance of at least `least`.
pools <- function(chances, least) {
  pool <- integer(length(chances))
  current <- 1
  held <- 0
  for (i in seq_along(chances)) {
    pool[[i]] <- current
    held <- held + chances[[i]]
    if (held >= least) {
      current <- current + 1
      held <- 0
    }
  }
  pmin(pool, current - 1)
}

# Many bins show a local fault, and few a slight one that is spread out.
goodness <- function(observed, chances) {
  chances <- c(chances / sum(chances), 0)
  if (any(observed[chances == 0] > 0)) {
    return(c(impossible = 0))
  }
  vapply(c(fine = 100 / sum(observed), coarse = 1 / 16), function(least) {
    sums <- rowsum(cbind(observed, sum(observed) * chances), pools(chances, least))
    chi_squared(sum((sums[, 1] - sums[, 2])^2 / sums[, 2]), nrow(sums) - 1)
  }, 0)
}

# Draws in `(from, to]` against a cumulative function, which need not be scaled.
fits <- function(draw, cumulative, from, to, bins = 1000) {
  scale <- bins / (to - from)
  observed <- over_chunks(function() tally(ceiling((draw() - from) * scale), bins))
  goodness(observed, diff(cumulative(seq(from, to, length.out = bins + 1))))
}

# The last bin takes all that lies beyond `to`.
fits_tail <- function(draw, cdf, from, to, bins = 1000) {
  last <- to - 0.5 * (to - from) / bins
  fits(function() pmin(draw(), last), function(x) ifelse(x < last, cdf(x), 1), from, to, bins)
}

fits_counts <- function(draw, mean, least = 0, most = ceiling(mean + 8 * sqrt(mean) + 20)) {
  bins <- most - least + 1
  observed <- over_chunks(function() tally(draw() - (least - 1), bins))
  goodness(observed, stats::dpois(least:most, mean))
}

# Points in the unit square against the chances of its 32 x 32 cells.
fits_square <- function(process, chances) {
  observed <- over_chunks(function() {
    cell <- ceiling(32 * rippp(process))
    tally(cell[, 1] + 32 * (cell[, 2] - 1), 1024)
  })
  total <- stats::ppois(sum(observed), chunks * sum(chances))
  c(goodness(observed, c(chances)), count = 2 * min(total, 1 - total))
}

# The 16 x 16 table of pairs of classes from 0 to 15.
cross <- function(a, b) {
  tabulate(a + 16L * b + 1L, 256)
}

sixteenths <- function(shares) {
  as.integer(16 * shares)
}

# The margins are estimated, so this holds for overlapping pairs too (Good, 1953).
independence <- function(counts) {
  counts <- matrix(counts, 16)
  expected <- outer(rowSums(counts), colSums(counts)) / sum(counts)
  chi_squared(sum((counts - expected)^2 / expected), 15^2)
}

# Whether each of the classes that `draw()` gives is independent of that `lags` later.
serial <- function(draw, lags) {
  tables <- over_chunks(function() {
    classes <- draw()
    vapply(lags, function(lag) {
      cross(classes[1:(length(classes) - lag)], classes[(lag + 1):length(classes)])
    }, numeric(256))
  })
  stats::setNames(apply(tables, 2, independence), paste("lag", lags))
}

# Processes, and their cumulative functions ----

tent <- ippp_linear(c(0, 2, 4), c(0, 4, 0))
tent_mass <- function(t) ifelse(t < 2, t^2, 8 - (4 - t)^2)
heights <- (1:250 * 37) %% 11
steps <- ippp_step(0:250 / 62.5, heights)
steps_mass <- stats::approxfun(0:250 / 62.5, c(0, cumsum(heights)) / 62.5)
wave <- function(t) 1 + sin(3 * t)
wave_mass <- function(t) t + (1 - cos(3 * t)) / 3
flat <- ippp_constant(1)

locations <- function(process) function() rnth(chunk, process, 1, 1, 0, 4)
events <- function(process, ...) function() simulate(process, chunk / 8, ...)$time
counts <- function(process, ...) function() tabulate(simulate(process, chunk, ...)$sim, chunk)
uniforms <- function(n = chunk) IPPPcond(n, 0:1, c(1, 1))

# The mass of a unit-rate process up to its first event is exponential.
first_shares <- function(process, nsim) exp(-simulate(process, nsim, first = 1)$time)

# Checks ----

laws <- list(
  "locations, lines" = function() {
    fits(function() IPPPcond(chunk, c(0, 2, 4), c(0, 4, 0)), tent_mass, 0, 4)
  },
  "locations, 1,000 lines" = function() {
    zigzag <- ippp_linear(0:1000 / 250, 0:1000 %% 2)
    mass <- function(t) 2 * (125 * t) %/% 1 + tent_mass(4 * (125 * t) %% 1) / 4
    fits(locations(zigzag), mass, 0, 4, bins = 8000)
  },
  "locations, steps" = function() fits(locations(steps), steps_mass, 0, 4),
  "locations, fitted function" = function() {
    fits(locations(ippp_function(wave, 0, 4)), wave_mass, 0, 4)
  },
  "locations, log-linear" = function() {
    fits(locations(ippp_loglinear(1, 0.7)), function(t) exp(0.7 * t), 0, 4)
  },
  "locations, power" = function() fits(locations(ippp_power(0.5, 3)), sqrt, 0, 4),
  "locations, sum" = function() {
    fits(locations(steps + ippp_power(2)), function(t) steps_mass(t) + t^2, 0, 4)
  },
  "long realisations, gaps" = function() {
    gaps <- function() chunk * diff(rippp(chunk * ippp_linear(0:1, c(0, 2)))^2)
    fits_tail(gaps, stats::pexp, -1e-9, 14)
  },
  "short realisations, times" = function() fits(events(tent), tent_mass, 0, 4),
  "short realisations, last of 4" = function() {
    last <- function() simulate(tent, chunk, size = 4, last = 1)$time
    fits(last, function(t) tent_mass(t)^4, 0, 4)
  },
  "counts, tabled" = function() fits_counts(function() rcount(chunk, tent), 8),
  # Only a single mean is tabled.
  "counts, direct, mean 3" = function() fits_counts(function() rcount(chunk, flat, 0:1, 3:4), 3),
  "counts, direct, mean 500" = function() {
    fits_counts(function() rcount(chunk, flat, 0:1, 500:501), 500)
  },
  "counts, at least 1" = function() fits_counts(counts(0.05 * tent, at_least = 1), 0.4, 1),
  "counts, at most 2" = function() fits_counts(counts(tent, at_most = 2), 8, 0, 2),
  "next event" = function() {
    cdf <- function(t) stats::pexp(tent_mass(t) - 1)
    fits_tail(function() rnext(chunk, tent, 1), cdf, 1, 4)
  },
  "third event backward" = function() {
    cdf <- function(wait) stats::pgamma(tent_mass(3) - tent_mass(3 - wait), 3)
    fits_tail(function() 3 - rnext(chunk, tent, 3, 3, "backward"), cdf, 0, 3)
  },
  "next event, sum" = function() {
    cdf <- function(t) stats::pexp(tent_mass(t) + sqrt(t))
    both <- tent + ippp_power(0.5)
    fits_tail(function() rnext(chunk, both, 0), cdf, 0, 4)
  },
  "third of 7 events" = function() {
    fits(function() rnth(chunk, tent, 3, 7), function(t) stats::pbeta(tent_mass(t) / 8, 3, 5), 0, 4)
  },
  "matrix cohort" = function() {
    rates <- matrix(1 + (1:256 * 5) %% 7 / 3, 64)
    cohort <- ippp_step(0:4, rates)
    # The individuals' windows are laid end to end.
    draw <- function() {
      rows <- simulate(cohort, chunk / 512)
      rows$time + 4 * (rows$id - 1)
    }
    fits(draw, stats::approxfun(0:256, c(0, cumsum(t(rates)))), 0, 256, bins = 1024)
  },
  "thinning under a bound" = function() {
    bounded <- ippp_function(wave, 0, 4, bound = 2)
    fits(events(2 * bounded), wave_mass, 0, 4)
  },
  "space, function" = function() {
    edges <- 0:32 / 32
    chances <- chunk * (outer(diff(edges^2), diff(edges^3)) + 1 / 1024) / 2
    rate <- function(x, y) chunk * (3 * x * y * y + 0.5)
    fits_square(ippp_spatial(rate, c(0, 0), c(1, 1)), chances)
  },
  "space, grid" = function() {
    rates <- matrix((1:128 * 5) %% 7, 16) * chunk / 3
    fits_square(ippp_grid(rates, c(0, 0), c(1, 1)), kronecker(rates, matrix(1 / 1024, 2, 4)))
  }
)

independent <- list(
  "replicates" = function() serial(function() sixteenths(first_shares(flat, chunk)), 1),
  "individuals" = function() {
    cohort <- rep(1, 64) * flat
    # Lag 63 pairs (replicate, individual + 1) with (replicate + 1, individual).
    serial(function() sixteenths(first_shares(cohort, chunk / 64)), c(1, 63, 64))
  },
  "blocks, locations" = function() serial(function() sixteenths(uniforms()), 4096),
  "blocks, next events" = function() {
    serial(function() sixteenths(exp(-rnext(chunk, flat))), 4096)
  },
  "blocks, counts" = function() serial(function() rcount(chunk, flat, 0, 500) %% 16L, 4096),
  "lanes, neighbours" = function() serial(function() sixteenths(uniforms()), c(1, 32)),
  "lanes, all pairs" = function() {
    products <- over_chunks(function() tcrossprod(matrix(uniforms() - 0.5, 32)))
    scores <- 12 * products[upper.tri(products)] / sqrt(chunks * chunk / 32)
    c(correlations = chi_squared(sum(scores^2), length(scores)))
  },
  "successive calls" = function() {
    serial(function() sixteenths(replicate(chunk / 1024, uniforms(1024))), 1024)
  },
  "successive single draws (1e6)" = function() {
    serial(function() sixteenths(exp(-replicate(1e6 / chunks, rnext(1, flat)))), 1)
  }
)

# Functions that are read ----

source("tests/testthat/helper-read-generator.R")
reading <- list(
  "a cohort, by thinning (6e6)" = function() {
    hazard <- function(t, shape) shape * t^(shape - 1) + 50 * (t > 0.3 & t <= 0.31)
    shapes <- c(0.5, 1, 2, 4)
    cohort <- ippp_function(hazard, 0, Inf, args = data.frame(shape = shapes))
    mass <- function(t) t^shapes + 50 * pmin(pmax(t - 0.3, 0), 0.01)
    fits_tail(function() mass(rnext(chunk / 16, cohort)), stats::pexp, 0, 14)
  },
  # Not a p-value: 1 if no function is wrong, and otherwise 0.
  "3,000 random functions" = function() {
    errors_of <- function(seed) {
      tryCatch(reading_errors(seed), ippp_error = function(error) {
        # A peak with a singular edge may be too narrow for doubles where it lies.
        rate <- random_rate(seed)
        is_narrow <- rate$narrowest < 1e-7 * max(abs(c(rate$from, rate$to)))
        if (!is_narrow || !grepl("one double to the next", conditionMessage(error))) stop(error)
        cat("Refused as too narrow for doubles: seed", seed, "\n")
        c(read = NA_real_, called = NA)
      })
    }
    errors <- vapply(1000 + 1:3000, errors_of, c(read = 0, called = 0))
    wrong <- which(colSums(errors > 1, na.rm = TRUE) > 0)
    if (length(wrong) > 0) cat("Wrong for the seeds", 1000 + wrong, "\n")
    c(right = as.double(length(wrong) == 0))
  }
)

# These must be rejected, or the others prove nothing.
controls <- list(
  "control: a rate 0.1% too high" = function() {
    fits_tail(function() rnext(chunk, 1.001 * flat), stats::pexp, 0, 14)["coarse"]
  },
  "control: 1 draw in 1,000 repeated" = function() {
    repeated <- seq(1, chunk - 1, by = 1000)
    serial(function() {
      classes <- sixteenths(uniforms())
      replace(classes, repeated + 1, classes[repeated])
    }, 1)
  }
)

checks <- c(laws, independent, controls, reading)
filter <- c(commandArgs(trailingOnly = TRUE), "")[[1]]
chosen <- grep(filter, names(checks), value = TRUE)
if (length(chosen) == 0) stop("No check matches '", filter, "'.")
p_values <- numeric()
failed <- 0
for (name in chosen) {
  # A seed each, so that a check gives the same alone as with the others.
  set.seed(match(name, names(checks)))
  seconds <- system.time(p <- checks[[name]]())[["elapsed"]]
  control <- name %in% names(controls)
  passed <- isTRUE(all((p < level) == control))
  failed <- failed + !passed
  if (!control) p_values <- c(p_values, p)
  shown <- paste(sprintf("%s %.3g", names(p), p), collapse = ", ")
  cat(sprintf("%-4s %-34s %3.0f s  %s\n", if (passed) "ok" else "FAIL", name, seconds, shown))
}
cat(sprintf(
  "%d checks, %d failed at level %g. The least of %d p-values is %.3g. %.0f s.\n",
  length(chosen), failed, level, length(p_values), min(p_values, 1), proc.time()[["elapsed"]]
))
quit(status = as.integer(failed > 0))
