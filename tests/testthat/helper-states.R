# An illness-death model with Gompertz hazards, and its occupancy at 40 by quadrature.
illness_death <- function(weights = 1) {
  gompertz <- function(a, b) weights * ippp_loglinear(log(a), b)
  ippp_multistate(
    healthy = list(ill = gompertz(0.002, 0.05), dead = gompertz(0.001, 0.09)),
    ill = list(dead = gompertz(0.02, 0.06))
  )
}
illness_death_at_40 <- c(0.5214728, 0.0441890, 0.4343382)

# The chi-squared p-value of the states of `paths`, which all last until `time`, against `chances`.
shares_p_value <- function(paths, time, chances) {
  counts <- c(occupancy(paths, time)) * max(paths$sim)
  stats::chisq.test(round(counts), p = c(chances), rescale.p = TRUE)$p.value
}
