# Reading the d and p functions of the usual laws, and the hazards that people make of them.

# What a law does not define for itself.
usual_parts <- alist(
  density = exp(log_density), lower = exp(log_lower), upper = exp(log_upper),
  log_density = log(density), log_lower = log(lower), log_upper = log(upper),
  hazard = exp(log_density - log_upper)
)

# A law is a list of definitions in terms of `x`, its parameters and each other.
new_law <- function(...) {
  own <- as.list(substitute(list(...)))[-1]
  lapply(c(own, usual_parts[!names(usual_parts) %in% names(own)]), function(code) {
    list(kind = "default", code = code)
  })
}

known_laws <- list(
  norm = new_law(
    z = (x - mean) / .positive(sd), hazard = .normal_hazard(z) / sd,
    density = .normal_density(z) / sd, log_density = -z^2 / 2 - log(sd * sqrt(2 * pi)),
    lower = .normal_cdf(z), log_lower = .normal_log_cdf(z),
    upper = .normal_cdf(-z), log_upper = .normal_log_cdf(-z)
  ),
  # With the square completed, `x` comes once in the density, whose enclosure is then tight.
  lnorm = new_law(
    z = (log(.max(x, 0)) - meanlog) / .positive(sdlog),
    log_density = (sdlog^2 / 2 - meanlog - log(sdlog * sqrt(2 * pi))) - (z + sdlog)^2 / 2,
    lower = .normal_cdf(z), log_lower = .normal_log_cdf(z),
    upper = .normal_cdf(-z), log_upper = .normal_log_cdf(-z),
    hazard = ifelse(z < 0, density / upper, .normal_hazard(z) / (x * sdlog))
  ),
  exp = new_law(
    log_upper = -.not_negative(rate) * .max(x, 0), lower = -expm1(log_upper),
    hazard = (x >= 0) * rate, density = hazard * upper, log_density = log(hazard) + log_upper
  ),
  weibull = new_law(
    z = .max(x, 0) / .positive(scale), log_upper = -z^.positive(shape), lower = -expm1(log_upper),
    hazard = ifelse(x < 0, 0, shape / scale * z^(shape - 1)),
    density = hazard * upper, log_density = log(hazard) + log_upper
  ),
  gamma = new_law(
    z = x / .positive(scale), a = .shape(shape), hazard = .gamma_hazard(z, a) / scale,
    log_density = .gamma_log_density(z, a) - log(scale),
    log_lower = .gamma_log_lower(z, a), log_upper = .gamma_log_upper(z, a)
  ),
  chisq = new_law(
    a = .shape(df) / 2, hazard = .gamma_hazard(x / 2, a) / 2,
    log_density = .gamma_log_density(x / 2, a) - log(2),
    log_lower = .gamma_log_lower(x / 2, a), log_upper = .gamma_log_upper(x / 2, a)
  ),
  beta = new_law(
    a = .shape(shape1), b = .shape(shape2), log_density = .beta_log_density(x, a, b),
    log_lower = .beta_log_lower(x, a, b), log_upper = .beta_log_upper(x, a, b)
  ),
  unif = new_law(
    width = .positive(max - min), density = (x >= min) * (x <= max) / width,
    lower = .min(.max((x - min) / width, 0), 1), upper = .min(.max((max - x) / width, 0), 1),
    hazard = density / upper
  ),
  logis = new_law(
    z = (x - location) / .positive(scale), hazard = lower / scale,
    density = 0.25 / scale / cosh(z / 2)^2, log_density = log_lower + log_upper - log(scale),
    lower = .logistic(z), log_lower = .log_logistic(z),
    upper = .logistic(-z), log_upper = .log_logistic(-z)
  ),
  cauchy = new_law(density = 1 / (pi * .positive(scale) * (1 + ((x - location) / scale)^2)))
)

# The rule of the function `name` of stats. Its value remembers which `part` of the law it is.
law_rule <- function(name) {
  force(name)
  function(scope, ...) {
    reader <- scope$reader
    given <- lapply(list(...), without_class, reader)
    given <- bind_arguments(getExportedValue("stats", name), given)
    if (is.null(given) || (!is.null(given$ncp) && is.null(given$ncp$missing))) cannot_read()
    names(given)[names(given) == "q"] <- "x"
    given$x <- as_number(given$x, reader)
    definitions <- c(given, known_laws[[substring(name, 2)]], list(pi = known_value(pi)))
    law <- new_scope(definitions, NULL, NULL, reader)
    flag <- function(name) known_object(local_variable(name, law))
    if (startsWith(name, "d")) {
      return(law_part(law, paste0(if (flag("log")) "log_", "density")))
    }
    law_part(law, paste0(if (flag("log.p")) "log_", if (flag("lower.tail")) "lower" else "upper"))
  }
}

law_part <- function(law, part) {
  value <- as_step(without_obstacle(local_variable(part, law), law$reader), law$reader)
  c(step_value(value$step), list(law = list(scope = law, part = part)))
}

# The `literal` result of an operation, with a form that does not cancel if its operands have one.
with_laws <- function(literal, operation, x, y, reader) {
  if (is.null(x$law) && is.null(y$law)) {
    return(literal)
  }
  if (operation == "multiply" || (operation == "divide" && is.null(y$law))) {
    return(scaled_density(literal, operation, x, y, reader))
  }
  exact <- exact_form(operation, x, y, reader)
  if (is.null(exact)) {
    return(literal)
  }
  exact$step <- reader$add("prefer", exact$step, literal$step)
  exact
}

exact_form <- function(operation, x, y, reader) {
  is_one <- reader$operations[[x$step]] == "constant" && identical(reader$values[[x$step]], 1)
  case <- paste(c(operation, if (is_one) "1" else x$law$part, y$law$part), collapse = " ")
  same_law <- function(part) law_part(x$law$scope, part)$step == law_part(y$law$scope, part)$step
  hazard <- function() step_value(law_part(x$law$scope, "hazard")$step)
  plain <- is.null(x$law$factor)
  switch(case,
    "subtract 1 lower" = law_part(y$law$scope, "upper"),
    "subtract 1 upper" = law_part(y$law$scope, "lower"),
    "log lower" = , "log upper" = , "log density" = {
      if (plain) law_part(x$law$scope, paste0("log_", x$law$part))
    },
    "divide density upper" = if (!is.null(x$law) && same_law("upper")) {
      if (plain) hazard() else operate(reader, "multiply", x$law$factor, hazard())
    },
    "subtract log_density log_upper" = if (same_law("log_upper")) operate(reader, "log", hazard())
  )
}

# A multiple of a density keeps its law, as in `k * dweibull(t, 2) / (1 - pweibull(t, 2))`.
scaled_density <- function(literal, operation, x, y, reader) {
  if (operation == "multiply" && identical(y$law$part, "density") && is.null(x$law)) {
    return(scaled_density(literal, operation, y, x, reader))
  }
  if (identical(x$law$part, "density")) {
    literal$law <- x$law
    factor <- if (is.null(x$law$factor)) 1 else x$law$factor
    literal$law$factor <- operate(reader, operation, factor, y)
  }
  literal
}
