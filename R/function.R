#' Any R function as a rate
#'
#' Makes a process of a function, with no bound and no integral to supply. The
#' rate is `f(t)` from `from` to `to`, and 0 elsewhere.
#'
#' Jumps, kinks, peaks, stretches of zero and poles are found without your help.
#' Counts are right to `tol` times the total, and the chances of the next event
#' from any origin are right to about `tol`, however many events come later.
#'
#' `f` need not be vectorised, and needs no value at single points. It is never
#' called outside its range. Its conditions reach your handlers as they are, but a
#' warning that repeats does so once in a call.
#'
#' A function of `Date` whose value on a whole day differs from its value just
#' after, as with `t %in% holidays` or `t <= last_day`, is a function of whole
#' days: that value holds all day. Other functions get fractions of days.
#'
#' @section Read or called:
#' Most functions are [read][reading]: their code is translated, and R is not
#' called for them again. Then no feature is too narrow to be found, and a cohort of
#' millions is drawn in seconds. A function that cannot be read, such as one that
#' uses [predict()], is called at many points instead. `print()` says which it is.
#'
#' @section Narrow features of a function that is called:
#' No finite search finds every spike. One is found if it is as wide as 1e-4 of
#' the range, or with `args` 1/500 of it, or if it begins or ends at a number that
#' stands in the code of `f`, in a short variable that `f` uses, or in `args`.
#' Where a narrower one is found, the search is repeated up to 64 times finer.
#'
#' There is a warning if a feature is narrower still, if only some individuals
#' show a narrow feature, or if `f` seems to be 0 everywhere. Several such spikes
#' are an error. The remedy is `breaks` on both sides of each feature. A narrow
#' feature that leaves no such trace is lost. Up to 1e6 knots of an [approxfun()]
#' or [stepfun()] are breaks already.
#'
#' @section Certain events:
#' An event is certain before a pole that is not integrable, as in `1 / (110 - t)`
#' up to 110, and at the start of a stretch where `f` is `Inf`. That stretch must
#' begin at a round number or a break, as it is otherwise taken for overflow. The
#' expected count is then infinite, so draw with [rnext()] or `first`. After such a
#' pole there would be no first event, so on that side a pole must be weaker than
#' \eqn{d^{-0.999}} at distance \eqn{d}.
#'
#' @section Rounding and overflow:
#' * **A function that overflows far out** fails only the questions that reach that
#'   place. It is then approximated on demand, which is slower.
#' * **Noise** that keeps the table from `tol` is an error that says where. Noise
#'   that grows out of rounding is accepted up to 1e-5 of the rate, with a warning
#'   if the first event can get there. It shows in the printed estimate.
#' * **Where `f` falls to 0**, the error is relative to the mass nearby, so a
#'   probability below about `tol` there may have no correct digit.
#' * **Far from 0**, rounding of the positions may make `f` noisier than `tol`, and
#'   the last stretch before a pole is taken to be a single power. Such errors are
#'   accepted up to 0.1% of the mass in one place, and show in the printed estimate.
#'
#' @section Endless ranges:
#' The range is cut into cells that double in length away from its finite end,
#' or from 0. If the mass is not finite, cells are approximated when a question
#' first reaches them; no answer depends on earlier questions. A search that would
#' take over 3e7 evaluations is given up with an error.
#'
#' If `f` is called, a feature is found if it is as wide as 1/4000 of its distance
#' from that end (at least 1), or with `args` 1/120. Narrower ones that recur are
#' found too, with a warning where they seem to stop.
#'
#' Whether the mass is finite is judged from the function out to a distance of
#' 1.4e14 (with dates, over 10,000 years), or past the last break, or past the last
#' rise of a function that was read. A tail that
#' falls smoothly there is followed until it has vanished or is one power, which is
#' taken to go on. A function that overflows to `NaN` is judged by its values before
#' that; if it had vanished, a question that passes the place gets a warning. Where
#' the total stays open, as for `1 / (t * log(t))` or a tail that oscillates for
#' ever, [rnext()] works, but [rippp()] and [expected_count()] need a finite `to`.
#'
#' @section With a bound:
#' Draws use the rejection method on `f` itself, and need no integral. A value
#' above the bound is an error. The proposals and some trial points are compared,
#' and if `f` was read, so is its highest point. Otherwise a narrow stretch where the
#' bound is far too low can go unseen.
#'
#' A draw's cost follows the bound's expected count, also with `size` and `first`
#' together, and it holds the result twice in memory.
#' The integral is still made, on demand, for [expected_count()], the
#' d, p and q functions, a `k` or `size` above 1000 in [rnext()] and [rnth()],
#' and a condition on the count that 32 tries have missed.
#'
#' @section Variables that change:
#' A function that was read keeps the values that its variables had when the process
#' was built, also after [saveRDS()] and on a worker.
#'
#' If `f` is called, the process keeps `f`, but [saveRDS()] does not save the global
#' variables that `f` uses. Draws and counts from a finished table do not call `f`, and stay as
#' they were. Whatever does call `f` first compares it with the values that it
#' gave at about 200 points, which with `args` belong to some of the rows only. If
#' they differ that is an error, and if a variable is gone R's own error reaches you.
#' To keep a variable with the process,
#' define `f` inside `local()` or another function.
#'
#' @inheritParams ippp_linear
#' @param f A function of a vector of positions, in the class of `from` and `to`.
#'   It gives rates of 0 or more.
#' @param from,to The range: numbers, `Date` or `POSIXct`. Either may be infinite.
#' @param breaks Known places of jumps, poles or narrow peaks, for a function that is
#'   called. With `args`, it may be
#'   a matrix or data frame with a row per individual, and `NA` for unused entries.
#' @param tol The error allowed, from 1e-14 to 0.1.
#' @param args A data frame with a row per individual, which makes a
#'   [cohort][cohorts]. Its columns reach `f` by name, as long as `t`.
#' @param bound A number, a number per individual, or a process, that lies above `f`.
#' @return A process.
#' @family constructors
#' @examples
#' p <- ippp_function(function(t) (1 + sin(t)) * exp(0.2 * t), 0, 6 * pi)
#' p
#' plot(p, events = rippp(p))
#'
#' # An event that may never come
#' fading <- ippp_function(function(t) 1 / (1 + t^2), 0, Inf)
#' 1 - pnext(Inf, fading, origin = 0) # exp(-pi / 2)
#'
#' # A slope for each individual
#' slopes <- ippp_function(function(t, a) a * t, 0, 10, args = data.frame(a = 1:3 / 10))
#' expected_count(slopes)
#'
#' # A short risk window for each
#' dose <- c(100, 2000)
#' risk <- function(t, dose) 1e-4 * ifelse(t > dose + 7 & t <= dose + 10, 50, 1)
#' expected_count(ippp_function(risk, 0, 3652, args = data.frame(dose)))
#' @export
ippp_function <- function(f, from, to, breaks = NULL, tol = 1e-10, args = NULL, bound = NULL,
                          per = NULL) {
  range <- read_range(from, to, per)
  function_process(f, "f", range, breaks, tol, read_args(args), bound)
}

