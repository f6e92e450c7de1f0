#' The log-likelihood of events
#'
#' The log of the density of a realisation: the sum of \eqn{\log r(t_i)} over
#' the events, less the expected count in the window. Maximise it to fit a model.
#'
#' @section Limits:
#' `times` must be all the events in the window, whose expected count must be
#' finite. An event where the rate is 0 gives `-Inf`. With dates, rates are per
#' the process's unit of time. A process with atoms is refused.
#'
#' A data frame does not show replicates without events. If `sim` has several
#' values, the replicates are taken to run from 1 to the greatest.
#'
#' @inheritParams event_rate
#' @param times The events, in any order: a vector, or a data frame with the
#'   column `time`, as from [simulate()][simulate.ippp]. A [cohort][cohorts]
#'   needs the column `id` too, and may have `from` and `to` per individual. In
#'   space, a matrix or data frame with a row per point, or a spatstat `ppp`.
#' @return A number, or one for each replicate. For a cohort it is the sum over
#'   the individuals.
#' @family model checks
#' @examples
#' failures <- rippp(ippp_power(shape = 1.5, scale = 2), to = 100)
#' misfit <- function(logs) {
#'   -log_likelihood(ippp_power(exp(logs[1]), exp(logs[2])), failures, to = 100)
#' }
#' exp(optim(c(0, 0), misfit)$par)
#' @export
log_likelihood <- function(process, times, from, to) {
  check_process(process)
  from <- if (!missing(from)) from
  to <- if (!missing(to)) to
  events <- observe(process, times, from, to, rescale = FALSE)
  if (events$replicates == 1) {
    return(sum(events$values) - sum(events$masses))
  }
  sums <- numeric(events$replicates)
  sums[sort(unique(events$sim))] <- rowsum(events$values, events$sim)
  sums - sum(events$masses)
}

# The `id` and `sim` of events, the number of `replicates`, and what `core_observed()` gives.
observe <- function(process, times, from, to, rescale) {
  id <- sim <- 1
  if (is.data.frame(times)) {
    if (!"time" %in% names(times)) abort("`times` must be a vector, or have a column `time`.")
    if ("sim" %in% names(times)) sim <- check_numbers(times[["sim"]], "times$sim", "rank")
    if ("id" %in% names(times)) id <- times[["id"]]
  }
  if (process$individuals > 1 && !(is.data.frame(times) && "id" %in% names(times))) {
    abort("`times` must be a data frame with columns `id` and `time`, as `process` is a cohort.")
  }
  replicates <- if (any(sim != sim[1])) max(sim) else 1
  if (replicates > 1e8) abort("`times$sim` must be at most 1e8, not ", replicates, ".")
  if (is.data.frame(times)) times <- times[["time"]]
  found <- checked(core_observed(process, times, id, from, to, rescale))
  c(found, list(id = id, sim = sim, replicates = replicates))
}
