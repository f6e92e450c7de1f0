test_that("a forked child uses one thread, and draws the same", {
  skip_on_os("windows")
  job <- function(...) {
    list(core_resources("")$threads, withr::with_seed(1, IPPPcond(1e6, 0:1, 1:2)))
  }
  parent <- job()
  expect_identical(parent[[1]], 2)
  for (child in parallel::mclapply(1:2, job, mc.cores = 2)) {
    expect_identical(child, list(1, parent[[2]]))
  }
})

# The free and total bytes on a machine of 1,024,000 that has these further files.
memory_with <- function(...) {
  root <- withr::local_tempdir()
  info <- c("MemTotal: 1000 kB", "MemAvailable: 900 kB", "SwapTotal: 0 kB", "SwapFree: 0 kB")
  files <- list("proc/meminfo" = info, ...)
  for (name in names(files)) {
    dir.create(dirname(file.path(root, name)), showWarnings = FALSE, recursive = TRUE)
    cat(files[[name]], file = file.path(root, name), sep = "\n")
  }
  core_resources(root)$bytes
}

test_that("free memory keeps to the process's control group, and to those above it", {
  skip_on_os("windows")
  expect_identical(memory_with(), c(921600, 1024000))
  expect_identical(memory_with(
    "proc/self/cgroup" = "0::/job/step",
    "proc/self/mountinfo" = "30 23 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw",
    "cg/job/step/memory.max" = "max", "cg/job/step/memory.stat" = "anon 10",
    "cg/job/memory.max" = "5000", "cg/job/memory.stat" = c("anon 1000", "file 3000")
  ), c(4000, 5000))
  expect_identical(memory_with(
    "proc/self/cgroup" = c("5:cpu,cpuacct:/other", "4:memory:/box/job"),
    "proc/self/mountinfo" = c(
      "31 23 0:27 / /cpu rw - cgroup cgroup rw,cpu,cpuacct",
      "32 23 0:28 /box /mem rw - cgroup cgroup rw,memory"
    ),
    "mem/memory.limit_in_bytes" = "9223372036854771712", "mem/memory.stat" = "total_rss 900",
    "mem/job/memory.limit_in_bytes" = "7000", "mem/job/memory.stat" = c("rss 1", "total_rss 500")
  ), c(6500, 7000))
})
