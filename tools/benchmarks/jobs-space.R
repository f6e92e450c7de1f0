# Points in the plane. Our time includes the constructor.

bump <- function(x, y) 1e6 / (0.02 * pi) * exp(-((x - 0.5)^2 + (y - 0.5)^2) / 0.02)
delayedAssign("pixels", outer((1:256 - 0.5) / 256, (1:256 - 0.5) / 256, bump))
delayedAssign("picture", spatstat.geom::im(pixels, xrange = 0:1, yrange = 0:1))

# spatstat announces a job of this size with a message and a warning.
spatstat_count <- function(...) {
  suppressMessages(suppressWarnings(spatstat.random::rpoispp(...)))$n
}

speed_row(
  14, "1e6 points from a function", 40, "spatstat.random", 1e6,
  function() nrow(rippp(ippp_spatial(bump, c(0, 0), c(1, 1)))),
  function() spatstat_count(bump, lmax = bump(0.5, 0.5))
)
speed_row(
  15, "1e6 points from an image", 10, "spatstat.random", 1e6,
  function() nrow(rippp(ippp_grid(pixels, c(0, 0), c(1, 1)))), function() spatstat_count(picture)
)

# Gold deposits, which grow rare with the distance from the nearest of 3252 faults.
delayedAssign("faults", spatstat.data::murchison$faults)
delayedAssign("to_fault", spatstat.geom::distfun(faults))
near_faults <- function(x, y) 7.5e-8 * exp(-to_fault(x, y) / 1000)
speed_row(
  22, "hundreds of points from a costly function", 1, "spatstat.random", 468,
  function() nrow(rippp(ippp_spatial(near_faults, inside = faults$window, bound = 7.5e-8))),
  function() spatstat_count(near_faults, lmax = 7.5e-8, win = faults$window)
)

growth("1e6 points from a function", function(scale) {
  function() rippp(scale * ippp_spatial(bump, c(0, 0), c(1, 1)))
})
growth("1e6 points from an image", function(scale) {
  function() rippp(scale * ippp_grid(pixels, c(0, 0), c(1, 1)))
})
