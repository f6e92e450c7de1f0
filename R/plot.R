#' Draw a process
#'
#' Draws the rate, or the cumulative rate, with events as a rug. In the plane it
#' draws the rate as an image, with events as points.
#'
#' Every peak and trough of a table is drawn, however long the table is. Atoms,
#' and the jumps of a cumulative function, are spikes as high as their mass.
#'
#' @section Limits:
#' Of a cohort, at most 50 evenly spaced individuals are drawn; pick others with
#' [`p[i]`][cohorts]. If the range is infinite and you give no `to`, the plot
#' covers any table, and goes on until about 10 events are expected, or nearly all that
#' will ever come. A schedule shows the present day or
#' week. A log axis leaves out what is 0.
#'
#' @param x A process.
#' @param from,to The range to draw; by default the process's own.
#' @param cumulative Whether to draw the expected count since `from`.
#' @param events Events to mark: what [rippp()] or [simulate()][simulate.ippp] gave.
#' @param ... Graphical parameters, such as `col`, `main`, `ylim` or `log`.
#' @param add Whether to draw on the plot that is there, as `lines()` does.
#' @return `x`, invisibly.
#' @examples
#' p <- ippp_linear(c(0, 2, 5), c(0, 6, 1))
#' plot(p, events = rippp(p))
#' plot(p / 2, add = TRUE, col = "firebrick")
#' plot(p, cumulative = TRUE)
#' plot(ippp_loglinear(-9.5, 0.09), to = 100, log = "y")
#' @export
plot.ippp <- function(x, from, to, cumulative = FALSE, events = NULL, ..., add = FALSE) {
  given <- read_graphical(list(...), graphics::plot.default, graphics::title)
  ends <- list(from = if (!missing(from)) from, to = if (!missing(to)) to)
  style <- given[names(given) %in% c("col", "lty", "lwd")]
  if (check_flag(add, "add")) {
    return(add_curves(x, ends, cumulative, events, style, "`add = TRUE`"))
  }
  logs <- read_log_axes(given[["log"]])
  if (length(given[["xlim"]]) == 2) ends <- fill_ends(ends, as.double(given$xlim), x)
  curves <- trace_curves(x, ends, cumulative, logs[["x"]])
  events <- event_positions(events, curves$axis)
  frame <- list(
    x = as_positions(curves$window, curves$axis), y = height_range(curves, logs[["y"]]), type = "n",
    xlab = if (is_dated(curves$axis)) "" else "t", ylab = height_label(curves, cumulative),
    sub = if (x$individuals > most_curves) {
      paste(most_curves, "of", big_number(x$individuals), "individuals")
    }
  )
  for_frame <- given[!names(given) %in% c("type", names(style))]
  # Quoting keeps plot() from deparsing the data, and titles from being evaluated.
  do.call(graphics::plot, utils::modifyList(frame, for_frame), quote = TRUE)
  draw_curves(curves, events, style)
  invisible(x)
}

#' @rdname plot.ippp
#' @importFrom graphics lines
#' @export
lines.ippp <- function(x, from, to, cumulative = FALSE, events = NULL, ...) {
  ends <- list(from = if (!missing(from)) from, to = if (!missing(to)) to)
  add_curves(x, ends, cumulative, events, list(...), "`lines()`")
}

require_plot <- function(what) {
  if (grDevices::dev.cur() == 1) abort(what, " needs a plot to add to. Call `plot()` first.")
}

add_curves <- function(process, ends, cumulative, events, given, what) {
  check_process(process, "x")
  require_plot(what)
  given <- read_graphical(given, graphics::lines.default)
  # The plot's limits, less a hair more than the 4% that it adds on either side.
  limits <- graphics::par("usr")[1:2]
  if (graphics::par("xaxs") == "r") limits <- limits + c(1, -1) * diff(limits) * 0.040001 / 1.08
  log_x <- graphics::par("xlog")
  ends <- fill_ends(ends, if (log_x) 10^limits else limits, process)
  curves <- trace_curves(process, ends, cumulative, log_x)
  draw_curves(curves, event_positions(events, curves$axis), given)
  invisible(process)
}

# The `ends` of the window, with the plot's `limits` in place of any that was left out.
fill_ends <- function(ends, limits, process) {
  axis <- read_ends(check_process(process, "x"), ends$from, ends$to)$axis
  # A constant rate with `per` is the same line on either class of dates.
  if (axis$axis == "dated") axis$axis <- if (max(abs(limits)) < 1e6) "Date" else "POSIXct"
  limits <- as_positions(sort(limits), axis)
  list(
    from = if (is.null(ends$from)) limits[1] else ends$from,
    to = if (is.null(ends$to)) limits[2] else ends$to
  )
}

read_log_axes <- function(log) {
  log <- if (is.null(log)) "" else check_choice(log, "log", c("", "x", "y", "xy", "yx"))
  c(x = grepl("x", log), y = grepl("y", log))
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

height_label <- function(curves, cumulative) {
  if (cumulative) {
    return("Expected count")
  }
  rate <- if (is_dated(curves$axis)) paste("Events per", unit_name(curves$axis)) else "Rate"
  if (NROW(curves$spikes) > 0) paste0(rate, "; spikes: expected count") else rate
}

height_range <- function(curves, log) {
  heights <- c(unlist(lapply(curves$lines, `[[`, "y")), curves$spikes$mass)
  heights <- heights[is.finite(heights) & heights > 0]
  if (!log) {
    return(c(0, axis_top(max(heights, 0))))
  }
  if (length(heights) == 0) abort("`log` needs a rate above 0 somewhere in the window.")
  # Beside a knot where the rate falls to 0 it is tiny, which would take up most of the axis.
  regular <- c(unlist(lapply(curves$lines, `[[`, "least")), curves$spikes$mass, max(heights))
  pmin(pmax(c(min(regular), max(heights)), 1e-300), 1e308)
}

# R cannot place ticks on an axis from 0 to next to nothing.
axis_top <- function(top) {
  if (top == 0) 1 else min(max(top, 1e-300), 1e308)
}

event_positions <- function(events, process) {
  if (is.data.frame(events) && "time" %in% names(events)) events <- events$time
  if (!is.null(events)) read_positions(events, "events", "any", process)$x
}

draw_curves <- function(curves, events, given) {
  count <- length(curves$lines)
  colour <- grDevices::adjustcolor("#1b5e9b", if (count > 10) 0.35 else 1)
  thick <- count == 1 && !curves$lines[[1]]$crowded
  style <- utils::modifyList(list(col = colour, lty = 1, lwd = if (thick) 2 else 1), given)
  # An infinite rate runs out at the top, and on a log axis a rate of 0 at the bottom.
  beyond <- range(graphics::par("usr")[3:4])
  beyond <- beyond + c(-1, 1) * diff(beyond)
  if (graphics::par("ylog")) beyond <- 10^beyond else beyond[[1]] <- 0
  for (i in seq_len(count)) {
    own <- lapply(style, function(values) values[(i - 1) %% length(values) + 1])
    line <- curves$lines[[i]]
    y <- replace(replace(line$y, line$y == 0, beyond[[1]]), line$y == Inf, beyond[[2]])
    do.call(graphics::lines, c(list(line$x, y), own), quote = TRUE)
    if (NROW(line$spikes) > 0) {
      graphics::lines(line$spikes, type = "h", col = own$col, lwd = own$lwd)
      size <- if (nrow(line$spikes) > 50) 0.4 else 1
      graphics::points(line$spikes, pch = 19, col = own$col, cex = size)
    }
  }
  if (length(events) > 0) graphics::rug(events, quiet = TRUE)
}
