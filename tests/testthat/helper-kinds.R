# The cumulative function of steps.
step_mass <- function(breaks, rate) {
  stats::approxfun(breaks, c(0, cumsum(diff(breaks) * rate)), rule = 2)
}

# One process of every kind, each with its rate and cumulative function written
# out apart from the package, and a window. A new kind needs a line here.
kinds <- function() {
  kind <- function(process, rate, mass, from = 0, to = 4) {
    list(process = process, rate = rate, mass = mass, from = from, to = to)
  }
  tent <- function(t) pmax(0, 4 - 2 * abs(t - 2))
  tent_mass <- function(t) ifelse(t < 2, t^2, 8 - (4 - t)^2)
  steps <- function(t) c(3, 0, 1.5)[findInterval(t, c(0, 1, 2.5))]
  steps_mass <- step_mass(c(0, 1, 2.5, 4), c(3, 0, 1.5))
  ramp <- function(t) pmin(pmax(t, 1), 2)
  ramp_mass <- function(t) t + pmax(t - 1, 0)^2 / 2 - pmax(t - 2, 0)^2 / 2
  square <- function(t) t^2
  line <- function(t) 2 * t
  list(
    constant = kind(ippp_constant(2), function(t) 2 + 0 * t, line, from = -1),
    linear = kind(ippp_linear(c(0, 2, 4), c(0, 4, 0)), tent, tent_mass, 0.5, 3.7),
    extended = kind(ippp_linear(1:2, 1:2, "constant"), ramp, ramp_mass),
    step = kind(ippp_step(c(0, 1, 2.5, 4), c(3, 0, 1.5)), steps, steps_mass),
    periodic = kind(
      ippp_linear(c(0, 2, 4), c(0, 4, 0), "periodic"), function(t) tent(t %% 4),
      function(t) 8 * (t %/% 4) + tent_mass(t %% 4), -5, 3
    ),
    loglinear = kind(
      ippp_loglinear(1, -0.3), function(t) exp(1 - 0.3 * t), function(t) -exp(1 - 0.3 * t) / 0.3
    ),
    power = kind(ippp_power(0.5, 0.1), function(t) sqrt(2.5 / t), function(t) sqrt(10 * t)),
    sum = kind(
      ippp_step(c(0, 1, 2.5, 4), c(3, 0, 1.5)) + 0.5 * ippp_power(2),
      function(t) steps(t) + t, function(t) steps_mass(t) + t^2 / 2
    ),
    fitted = kind(ippp_function(wave, 0, 6), wave, wave_mass, to = 6),
    endless = kind(ippp_function(wave, 0, Inf), wave, wave_mass, 0.3, 5),
    bounded = kind(ippp_function(wave, 0, 6, bound = 4), wave, wave_mass, to = 6),
    cumulative = kind(ippp_cumulative(wave_mass, 0, 6), wave, wave_mass, to = 6),
    inverted = kind(ippp_cumulative(square, 0, Inf, sqrt), line, square)
  )
}
