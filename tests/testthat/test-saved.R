test_that("processes saved in each format give the answers that they gave then", {
  kinds <- names(processes_to_save())
  names <- c(
    list.files(test_path("fixtures"), "^format-1-"), paste0("format-2-", kinds, ".rds")
  )
  expect_length(names, 14 + length(kinds))
  for (name in names) {
    saved <- readRDS(test_path("fixtures", name))
    expect_equal(saved_answers(saved$process), saved$answers, tolerance = 1e-12, label = name)
  }
})

test_that("a process works in a new R process, also from a text file", {
  processes <- processes_to_save()
  path <- withr::local_tempfile()
  saveRDS(processes, path, ascii = TRUE)
  answers <- saved_answers
  environment(answers) <- globalenv()
  there <- in_new_process(function(path, answers) lapply(readRDS(path), answers), path, answers)
  expect_equal(there, lapply(processes, saved_answers), tolerance = 1e-12)
})

test_that("saved marks and multi-state models draw what they drew then, also in a new R process", {
  models <- models_to_save()
  for (name in names(models)) {
    saved <- readRDS(test_path("fixtures", paste0("model-", name, "-2.rds")))
    expect_equal(saved_draws(saved$model), saved$draws, tolerance = 1e-9, label = name)
  }
  path <- withr::local_tempfile()
  saveRDS(models, path, ascii = TRUE)
  draws <- saved_draws
  environment(draws) <- globalenv()
  there <- in_new_process(function(path, draws) lapply(readRDS(path), draws), path, draws)
  expect_equal(there, lapply(models, saved_draws), tolerance = 1e-9)
})

# The index of every element of a nested list, but for those inside a user's function.
leaves <- function(x, path = integer()) {
  if (!is.list(x) || inherits(x, "ippp_closure")) {
    return(list(path))
  }
  unlist(lapply(seq_along(x), function(i) leaves(x[[i]], c(path, i))), recursive = FALSE)
}

test_that("an edit to any field is an error", {
  edits <- list(function(x) NULL, function(x) "a", function(x) c(x, 1), function(x) -1e9)
  is_refused <- function(process, path, edit) {
    process[[path]] <- edit(process[[path]])
    inherits(tryCatch(expected_count(process), error = identity), "ippp_error")
  }
  for (process in processes_to_save()) {
    paths <- Filter(function(path) length(process[[path]]) > 0, leaves(process))
    paths <- Filter(function(path) !is.environment(process[[path]]), paths)
    for (edit in edits) {
      expect_true(all(vapply(paths, is_refused, NA, process = process, edit = edit)))
    }
  }
})

test_that("an edit in a long table is noticed, also after the table has been used", {
  p <- ippp_linear(1:1e4, rep(1, 1e4))
  expect_identical(expected_count(p), 9999)
  p$terms[[1]]$rate[[5000]] <- -3
  expect_refused(rippp(p), "edited or damaged")
  expect_refused(rippp(structure(list(), class = "ippp")), "edited or damaged")
  p$version <- 99L
  expect_refused(rippp(p), "from a later IPPP")
})
