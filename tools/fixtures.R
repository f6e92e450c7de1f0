# Records the fixtures that tests compare with. Run it from the root, with the
# package installed. Entries that exist are never replaced: to change seeded
# draws on purpose, delete their entry first.
library(IPPP)
for (helper in list.files("tests/testthat", "^helper", full.names = TRUE)) source(helper)

path <- "tests/testthat/fixtures/pinned-draws.dput"
pinned <- utils::modifyList(pinned_draws(), if (file.exists(path)) dget(path) else list())
dput(pinned, path, control = c("niceNames", "hexNumeric"))
