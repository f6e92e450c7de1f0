# A process of a function that is only called, and never read.
called <- function(f, from, to, ..., maker = ippp_function) {
  withr::with_options(list(IPPP.read = FALSE), maker(f, from, to, ...))
}

called_count <- function(...) {
  expected_count(called(...))
}

# The same function, with the numbers in its code out of the package's sight.
opaque <- function(f) {
  box <- list2env(list(hidden = f))
  function(...) box$hidden(...)
}

expect_doubted <- function(code, pattern) {
  expect_warning(code, pattern, class = "ippp_warning", fixed = TRUE)
}
