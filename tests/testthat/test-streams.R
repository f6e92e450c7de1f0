large_jobs <- function() {
  set.seed(1)
  x <- seq(0, 20, length.out = 300)
  p <- ippp_linear(x, 1 + sin(x))
  list(
    IPPPcond(1e5, x, 1 + sin(x)), IPPPinterval(0, 9, x, x, 1e5), IPPPcondrandnum(3, x, x, 1e5),
    IPPPconddens(seq(0, 9, length.out = 1e5), 1, x, x)$densval, rippp(1e4 * p), rnth(1e5, p, 2, 5),
    simulate(runif(5000) * (p + ippp_power(2, 9)), 2, to = 20), runif(1)
  )
}

test_that("draws are the same on any number of threads", {
  expected <- withr::with_options(list(IPPP.threads = 1), large_jobs())
  expect_identical(withr::with_options(list(IPPP.threads = 2), large_jobs()), expected)
  withr::local_options(IPPP.threads = 0)
  expect_refused(large_jobs(), "IPPP.threads")
})

test_that("draws are the same without vector instructions", {
  expect_identical(in_new_process(large_jobs, env = c(IPPP_PORTABLE = "1")), large_jobs())
})

test_that("a call takes four draws from R's generator, and loading takes none", {
  set.seed(1)
  expected <- runif(5)[[5]]
  set.seed(1)
  IPPPcond(1e5, 0:1, 1:2)
  expect_identical(runif(1), expected)
  expect_false(in_new_process(function() exists(".Random.seed", globalenv())))
})

test_that("the key is what runif() would draw, wherever the generator stands", {
  withr::local_preserve_seed()
  withr::defer(RNGkind("default"))
  for (kind in c("L'Ecuyer-CMRG", "Mersenne-Twister")) {
    set.seed(1, kind)
    expected <- floor(runif(5 * 700) * 2^32)
    set.seed(1, kind)
    expect_identical(c(replicate(700, c(core_key(), floor(runif(1) * 2^32)))), expected)
  }
  kept <- .Random.seed
  position <- kept[[2]]
  core_key()
  expect_identical(c(kept[[2]], .Random.seed[[2]]), position + c(0L, 4L))
})

# A change here is a change in seeded draws: it needs a reason, and a line in NEWS.md.
test_that("seeded draws are those of earlier releases", {
  pinned <- dget(test_path("fixtures", "pinned-draws.dput"))
  draws <- pinned_draws()
  expect_named(draws, names(pinned))
  for (name in names(pinned)) expect_identical(draws[[name]], pinned[[name]], label = name)
})
