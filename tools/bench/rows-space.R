# Each side starts from the rate, so the constructor is part of our time.

row(
  14, "1e6 points in the plane, from a function",
  target = 15, peer = "spatstat.random", expected = 1e6,
  ours = function() {
    bump <- function(x, y) 1e6 / (0.02 * pi) * exp(-((x - 0.5)^2 + (y - 0.5)^2) / 0.02)
    nrow(rippp(ippp_spatial(bump, c(0, 0), c(1, 1))))
  },
  theirs = function() {
    bump <- function(x, y) 1e6 / (0.02 * pi) * exp(-((x - 0.5)^2 + (y - 0.5)^2) / 0.02)
    # It announces a job of this size with a message and a warning.
    suppressMessages(suppressWarnings(spatstat.random::rpoispp(bump, lmax = bump(0.5, 0.5))))$n
  }
)

row(
  15, "1e6 points in the plane, from a 256 x 256 image",
  target = 6, peer = "spatstat.random", expected = 1e6,
  ours = function() {
    side <- 1e3 * dnorm((1:256 - 0.5) / 256, 0.5, 0.1)
    nrow(rippp(ippp_grid(outer(side, side), c(0, 0), c(1, 1))))
  },
  theirs = function() {
    side <- 1e3 * dnorm((1:256 - 0.5) / 256, 0.5, 0.1)
    image <- spatstat.geom::im(outer(side, side), xrange = c(0, 1), yrange = c(0, 1))
    suppressMessages(suppressWarnings(spatstat.random::rpoispp(image)))$n
  }
)
