# What a worker measures.

# The seconds and the size of the work per call, over enough calls for garbage
# collection to take its share.
time_calls <- function(work, calls) {
  size <- 0
  start <- Sys.time()
  for (i in seq_len(calls)) size <- size + work()
  c(seconds = as.double(Sys.time() - start, units = "secs"), size = size) / calls
}

# How many calls fill a round.
calls_per_round <- function(work, seconds = 0.25) {
  work()
  calls <- 1
  while ((each <- time_calls(work, calls)[["seconds"]]) * calls < seconds / 10) calls <- 10 * calls
  ceiling(seconds / each)
}

# A field of this process's memory in bytes, on Linux.
resident <- function(field) {
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  1024 * as.double(gsub("\\D", "", grep(field, status, value = TRUE)[1]))
}

# The bytes of a result, and how far the process's memory rose while it was made.
peak_memory <- function(work) {
  gc()
  if (file.exists("/proc/self/clear_refs")) cat("5", file = "/proc/self/clear_refs")
  before <- resident("VmRSS")
  result <- work()
  c(result = as.double(object.size(result)), peak = resident("VmHWM") - before)
}

# `work`, giving the length of its result.
counted <- function(work) {
  force(work)
  function() length(work())
}
