# The places at which the approximation of a function cuts, or looks more closely. Each kind is a
# list of `shared` numbers, and of a matrix `own` with a row per individual.

# The `breaks` of `ippp_function()`, and the knots of `f`.
read_breaks <- function(breaks, f, range, args) {
  rows <- max(0, lengths(args))
  own <- NULL
  if (is.data.frame(breaks) && ncol(breaks) > 0) {
    breaks <- do.call(cbind, lapply(unname(breaks), break_numbers, range, "any"))
  } else if (!is.null(breaks)) {
    breaks <- break_numbers(breaks, range, if (is.matrix(breaks)) "any" else "known")
  }
  if (is.matrix(breaks) && nrow(breaks) == rows && rows > 1) {
    own <- breaks
    breaks <- NULL
  } else if (anyNA(breaks) && rows > 1) {
    abort("`breaks` must have a row for each of the ", rows, " of `args`, not ", nrow(breaks), ".")
  }
  shared <- c(breaks, own_knots(f))
  list(shared = if (!is.null(shared)) sort(unique(shared)), own = own)
}

break_numbers <- function(x, range, rule) {
  if (is.logical(x) && all(is.na(x)) && rule == "any") {
    return(x + 0)
  }
  # `cbind()` turns dates into their numbers.
  is_bare <- is_dated(range) && is.matrix(x) && is.numeric(x) && !is.object(x)
  if (is_bare && any(x >= range$from & x <= range$to, na.rm = TRUE)) range <- numeric_axis
  read_positions(x, "breaks", rule, range)$x
}

# The knots of what `approxfun()` or `stepfun()` has made, unless they would not fit in a table.
own_knots <- function(f) {
  code <- if (is.function(f)) body(f)
  knots <- if (is.call(code) && identical(code[[1]], quote(.approxfun))) environment(f)$x
  if (is.double(knots) && length(knots) <= 1e6) knots[is.finite(knots)]
}

# The most hints from one variable: for a single function, and for all of a cohort.
most_hints <- c(single = 2000, cohort = 64)

# A narrow feature mostly begins at a number that the code of `f` holds, or at one in `args`.
find_hints <- function(f, range, args) {
  inside <- function(x) is.finite(x) & x >= range$from & x <= range$to
  numbers <- function(x) {
    if (is.data.frame(x) || (is.list(x) && !is.object(x))) {
      if (length(x) <= most) unlist(lapply(x, numbers), use.names = FALSE)
    } else if (length(x) <= most) {
      position_numbers(x, range)
    }
  }
  most <- most_hints[[if (is.null(args)) "single" else "cohort"]]
  shared <- as.double(unlist(lapply(code_constants(f), numbers)))
  columns <- Filter(function(x) any(inside(x)), lapply(unname(args), position_numbers, range))
  shared <- sort.int(unique(shared[inside(shared)]), method = "quick")
  list(shared = shared, own = do.call(cbind, columns))
}

# What `x` would mean as positions, if anything.
position_numbers <- function(x, range) {
  if (is.character(x) && is_dated(range)) {
    x[!grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}", x)] <- NA
    zone <- if (range$axis == "Date") "UTC" else c(range$zone, "")[[1]]
    return(as.double(as.POSIXct(x, zone, optional = TRUE)) / native_seconds(range))
  }
  if (inherits(x, c("Date", "POSIXct")) || (is.numeric(x) && !is.object(x))) as.double(x)
}
