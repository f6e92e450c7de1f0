# When the clock of a time zone changes, found by asking R for local times.

# No zone had a change before 1840. From 2100 on, every zone follows a yearly rule.
first_clock_change <- -4102444800
last_irregular_change <- 4102444800

# After 400 years, dates fall on the same weekdays again. The core repeats this much for ever.
calendar_cycle <- 146097 * 86400

# The changes that have been found in this session, by zone.
known_zones <- new.env(parent = emptyenv())

# The name of a zone. It is "" only for a system's zone that has no name in `TZ`.
read_zone <- function(tz) {
  if (!is.character(tz) || length(tz) != 1 || is.na(tz)) {
    abort("`tz` must be the name of one time zone, such as \"Europe/Berlin\".")
  }
  if (!nzchar(tz)) {
    return(Sys.getenv("TZ"))
  }
  # R takes any unknown name for UTC.
  if (!tz %in% c("UTC", "GMT", names(known_zones)) && !tz %in% OlsonNames()) {
    city <- function(name) gsub(" ", "_", sub(".*/", "", clean_text(name)))
    like <- OlsonNames()[city(OlsonNames()) == city(tz)]
    abort(
      "`tz` must be one of `OlsonNames()`, such as \"", c(like, "Europe/Berlin")[[1]], "\", not \"",
      tz, "\"."
    )
  }
  unname(tz)
}

# Local time less UTC at the instants `x`, in seconds. Not every system fills in `gmtoff`.
clock_offset <- function(x, zone) {
  clock <- as.POSIXlt(.POSIXct(x, zone))
  # 1 January 1970 was a Thursday.
  ahead <- day_seconds * (clock$wday - 4) + seconds_of_day(clock) - x
  round((ahead + 3.5 * day_seconds) %% (7 * day_seconds) - 3.5 * day_seconds)
}

# The instants `at` which the clock changes before `end`, and the `offsets` before, between and
# after them.
clock_changes <- function(zone, end) {
  found <- if (nzchar(zone)) known_zones[[zone]]
  if (!identical(found$end, end)) found <- search_clock_changes(zone, end)
  if (nzchar(zone)) known_zones[[zone]] <- found
  found
}

search_clock_changes <- function(zone, end) {
  # No two changes have come within three days, nor do those of a yearly rule within a month.
  grid <- c(
    seq(first_clock_change, last_irregular_change - 1, by = 2 * day_seconds),
    seq(last_irregular_change, end - 1, by = 28 * day_seconds), end - 1
  )
  offsets <- clock_offset(grid, zone)
  changes <- which(diff(offsets) != 0)
  before <- grid[changes]
  after <- grid[changes + 1]
  while (any(after - before > 1)) {
    middle <- floor((before + after) / 2)
    changed <- clock_offset(middle, zone) != offsets[changes]
    after[changed] <- middle[changed]
    before[!changed] <- middle[!changed]
  }
  list(at = after, offsets = offsets[c(1, changes + 1)], end = end)
}

# Cuts all time into stretches, each with one offset and either open or within `closed` days.
clock_stretches <- function(zone, closed) {
  end <- max(last_irregular_change, day_seconds * (closed + 3)) + calendar_cycle
  changes <- clock_changes(zone, end)
  offset_at <- function(x) changes$offsets[findInterval(x, changes$at) + 1]
  # A midnight may come twice, or never.
  bounds <- day_seconds * c(setdiff(closed, closed + 1), setdiff(closed + 1, closed))
  midnights <- lapply(unique(changes$offsets), function(offset) {
    (bounds - offset)[offset_at(bounds - offset) == offset]
  })
  starts <- c(-Inf, sort(unique(c(changes$at, unlist(midnights)))))
  offsets <- offset_at(starts)
  open <- !floor((starts + offsets) / day_seconds) %in% closed
  list(edges = c(starts, end), offsets = offsets, open = as.double(open))
}
