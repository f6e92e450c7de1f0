# The list of jobs, which the main process and every worker read alike. Inputs
# are promises, so that a worker makes only those of its own job.

jobs <- new.env()

add_job <- function(section, job) {
  jobs[[section]] <- c(jobs[[section]], list(job))
}

# A speed target. `ours` and `theirs` do the same work once, and give its size,
# whose mean is `expected`. Without `same_work`, theirs is only a yardstick of time.
speed_row <- function(number, work, target, peer, expected, ours, theirs, threads = 2,
                      same_work = TRUE) {
  add_job("targets", as.list(environment()))
}

# Work without a peer. `ours` gives the number of values that it made.
case <- function(work, ours) {
  add_job("cases", as.list(environment()))
}

# Work at one and at ten times its size. `make(scale)` makes the input, and
# gives the function that makes the result.
growth <- function(work, make) {
  add_job("growth", as.list(environment()))
}

wave <- function(t) (1 + sin(t)) * exp(0.2 * t)
wave_mass <- function(t) 5 * expm1(0.2 * t) + (exp(0.2 * t) * (0.2 * sin(t) - cos(t)) + 1) / 1.04
end <- 6 * pi
total <- wave_mass(end)
x <- seq(0, end, length.out = 1001)
y <- wave(x)
delayedAssign("wave_process", ippp_function(wave, 0, end))

# A cohort's rates on 20 steps of length 1, with 5 events each on average.
step_rates <- function(individuals) {
  matrix(stats::runif(20 * individuals, 0, 0.5), individuals)
}

for (file in Sys.glob("tools/benchmarks/jobs-*.R")) source(file)
