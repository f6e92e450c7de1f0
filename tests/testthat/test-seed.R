p <- ippp_linear(c(0, 8), c(2, 6))

# later calls back from C++, which holds the generator's state meanwhile.
called_back <- function(draw) {
  value <- NULL
  later::later(function() value <<- draw())
  later::run_now()
  value
}

test_that("draws made in a callback from C are those made directly", {
  skip_if_not_installed("later")
  labels <- ippp_measure(9, stats::runif)
  draws <- list(
    function() rippp(p), function() rnext(1, p), function() rcount(9, p),
    function() rnth(1, p, 1, 1), function() IPPPuncond(c(0, 8), 1:2), function() simulate(p)$time,
    function() rippp(ippp_grid(9, 0, 1)), function() rippp(labels),
    function() c(stats::runif(1), simulate(p, seed = 7)$time)
  )
  four <- function(draw) withr::with_seed(1, list(stats::runif(1), draw(), draw(), draw(), draw()))
  for (draw in draws) {
    inside <- four(function() called_back(draw))
    expect_identical(inside, four(draw))
    expect_identical(anyDuplicated(inside), 0L)
  }
})

test_that("a seed leaves the kind of generator alone, also before the first draw", {
  after <- in_new_process(function() {
    RNGkind("L'Ecuyer-CMRG", "Box-Muller")
    rm(".Random.seed", envir = globalenv())
    simulate(ippp_measure(9, stats::runif), seed = 1)
    list(exists(".Random.seed", globalenv()), RNGkind())
  })
  expect_identical(after, list(FALSE, c("L'Ecuyer-CMRG", "Box-Muller", "Rejection")))
})
