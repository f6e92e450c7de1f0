# Where a function that is fitted on demand keeps its cells between calls. It is
# only a cache: a cell that has been dropped is fitted again, to the same bits.

# The most numbers on a shelf: 32 MB.
shelf_room <- 4e6

shelf_key <- function(ends) {
  sprintf("%a %a", ends[[1]], ends[[2]])
}

shelf_get <- function(shelf, ends) {
  shelf[[shelf_key(ends)]]
}

shelf_put <- function(shelf, ends, numbers) {
  if (sum(shelf$size) > shelf_room) rm(list = names(shelf), envir = shelf)
  shelf$size <- sum(shelf$size, length(numbers))
  shelf[[shelf_key(ends)]] <- numbers
  NULL
}
