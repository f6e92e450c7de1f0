# Records the fixtures that tests compare with. Run it from the root, with the
# package and spatstat.geom installed. Entries that exist are never replaced:
# to change seeded draws on purpose, delete their entry first.
library(IPPP)
for (helper in list.files("tests/testthat", "^helper", full.names = TRUE)) source(helper)

path <- "tests/testthat/fixtures/pinned-draws.dput"
pinned <- utils::modifyList(pinned_draws(), if (file.exists(path)) dget(path) else list())
dput(pinned, path, control = c("niceNames", "hexNumeric"))

for (name in names(processes <- processes_to_save())) {
  process <- processes[[name]]
  file <- paste0("format-", process$version, "-", name, ".rds")
  path <- file.path("tests/testthat/fixtures", file)
  if (!file.exists(path)) saveRDS(list(process = process, answers = saved_answers(process)), path)
}

for (name in names(models <- models_to_save())) {
  path <- file.path("tests/testthat/fixtures", paste0("model-", name, "-2.rds"))
  saved <- list(model = models[[name]], draws = saved_draws(models[[name]]))
  if (!file.exists(path)) saveRDS(saved, path, compress = "xz")
}

for (name in names(processes <- dateless_processes())) {
  path <- file.path("tests/testthat/fixtures", paste0("format-2-", name, ".rds"))
  saved <- list(process = processes[[name]], answers = dateless_answers(processes[[name]]))
  if (!file.exists(path)) saveRDS(saved, path, compress = "xz")
}

# Functions whose environment is the global one, so that they carry nothing with them.
rate <- function(x, y) 40 * x * y
left <- function(x, y) x < 0.5
sampler <- function(n) data.frame(angle = stats::runif(n, 0, 2 * pi))

triangle <- spatstat.geom::owin(poly = list(x = c(0, 1, 1), y = c(0, 0, 1)))
processes <- list(
  spatial = ippp_spatial(rate, inside = triangle) +
    2 * ippp_spatial(rate, c(0, 0), c(1, 1), inside = left, bound = 20),
  grid = ippp_grid(matrix(c(1, 2, NA, 4, 5, 6), 2), c(0, 0), c(2, 3)),
  measure = ippp_measure(7, sampler)
)
names(processes) <- paste0(names(processes), "-1")
processes[["read-2"]] <- processes[["spatial-1"]] +
  ippp_grid(matrix(100, 2, 2), c(0, 0), c(1, 1), inside = function(x, y) abs(y - 0.3) < 0.02) +
  2 * withr::with_options(list(IPPP.read = FALSE), ippp_spatial(rate, c(0, 0), c(1, 1), left, 20))

for (name in names(processes)) {
  path <- file.path("tests/testthat/fixtures", paste0("space-", name, ".rds"))
  process <- processes[[name]]
  saved <- list(process = process, draws = simulate(process, 3, seed = 1))
  if (!file.exists(path)) saveRDS(saved, path, compress = "xz")
}

for (name in names(fits <- fits_to_save())) {
  path <- file.path("tests/testthat/fixtures", paste0("fit-2-", name, ".rds"))
  saved <- list(fit = fits[[name]], answers = fit_answers(fits[[name]]))
  if (!file.exists(path)) saveRDS(saved, path, compress = "xz")
}