function_process <- function(f, name, range, breaks, tol = 1e-10, args = NULL, bound = NULL) {
  tol <- check_number(tol, "tol", "positive")
  if (tol < 1e-14 || tol > 0.1) abort("`tol` must be from 1e-14 to 0.1, not ", tol, ".")
  breaks <- read_breaks(breaks, f, range, args)
  individuals <- max(1, lengths(args))
  probe <- line_probe(range, args)
  hints <- NULL
  closure <- read_or_call(f, name, probe, function() {
    hints <<- find_hints(f, range, args)
    closure <- whole_days_closure(f, name, range, args, hints)
    if (is.null(closure)) probed_closure(f, name, probe) else closure
  })
  if (!is.null(closure$changes)) breaks$shared <- sort(union(breaks$shared, closure$changes))
  closure$changes <- NULL
  places <- c(breaks$shared, breaks$own[!is.na(breaks$own)])
  range$horizon <- horizon_beyond(range, places, closure[["formula"]])
  range <- adopt_units(range, closure[["per"]])
  if (!is.null(bound)) bound <- read_bound(bound, range, individuals)
  term <- list(
    kind = "function", weight = 1 / range$unit, closure = closure, table = NULL,
    from = range$from, to = range$to, horizon = range$horizon, breaks = breaks$shared, tol = tol,
    own_breaks = breaks$own, hints = hints$shared, own_hints = hints$own,
    slack = 0, bound = bound, shelf = if (is.null(args)) new.env(parent = emptyenv())
  )
  if (is.null(bound)) term["table"] <- list(checked(core_approximate(term)))
  if (!is.null(term$table)) term[c("hints", "own_hints", "own_breaks")] <- NULL
  if (!is.null(term$table)) term["shelf"] <- list(NULL)
  seen <- closure$witness$values
  term$slack <- 1e-12 * max(term$table$height, seen[is.finite(seen)], 0)
  term$closure <- if (is_read(closure)) formula_only(closure) else watched_closure(term, range)
  process <- new_process(list(term), range$from, range$to, "zero", range, individuals)
  if (!is.null(bound)) try_bound(process, range)
  process
}

