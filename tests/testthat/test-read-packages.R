days <- as.double(as.Date("2023-12-20")) + 0:60 * 11

test_that("data.table's functions are read", {
  skip_if_not_installed("data.table")
  withr::local_seed(1)
  for (name in c("year", "quarter", "month", "yday", "mday", "wday")) {
    field <- getExportedValue("data.table", name)
    expect_read(function(t) field(t), days, axis = list(axis = "Date"))
  }
  t <- 0:20 / 2
  expect_read(function(t) data.table::fcase(t < 2, 1, t < 6, t, default = 9), t)
  expect_read(function(t) data.table::fifelse(data.table::between(t, 2, 6), t, 9), t)
  expect_read(function(t) data.table::`%between%`(t, c(2, 6)), t)
})

test_that("lubridate's functions are read", {
  suppressWarnings(skip_if_not_installed("lubridate"))
  withr::local_seed(2)
  timed <- list(axis = "POSIXct", zone = "Asia/Kolkata", from = 1.7e9, to = 1.8e9)
  for (name in c("year", "quarter", "month", "yday", "day", "wday", "hour", "minute")) {
    field <- getExportedValue("lubridate", name)
    expect_read(function(t) field(t), stats::runif(30, 1.7e9, 1.8e9), axis = timed)
  }
  f <- function(t) lubridate::wday(t, week_start = 1) + (t >= lubridate::ymd("2024-05-01"))
  expect_read(f, days, axis = list(axis = "Date"))
  # The inside of a large package is not searched for long.
  expect_called(function(t) t > lubridate::days(30), "days(30)")
})

test_that("the tidyverse's functions are read", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("purrr")
  withr::local_seed(3)
  t <- 0:20 / 2
  `%>%` <- dplyr::`%>%`
  expect_read(function(t) dplyr::case_when(t < 2 ~ 1, log(t - 3) < 1 ~ t, TRUE ~ 9), t)
  expect_read(function(t) dplyr::if_else(dplyr::between(t, 2, 6), t, 9), t)
  expect_read(function(t) purrr::map_dbl(t, function(s, k) max(s, k), k = 3), t)
  expect_read(function(t) t %>% sin() %>% pmax(0) %>% dnorm(1, .) %>% (function(x) x + t), t)
})

test_that("generics that mask R's functions are read", {
  skip_if_not_installed("bit64")
  skip_if_not_installed("terra")
  withr::local_seed(4)
  masks <- list(":" = get(":", asNamespace("bit64")), "%in%" = terra::`%in%`)
  expect_read(function_of(quote(floor(t) %in% 2:4), home = list2env(masks)), 0:20 / 2)
})
