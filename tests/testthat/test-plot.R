# What `code` draws on a device: the `x`, `y` and `type` of each line or set of points.
drawn <- function(code) {
  withr::local_pdf(NULL)
  grDevices::dev.control("enable")
  expect_silent(code)
  calls <- lapply(grDevices::recordPlot()[[1]], `[[`, 2)
  calls <- Filter(function(call) identical(call[[1]]$name, "C_plotXY") && call[[3]] != "n", calls)
  shapes <- lapply(calls, function(call) c(call[[2]][c("x", "y")], type = call[[3]]))
  structure(shapes, usr = graphics::par("usr"))
}

spikes_of <- function(shapes) {
  Find(function(shape) shape$type == "h", shapes)[c("x", "y")]
}

test_that("log axes hold the whole curve, and later curves follow them", {
  shapes <- drawn(plot(ippp_loglinear(-9.5, 0.09), to = 100, log = "y"))
  expect_equal(attr(shapes, "usr")[3:4], (c(-9.5, -0.5) + c(-0.36, 0.36)) / log(10))
  shapes <- drawn({
    plot(ippp_power(0.5), 1e-4, 100, log = "xy")
    plot(ippp_power(2), add = TRUE)
  })
  expect_equal(range(shapes[[2]]$x), c(1e-4, 100), tolerance = 1e-4)
  expect_equal(shapes[[2]]$y, 2 * shapes[[2]]$x)
  expect_lt(max(diff(log10(shapes[[1]]$x))), 0.01)
  expect_gt(attr(drawn(plot(ippp_linear(0:2, c(0, 1, 0)), log = "y")), "usr")[[3]], -4)
  expect_lt(min(drawn(plot(ippp_step(c(0, 1e-5, 1), 2:1), log = "x"))[[1]]$x), 1e-5)
})

test_that("an endless window shows every knot", {
  for (scale in c(1e-3, 1, 1e3)) {
    line <- drawn(plot(ippp_step(c(0, 3, 6, Inf), scale * c(5, 15, 30))))[[1]]
    expect_equal(unique(line$y), scale * c(5, 15, 30))
    expect_true(max(line$x) > 7 && max(line$x) < 25)
  }
  expect_equal(unique(drawn(plot(ippp_step(c(-Inf, 100, 101, Inf), 1:3)))[[1]]$y), 1:3)
  expect_equal(spikes_of(drawn(plot(ippp_constant(9) + ippp_atoms(50, 2)))), list(x = 50, y = 2))
})

test_that("each peak of a long table, a long repeat or a schedule is drawn", {
  day <- c(rep(1, 20), 9, rep(2, 27))
  start <- as.POSIXct("2026-01-01", tz = "Europe/Berlin")
  processes <- list(
    ippp_step(start + 1800 * 0:17520, rep(day, 365), per = "hour"),
    ippp_linear(start + 1800 * 0:17520, c(rep(day, 365), 1), per = "hour"),
    ippp_step(start + 1800 * 0:48, day, "periodic", per = "hour"),
    ippp_schedule(0:47 / 2, day, tz = "Europe/Berlin")
  )
  for (p in processes) {
    line <- drawn(plot(p, start, start + 365 * 86400))[[1]]
    peaks <- tapply(line$y, pmin(floor((line$x - as.double(start)) / 86400), 364), max)
    expect_equal(as.vector(peaks), rep(9, 365), tolerance = 1e-4)
    expect_lt(length(line$x), 5000)
  }
  line <- drawn(plot(ippp_step(0:48, day, "periodic"), 0, 1e9))[[1]]
  expect_true(all(tapply(line$y, cut(line$x, 300), max) == 9))
})

test_that("the jumps of a cumulative function are spikes, and leave its rate alone", {
  shapes <- drawn(plot(ippp_cumulative(function(t) t + floor(t) / 2, 0, 5)))
  expect_equal(lapply(spikes_of(shapes), sort), list(x = 1:5, y = rep(0.5, 5)))
  expect_equal(range(shapes[[1]]$y), c(1, 1), tolerance = 1e-4)
  small <- ippp_cumulative(function(t) (t - 1e3)^2 + 0.01 * (t >= 1e3 + pi), 1e3, 1010)
  expect_equal(spikes_of(drawn(plot(3 * small))), list(x = 1e3 + pi, y = 0.03), tolerance = 1e-6)
  expect_null(spikes_of(drawn(plot(ippp_cumulative(sqrt, 0, 5)))))
})

test_that("atoms at one point add up, and each individual has its own", {
  shapes <- drawn(plot(1:2 * ippp_atoms(c(1, 1), 2:3)))
  expect_equal(vapply(Filter(function(shape) shape$type == "h", shapes), `[[`, 0, "y"), c(5, 10))
})

test_that("`add` draws on the plot that is there, and `xlim` sets the window", {
  shapes <- drawn({
    plot(ippp_constant(3), xlim = c(0, 50))
    plot(ippp_constant(100), add = TRUE, col = 2)
  })
  for (i in 1:2) expect_equal(range(shapes[[i]]$x), c(0, 50), tolerance = 1e-4)
  expect_lt(attr(shapes, "usr")[[4]], 4)
  day <- as.Date("2026-01-01")
  shapes <- drawn({
    plot(ippp_step(day + 0:1, 5, per = "hour"))
    plot(ippp_constant(2, per = "hour"), add = TRUE)
  })
  expect_equal(unique(shapes[[2]]$y), 2)
  for (dimension in 1:2) {
    shapes <- drawn({
      plot(0:9, 0:9)
      plot(ippp_spatial(1, rep(2, dimension), rep(3, dimension)), add = TRUE)
    })
    expect_equal(attr(shapes, "usr"), c(-0.36, 9.36, -0.36, 9.36))
  }
})

test_that("an individual's narrow peak is drawn, and an infinite rate leaves at the top", {
  pulse <- function(t, on) 1 + 50 * (t > on & t < on + 0.001)
  shapes <- drawn(plot(ippp_function(pulse, 0, 10, args = data.frame(on = c(2.0003, 7.0007)))))
  expect_equal(vapply(shapes, function(line) max(line$y), 0), c(51, 51))
  shapes <- drawn(plot(ippp_step(0:2, c(1, Inf))))
  expect_true(all(is.finite(shapes[[1]]$y)) && max(shapes[[1]]$y) > attr(shapes, "usr")[[4]])
})

test_that("a narrow peak is drawn for a function that was read and has no table", {
  peak <- function(t) 1 + exp(-((t - 3.3) / 1e-6)^2)
  expect_gt(max(drawn(plot(ippp_function(peak, 0, 10, bound = 3)))[[1]]$y), 1.9)
})
