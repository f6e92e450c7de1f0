# Checks that the imports in a crate's folder follow a list of layers, and that no files use each
# other in a circle: Rscript tools/layers.R FOLDER LIST
arguments <- commandArgs(trailingOnly = TRUE)
root <- arguments[[1]]

read_layers <- function(path) {
  lines <- strsplit(grep("^[^#]", readLines(path), value = TRUE), "[: ]+")
  allowed <- list()
  for (line in lines) {
    stopifnot("a layer must come after those below it" = line[-1] %in% names(allowed))
    allowed[[line[[1]]]] <- unique(c(line[[1]], unlist(allowed[line[-1]])))
  }
  allowed
}

# "a::{b, c::{d, e}}" as "a::b", "a::c::d" and "a::c::e".
expand_braces <- function(path) {
  group <- regexpr("\\{[^{}]*\\}", path)
  if (group < 0) {
    return(trimws(strsplit(path, ",")[[1]]))
  }
  before <- substring(path, 1, group - 1)
  prefix <- sub(".*[{,] *", "", before)
  items <- trimws(strsplit(gsub("[{}]", "", regmatches(path, group)), ",")[[1]])
  after <- substring(path, group + attr(group, "match.length"))
  expand_braces(paste0(before, paste(items[items != ""], collapse = paste0(",", prefix)), after))
}

# A file's code on one line, without its comments, strings and tests.
read_code <- function(file) {
  code <- paste(sub("//.*", "", readLines(file.path(root, file))), collapse = " ")
  code <- gsub(r"{"(\\.|[^"\\])*"}", "", code, perl = TRUE)
  sub("#\\[cfg\\(test\\)\\] mod \\w+ \\{.*", "", code)
}

find_all <- function(pattern, code) {
  regmatches(code, gregexpr(pattern, code, perl = TRUE))[[1]]
}

# The paths that a module names, as lists of words from the crate's root.
named_paths <- function(module, code) {
  uses <- unlist(lapply(find_all("\\buse \\K[^;]+", code), expand_braces))
  inline <- find_all("\\b(crate|super)(::\\w+)+", gsub("\\buse [^;]+", "", code))
  lapply(strsplit(c(sub(" as .*", "", uses), inline), "::"), function(words) {
    if (words[[1]] == "crate") {
      return(words[-1])
    }
    c(head(module, length(module) - sum(words == "super")), words[!words %in% c("super", "self")])
  })
}

files <- list.files(root, "[.]rs$", recursive = TRUE)
modules <- sub("(^lib|/mod)?[.]rs$", "", files)
paths <- Map(named_paths, strsplit(modules, "/"), lapply(files, read_code))

# The longest of `names` that begins the path, or "".
longest_prefix <- function(words, names) {
  prefixes <- Reduce(function(a, b) paste0(a, "/", b), words, accumulate = TRUE)
  tail(c("", intersect(prefixes, names)), 1)
}

# The number of the file that defines what a path names, past any `pub use`.
defining_file <- function(words, passed = NULL) {
  file <- match(longest_prefix(words, modules), modules)
  # A macro names its own file's items from the crate's root.
  if (file %in% passed) {
    return(passed[[length(passed)]])
  }
  item <- words[length(strsplit(modules[[file]], "/")[[1]]) + 1]
  source <- Find(function(path) identical(tail(path, 1), item), paths[[file]])
  if (is.null(source)) file else defining_file(source, c(passed, file))
}

used <- lapply(seq_along(files), function(i) setdiff(vapply(paths[[i]], defining_file, 1), i))
allowed <- read_layers(arguments[[2]])
layers <- vapply(strsplit(modules, "/"), longest_prefix, "", names(allowed))
faults <- sprintf("%s is in no layer", files[layers == "" & modules != ""])

# A `mod.rs` or `lib.rs` that only lists and re-exports is no user and defines nothing.
is_index <- !grepl("\\b(fn|struct|enum|trait|const)\\b", vapply(files, read_code, ""))
used <- lapply(used, setdiff, which(is_index))
for (i in which(layers != "")) {
  upward <- used[[i]][!layers[used[[i]]] %in% allowed[[layers[[i]]]]]
  faults <- c(faults, sprintf("%s uses %s, which is not below it", files[[i]], files[upward]))
}

# What is left when files with no arrow in, or none out, are taken away lies on a circle.
left <- seq_along(files)
repeat {
  inner <- Filter(function(i) any(used[[i]] %in% left), intersect(left, unlist(used[left])))
  if (length(inner) == length(left)) break
  left <- inner
}
if (length(left) > 0) faults <- c(faults, paste("a circle among", toString(files[left])))

writeLines(faults)
quit(status = as.integer(length(faults) > 0))
