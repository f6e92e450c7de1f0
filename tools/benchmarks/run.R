# Runs the benchmark. Each side of each job has a fresh R process of its own, so
# that neither collects the other's garbage, and the sides take turns.
source("tools/benchmarks/jobs.R")
options(width = 160)

rounds <- 5
old_library <- Sys.getenv("IPPP_OLD_LIBRARY")

# The peers that come with R, and what the tables call them.
part_of_r <- c(stats = "runif(1e7)", base = "plain R")

peer_name <- function(peer) {
  if (peer %in% names(part_of_r)) part_of_r[[peer]] else peer
}

peer_version <- function(peer) {
  old <- peer == "IPPP 1.1"
  path <- system.file(package = sub(" .*", "", peer), lib.loc = if (old) old_library)
  if (nzchar(path)) read.dcf(file.path(path, "DESCRIPTION"), "Version")[[1]] else "absent"
}

# A worker in which `work` is what the call `code` gives.
start_worker <- function(code, library = NULL, threads = 2) {
  worker <- parallel::makePSOCKcluster(1)
  ask(worker, bquote({
    library(IPPP, lib.loc = .(library))
    options(IPPP.threads = .(threads))
    set.seed(1)
    source("tools/benchmarks/jobs.R")
    source("tools/benchmarks/measure.R")
    work <- .(code)
    NULL
  }))
  worker
}

ask <- function(worker, code) {
  parallel::clusterCall(worker, eval, code, globalenv())[[1]]
}

# The median seconds, the mean size and the number of calls of each worker, which is then stopped.
take_turns <- function(workers) {
  on.exit(lapply(workers, parallel::stopCluster))
  calls <- vapply(workers, ask, 0, quote(calls_per_round(work)))
  turn <- function(worker, calls) ask(worker, bquote(time_calls(work, .(calls))))
  times <- replicate(rounds, mapply(turn, workers, calls), simplify = "array")
  over_rounds <- function(what, summary) apply(times[what, , , drop = FALSE], 2, summary)
  list(
    seconds = over_rounds("seconds", stats::median), size = over_rounds("size", mean),
    calls = rounds * calls
  )
}

uniforms <- function(count) {
  start_worker(bquote(function() length(runif(.(count)))))
}

run_target <- function(job, i) {
  side <- function(name) bquote(jobs$targets[[.(i)]][[.(name)]])
  workers <- list(ours = start_worker(side("ours"), threads = job$threads))
  workers$runif <- uniforms(round(job$expected))
  if (peer_version(job$peer) != "absent") {
    workers$theirs <- start_worker(side("theirs"), if (job$peer == "IPPP 1.1") old_library)
  }
  found <- take_turns(workers)
  # The allowance is for a cohort's random rates, and for knots in place of a curve.
  allowed <- 6 * sqrt(job$expected / found$calls) + 0.002 * job$expected
  wrong <- abs(found$size - job$expected) > allowed
  if (wrong[["ours"]]) stop("Row ", job$number, " made ", found$size[["ours"]], " events.")
  ms <- 1000 * found$seconds
  ratio <- unname(ms["theirs"] / ms["ours"])
  compared <- job$same_work && !is.na(ratio)
  bias <- sprintf("%+.1f%%", 100 * (found$size["theirs"] / job$expected - 1))
  data.frame(
    row = job$number, work = job$work, peer = peer_name(job$peer),
    ours_ms = ms[["ours"]], peer_ms = unname(ms["theirs"]), runif_ms = ms[["runif"]],
    ratio = ratio, target = job$target,
    verdict = if (is.na(ratio)) "peer absent" else if (ratio >= job$target) "met" else "missed",
    peer_count = if (!compared) "" else if (wrong[["theirs"]]) bias else "agrees"
  )
}

run_case <- function(job, i) {
  found <- take_turns(list(start_worker(bquote(jobs$cases[[.(i)]]$ours)), uniforms(1e6)))
  each <- unname(found$seconds / found$size)
  data.frame(
    work = job$work, ms = 1000 * found$seconds[[1]], ns_per_value = 1e9 * each[[1]],
    uniforms_per_value = each[[1]] / each[[2]]
  )
}

run_growth <- function(job, i) {
  workers <- lapply(c(1, 10), function(scale) {
    start_worker(bquote(jobs$growth[[.(i)]]$make(.(scale))))
  })
  memory <- ask(workers[[2]], quote(peak_memory(work))) / 1e6
  lapply(workers, ask, quote(work <- counted(work)))
  ms <- 1000 * take_turns(workers)$seconds
  data.frame(
    work = job$work, ms = ms[[1]], ms_at_10x = ms[[2]], factor = ms[[2]] / ms[[1]],
    result_mb_at_10x = memory[["result"]], peak_per_result = memory[["peak"]] / memory[["result"]]
  )
}

# A billion events, reduced on two worker processes.
run_chunks <- function() {
  worker <- start_worker(quote(rexp(1e6, total / 1000) * wave_process), threads = 1)
  on.exit(parallel::stopCluster(worker))
  ask(worker, quote({
    future::plan(future::multisession, workers = 2)
    reduce <- function(rows) c(nrow(rows), resident("VmHWM"))
    took <- system.time(parts <- simplify2array(simulate_chunks(work, 1, reduce, 1e4)))
    future::plan(future::sequential)
    data.frame(
      events = sum(parts[1, ]), seconds = took[["elapsed"]],
      worker_peak_mb = max(parts[2, ]) / 1e6, caller_peak_mb = resident("VmHWM") / 1e6
    )
  }))
}

describe_machine <- function() {
  cpu <- if (file.exists("/proc/cpuinfo")) readLines("/proc/cpuinfo")
  peers <- setdiff(vapply(jobs$targets, `[[`, "", "peer"), names(part_of_r))
  data.frame(
    item = c("processor", "cores", "system", "R", "rustc", "IPPP", peers),
    value = c(
      sub(".*: ", "", grep("model name", cpu, value = TRUE)[1]), parallel::detectCores(),
      utils::osVersion, format(getRversion()), system2("rustc", "--version", TRUE),
      vapply(c("IPPP", peers), peer_version, "", USE.NAMES = FALSE)
    )
  )
}

# Runs the jobs of a section that the command line names, or all.
run_section <- function(section, run) {
  named <- function(job) length(chosen) == 0 || any(c(section, job$number) %in% chosen)
  picked <- which(vapply(jobs[[section]], named, NA))
  do.call(rbind, Map(run, jobs[[section]][picked], picked))
}

report <- function(name, table) {
  if (is.null(table)) {
    return(invisible())
  }
  if (name == "targets") table <- table[order(table$row), ]
  table[] <- lapply(table, function(column) if (is.double(column)) signif(column, 3) else column)
  cat("\n", toupper(name), "\n", sep = "")
  print(format(table, scientific = FALSE, drop0trailing = TRUE), row.names = FALSE, right = FALSE)
  path <- file.path("vignettes", "measured", paste0(name, ".csv"))
  if (record) utils::write.csv(table, path, row.names = FALSE)
}

chosen <- commandArgs(trailingOnly = TRUE)
record <- identical(chosen, "--record")
if (record) chosen <- character()
report("machine", describe_machine())
report("targets", run_section("targets", run_target))
report("cases", run_section("cases", run_case))
report("growth", run_section("growth", run_growth))
if ((length(chosen) == 0 || "chunks" %in% chosen) && peer_version("future") != "absent") {
  report("chunks", run_chunks())
}
