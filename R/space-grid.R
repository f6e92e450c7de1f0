#' A rate in space given by a grid or an image
#'
#' The Poisson process whose rate is constant on each of the equal cells of a
#' box, in any dimension.
#'
#' Cell \eqn{i}, with the rate \eqn{r_i} and the volume \eqn{v}, has a Poisson
#' number of points with mean \eqn{r_i v}, spread evenly. A point takes constant
#' time, whatever the number of cells.
#'
#' [expected_count()] is exact, also for a box or a spatstat window that cuts
#' through cells. Only under a function as `inside` does it use the cubature of
#' [ippp_spatial()].
#'
#' @section Limits:
#' A grid has at most 2^31 - 1 cells, and keeps 24 bytes for each. A draw in a
#' part of the box takes one pass over the cells in that part. With a function as
#' `inside` there are at most 10 dimensions, and [expected_count()] takes at most
#' 2^21 cells. The limits on draws are those of [ippp_spatial()].
#'
#' @param rate The events per unit of volume in each cell: a vector, matrix or
#'   array whose first index runs along x, as for [image()]. Or a spatstat `im`,
#'   which is read as spatstat reads it. A cell that is `NA` is outside.
#' @param lower,upper The least and the greatest value of each coordinate: the
#'   outer edges of the cells. Leave them out for an `im`.
#' @param inside A region to which the rate is cut, as in [ippp_spatial()].
#' @return A process.
#' @family constructors
#' @examples
#' p <- ippp_grid((volcano - 94) / 1e5, lower = c(0, 0), upper = c(870, 610))
#' expected_count(p)
#' plot(p, events = rippp(p))
#'
#' # Four cells in the plane, one of them outside
#' rippp(ippp_grid(matrix(c(1, 5, NA, 2), 2), c(0, 0), c(2, 2)), size = 4)
#' @export
ippp_grid <- function(rate, lower, upper, inside = NULL) {
  if (missing(rate)) abort("`rate` is needed: an array of rates, or a spatstat image.")
  refuse_network(rate, "rate")
  axis <- adopt_units(box_axis(lower, upper), rate_units(rate))
  if (inherits(rate, "im")) {
    box <- spatstat_box(rate, "rate")
    given <- c(if (missing(lower)) box$lower else lower, if (missing(upper)) box$upper else upper)
    if (!isTRUE(all.equal(unlist(box), given, check.attributes = FALSE))) {
      abort("`lower` and `upper` must be left out for an image. Use `inside` to cut it.")
    }
    # An image has a row for each y.
    rate <- t(read_cells(rate$v, is.na))
  } else {
    box <- read_box(lower, upper)
    rate <- read_cells(convert_rate(rate, axis, "rate"), function(x) is.na(x) & !is.nan(x))
  }
  shape <- as.double(if (is.null(dim(rate))) length(rate) else dim(rate))
  check_shape(shape, box)
  attributes(rate) <- NULL
  term <- c(list(kind = "grid", weight = 1), box, read_region(inside, box))
  term <- c(term, list(rate = rate, shape = shape))
  # This refuses a region that misses the box.
  if (!is.null(inside)) space_probe(term)
  term$table <- checked(core_grid_table(term))
  if (!is.finite(term$table$mass)) abort("`rate` times the volume must be below 1.8e308.")
  new_space(list(term), length(shape), axis[["units"]])
}

# Checked rates, with -1 in the cells that are outside: the bits of an `NA`
# differ between systems, and would break the checksum.
read_cells <- function(rate, is_outside) {
  if (is.atomic(rate) && length(rate) > .Machine$integer.max) {
    abort("`rate` must have at most ", .Machine$integer.max, " cells.")
  }
  rate <- own_numbers(rate, "rate", "any")
  if (length(rate) == 0) abort("`rate` must not be empty.")
  if (!anyNA(rate)) {
    return(check_numbers(rate, "rate", "amount"))
  }
  outside <- is_outside(rate)
  replace(check_numbers(replace(rate, outside, 0), "rate", "amount"), outside, -1)
}

check_shape <- function(shape, box) {
  if (length(shape) != length(box$lower)) {
    abort(
      "`rate` has ", length(shape), " dimension", if (length(shape) > 1) "s",
      ", but `lower` and `upper` have ", length(box$lower), "."
    )
  }
  if (any((box$upper - box$lower) / shape < 1e-13 * pmax(abs(box$lower), abs(box$upper)))) {
    abort("`rate` has cells too small to tell apart this far from 0. Shift `lower` and `upper`.")
  }
}

kind_grid <- list(
  describe = function(term) {
    paste("a grid of", paste(vapply(term$shape, big_number, ""), collapse = " x "), "cells")
  }
)
