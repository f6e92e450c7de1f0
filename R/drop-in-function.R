# A function as the `yrate` of the six functions of IPPP 1.1.

# The process of `f` on the range of `xrate`, for the glue crate's `drop_in_rate.rs`.
# With a `mode`, the end values go on outside the range.
approximate_yrate <- function(f, xrate, pointlocation = NULL, mode = NULL) {
  knots <- check_numbers(as_plain(xrate), "xrate", "finite")
  if (length(unique(c(knots))) < 2) abort("`xrate` must have at least 2 distinct values.")
  ends <- as.double(range(knots))
  range <- tryCatch(read_range(ends[[1]], ends[[2]], NULL), ippp_error = function(error) {
    abort(sub("`from` and `to`", "The ends of `xrate`", conditionMessage(error), fixed = TRUE))
  })
  range$units <- common_unit(list(xrate = xrate, pointlocation = pointlocation))
  process <- function_process(f, "yrate", range, knots)
  table <- process$terms[[1]]$table
  # Without a table, this fails with the cause.
  if (expected_count(process) == Inf || is.null(table)) {
    abort("`yrate` must have a finite integral over `xrate` that fits in one table.")
  }
  if (!is.null(mode)) {
    origins <- check_numbers(as_plain(pointlocation), "pointlocation", "any")
    reached <- c(
      identical(mode, "backward") || any(origins < ends[[1]], na.rm = TRUE),
      identical(mode, "forward") || any(origins > ends[[2]], na.rm = TRUE)
    )
    values <- replace(c(0, 0), reached, event_rate(process, ends[reached]))
    if (any(values > 1e6 * table$height)) {
      abort("`yrate` must be finite at the end of `xrate` whose value goes on beyond it.")
    }
    process$terms[[1]]$table$ends <- values
    process <- with_checksum(process)
  }
  # The true maximum lies a little above the greatest value seen.
  structure(list(process = process, height = 1.01 * table$height), class = "ippp_yrate")
}

# In these functions, dates and durations count as their numbers.
as_plain <- function(x) {
  if (is.object(x) && is_numbers(x)) bare_numbers(x) else x
}
