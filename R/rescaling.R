#' Test whether events fit a process
#'
#' A Kolmogorov-Smirnov test of the rescaled times, joined with a test of their
#' number.
#'
#' An event at \eqn{t} is rescaled to the share of its window's expected count
#' that lies before \eqn{t}. If the process is right these shares are independent
#' and uniform, and the Kolmogorov-Smirnov statistic `D` tests that. They say
#' nothing of the rate's level, so the count has a two-sided Poisson test of its
#' own. The p-value is the exact chance of a product of the two p-values as small
#' as the one observed. Individuals and replicates are pooled.
#'
#' @section Limits:
#' The limits of [log_likelihood()] hold here too. If the rate was fitted to the
#' same events, the p-value is too large. If their number was fixed, as by
#' `size`, use `p.values["times"]`. Coarsely rounded times make the p-value too
#' small, and give a warning.
#'
#' @inheritParams log_likelihood
#' @param process A process on the line.
#' @param times The events, as for [log_likelihood()].
#' @return An `htest`, which also holds the two `p.values`, named `times` and
#'   `count`, and the `rescaled` times.
#' @family model checks
#' @examples
#' p <- ippp_linear(c(0, 10), c(0, 40))
#' events <- rippp(p)
#' rescaling_test(p, events)
#' rescaling_test(ippp_constant(20), events, to = 10)$p.values
#' @export
rescaling_test <- function(process, times, from, to) {
  from <- if (!missing(from)) from
  to <- if (!missing(to)) to
  events <- observe(check_process(process), times, from, to, rescale = TRUE)
  masses <- events$masses[events$id]
  if (any(masses == 0) && length(events$values) > 0) {
    abort("`times` has events in a window in which `process` allows none.")
  }
  rescaled <- pmin(events$values / masses, 1)
  count <- length(rescaled)
  expected <- read_replicates(times)$count * sum(events$masses)
  shape <- uniformity(rescaled)
  p_values <- c(times = shape$p, count = poisson_p_value(count, expected))
  structure(
    list(
      statistic = c(D = shape$distance), parameter = c(events = count, expected = expected),
      p.value = joint_p_value(prod(p_values), expected),
      method = "Time-rescaling test (Kolmogorov-Smirnov, with the count)",
      data.name = deparse(substitute(times), nlines = 1), p.values = p_values, rescaled = rescaled
    ),
    class = "htest"
  )
}

# The Kolmogorov-Smirnov `distance` of `shares` from the uniform law, and its p-value.
uniformity <- function(shares) {
  count <- length(shares)
  if (count == 0) {
    return(list(distance = 0, p = 1))
  }
  shares <- sort(shares)
  gaps <- shares - (seq_len(count) - 1) / count
  distance <- max(gaps, 1 / count - gaps)
  if (max(rle(shares)$lengths) > max(2, count * distance / 2)) {
    warn("`times` has so many ties that the p-value is too small. Spread them over their unit.")
  }
  # The exact law costs the cube of this product.
  exact <- count * distance <= 50
  test <- suppressWarnings(stats::ks.test(shares, stats::punif, exact = exact))
  list(distance = distance, p = test$p.value)
}

poisson_p_value <- function(count, mean) {
  pmin(1, 2 * stats::ppois(count, mean), 2 * stats::ppois(count - 1, mean, lower.tail = FALSE))
}

# The chance of a product this small. Given any count but 0, the times' p-value is uniform.
joint_p_value <- function(product, mean) {
  if (product == 0) {
    return(0)
  }
  reach <- 40 * sqrt(mean) + 200
  counts <- seq(max(0, floor(mean - reach)), mean + reach)
  chances <- pmin(1, product / poisson_p_value(counts, mean))
  chances[counts == 0 & chances < 1] <- 0
  min(1, sum(stats::dpois(counts, mean) * chances))
}