# The closure of a term that is called, with more values by which a change in it is noticed.
watched_closure <- function(term, range) {
  closure <- term$closure
  if (!is.null(term$table)) closure$parts <- NULL
  if (!is.null(term$table) && is.null(closure$args)) {
    # Pieces crowd where `f` has features, which is where a change would show.
    edges <- term$table$edges[is.finite(term$table$edges)]
    some <- unique(round(seq(1, length(edges) - 1, length.out = 192)))
    points <- edges[some] + 0.382 * diff(edges)[some]
    closure <- warning_once(add_reference_values(closure, list(points)))
  }
  if (is.null(term$table) && is.null(term$bound)) {
    # Cells that are made later must belong to the same function as the near ones.
    far <- far_points(range)
    rows <- mixed_rows(far, closure$args)
    closure <- suppressWarnings(add_reference_values(closure, list(far), rows))
  }
  closure
}

# Where a function on the line is first tried, and what it is given there.
line_probe <- function(range, args) {
  points <- probe_points(range, 257)
  axis <- adopt_units(range[names(numeric_axis)], range[["units"]])
  who <- mixed_rows(points, args)
  list(points = list(points), who = who, args = args, axis = axis, range = range)
}

probed_closure <- function(f, name, probe, whole_days = FALSE) {
  line <- if (!is.null(probe$range)) {
    list(range = c(probe$range$from, probe$range$to), whole_days = whole_days)
  }
  new_closure(f, name, probe$points, probe$who, probe$args, probe$axis, line)
}

describe_function <- function(term) {
  if (!is.null(term$bound)) {
    return("a function, drawn by rejection under its bound")
  }
  if (is.null(term$table)) {
    return(paste("a function, approximated on demand to", format(term$tol)))
  }
  error <- paste("estimated error", format(term$table$error, digits = 2))
  if (identical(term$table$doubtful, 1)) error <- "unknown error, as mass may have been missed,"
  paste("a function, with", error, "from", big_number(term$table$evaluations), "evaluations")
}

kind_function <- list(
  describe = describe_function,
  subset = function(term, rows) subset_function(term, rows),
  knots = function(term, window) {
    # Pieces show narrow peaks, but also crowd up to a pole at an end.
    edges <- if (length(term$closure$args) == 0) term$table$edges
    unique(edges[abs(edges - mean(window)) < 0.499 * diff(window)])
  }
)
