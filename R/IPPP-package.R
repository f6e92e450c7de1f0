#' IPPP: fast, exact inhomogeneous Poisson point processes
#'
#' Build a process with a constructor such as [ippp_function()] or
#' [ippp_step()], then ask it questions with [rippp()],
#' [simulate()][simulate.ippp], [expected_count()] or [rnext()]. The
#' [six functions of IPPP 1.1][drop-in] work as they did. [ippp_marked()] and
#' [ippp_multistate()] join processes into competing risks and multi-state models.
#'
#' @section Random numbers:
#' [set.seed()] decides every draw. A call takes four numbers from R's generator
#' to key its own xoshiro256++ streams. The result is the same, bit for bit, on
#' any number of threads and with or without vector instructions.
#'
#' @section Options:
#' * `IPPP.threads`: how many threads a large job may use, from 1 to 256. The
#'   default is 2. A forked child, as of `parallel::mclapply()`, uses one.
#' * `IPPP.read`: `FALSE` has your functions called at points, and never [read][reading].
#' * `IPPP.rng`: `"1.1"` makes the six functions of IPPP 1.1 repeat its draws.
#'   The default is `"default"`.
#'
#' Setting the environment variable `IPPP_PORTABLE` before the package is first
#' used turns off the vector instructions that are chosen at run time.
#'
#' @section Numbers with a class:
#' These rules hold for arguments and for what your functions give.
#'
#' | Class | Is read |
#' |---|---|
#' | `ts`, `table`, `zoo`, `I()`, labelled columns, `integer64` | as its values |
#' | `Date`, `IDate`, `POSIXct`, `POSIXlt` | as positions |
#' | `units` | in one unit: that of the dates, or of the first argument that has one |
#' | `difftime` | from a function, if its unit does not vary; otherwise refused |
#' | `factor`, `Surv`, lubridate's periods and intervals | refused, with the way to convert it |
#'
#' Results have no `units`. Units that cannot be brought together are an error.
#'
#' @section Errors:
#' Errors have the class `ippp_error`, and warnings `ippp_warning`. Conditions
#' from your own functions reach your handlers as they are.
#'
#' @section Saving processes:
#' A process is plain data. It can be saved with [saveRDS()] or sent to a
#' worker, and opens in every later release. It carries a checksum, so editing
#' its fields is an error: build a new one instead. It has its own copy of the
#' vectors that it was built from, which data.table may go on to change.
#'
#' @references Hohmann, N. (2019). Conditional densities and simulations of
#'   inhomogeneous Poisson point processes. \doi{10.48550/arXiv.1901.10754}
#' @useDynLib IPPP, .registration = TRUE
#' @name IPPP-package
#' @aliases IPPP
#' @docType package
#' @keywords internal
NULL
