# Values that people have typed.

# Text in lower case, with one plain space for each gap and none at the ends.
clean_text <- function(x) {
  x <- iconv(enc2utf8(as.character(x)), "UTF-8", "UTF-8", sub = "?")
  tolower(trimws(gsub("[[:space:]\u00a0\u202f\ufeff]+", " ", x)))
}

text_to_number <- function(text) {
  suppressWarnings(as.double(text))
}

is_text <- function(x) {
  is.character(x) || is.factor(x)
}

# Fails at the first element of `x` that is not `fine`.
require_each <- function(fine, x, name, wanted, advice = NULL) {
  i <- match(FALSE, fine %in% TRUE)
  if (is.na(i)) {
    return(invisible())
  }
  if (is.na(x[i]) || (is_text(x) && clean_text(x[i]) == "")) {
    abort("`", name, "` is missing in element ", i, ". Fill it in, or drop the table's empty rows.")
  }
  shown <- if (is_text(x)) encodeString(as.character(x[i]), quote = "\"") else format(x[i])
  abort("`", name, "` must be ", wanted, ", not ", shown, " (element ", i, ").", advice)
}
