# Many individuals.

delayedAssign("rates", step_rates(1e5))
delayedAssign("slopes", data.frame(a = runif(1e5, 0, 0.2)))
slope <- function(t, a) a * t

step_cohort <- function(number, work, target, expected, first) {
  speed_row(
    number, work, target, "nhppp", expected,
    function() nrow(simulate(ippp_step(0:20, rates), first = first)),
    function() {
      sum(!is.na(nhppp::vdraw_sc_step_regular(
        lambda_matrix = rates, rate_matrix_t_min = 0, rate_matrix_t_max = 20, atmost1 = first == 1
      )))
    }
  )
}
step_cohort(12, "1e5 individuals x 20 steps", 25, 5e5, Inf)
step_cohort(13, "1e5 individuals, first = 1", 6, 1e5 * (1 - (2 * (1 - exp(-0.5)))^20), 1)

case("1e5 individuals with args, set-up included", function() {
  nrow(simulate(ippp_function(slope, 0, 10, args = slopes)))
})
case("the same with a bound each", function() {
  nrow(simulate(ippp_function(slope, 0, 10, args = slopes, bound = 10 * slopes$a)))
})

growth("1e5 individuals x 20 steps", function(scale) {
  rates <- step_rates(1e5 * scale)
  function() simulate(ippp_step(0:20, rates))
})
growth("1e6 individuals by weights * p", function(scale) {
  weights <- rexp(1e6 * scale, total / 5)
  function() simulate(weights * wave_process)
})
