# A smooth rate from 1e6 events in no order. Each side gives the expected count of its fit.

hills <- function(t) exp(sin(2 * pi * t) + 0.5 * cos(6 * pi * t))
hills_with_peak <- function(t) hills(t) + 5 * exp(-((t - 0.7) / 0.005)^2 / 2)

smooth_row <- function(number, work, target, rate, formula) {
  delayedAssign("events", sample(rippp(ippp_function(rate, 0, 1), size = 1e6)))
  speed_row(
    number, work, target, "mgcv", 1e6,
    function() expected_count(ippp_fit(events, 0, 1)),
    function() {
      bins <- data.frame(t = (1:1000 - 0.5) / 1000, count = tabulate(1000 * events + 1, 1000))
      sum(stats::fitted(mgcv::bam(formula, stats::poisson, bins, discrete = TRUE)))
    }
  )
}
smooth_row(25, "ippp_fit() of 1e6 events", 3, hills, count ~ s(t, k = 40))
smooth_row(26, "the same with a peak", 100, hills_with_peak, count ~ s(t, bs = "ad", k = 200))
