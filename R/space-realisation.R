# Realisations in space.

# What `rippp()` or `read_request()` gathered, checked: the window's `lower` and
# `upper`, and the `limits` on the count.
space_request <- function(process, request) {
  names(request) <- c("from", "to", "size", "at_least", "at_most", "first", "last")
  for (name in c("first", "last")) {
    if (!identical(request[[name]], Inf)) {
      abort("`", name, "` needs an order, but events in space have none. Use `size` or `at_most`.")
    }
  }
  limits <- checked(core_space_limits(
    if (!is.null(request$size)) check_number(request$size, "size", "count"),
    check_number(request$at_least, "at_least", "count"),
    check_number(request$at_most, "at_most", "limit")
  ))
  c(read_window(process, request$from, request$to), list(limits = limits))
}

space_rippp <- function(process, request) {
  request <- space_request(check_space(process), request)
  if (!is_measure(process)) {
    return(draw_points(process, request))
  }
  draw_measure(process, request, list(start = 0, count = 1, key = checked(core_key())))$locations
}

space_simulate <- function(process, request, job, show_progress) {
  request <- space_request(check_space(process, "object"), request)
  if (!is_measure(process)) {
    return(draw_points(process, request, job, show_progress))
  }
  measure_frame(draw_measure(process, request, job))
}

draw_points <- function(process, request, job = NULL, show_progress = NULL) {
  limits <- request$limits
  if (limits[[1]] < limits[[2]] && (limits[[1]] > 0 || limits[[2]] < Inf)) {
    request$mass <- space_means(process, request[c("lower", "upper")], for_draws = TRUE)
  }
  request$names <- coordinate_names(process$dimension)
  drawn <- checked(core_space_draw(process, request, job, show_progress))
  if (drawn$redrawn > 0) {
    warn(
      "`f` was above its envelope at ", describe_point(drawn$breach), ", so ",
      big_number(drawn$redrawn), " realisation", if (drawn$redrawn > 1) "s",
      " started afresh under a higher one. Other draws may have too few points there: ",
      "give `bound`, or add the peak as a process on a small box of its own."
    )
  }
  drawn$rows
}
