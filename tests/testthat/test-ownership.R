test_that("a process outlives data.table's changes to what it was built from", {
  skip_if_not_installed("data.table")
  for (rows in c(1, 100, 200)) {
    d <- data.table::data.table(t = seq_len(rows) + 0, r = seq_len(rows) / 7, i = seq_len(rows))
    made <- list(
      ippp_constant(d$r), ippp_loglinear(d$r, -d$t), ippp_power(d$r, d$t), ippp_atoms(d$t, d$r),
      d$r * ippp_constant(1), ippp_step(0:rows, d$r), ippp_grid(d$r, 0, 1),
      ippp_function(function(t, r, i) r * i + t, 0, 1, args = d[, c("r", "i")]),
      ippp_cumulative(function(x, t, r, i) r * i * x, 0, 1, args = d),
      ippp_function(function(t) t / 9, 0, 1, breaks = d$r),
      if (rows > 1) ippp_linear(d$t, d$r) else ippp_function(sqrt, d$r, d$t, bound = d$t),
      if (rows > 1) ippp_step(d$t, rep(1, rows - 1)) else ippp_grid(1, d$r, d$t),
      if (rows == 1) ippp_measure(d$r, stats::runif)
    )
    before <- unserialize(serialize(rapply(made, identity, "numeric", how = "unlist"), NULL))
    counts <- lapply(made[1:12], expected_count)
    for (name in names(d)) data.table::set(d, seq_len(rows), name, 1000L)
    expect_identical(rapply(made, identity, "numeric", how = "unlist"), before)
    expect_identical(lapply(made[1:12], expected_count), counts)
  }
  d <- data.table::data.table(t = 0:199 + 0, rate = 1)
  p <- ippp_linear(d$t, d$rate)
  data.table::setorderv(d, "t", -1)
  expect_identical(expected_count(p), 199)
})

test_that("all.equal() compares processes with its tolerance", {
  makers <- list(
    ippp_constant, function(a) ippp_step(0:2, c(a, 2 * a)), function(a) ippp_atoms(1:2, a),
    function(a) ippp_function(function(t) a * exp(t), 0, 3),
    function(a) ippp_function(function(t) a, 0, Inf, bound = 2),
    function(a) ippp_spatial(function(x) a * x, 0, 1), function(a) ippp_grid(a * 1:3, 0, 1)
  )
  for (make in makers) {
    expect_true(all.equal(make(1), make(1 + 1e-12)))
    expect_type(all.equal(make(1), make(1.001)), "character")
    expect_true(all.equal(make(1), make(1.001), tolerance = 0.01))
  }
  hour <- function(shift) ippp_step(.POSIXct(1.7e9 + shift + c(0, 3600)), 1)
  expect_type(all.equal(hour(0), hour(5)), "character")
  expect_identical(all.equal(hour(0), 1), "`current` is not a process")
})
