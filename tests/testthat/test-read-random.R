test_that("random rates are read, and agree with calling and with their integrals", {
  withr::local_seed(1)
  for (seed in 1:60) {
    rate <- random_rate(seed)
    total <- rate$cumulative(rate$to)
    # Quantiles of the mass fall inside the narrow features.
    low <- rep(rate$from, 40)
    high <- rep(rate$to, 40)
    for (halving in 1:60) {
      middle <- (low + high) / 2
      below <- rate$cumulative(middle) < total * ppoints(40)
      low[below] <- middle[below]
      high[!below] <- middle[!below]
    }
    expect_read(rate$f, low, tol = 1e-6)
    formula <- formula_of(rate$f)
    evaluate <- function(points, rows) one_point_values(rate$f, points)
    expect_true(IPPP:::formula_agrees(formula, evaluate, list(low), NULL, rate), label = seed)
    # The mass of a short stretch lies within its enclosure.
    high <- pmin(low + rate$narrowest / 10, rate$to)
    heights <- mapply(function(a, b) IPPP:::core_formula_enclosure(formula, a, b, 1), low, high)
    mass <- rate$cumulative(high) - rate$cumulative(low)
    slack <- 1e-4 * mass + 1e-13 * total
    width <- high - low
    held <- mass >= heights[1, ] * width - slack & mass <= heights[2, ] * width + slack
    expect_true(all(held), label = seed)
  }
})

# A grammar of R code. Names in capitals stand for its rules.
grammar <- list(
  NUMBER = alist(
    t, t, x, y, a, b, 2, 0.5, NUMBER + NUMBER, NUMBER - NUMBER, NUMBER * NUMBER, floor(NUMBER),
    abs(NUMBER), max(NUMBER, NUMBER), pmin(NUMBER, NUMBER), ifelse(TEST, NUMBER, NUMBER),
    if (TEST) NUMBER else NUMBER, sum(VECTOR), max(VECTOR, 0), length(VECTOR), v[1 + (TEST)],
    sum(VECTOR, na.rm = TRUE), findInterval(NUMBER, v), (function(x, z = x + y) BLOCK)(NUMBER),
    sapply(NUMBER, function(y) BLOCK), switch(g, p = NUMBER, q = , r = NUMBER), c(VECTOR, 7)[1],
    replace(x, TEST, NUMBER), c(p = 1, q = 2, r = 4)[[if (TEST) g else "q"]], local(BLOCK),
    c(x, y, 3)[2 + sign(NUMBER)], as.numeric(TEST), tail(c(1, VECTOR), 1)
  ),
  TEST = alist(
    NUMBER < NUMBER, t >= NUMBER, t < NUMBER, a > 1, g == "p", TRUE, !TEST, TEST & TEST,
    TEST || TEST, TEST && TEST, any(VECTOR > NUMBER), NUMBER %in% VECTOR, is.na(NUMBER)
  ),
  VECTOR = alist(
    v, w, c(NUMBER, NUMBER), VECTOR * NUMBER, v[v < NUMBER], which(v > NUMBER), w[w > NUMBER],
    pmax(VECTOR, NUMBER), sapply(v, function(x) NUMBER), c(VECTOR, VECTOR), seq_len(a), x[TEST],
    ifelse(v > NUMBER, v, NUMBER), v + VECTOR
  ),
  STATEMENT = alist(
    x <- NUMBER, y <- NUMBER, w <- VECTOR, x[TEST] <- NUMBER, w[2] <- NUMBER,
    w[w > NUMBER] <- NUMBER, if (TEST) STATEMENT, if (TEST) STATEMENT else STATEMENT,
    if (TEST) return(NUMBER), for (y in VECTOR) `{`(IN_LOOP, IN_LOOP), `{`(STATEMENT, STATEMENT)
  ),
  IN_LOOP = alist(
    x <- x + y, STATEMENT, STATEMENT, if (TEST) break, if (TEST) next,
    if (TEST) IN_LOOP else IN_LOOP
  ),
  BLOCK = alist(NUMBER, `{`(STATEMENT, NUMBER + x), `{`(STATEMENT, STATEMENT, x + 3 * y + sum(w)))
)

random_code <- function(code, depth) {
  rules <- if (is.name(code)) grammar[[as.character(code)]]
  if (!is.null(rules)) {
    if (depth <= 0) rules <- utils::head(rules, if (identical(code, quote(NUMBER))) 8 else 2)
    return(random_code(sample(rules, 1)[[1]], depth - 1))
  }
  if (is.call(code)) {
    for (i in seq_along(code)) {
      if (any(all.names(code[[i]]) %in% names(grammar))) code[[i]] <- random_code(code[[i]], depth)
    }
  }
  code
}

test_that("random code is read as R runs it", {
  withr::local_seed(2)
  args <- list(a = c(1, 3, 2), b = c(0.25, -2, NA), g = c("p", "q", "r"))
  points <- list(rep(c(-1, 0, 0.5, 1, 1.75, 2, 3.25, 5), 3))
  rows <- rep(1:3, each = 8)
  start <- quote(`{`(x <- t, y <- 1, v <- c(0.5, 2, 4), w <- v + t, STATEMENT, BLOCK))
  read <- 0
  for (trial in 1:150) {
    f <- function_of(random_code(start, 4), c("t", names(args)))
    formula <- IPPP:::read_function(f, 1, args)$formula
    if (is.null(formula)) next
    read <- read + 1
    evaluate <- function(points, rows) one_point_values(f, points, rows, args)
    called <- IPPP:::called_values(evaluate, points, rows)
    values <- IPPP:::formula_values(formula, points, rows)
    # Where R fails, or meets an NA, the formula need not have its value.
    compared <- !is.na(called) & (rows < 3 | !is.na(values))
    wrong <- which(compared)[differences(values[compared], called[compared])]
    expect(length(wrong) == 0, paste(c(deparse(f), "differs at", wrong), collapse = "\n"))
  }
  expect_gt(read, 75)
})

test_that("random rates give their true masses, read and called", {
  for (seed in 1:40) {
    errors <- reading_errors(seed)
    expect_lt(errors[["read"]], 1, label = seed)
    expect_false(isTRUE(errors[["called"]] > 1), label = seed)
  }
})
