# Cycles in which a path would never end. The core stops those that only show as it draws them.

# Fails if a path with no `to` can come to states in which it would move for ever.
require_end <- function(model, starts) {
  if (max(starts$to) < Inf || !has_cycle(model$moves)) {
    return(invisible())
  }
  first <- if (length(starts$state) > 1) starts$state[starts$to == Inf] else starts$state
  visited <- reachable(model$states[unique(first)], model$moves)
  counts <- vapply(model$moves, count_for_ever, 0)
  field <- function(name, type) vapply(model$moves, `[[`, type, name)
  resting <- setdiff(model$states, field("from", "")[counts == Inf])
  # A clock that starts afresh gives a new chance on every visit.
  lasting <- model$moves[counts == Inf | (counts > 0 & field("since_entry", NA))]
  trapped <- setdiff(visited, reachable(resting, lasting, from = "to", to = "from"))
  if (length(trapped) > 0) {
    abort(
      "Paths can cycle for ever through ", toString(paste0("`", trapped, "`"), width = 64),
      ", as no lasting rate leads to an absorbing state. Give a finite `to`."
    )
  }
}

has_cycle <- function(moves) {
  from <- unlist(lapply(moves, `[[`, "from"))
  to <- unlist(lapply(moves, `[[`, "to"))
  while (!all(goes_on <- to %in% from)) {
    from <- from[goes_on]
    to <- to[goes_on]
  }
  length(to) > 0
}

# The greatest expected count of a move's process, among some individuals. If that is not known
# at little cost, it is taken to be infinite.
count_for_ever <- function(move) {
  if (is.function(move$rate)) {
    return(Inf)
  }
  if (has_bound(move$rate)) {
    return(if (any(move$rate$to == Inf)) Inf else 1)
  }
  some <- sample_individuals(move$rate, 8)
  tryCatch(max(expected_count(some, to = Inf)), ippp_error = function(error) Inf)
}

# Fails if the moves of a cycle all have infinitely many events by one and the same time before
# `to`. Doubles cannot follow a path there, and would let it out after a few dozen moves.
require_no_explosion <- function(model, starts) {
  window <- c(min(starts$from), max(starts$to))
  if (window[[2]] == Inf || !has_cycle(model$moves)) {
    return(invisible())
  }
  ends <- as_positions(window, attr(starts, "axis"))
  pole <- function(move) {
    process <- move[["process"]]
    if (is.null(process) || !is.null(move$entry_unit) || has_bound(process)) {
      return(NA_real_)
    }
    process <- sample_individuals(process, 1)
    is_infinite <- expected_count(process, ends[1], ends[2]) == Inf
    if (is_infinite) as.double(time_to_count(process, 1e15, ends[1])) else NA_real_
  }
  poles <- vapply(model$moves, function(move) tryCatch(pole(move), ippp_error = function(e) NA), 0)
  for (time in unique(poles[!is.na(poles)])) {
    if (has_cycle(model$moves[which(abs(poles - time) <= 1e-9 * abs(time))])) {
      abort(
        "The rates of a cycle are explosive: a path would make infinitely many moves by ",
        format(as_positions(time, attr(starts, "axis"))), ". Give an earlier `to`."
      )
    }
  }
}
