#' @rdname predict.ippp_fit
#' @export
plot.ippp_fit <- function(x, from, to, cumulative = FALSE, events = NULL, ..., add = FALSE,
                          level = 0.95) {
  fit <- read_fit(x, "x")
  level <- check_level(level)
  add <- check_flag(add, "add")
  given <- read_graphical(list(...), graphics::plot.default, graphics::title)
  logs <- read_log_axes(given[["log"]])
  ends <- list(from = if (!missing(from)) from, to = if (!missing(to)) to)
  limits <- if (length(given[["xlim"]]) == 2) as.double(given$xlim) else fit_range(fit)
  ends <- fill_ends(ends, limits, x)
  window <- trace_curves(x, ends, cumulative, logs[["x"]])$window
  ends <- list(from = as_positions(window[[1]], x), to = as_positions(window[[2]], x))
  process <- fitted_process(fit, window)
  curves <- trace_curves(process, ends, cumulative, logs[["x"]])
  band <- if (x$individuals == 1) {
    predict_fit(fit, curves$lines[[1]]$x, if (cumulative) window[[1]], level)
  }
  observed <- (if (cumulative) observed_counts else observed_rates)(fit, window)
  if (is.null(given[["ylim"]])) given$ylim <- fit_heights(curves, observed$y, band, logs[["y"]])
  if (is.null(given[["lwd"]]) && x$individuals == 1) given$lwd <- 2
  drawing <- c(list(process), ends, list(cumulative, events, add = add), given)
  do.call(plot.ippp, drawing, quote = TRUE)
  if (!add && cumulative) graphics::lines(observed$x, observed$y, type = "s")
  if (!add && !cumulative) draw_bars(observed)
  if (!is.null(band)) draw_band(band, c(given[["col"]], "#1b5e9b")[[1]])
  invisible(x)
}

# The range of the vertical axis. A band that flares is cut off, or it would squeeze the rest.
fit_heights <- function(curves, observed, band, log) {
  range <- height_range(curves, log)
  upper <- band$upper[is.finite(band$upper)]
  if (any(curves$lines[[1]]$y > 0)) {
    upper <- pmin(upper, 2 * max(range, observed))
  } else {
    range[[2]] <- 0
  }
  top <- axis_top(max(range[[2]], observed, upper))
  c(if (log) max(range[[1]] / 2, 1e-6 * top) else 0, top)
}

# Bars from `left` to `right` of height `y`. Fine cells are merged to suit the number of events.
observed_rates <- function(fit, window) {
  cells <- fit$observed
  if (!is.null(fit$source) || length(cells$counts) > 200) {
    bars <- 2^min(7, max(3, round(log2(3 * fit$events^(1 / 3)))))
    even <- seq(min(cells$edges), max(cells$edges), length.out = bars + 1)
    cells <- merge_cells(cells, nearest_edges(cells, even))
  }
  bars <- data.frame(
    left = cells$edges[-length(cells$edges)], right = cells$edges[-1],
    y = cells$counts / cells$exposure * fit$axis$unit
  )
  bars[cells$exposure > 0 & bars$right > window[[1]] & bars$left < window[[2]], ]
}

# The Nelson-Aalen estimate of the count since the start of `window`.
observed_counts <- function(fit, window) {
  cells <- fit$observed
  rises <- ifelse(cells$exposure > 0, cells$counts * diff(cells$edges) / cells$exposure, 0)
  counts <- c(0, cumsum(rises))
  shown <- cells$edges >= window[[1]] & cells$edges <= window[[2]]
  before <- stats::approx(cells$edges, counts, window[[1]], rule = 2)$y
  list(x = cells$edges[shown], y = counts[shown] - before)
}

# The bottom and the top of the plot, also on a log axis.
plot_limits <- function() {
  graphics::grconvertY(0:1, "npc")
}

draw_bars <- function(bars) {
  bottom <- max(0, plot_limits()[[1]])
  top <- pmax(bars$y, bottom)
  if (nrow(bars) > 0) {
    graphics::rect(bars$left, bottom, bars$right, top, col = "#00000020", border = NA)
  }
}

draw_band <- function(band, colour) {
  limits <- plot_limits()
  y <- pmin(pmax(c(band$lower, rev(band$upper)), limits[[1]]), limits[[2]])
  x <- as.double(band$x)
  graphics::polygon(c(x, rev(x)), y, col = grDevices::adjustcolor(colour, 0.25), border = NA)
}
