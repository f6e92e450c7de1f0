#' Simulate in chunks, on one machine or many
#'
#' Use this in place of [simulate()][simulate.ippp] when the events do not fit in memory,
#' or to spread the work over a cluster. It draws the events a chunk at a time, applies
#' `FUN` to each chunk, and keeps only what `FUN` returns.
#'
#' Chunks run under your `future::plan()`, such as `multisession`, `cluster` or
#' a Slurm plan. Without the future package, they run one after another. Progress is
#' reported through progressr.
#'
#' Each worker is sent only the individuals of its chunk. It also gets the global
#' variables and functions that `FUN` and your rates use, and the S3 methods in your
#' workspace, so you need not export them.
#'
#' With the same seed, the chunks together hold exactly the rows that `simulate()` gives,
#' whatever the plan and the chunk size.
#'
#' If a worker fails or dies, the call stops with an error and no further chunk starts.
#' Running chunks are cancelled if your version of future has `cancel()`.
#'
#' @section Limits:
#' Workers need the same version of IPPP, and each uses `options(IPPP.threads)`
#' as set in the caller. There are at most a million chunks. If `FUN` draws
#' random numbers, it uses your [RNGkind()], with a seed for each chunk that is derived
#' from `seed`.
#'
#' A variable that is named only in text, as by `get("x")`, is not found: define
#' it with the function inside `local()`. Set S4 methods within `FUN`.
#'
#' @inheritParams simulate.ippp
#' @param process A process, or a [multi-state model][ippp_multistate]. For a model, `...`
#'   takes the arguments of its [simulate()][simulate.ippp_multistate].
#' @param FUN A function of one chunk: a data frame as from `simulate()`, which
#'   may have no rows.
#' @param chunk_size The number of realisations in a chunk. A realisation is one replicate
#'   of one individual.
#' @return A list with `FUN`'s result for each chunk, in order.
#' @family questions
#' @examples
#' p <- rexp(1000) * ippp_step(0:3, c(1, 0.5, 2))
#' counts <- simulate_chunks(p, nsim = 10, FUN = nrow, chunk_size = 2500, seed = 1)
#' sum(unlist(counts)) == nrow(simulate(p, nsim = 10, seed = 1))
#' @export
simulate_chunks <- function(process, nsim = 1, FUN = identity, # nolint: object_name_linter.
                            chunk_size = 1e5, seed = NULL, ...) {
  if (is_multistate(process)) {
    request <- read_path_request(check_model(process, "process"), ...)
    process <- with_hazards(process, request)
  } else {
    check_process(process)
    request <- read_request(...)
    check_request(process, request)
  }
  reduce <- if (is.character(FUN) && length(FUN) == 1 && isTRUE(nzchar(FUN, TRUE))) {
    get0(FUN, parent.frame(), "function")
  }
  reduce <- check_function(if (is.null(reduce)) FUN else reduce, "FUN")
  chunk_size <- check_number(chunk_size, "chunk_size", "rank")
  job <- new_job(process, nsim, seed)
  count <- ceiling(job$count / chunk_size)
  if (count > most_chunks) {
    abort("`chunk_size` gives ", big_number(count), " chunks; the limit is a million. Raise it.")
  }
  task <- function(i) {
    start <- (i - 1) * chunk_size
    chunk_task(process, request, job, start, min(chunk_size, job$count - start))
  }
  report <- if (is_installed("progressr") && count > 0) progressr::progressor(count) else invisible
  if (is_installed("future")) {
    run_on_futures(count, task, reduce, report, c(reduce, user_functions(process)))
  } else {
    lapply(seq_len(count), function(i) {
      on.exit(report())
      run_chunk(task(i), reduce)
    })
  }
}

most_chunks <- 1e6

is_installed <- function(package) {
  requireNamespace(package, quietly = TRUE)
}

check_request <- function(process, request) {
  if (is_space(process)) {
    return(space_request(process, request))
  }
  checked(core_request(process, request))
}

# All that a worker needs for `count` realisations from `start` on.
chunk_task <- function(process, request, job, start, count) {
  if (count < job$cohort) {
    rows <- (start + seq_len(count) - 1) %% job$cohort + 1
    process <- (if (is_ready_model(process)) subset_hazards else subset_individuals)(process, rows)
    request <- lapply(request, function(values) if (length(values) > 1) values[rows] else values)
    job$subset <- 1
  }
  job[c("start", "count")] <- list(start, count)
  list(
    process = process, request = request, job = job,
    threads = getOption("IPPP.threads"), generator = RNGkind()
  )
}

run_chunk <- function(task, reduce) {
  before <- options(IPPP.threads = task$threads)
  on.exit(options(before))
  keeping_seed({
    rows <- run_job(task$process, task$request, task$job)
    seed <- (task$job$key[[1]] + task$job$start) %% .Machine$integer.max
    # R warns of an outdated kind, which the caller has heard already.
    suppressWarnings(do.call(set.seed, c(list(seed), task$generator)))
    reduce(rows)
  })
}

# Launches a future a chunk. A task is made only when its turn comes, and a
# future is dropped once it has its value, so memory follows the number of workers.
run_on_futures <- function(count, task, reduce, report, functions) {
  needs <- worker_needs(c(functions, global_methods()))
  globals <- c(needs$globals, .ippp_run = run_chunk, .ippp_reduce = reduce)
  # The individuals of a chunk are meant to travel, however many bytes they are.
  before <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(before))
  results <- vector("list", count)
  running <- list()
  on.exit(cancel_futures(running), add = TRUE)
  collect <- function() {
    which <- vapply(running, future::resolved, NA, timeout = 0.001)
    for (name in names(running)[which]) {
      results[as.integer(name)] <<- list(future::value(running[[name]]))
      report()
    }
    running[which] <<- NULL
  }
  for (i in seq_len(count)) {
    running[[as.character(i)]] <- keeping_seed(future::future(
      quote(.ippp_run(.ippp_task, .ippp_reduce)),
      substitute = FALSE, envir = globalenv(), seed = NULL,
      globals = c(globals, list(.ippp_task = task(i))), packages = needs$packages
    ))
    collect()
  }
  # In the order in which they end, so that a failure does not wait for earlier chunks.
  while (length(running) > 0) {
    Sys.sleep(0.005)
    collect()
  }
  results
}

cancel_futures <- function(futures) {
  cancel <- future_export("cancel")
  if (!is.null(cancel)) for (future in futures) try(cancel(future), silent = TRUE)
}

# A function of future, or NULL if the installed version is too old to have it.
future_export <- function(name) {
  if (name %in% getNamespaceExports("future")) getExportedValue("future", name)
}
