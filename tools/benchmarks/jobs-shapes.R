# Shapes of work that a narrow fast path would miss.

million <- 1e6
delayedAssign("many", ippp_linear(seq(0, end, length.out = million), runif(million)))
delayedAssign("uneven", ippp_linear(cumsum(rexp(1000)^8), runif(1000)))
delayedAssign("lopsided", ippp_step(0:1000, replace(rep(1e-9, 1000), 500, 1)))
delayedAssign("periodic", ippp_step(0:3, c(1.5, 2.1, 3.4), "periodic"))
delayedAssign("knots", ippp_linear(x, y))
delayedAssign("summed", knots + wave_process + ippp_power(1.5))
delayedAssign("scattered", runif(million, 0, end))
delayedAssign("rare", ippp_constant(0.1))
delayedAssign("endless", ippp_function(function(t) 1 + sin(t), 0, Inf))
delayedAssign("cumulative", ippp_cumulative(wave_mass, 0, end))

one_by_one <- function(process) {
  now <- 0
  for (i in 1:1000) now <- rnext(1, process, now)
  1000
}

case("1e6 locations, wave knots", function() length(rnth(million, knots, 1, 1)))
case("1e6 locations, a million knots", function() length(rnth(million, many, 1, 1)))
case("1e6 locations, uneven knots", function() length(rnth(million, uneven, 1, 1)))
case("1e6 locations, all mass in one step", function() length(rnth(million, lopsided, 1, 1)))
case("1e6 locations, a sum of three", function() length(rnth(million, summed, 1, 1, 0, end)))
case("1e6 sorted events, a million knots", function() length(rippp(many, size = million)))
case("1e6 sorted events, a sum of three", function() length(rippp(summed, 0, end, million)))
case("sorted events over a million periods", function() length(rippp(periodic, 0, 3e6)))
case("1e6 next events, a million knots", function() length(rnext(million, many, scattered)))
case("1e6 next events, a function", function() length(rnext(million, wave_process, scattered)))
case("1e6 next events, a sum of three", function() length(rnext(million, summed, scattered)))
case("densities at 1e6 unsorted points", function() length(dnth(scattered, knots, 3, 10)))
case("rnext() in an R loop, periodic", function() one_by_one(periodic))
case("rnext() in an R loop, a million knots", function() one_by_one(100 * many))
case("rnext() in an R loop, endless function", function() one_by_one(endless))
case("1e6 realisations of 0.1 events", function() {
  simulate(rare, million, to = 1)
  million
})
case("a cumulative function without inverse", function() length(rippp(cumulative, size = 1e5)))
