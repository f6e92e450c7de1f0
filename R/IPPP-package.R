#' IPPP: fast, exact inhomogeneous Poisson point processes
#'
#' Build a process with a constructor such as [ippp_function()] or
#' [ippp_step()], then ask it questions with [rippp()],
#' [simulate()][simulate.ippp], [expected_count()] or [rnext()]. The
#' [six functions of IPPP 1.1][drop-in] work as they did.
#'
#' @section Random numbers:
#' [set.seed()] decides every draw. A call takes four numbers from R's generator
#' to key its own xoshiro256++ streams. The result is the same, bit for bit, on
#' any number of threads and with or without vector instructions.
#'
#' @section Options:
#' * `IPPP.threads`: how many threads a large job may use, from 1 to 256. The
#'   default is 2.
#' * `IPPP.rng`: `"1.1"` makes the six functions of IPPP 1.1 repeat its draws.
#'   The default is `"default"`.
#'
#' Setting the environment variable `IPPP_PORTABLE` before the package is first
#' used turns off the vector instructions that are chosen at run time.
#'
#' @section Errors:
#' Errors have the class `ippp_error`, and warnings `ippp_warning`. Conditions
#' from your own functions reach your handlers as they are.
#'
#' @section Saving processes:
#' A process is plain data. It can be saved with [saveRDS()] or sent to a
#' worker, and opens in every later release. It carries a checksum, so editing
#' its fields is an error: build a new one instead.
#'
#' @references Hohmann, N. (2019). Conditional densities and simulations of
#'   inhomogeneous Poisson point processes. \doi{10.48550/arXiv.1901.10754}
#' @useDynLib IPPP, .registration = TRUE
#' @name IPPP-package
#' @aliases IPPP
#' @docType package
#' @keywords internal
NULL
