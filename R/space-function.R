#' A rate in space given by a function
#'
#' The Poisson process with the rate `f` on a box in 1 to 10 dimensions, or on a
#' region within it. Space-time is a box with time as one more coordinate.
#'
#' The count in a set \eqn{A} is Poisson with mean \eqn{\mu(A) = \int_A f}, and
#' given the count the points are independent with density \eqn{f / \mu(A)}.
#'
#' The constructor builds an envelope \eqn{g \ge f} that is constant on cells, and
#' halves the cells where \eqn{g} is far above \eqn{f}. A draw throws points at
#' the rate \eqn{g}, and keeps each with the chance \eqn{f / g}. So the points
#' follow `f` itself, and draws that are free or have a `size` need no integral.
#'
#' If a draw finds `f` above the envelope, it is never clipped: that realisation
#' starts afresh under a higher envelope. A warning gives the place, because
#' realisations that threw no point there lack the peak. The process itself does
#' not change, so the result for a seed does not depend on earlier calls.
#'
#' With `bound`, the envelope is flat at that height. Then no peak can be missed,
#' but a draw throws `bound` times the volume of the box in points. A value above
#' `bound` is an error that gives the place.
#'
#' [expected_count()] integrates by adaptive cubature, to a relative error of
#' 1e-6 in up to three dimensions and 1e-4 in more. It warns with its error
#' estimate if it falls short, as it may at a jump in `f` or along the edge of a
#' predicate. The edge of a polygon or a mask costs no accuracy. An integral that
#' stays rough is checked on four million points under the envelope, whose
#' estimate replaces it if they disagree. [rcount()], `at_least` and `at_most` use
#' the same integral, and warn if its error exceeds 1% of the count's standard
#' deviation.
#'
#' @section Limits:
#' No finite search can prove that an envelope holds. Without `bound`, this one
#' looks at 2^17 evenly spread points (2^19 above two dimensions), climbs to the
#' highest value in every cell, and is then tried on fresh points. It finds a
#' bell-shaped peak about as high as the rate around it if the standard deviation
#' is at least this share of the box's sides:
#'
#' | dimensions | 1 | 2 | 3 | 4 | 5 | 6 |
#' |---|---|---|---|---|---|---|
#' | share | 0.00001 | 0.002 | 0.01 | 0.03 | 0.05 | 0.08 |
#'
#' On a level or zero background it finds peaks a quarter as wide. A patch with
#' sharp edges, or a part of a predicate's region, needs a radius of about three
#' times that share. **A narrower peak can be missed without notice**, by draws
#' and by integrals. For draws, give `bound`; for both, add the peak as a process
#' on a small box of its own.
#'
#' The envelope fits less closely in more dimensions. Of the points thrown for a
#' narrow bell, about 70% are kept in two dimensions, 55% in three, 5% in six and
#' 0.3% in eight.
#'
#' `f` must be finite and not negative. A pole is refused unless it is as mild as
#' `1 / sqrt(x)`. A draw that would throw more than a billion points and keep
#' fewer than 1 in 1000 is refused too. Coordinates are plain numbers, not dates.
#' A result has at most 2^31 - 1 rows. Points have no order,
#' so [rnext()], `first` and the like are errors, and there are no cohorts.
#'
#' @inheritSection ippp_grid Maps
#' @param f The rate: a function of one vector for each coordinate, such as
#'   `function(x, y)`. One that is not vectorised is called point by point. If a
#'   variable that it uses changes later, questions fail with an error. A number
#'   is a constant rate.
#' @param lower,upper The least and the greatest value of each coordinate. They
#'   default to the frame of `inside`, if that is polygons or a spatstat window.
#' @param inside The region: `NULL` for the whole box, a function of the
#'   coordinates that gives `TRUE` or `FALSE`, or in the plane a spatstat `owin`
#'   or polygons from sf or terra, with holes and in many parts. Several features
#'   count as their union. The rate is zero outside it, and `f` is not called there.
#' @param bound `NULL`, or a number that `f` never exceeds.
#' @return A process. [rippp()] gives its points as a matrix with a row each,
#'   which `spatstat.geom::as.ppp()` takes as it is.
#' @references Lewis and Shedler (1979), Naval Research Logistics Quarterly 26,
#'   403-413, for thinning. Genz and Malik (1980), Journal of Computational and
#'   Applied Mathematics 6, 295-302, for the cubature rule.
#' @family constructors
#' @examples
#' bump <- function(x, y) 2000 * exp(-((x - 0.3)^2 + (y - 0.6)^2) / 0.05)
#' p <- ippp_spatial(bump, c(0, 0), c(1, 1))
#' expected_count(p, from = c(0, 0), to = c(0.5, 1))
#' plot(p, events = rippp(p))
#'
#' # A disc in space, over ten units of time
#' cases <- ippp_spatial(
#'   function(x, y, t) exp(-t / 4) * (2 + x), c(-1, -1, 0), c(1, 1, 10),
#'   inside = function(x, y, t) x^2 + y^2 <= 1
#' )
#' simulate(cases, nsim = 2, seed = 1, size = 3)
#' @export
ippp_spatial <- function(f, lower, upper, inside = NULL, bound = NULL) {
  if (missing(f)) abort("`f` is needed: the rate, as a function of the coordinates.")
  if (!is.function(f) && !is.numeric(f)) abort_rate_in_space(f)
  refuse_network(f, "f")
  inside <- read_polygons(inside)
  framed <- missing(lower) && missing(upper) && is_outline(inside)
  box <- if (framed) outline_box(inside) else read_box(lower, upper)
  check_dimension(box, "a function")
  axis <- map_axis(box_axis(lower, upper), inside)
  if (!is.null(bound)) bound <- check_number(convert_rate(bound, axis, "bound"), "bound", "amount")
  if (!is.function(f)) {
    return(constant_in_space(f, box, inside, bound, axis))
  }
  term <- c(list(kind = "spatial", weight = 1), box, read_region(inside, box))
  term$bound <- bound
  probe <- space_probe(term)
  term$closure <- new_closure(f, "f", probe, axis = axis)
  term$envelope <- checked(core_space_envelope(term))
  axis <- adopt_units(axis, term$closure[["per"]])
  new_space(list(add_cell_references(term)), length(box$lower), axis[["units"]])
}

# Cells crowd where `f` has features, which is where a change in it would show.
add_cell_references <- function(term) {
  dimension <- length(term$lower)
  corners <- matrix(term$envelope$corners, 2 * dimension)
  some <- unique(round(seq(1, ncol(corners), length.out = 192)))
  peaks <- matrix(term$envelope$peaks, dimension)
  highest <- which.max(term$envelope$heights)
  points <- lapply(seq_len(dimension), function(axis) {
    c(0.618 * corners[axis, some] + 0.382 * corners[dimension + axis, some], peaks[axis, highest])
  })
  within <- !is.na(checked(core_space_rate(list(terms = list(term)), points, NA_real_)))
  points <- lapply(points, `[`, within)
  if (any(within)) term$closure <- add_reference_values(term$closure, points)
  term
}

kind_spatial <- list(
  describe = function(term) {
    if (!is.null(term$bound)) {
      return(paste("a function, under the bound", describe_values(term$bound)))
    }
    paste("a function, under an envelope of", big_number(length(term$envelope$heights)), "cells")
  }
)
