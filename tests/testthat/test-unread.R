# Most functions in these files can be read. Here they are all called instead.
withr::local_options(IPPP.read = FALSE)
topics <- c("function", "closure", "endless", "bound", "cumulative", "drop-in-function", "cohorts")
topics <- c(topics, "space", "space-function", "space-region")
for (topic in topics) {
  source(test_path(paste0("test-", topic, ".R")), local = new.env())
}
