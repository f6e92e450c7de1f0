# Multi-state paths. The peer is hesim, which is slow to build. So `runif(1e7)` stands in for it,
# as 2.4 times its time with Gompertz hazards and 0.15 times with steps. The aims are 5 and 60 times
# hesim's speed.

moves <- rbind(c(0.002, 0.05), c(0.001, 0.09), c(0.02, 0.06))
move_mass <- function(move, t) {
  moves[move, 1] * expm1(moves[move, 2] * t) / moves[move, 2]
}

# Everyone has a row when healthy, and those who fall ill a second.
onsets <- stats::integrate(function(t) {
  moves[1, 1] * exp(moves[1, 2] * t - move_mass(1, t) - move_mass(2, t))
}, 0, 60)$value

illness_death <- function(from, hazard) {
  model <- ippp_multistate(
    healthy = list(ill = hazard(1), dead = hazard(2)), ill = list(dead = hazard(3))
  )
  simulate(model, from = from, to = 60)
}
smooth_hazard <- function(move) ippp_loglinear(log(moves[move, 1]), moves[move, 2])
yearly_hazard <- function(move) ippp_step(0:60, diff(move_mass(move, 0:60)))

paths_row <- function(number, work, target, hazard) {
  rows <- 1e5 * (1 + onsets)
  speed_row(
    number, work, target, "stats", rows,
    function() nrow(illness_death(numeric(1e5), hazard)),
    function() length(stats::runif(1e7)),
    same_work = FALSE
  )
}
paths_row(23, "1e5 illness-death paths, Gompertz hazards", 5 * 2.4, smooth_hazard)
paths_row(24, "1e5 illness-death paths, yearly steps", 60 * 0.15, yearly_hazard)

growth("illness-death paths of 1e6 people", function(scale) {
  from <- numeric(1e6 * scale)
  function() illness_death(from, smooth_hazard)
})
