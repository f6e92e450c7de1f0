# Processes of every kind on the line, whose functions need no global variable.
# `tools/fixtures.R` saves them, and `test-saved.R` opens them.
processes_to_save <- function() {
  alone <- function(f) eval(str2lang(paste(deparse(f), collapse = "\n")), baseenv())
  rate <- alone(function(t) 1 + sin(t))
  slope <- alone(function(t, a) a * t)
  days <- as.Date("2020-01-01") + c(0, 3, 7)
  list(
    constant = ippp_constant(2), loglinear = ippp_loglinear(0, 0.1), power = ippp_power(1.5, 2),
    linear = ippp_linear(seq(0, 9, length.out = 200), 1:200 / 50, "constant"),
    step = ippp_step(0:3, c(5, 0, 15), "periodic"), atoms = ippp_atoms(c(1, 2.5), 2:3),
    dated = ippp_step(days, 7:8, per = "week"), matrix = ippp_step(0:2, rbind(1:2, 3:4)),
    sum = 1:2 * (ippp_power(2) + ippp_constant(1)), fitted = ippp_function(rate, 0, 5),
    endless = ippp_function(alone(function(t) 1 + t), 0, Inf),
    bounded = ippp_function(rate, 0, 5, bound = 2),
    args = ippp_function(slope, 0, 5, args = data.frame(a = 1:2)),
    looked_up = ippp_function(alone(function(t) c(1, NA, 3)[1 + 2 * (t > 2)]), 0, 5),
    called = withr::with_options(list(IPPP.read = FALSE), ippp_function(rate, 0, Inf)),
    cumulative = ippp_cumulative(alone(function(t) t^2), 0, 5, sqrt)
  )
}

# What a saved process must still answer: masses, rates and seeded draws.
saved_answers <- function(process) {
  origin <- time_to_count(process, 0)[1]
  to <- origin + 2.6
  list(
    expected_count(process, origin, to), event_rate(process, to),
    as.double(simulate(process, 2, seed = 1, to = to)$time)
  )
}

# Marked processes and multi-state models, which are saved with their seeded draws.
models_to_save <- function() {
  alone <- function(code) eval(substitute(code), baseenv())
  square <- ippp_grid(matrix(1:4, 2), c(0, 0), c(2, 2))
  list(
    marked = ippp_marked(a = 1:2 * ippp_power(2), b = ippp_atoms(1:2, 1) + ippp_constant(1)),
    marked_space = ippp_marked(a = square, b = 2 * square),
    multistate = ippp_multistate(
      a = list(b = ippp_step(0:2, 2:3), c = 0.1, c = alone(function(t) t / 10)),
      b = list(a = since_entry(ippp_power(2)), c = alone(local({
        slope <- 0.2
        function(t, entry, x) slope * x * (t - entry)
      }))),
      args = data.frame(x = 1:2)
    )
  )
}

saved_draws <- function(model) {
  as.list(simulate(model, 5, seed = 1, to = if (inherits(model, "ippp_space")) c(2, 2) else 2))[-1]
}
