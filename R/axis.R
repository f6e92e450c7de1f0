# Positions as numbers, dates or date-times. An axis is a list of `axis` (the
# class), `zone`, and `unit`: the rate's unit of time in the class's numbers.
# Plain numbers may have `units` too: see `units.R`.

seconds_per <- c(second = 1, minute = 60, hour = 3600, day = 86400, week = 604800)

any_axis <- list(axis = "any", zone = NULL, unit = 1)
numeric_axis <- list(axis = "numeric", zone = NULL, unit = 1)

is_dated <- function(axis) {
  axis$axis %in% c("Date", "POSIXct")
}

# A copy of the bare numbers `x` of some positions, and their axis, which must agree with `known`.
# `source` names the argument that settled the axis.
read_positions <- function(x, name, rule, known = any_axis) {
  found <- checked(core_positions(x, name, rule, known))
  if (length(dim(found$x)) > 2) found$x <- as.vector(found$x)
  if (!is.null(dimnames(found$x))) dimnames(found$x) <- NULL
  found
}

read_position <- function(x, name, rule, known = any_axis) {
  found <- read_positions(x, name, rule, known)
  found$x <- check_number(found$x, name, rule)
  found
}

# The axis of some positions, with the unit that `per` names.
settle_axis <- function(positions, per) {
  if (!is_dated(positions)) {
    if (!is.null(per)) {
      abort("`per` needs positions of class Date or POSIXct, but `", positions$source, "` is not.")
    }
    return(adopt_units(numeric_axis, positions$units))
  }
  own <- native_seconds(positions)
  seconds <- if (is.null(per)) own else seconds_per[[check_choice(per, "per", names(seconds_per))]]
  list(axis = positions$axis, zone = positions$zone, unit = seconds / own)
}

native_seconds <- function(axis) {
  if (axis$axis == "Date") seconds_per[["day"]] else 1
}

unit_name <- function(axis) {
  names(which.min(abs(log(axis$unit * native_seconds(axis) / seconds_per))))
}

# Numbers as positions of the axis's class.
as_positions <- function(x, axis) {
  switch(axis$axis,
    Date = .Date(x),
    POSIXct = .POSIXct(x, axis$zone),
    x
  )
}
