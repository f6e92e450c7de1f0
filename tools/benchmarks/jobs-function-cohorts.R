# A cohort with a function as its rate. Each row includes the constructor.

gompertz_people <- function(count) {
  data.frame(alpha = rnorm(count, -4, 0.5), beta = rnorm(count, 0.03, 0.003))
}
delayedAssign("people", gompertz_people(1e5))
delayedAssign("exits", runif(1e5, 50, 100))
gompertz <- function(t, alpha, beta) exp(alpha + beta * t)
gompertz_mass <- function(t, alpha, beta) exp(alpha) / beta * (exp(beta * t) - 1)
gompertz_time <- function(z, alpha, beta) log(beta * z / exp(alpha) + 1) / beta
for_people <- function(f) function(t, ...) f(t, people$alpha, people$beta)
# The mean over the three laws, to three digits.
first_events <- 8.89e4

speed_row(
  16, "first events of 1e5 people, from a function", 20, "nhppp", first_events,
  function() nrow(simulate(ippp_function(gompertz, 40, 100, args = people), to = exits, first = 1)),
  function() {
    ends <- 40 + outer(exits - 40, 1:5 / 5)
    sum(!is.na(nhppp::vdraw_intensity(
      lambda = for_people(gompertz), lambda_maj_matrix = 1.1 * for_people(gompertz)(ends),
      rate_matrix_t_min = matrix(40, 1e5), rate_matrix_t_max = matrix(exits), atmost1 = TRUE
    )))
  }
)
speed_row(
  17, "first events of 1e5 people, from a cumulative", 1, "nhppp", first_events,
  function() {
    process <- ippp_cumulative(gompertz_mass, 40, 100, gompertz_time, people)
    nrow(simulate(process, to = exits, first = 1))
  },
  function() {
    sum(!is.na(nhppp::vdraw_cumulative_intensity(
      Lambda = for_people(gompertz_mass), Lambda_inv = for_people(gompertz_time),
      t_min = rep(40, 1e5), t_max = exits, atmost1 = TRUE
    )))
  }
)

onset_people <- function(count) {
  data.frame(onset = runif(count, 0, 5), severity = qexp(ppoints(count)))
}
delayedAssign("patients", onset_people(1e5))
flare <- function(t, onset, severity) 0.1 + severity * dlnorm(t - onset)
relapse <- function(t, onset, severity) if (t > onset) severity else 0.1

against_uniforms <- function(number, work, f, expected) {
  speed_row(
    number, work, 2, "stats", expected,
    function() nrow(simulate(ippp_function(f, 0, 10, args = patients))),
    function() length(runif(1e7)),
    same_work = FALSE
  )
}
flares <- 1e5 * (1 + integrate(plnorm, 5, 10)$value / 5)
against_uniforms(18, "all events of 1e5 people, a flare after onset", flare, flares)
against_uniforms(19, "all events of 1e5 people, a jump at onset", relapse, 7.75e5)

growth("1e6 individuals with args", function(scale) {
  cohort <- ippp_function(flare, 0, 10, args = onset_people(1e6 * scale))
  function() simulate(cohort)
})
