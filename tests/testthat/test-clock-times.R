schedule_of <- function(time = c(8.5, 14.25), weekday = NULL, closed = NULL, rate = c(5, 0)) {
  ippp_schedule(time, rate, weekday, "UTC", closed = closed)
}

test_that("a time of day may be typed in many ways", {
  times <- list(
    c("8:30", "14:15"), c(" 08:30:00", "14:15:00.000\u00a0"), c("8:30 AM", "2:15pm"),
    c("8:30\u202fa.m.", "02:15:00 P.M."), c("8h30", "14h15"), c("0830", "1415"),
    factor(c("8:30", "14:15")), as.difftime(c(510, 855), units = "mins"),
    strptime(c("8:30", "14:15"), "%H:%M", tz = "Asia/Tokyo"),
    as.POSIXct("1899-12-31", tz = "UTC") + c(30599.9999999, 51300)
  )
  for (time in times) expect_identical(expect_silent(schedule_of(time)), schedule_of())
  expect_identical(schedule_of(c("12 am", "12pm")), schedule_of(c(0, 12)))
})

test_that("it may have the classes of other packages", {
  # Without a zone, loading lubridate asks the system for one.
  withr::local_timezone("UTC")
  for (package in c("hms", "data.table", "lubridate", "units")) skip_if_not_installed(package)
  times <- list(
    hms::parse_hm(c("8:30", "14:15")), data.table::as.ITime(c("8:30", "14:15")),
    lubridate::hm(c("8:30", "14:15")), lubridate::dhours(c(8.5, 14.25)),
    units::set_units(c(510, 855), "min")
  )
  for (time in times) expect_identical(schedule_of(time), schedule_of())
  expect_equal(schedule_of(rate = units::set_units(c(120, 0), "1/d")), schedule_of())
})

test_that("a time that is ambiguous or none is named", {
  for (time in c("8.30", "8:60", "25:00", "13:00 pm", "8:00-9:00", "noon", "\xe4")) {
    expect_refused(schedule_of(c("7:00", time)), "(element 2). Give when each rate starts")
  }
  expect_refused(schedule_of(c(830, 1415)), "not 830 (element 1)")
  expect_refused(schedule_of(c("8:00", " ")), "`time` is missing in element 2")
  expect_refused(schedule_of(.POSIXct(c(0, 2e5), "UTC")), "use `ippp_step()`")
  expect_warning(schedule_of(c(8.5, 14.25) / 24), "`24 * time`", fixed = TRUE)
  expect_warning(schedule_of(c(8.30, 14.15)), "8.3 is 08:18. If it means 8:30")
})

test_that("weekdays are numbers or names", {
  days <- list(
    c("Tuesday", "SUNDAY"), c("tue", " Sun."), c("Tues", "Su"), c("2", "7"),
    c("Tuesdays", "Sundays"), factor(c("Tue", "Sun"))
  )
  for (day in days) expect_identical(schedule_of(weekday = day), schedule_of(weekday = c(2, 7)))
  expect_refused(schedule_of(weekday = 0:1), "Sunday is 7.")
  expect_refused(schedule_of(weekday = c("Mon", "T")), "not \"T\" (element 2)")
  expect_refused(schedule_of(weekday = "Mon-Fri"), "Each day needs rows of its own.")
})

test_that("closed dates are dates, midnights or ISO text", {
  date <- as.Date("2026-12-25")
  midnight <- as.POSIXct("2026-12-25", "Asia/Tokyo")
  dates <- list("2026-12-25", "2026/12/25", date + c(0.5, 0), midnight)
  for (closed in dates) expect_identical(schedule_of(closed = closed), schedule_of(closed = date))
  expect_identical(schedule_of(closed = date[0]), schedule_of())
  expect_refused(schedule_of(closed = "01/02/2026"), "`as.Date(x, format = )`")
  expect_refused(schedule_of(closed = as.Date("25/12/2026")), "the right `format`")
  expect_refused(schedule_of(closed = 46381), "1899-12-30")
  expect_refused(schedule_of(closed = .POSIXct(3600, "UTC")), "must be whole dates")
})

test_that("each reader's columns of one table give the same schedule", {
  for (package in c("readr", "readxl", "data.table")) skip_if_not_installed(package)
  path <- withr::local_tempfile(lines = c("day,time,rate", "Mon,08:30,5", "Fri,14:15,0"))
  tables <- list(
    read.csv(path), read.csv(path, stringsAsFactors = TRUE), data.table::fread(path),
    readr::read_csv(path, show_col_types = FALSE),
    readxl::read_excel(test_path("fixtures", "schedule.xlsx"))
  )
  for (x in tables) {
    expect_identical(schedule_of(x$time, x$day, rate = x$rate), schedule_of(weekday = c(1, 5)))
  }
  expect_refused(schedule_of(rate = c("5", "0,5")), "Element 2 is \"0,5\", which is no number")
  expect_refused(ippp_step(c("8:00", "9:00"), 1), "for times of day, use `ippp_schedule()`")
})

test_that("a column that the table lacks is not taken for none", {
  x <- data.frame(time = c(8, 18), rate = 1:0, Day = 1)
  expect_refused(ippp_schedule(x$time, x$rate, x$day), "It has \"time\", \"rate\", \"Day\".")
  expect_refused(ippp_schedule(0, 1, closed = x[["date"]]), "`closed` is `x[[\"date\"]]`, but")
  settings <- list()
  expect_identical(ippp_schedule(0, 1, settings$weekday), ippp_schedule(0, 1))
})
