# A few draws from each code path. `tools/fixtures.R` records them.
pinned_draws <- function() {
  x <- c(0, 1, 3, 4)
  y <- c(1, 5, 0, 2)
  p <- ippp_linear(x, y)
  growth <- function(t, a) exp(a * t)
  draws <- alist(
    searched = IPPPcond(3, x, y),
    aliased = IPPPcond(5000, x, y),
    unconditioned = IPPPuncond(x, y),
    counted = IPPPinterval(0, 4, x, y, 3),
    tabled_counts = IPPPinterval(0, 4, x, y, 5000),
    next_event = IPPPcondrandnum(1, x, y, 3, 2.5),
    nth = rnth(3, p, 2, 5),
    walked = rippp(p),
    scaled = rippp(20 * p),
    sliced = rippp(5000 * p),
    both_ends = rippp(20 * p, first = 2, last = 1),
    truncated = rippp(1e3 * p, at_most = 3),
    summed = rippp(p + ippp_power(0.5), to = 4),
    raced = rnext(3, p + ippp_power(0.5), 1),
    fitted = rippp(ippp_function(function(t) 9 / (1 + t * t), 0, 4)),
    thinned = rippp(ippp_function(function(t) t, 0, 4, bound = 4)),
    enclosed = simulate(ippp_function(growth, 0, 2, args = data.frame(a = 1:2)))$time,
    rows = simulate(ippp_step(0:2, rbind(3:4, 5:6)))$time,
    cohort = simulate(ippp_loglinear(0, c(-1, 1)), 2, to = 2)$time,
    marked = rippp(ippp_marked(a = p, b = 2 * p))$time,
    paths = simulate(ippp_multistate(a = list(b = p), b = list(a = 2)), 2, to = 4)$stop
  )
  lapply(draws, function(draw) {
    values <- as.double(withr::with_seed(1, eval(draw)))
    c(length(values), utils::head(values, 3), utils::tail(values, 1))
  })
}
