on_cube <- function(f, dimension = 2, ...) {
  ippp_spatial(f, numeric(dimension), rep(1, dimension), ...)
}

squared_distance <- function(coordinates, centre) {
  Reduce(`+`, Map(function(x, middle) (x - middle)^2, coordinates, centre))
}

# A bell of this total mass, in as many dimensions as `centre` has.
bell <- function(centre, sd, mass = 1) {
  height <- mass / (2 * pi * sd^2)^(length(centre) / 2)
  function(...) height * exp(-squared_distance(list(...), centre) / (2 * sd^2))
}

# The chi-squared p-value of Poisson counts against their means.
poisson_p_value <- function(counts, means) {
  stats::pchisq(sum((counts - means)^2 / means), length(means), lower.tail = FALSE)
}

# The counts in the cells of the unit cube, whose sides are cut into `parts`.
cell_counts <- function(points, parts) {
  cells <- floor(as.matrix(points) * parts) %*% parts^(seq_len(ncol(points)) - 1)
  tabulate(cells + 1, parts^ncol(points))
}

# A square of side 4 with a triangular hole of area 2.
holed_square <- function() {
  skip_if_not_installed("spatstat.geom")
  spatstat.geom::owin(poly = list(
    list(x = c(0, 4, 4, 0), y = c(0, 0, 4, 4)), list(x = c(1, 1, 3), y = c(1, 3, 1))
  ))
}

in_hole <- function(x, y) x > 1 & y > 1 & x + y < 4

# A grid on a square of side 1000, cut to a predicate.
on_grid <- function(inside, rate = matrix(1, 10, 10)) {
  ippp_grid(rate, c(0, 0), c(1000, 1000), inside = inside)
}

# The same function, in a form that cannot be read.
opaque_in_space <- function(f) {
  calls <- 0
  function(x, y) {
    calls <<- calls + 1
    f(x, y)
  }
}
