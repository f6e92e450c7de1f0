# Draws of a marked process. Where the count is free, each mark draws by itself. Under a condition
# on the count the sum draws, and each event gets a mark in proportion to the rates where it lies.

marked_rippp <- function(process, request) {
  # The plain process has the message for a cohort.
  if (check_process(process)$individuals > 1) rippp(unmarked(process))
  job <- list(start = 0, count = 1, cohort = 1, subset = 0, key = checked(core_key()))
  rows <- marked_simulate(process, request, job)
  rows[-seq_len(if (is_space(process)) 1 else 2)]
}

marked_simulate <- function(process, request, job, show_progress = NULL) {
  check_request(process, request)
  free <- is.null(request$size) & check_numbers(c(request$at_least), "at_least", "count") == 0 &
    check_numbers(c(request$at_most), "at_most", "limit") == Inf
  if (is_space(process)) {
    draw <- if (free) marks_in_space else conditioned_in_space
    return(draw(process, request, job, show_progress))
  }
  # Only the merged rows can tell whether the default window has cut `first` short.
  marks <- mark_processes(process, outside = "zero")
  own <- if (any(free)) run_marks(marks, only_for(request, free), job, show_progress)
  conditioned <- if (!all(free)) {
    run_job(unmarked(process, outside = "zero"), only_for(request, !free), job, show_progress)
  }
  checked(core_merge_marks(process, request, job, marks, own, conditioned))
}

# The request that gives no events to the individuals who are not `chosen`.
only_for <- function(request, chosen) {
  if (all(chosen)) {
    return(request)
  }
  idle <- list(at_least = 0, at_most = Inf, first = 0, last = 0)
  for (name in names(idle)) {
    request[[name]] <- ifelse(chosen, check_numbers(request[[name]], name, "limit"), idle[[name]])
  }
  request
}

# The rows of each of the `marks`, from its own stream.
run_marks <- function(marks, request, job, show_progress) {
  lapply(seq_along(marks), function(i) {
    job$key <- checked(core_mark_key(job$key, names(marks)[[i]]))
    show <- function(share) show_progress((i - 1 + share) / length(marks))
    run_job(marks[[i]], request, job, if (!is.null(show_progress)) show)
  })
}

marks_in_space <- function(process, request, job, show_progress) {
  if (is.null(request$from) != is.null(request$to)) {
    request[c("from", "to")] <- space_request(process, request)[c("lower", "upper")]
  }
  parts <- run_marks(mark_processes(process), request, job, show_progress)
  bind <- function(i) bind_locations(lapply(parts, `[[`, i))
  order <- order(bind(1))
  columns <- lapply(seq_along(parts[[1]]), function(i) take_locations(bind(i), order))
  marks <- rep(seq_along(parts), vapply(parts, nrow, 0L))[order]
  rows <- new_frame(stats::setNames(columns, names(parts[[1]])))
  rows$mark <- mark_factor(marks, process)
  rows
}

conditioned_in_space <- function(process, request, job, show_progress) {
  if (is_measure(process)) {
    return(run_job(measure_with_marks(process), request, job))
  }
  rows <- run_job(unmarked(process), request, job, show_progress)
  rates <- lapply(mark_processes(process), space_rate, rows[-1])
  rows$mark <- mark_factor(checked(core_choose_marks(rows, rates, job$key)), process)
  rows
}

# A measure has no rate to choose marks by, so its samplers add them.
measure_with_marks <- function(process) {
  add_mark <- function(term, mark) {
    own <- term
    term$sampler <- function(n) {
      drawn <- list(locations = sample_locations(own, n), sims = 1L, counts = n)
      rows <- measure_frame(drawn)[-1]
      rows$mark <- mark_factor(rep(mark, n), process)
      rows
    }
    term$prototype <- term$sampler(0)
    term
  }
  new_space(Map(add_mark, process$terms, match(process$marks, unique(process$marks))), 0)
}

mark_factor <- function(codes, process) {
  structure(codes, levels = unique(process$marks), class = "factor")
}
