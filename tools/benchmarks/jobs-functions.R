# An R function as the rate.

set_up <- function() Runuran::pinv.new(pdf = wave, lb = 0, ub = end, center = 14)
delayedAssign("generator", set_up())
delayedAssign("wave_inverse", {
  grid <- seq(0, end, length.out = 1e4)
  approxfun(wave_mass(grid), grid, ties = "ordered")
})
# nhppp's vectorised thinning is right only for steps of length 1, so it gets the wave on (0, 20].
stretched <- function(t, ...) end / 20 * wave(end / 20 * t)
delayedAssign("majoriser", {
  tops <- apply(matrix(stretched(seq(0, 20, length.out = 2e4)), ncol = 20), 2, max)
  matrix(1.01 * tops, 1e4, 20, byrow = TRUE)
})

speed_row(
  8, "ippp_function() set-up", 25, "Runuran", 1,
  function() length(list(ippp_function(wave, 0, end))), function() length(list(set_up()))
)
speed_row(
  9, "rnth(1e7, p, 1, 1)", 5, "Runuran", 1e7,
  function() length(rnth(1e7, wave_process, 1, 1)), function() length(Runuran::ur(generator, 1e7))
)
delayedAssign("draw", nhppp::draw)
speed_row(
  10, "one rippp()", 8, "nhppp", total, function() length(rippp(wave_process)),
  function() length(draw(Lambda = wave_mass, Lambda_inv = wave_inverse, t_min = 0, t_max = end))
)
speed_row(
  11, "simulate(), 1e4 realisations", 60, "nhppp", 1e4 * total,
  function() nrow(simulate(ippp_function(wave, 0, end), 1e4)),
  function() {
    sum(!is.na(nhppp::vdraw(
      lambda = stretched, lambda_maj_matrix = majoriser,
      rate_matrix_t_min = 0, rate_matrix_t_max = 20
    )))
  }
)

growth("rnth(1e7, p, 1, 1)", function(scale) function() rnth(1e7 * scale, wave_process, 1, 1))
growth("rippp(), 1.7e6 events", function(scale) function() rippp(1e4 * scale * wave_process))
growth("simulate(), 1e4 realisations", function(scale) {
  function() simulate(wave_process, 1e4 * scale)
})
