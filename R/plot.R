#' Draw a process
#'
#' Draws the rate, or the cumulative rate, with events as a rug. In the plane it
#' draws the rate as an image, with events as points.
#'
#' @section Limits:
#' Atoms are spikes as high as their mass. Of a cohort, at most 50 evenly spaced
#' individuals are drawn. An endless window is cut where about 10 events, or
#' nearly all, are expected.
#'
#' @param x A process.
#' @param from,to The range to draw; by default the process's own.
#' @param cumulative Whether to draw the expected count since `from`.
#' @param events Events to mark: what [rippp()] or [simulate()][simulate.ippp] gave.
#' @param ... Graphical parameters, such as `col`, `main` or `ylim`.
#' @return `x`, invisibly.
#' @examples
#' p <- ippp_linear(c(0, 2, 5), c(0, 6, 1))
#' plot(p, events = rippp(p))
#' lines(0.5 * p, col = "firebrick")
#' plot(p, cumulative = TRUE)
#' @export
plot.ippp <- function(x, from, to, cumulative = FALSE, events = NULL, ...) {
  given <- read_graphical(list(...), graphics::plot.default, graphics::title)
  curves <- trace_curves(x, if (!missing(from)) from, if (!missing(to)) to, cumulative)
  events <- event_positions(events, x)
  label <- if (cumulative) "Expected count" else "Rate"
  if (!cumulative && is_dated(x)) label <- paste("Events per", unit_name(x))
  frame <- list(
    x = as_positions(range(curves$at), x), y = c(0, curves$top), type = "n",
    xlab = if (is_dated(x)) "" else "t", ylab = label,
    sub = if (x$individuals > most_curves) {
      paste(most_curves, "of", big_number(x$individuals), "individuals")
    }
  )
  for_frame <- given[!names(given) %in% c("type", "col", "lty", "lwd")]
  # Quoting keeps plot() from deparsing the data, and titles from being evaluated.
  do.call(graphics::plot, utils::modifyList(frame, for_frame), quote = TRUE)
  draw_curves(curves, events, given[names(given) %in% c("col", "lty", "lwd")])
  invisible(x)
}

#' @rdname plot.ippp
#' @importFrom graphics lines
#' @export
lines.ippp <- function(x, from, to, cumulative = FALSE, events = NULL, ...) {
  check_process(x, "x")
  if (grDevices::dev.cur() == 1) abort("`lines()` needs a plot to add to. Call `plot()` first.")
  given <- read_graphical(list(...), graphics::lines.default)
  # The plot's limits, less a hair more than the 4% that it adds on either side.
  limits <- graphics::par("usr")[1:2]
  limits <- as_positions(sort(limits + c(1, -1) * diff(limits) * 0.040001 / 1.08), x)
  from <- if (missing(from)) limits[1] else from
  curves <- trace_curves(x, from, if (missing(to)) limits[2] else to, cumulative)
  draw_curves(curves, event_positions(events, x), given)
  invisible(x)
}

# What came through `...`, less any `NULL`. Each must be a graphical parameter or an argument
# of one of the functions in `...`: graphics would only warn of a misspelt one, or ignore it.
read_graphical <- function(given, ...) {
  names <- if (is.null(names(given))) character(length(given)) else names(given)
  if (!all(nzchar(names))) abort("`...` takes graphical parameters, which must have names.")
  unknown <- setdiff(names, unlist(lapply(list(...), function(f) names(formals(f)))))
  if (length(unknown) > 0) unknown <- setdiff(unknown, names(graphics::par()))
  if (length(unknown) > 0) {
    abort("`", unknown[[1]], "` is neither an argument here nor a graphical parameter.")
  }
  Filter(Negate(is.null), given)
}

most_curves <- 50
most_plot_knots <- 5000

# The positions `at`, a row of `heights` for each individual, the `spikes` of
# atoms, and the `top` of a plot that shows them.
trace_curves <- function(process, from, to, cumulative) {
  process <- sample_individuals(check_process(process, "x"), most_curves)
  cumulative <- check_flag(cumulative, "cumulative")
  window <- plot_window(process, from, to)
  knots <- unique(as.double(unlist(lapply(process$terms, plot_knots, window))))
  near <- 1e-9 * diff(window) + 4e-16 * abs(knots)
  at <- c(seq(window[[1]], window[[2]], length.out = 1201), knots - near, knots + near)
  at <- sort(at[at >= window[[1]] & at <= window[[2]]])
  x <- as_positions(rep(at, each = process$individuals), process)
  heights <- if (cumulative) expected_count(process, x[1], x) else event_rate(process, x)
  spikes <- if (!cumulative) do.call(rbind, lapply(process$terms, ask_kind, "spikes", window))
  top <- max(heights[is.finite(heights)], spikes$mass, 0)
  list(
    at = at, heights = matrix(heights, process$individuals), spikes = spikes,
    top = axis_top(top)
  )
}

# R cannot place ticks on an axis from 0 to next to nothing.
axis_top <- function(top) {
  if (top == 0) 1 else min(max(top, 1e-300), 1e308)
}

plot_window <- function(process, from, to) {
  end <- function(given, name, own) {
    if (is.null(given)) own else read_position(given, name, "known", process)$x
  }
  window <- c(end(from, "from", min(process$from)), end(to, "to", max(process$to)))
  if (window[[1]] < window[[2]] && any(is.infinite(window))) {
    anchor <- as_positions(c(window[is.finite(window)], 0)[[1]], process)
    reach <- function(side, sign) {
      ends <- sort(c(anchor, as_positions(window[[side]], process)))
      count <- pmin(10, 0.995 * expected_count(process, ends[1], ends[2]))
      far <- stats::median(as.double(time_to_count(process, sign * count, anchor)))
      if (is.finite(far) && far != anchor) far else as.double(anchor) + sign
    }
    window <- vapply(1:2, function(i) {
      if (is.finite(window[[i]])) window[[i]] else reach(i, c(-1, 1)[[i]])
    }, 0)
  }
  # Atoms at one point have next to no range of their own.
  if (is.null(from) && is.null(to) && diff(window) <= 4e-15 * max(abs(window), 1e-290)) {
    window <- window + c(-1, 1)
  }
  if (window[[1]] >= window[[2]]) abort("`from` must be before `to`.")
  window
}

# Where a term may jump or bend, unless there are too many places to see.
plot_knots <- function(term, window) {
  knots <- ask_kind(term, "knots", window)
  knots <- knots[knots > window[[1]] & knots <= window[[2]]]
  if (length(knots) <= most_plot_knots) knots
}

event_positions <- function(events, process) {
  if (is.data.frame(events) && "time" %in% names(events)) events <- events$time
  if (!is.null(events)) read_positions(events, "events", "any", process)$x
}

draw_curves <- function(curves, events, given) {
  alone <- nrow(curves$heights) == 1
  colour <- grDevices::adjustcolor("#1b5e9b", if (nrow(curves$heights) > 10) 0.35 else 1)
  style <- utils::modifyList(list(col = colour, lty = 1, lwd = if (alone) 2 else 1), given)
  do.call(graphics::matlines, c(list(curves$at, t(curves$heights)), style), quote = TRUE)
  if (NROW(curves$spikes) > 0) {
    graphics::lines(curves$spikes, type = "h", col = style$col, lwd = style$lwd)
    graphics::points(curves$spikes, pch = 19, col = style$col)
  }
  if (length(events) > 0) graphics::rug(events, quiet = TRUE)
}
