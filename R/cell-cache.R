# Where a function that is approximated on demand keeps its cells between calls: the environment
# in its term's field `shelf`. A cell that has been dropped is made again, to the same bits.

# The most numbers in a cache: 32 MB.
cache_capacity <- 4e6

cache_key <- function(ends) {
  sprintf("%a %a", ends[[1]], ends[[2]])
}

cache_get <- function(cache, ends) {
  cache[[cache_key(ends)]]
}

cache_put <- function(cache, ends, numbers) {
  if (sum(cache$size) > cache_capacity) rm(list = names(cache), envir = cache)
  cache$size <- sum(cache$size, length(numbers))
  cache[[cache_key(ends)]] <- numbers
  NULL
}
