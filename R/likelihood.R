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
  if (is_space(process)) {
    return(space_log_likelihood(process, times, from, to))
  }
  events <- observe(process, times, from, to, rescale = FALSE)
  sum_by_replicate(events$values, read_replicates(times)) - sum(events$masses)
}

# The `sim` of each event, and the `count` of replicates.
read_replicates <- function(times) {
  numbered <- is.data.frame(times) && "sim" %in% names(times)
  sim <- if (numbered) check_numbers(times[["sim"]], "times$sim", "rank")
  count <- if (any(sim != sim[1])) max(sim) else 1
  if (count > 1e8) abort("`times$sim` must be at most 1e8, not ", count, ".")
  list(sim = sim, count = count)
}

sum_by_replicate <- function(values, replicates) {
  if (replicates$count == 1) {
    return(sum(values))
  }
  replace(numeric(replicates$count), sort(unique(replicates$sim)), rowsum(values, replicates$sim))
}

# The `id` of events on the line, and what `core_observed()` gives.
observe <- function(process, times, from, to, rescale) {
  id <- if (is.data.frame(times)) times[["id"]]
  if (is.null(id) && process$individuals > 1) {
    abort("`times` must be a data frame with columns `id` and `time`, as `process` is a cohort.")
  }
  if (is.data.frame(times) && !is_space(process)) {
    times <- times[["time"]]
    if (is.null(times)) abort("`times` must be a vector, or have a column `time`.")
  }
  if (is.null(id)) id <- 1
  events <- checked(core_observed(process, times, id, from, to, rescale))
  c(events, list(id = check_numbers(id, "times$id", "any")))
}
