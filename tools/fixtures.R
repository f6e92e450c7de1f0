# Records the fixtures that tests compare with. Run it from the root, with the
# package installed. Entries that exist are never replaced: to change seeded
# draws on purpose, delete their entry first.
library(IPPP)
for (helper in list.files("tests/testthat", "^helper", full.names = TRUE)) source(helper)

path <- "tests/testthat/fixtures/pinned-draws.dput"
pinned <- utils::modifyList(pinned_draws(), if (file.exists(path)) dget(path) else list())
dput(pinned, path, control = c("niceNames", "hexNumeric"))

for (name in names(processes <- processes_to_save())) {
  path <- file.path("tests/testthat/fixtures", paste0("format-1-", name, ".rds"))
  process <- processes[[name]]
  if (!file.exists(path)) saveRDS(list(process = process, answers = saved_answers(process)), path)
}
