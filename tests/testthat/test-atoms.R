atoms <- ippp_atoms(c(3, 1, 2), c(4, 2, 0.5))

test_that("a window holds an atom at its end, but not at its start", {
  expect_identical(expected_count(atoms), 6.5)
  expect_identical(expected_count(atoms, c(0, 1, 1, 2), c(1, 1, 2, 9)), c(2, 0, 0.5, 4))
  expect_setequal(simulate(atoms, 200, seed = 1, from = 1)$time, 2:3)
})

test_that("each atom holds a Poisson number of events, alone or in a sum", {
  for (p in list(atoms, atoms + ippp_constant(1), 3000 * atoms * (1 / 3000))) {
    rows <- simulate(p, 4000, seed = 1, from = 0, to = 3)
    expect_counts(row_counts(rows[rows$time == 1, ], 4000), ppois, 2)
    expect_counts(row_counts(rows[rows$time == 3, ], 4000), ppois, 4)
  }
  set.seed(1)
  long <- rippp(1e4 * (atoms + ippp_constant(1)), 0, 3)
  observed <- c(sum(long == 1), sum(long == 2), sum(long == 3), sum(long %% 1 > 0))
  expect_gt(chisq.test(observed, p = c(2, 0.5, 4, 3) / 9.5)$p.value, level)
})

test_that("p, q and r work, and densities say why they cannot", {
  expect_equal(pnext(c(1, 1.5, 2, 3), atoms, 1), pexp(c(0, 0, 0.5, 4.5)))
  expect_identical(qnext(c(0.1, 0.5, 0.999), atoms, 1), c(2, 3, Inf))
  expect_equal(pnth(1:3, atoms, 1, 1), c(2, 2.5, 6.5) / 6.5)
  expect_identical(qnth(c(2, 2.1, 2.5, 2.6) / 6.5, atoms, 1, 1), c(1, 2, 2, 3))
  set.seed(1)
  expect_setequal(rnext(200, atoms, 3, direction = "backward"), c(2, 1, -Inf))
  expect_refused(dnext(1, atoms, 0), "has atoms")
  expect_refused(dnth(1, atoms + ippp_constant(1), 1, 1, 0, 3), "has atoms")
})
