cohort <- (1:50 / 10) * ippp_step(0:2, 1:2)

local_workers <- function(frame = parent.frame()) {
  skip_if_not_installed("future")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before), frame)
}

test_that("chunks count realisations, and are reduced in order", {
  whole <- simulate(cohort, 3, seed = 1)
  chunk <- ((whole$sim - 1) * 50 + whole$id - 1) %/% 7 + 1
  expect_identical(unlist(simulate_chunks(cohort, 3, nrow, 7, seed = 1)), tabulate(chunk, 22))
  expect_identical(simulate_chunks(cohort, 0), list())
  expect_identical(simulate_chunks(cohort, 2, function(rows) NULL, 50), list(NULL, NULL))
})

test_that("a chunk's task holds only its own individuals", {
  large <- ippp_step(0:20, matrix(1, 1e4, 20))
  task <- chunk_task(large, read_request(to = rep(9, 1e4)), new_job(large, 1, 1), 500, 100)
  expect_lt(length(serialize(task, NULL)), length(serialize(large, NULL)) / 50)
})

test_that("real workers give the same rows, with the globals that they need", {
  local_workers()
  expect_same_rows(
    do.call(rbind, simulate_chunks(cohort, 3, identity, 40, seed = 1)),
    simulate(cohort, 3, seed = 1)
  )
  expect_false(Sys.getpid() %in% simulate_chunks(cohort, 2, function(rows) Sys.getpid(), 50))

  assign("ippp_test_height", 2, globalenv())
  withr::defer(rm("ippp_test_height", envir = globalenv()))
  f <- eval(quote(function(t, a) ippp_test_height * a + 0 * t), globalenv())
  p <- ippp_function(f, 0, 1, args = data.frame(a = 1:9), bound = 18)
  expect_same_rows(do.call(rbind, simulate_chunks(p, 1, identity, 4, 1)), simulate(p, 1, 1))
})

test_that("a worker's error or death is an error", {
  local_workers()
  failing <- function(rows) stop(errorCondition("no", class = "own"))
  expect_error(simulate_chunks(cohort, 1, failing, 50), class = "own")
  dying <- function(rows) tools::pskill(Sys.getpid(), tools::SIGKILL)
  expect_error(suppressWarnings(simulate_chunks(cohort, 1, dying, 50)), class = "FutureError")
})

test_that("progress goes through progressr", {
  skip_if_not_installed("progressr")
  steps <- 0
  count <- function(condition) steps <<- steps + identical(condition$type, "update")
  progressr::with_progress(
    withCallingHandlers(simulate_chunks(cohort, 1, nrow, 10), progression = count),
    handlers = progressr::handler_void(), enable = TRUE
  )
  expect_identical(steps, 5)
})

test_that("without future, the chunks run in turn", {
  alone <- in_new_process(function(cohort) {
    utils::assignInNamespace("is_installed", function(package) FALSE, "IPPP")
    list(simulate_chunks(cohort, 2, identity, 30, seed = 1), isNamespaceLoaded("future"))
  }, cohort)
  expect_same_rows(do.call(rbind, alone[[1]]), simulate(cohort, 2, seed = 1))
  expect_false(alone[[2]])
})

test_that("`FUN` draws the same under every plan, with any kind of generator", {
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG", .rng_normal_kind = "Box-Muller")
  draws <- function() simulate_chunks(cohort, 2, function(rows) stats::rnorm(3), 50, seed = 1)
  in_turn <- draws()
  local_workers()
  expect_identical(draws(), in_turn)
  expect_false(identical(in_turn[[1]], in_turn[[2]]))
})

test_that("workers get the globals of a function in a list, and S3 methods", {
  local_workers()
  before <- ls(globalenv())
  withr::defer(rm(list = setdiff(ls(globalenv()), before), envir = globalenv()))
  reduce <- evalq(envir = globalenv(), {
    ippp_test_unit <- "kg"
    ippp_test_weight <- 7
    ippp_test_tools <- list(inner = list(weigh = function() ippp_test_weight))
    format.ippp_test <- function(x, ...) paste(unclass(x), ippp_test_unit)
    function(rows) format(structure(ippp_test_tools$inner$weigh(), class = "ippp_test"))
  })
  expect_identical(simulate_chunks(cohort, 1, reduce, 50), list("7 kg"))
})

test_that("a failure does not wait for the running chunks, and has them cancelled", {
  local_workers()
  cancelled <- 0
  real <- future_export
  withr::defer(utils::assignInNamespace("future_export", real, "IPPP"))
  counting <- function(name) function(future) cancelled <<- cancelled + !future::resolved(future)
  utils::assignInNamespace("future_export", counting, "IPPP")
  release <- withr::local_tempfile()
  reduce <- function(rows) {
    if (rows$sim[[1]] == 2) stop("the second")
    for (i in 1:600) if (!file.exists(release)) Sys.sleep(0.1)
  }
  expect_error(simulate_chunks(cohort, 2, reduce, 50), "the second")
  file.create(release)
  expect_identical(cancelled, 1)
})
