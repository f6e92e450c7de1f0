# Reading branches, loops and early exits. Where a condition is not known, both
# branches are read, and each variable is then a choice between its two values.

read_body <- function(code, scope) {
  reader <- scope$reader
  path <- reader$path
  scope$start <- length(path)
  value <- read_code(code, scope)
  reader$path <- path
  if (is.null(scope$returns)) value else join_exits(scope$returns, value, choose_value, scope)
}

read_block <- function(call, scope) {
  value <- known_value(NULL)
  for (i in seq_len(length(call) - 1L)) {
    value <- read_code(call[[i + 1L]], scope)
    if (value$kind == "never") break
  }
  value
}

# TRUE or FALSE if `condition` is known to be that, and otherwise NA.
known_truth <- function(condition) {
  x <- condition$value
  if (length(x) == 1 && !is.null(number_type(x))) as.logical(unclass(x)) else NA
}

read_if <- function(call, scope) {
  read_choice(
    read_code(call[[2]], scope), read_code(call[[3]], scope),
    if (length(call) == 4) read_code(call[[4]], scope) else known_value(NULL),
    scope, call
  )
}

# `yes` and `no` are promises, so a branch that is ruled out is not read.
read_choice <- function(condition, yes, no, scope, call, join = choose_value) {
  truth <- known_truth(condition)
  if (!is.na(truth)) {
    return(if (truth) yes else no)
  }
  if (condition$kind == "never") {
    return(condition)
  }
  if (!condition$kind %in% c("step", "row", "vector", "level")) refuse(call, scope$reader)
  read_branches(condition, yes, no, scope, join)
}

read_branches <- function(condition, yes, no, scope, join) {
  reader <- scope$reader
  path <- reader$path
  before <- scope$variables
  reader$path <- c(path, list(list(condition = condition, taken = TRUE)))
  force(yes)
  after_yes <- list(variables = scope$variables, path = reader$path)
  scope$variables <- before
  reader$path <- c(path, list(list(condition = condition, taken = FALSE)))
  force(no)
  if (yes$kind != "never" && no$kind != "never") {
    reader$path <- path
    scope$variables <- choose_variables(condition, after_yes$variables, scope$variables, scope)
    return(join(condition, yes, no, scope))
  }
  if (yes$kind != "never") {
    scope$variables <- after_yes$variables
    reader$path <- after_yes$path
  }
  # The condition holds for all the code that follows.
  reader$path[[length(path) + 1]]$settled <- TRUE
  if (yes$kind == "never") no else yes
}

# A choice that cannot be written is an obstacle only if it is used.
choose_value <- function(condition, yes, no, scope) {
  if (identical(yes, no) && yes$kind != "step" && !is.numeric(yes$value)) {
    return(yes)
  }
  arguments <- list(condition, yes, no)
  kinds <- value_kinds(arguments)
  if (all(kinds == "row" | kinds == "known")) {
    return(row_call(vocabulary[["if"]], arguments, scope))
  }
  value <- attempt(select_rule(scope, condition, yes, no), scope$reader)
  if (is.null(value)) opaque_value else value
}

choose_variables <- function(condition, yes, no, scope) {
  # A variable that one branch does not set is there still a default, or one from outside.
  value_in <- function(variables, name) {
    scope$variables <- variables
    value <- local_variable(name, scope)
    if (!is.null(value)) {
      return(value)
    }
    holder <- holder_of(name, scope$home)
    if (is.null(holder)) known_value(NULL) else read_variable(name, scope)
  }
  chosen <- yes
  for (name in union(names(yes), names(no))) {
    if (!identical(yes[[name]], no[[name]])) {
      both <- list(value_in(yes, name), value_in(no, name))
      chosen[[name]] <- both[[1]]
      if (identical(both[[1]], both[[2]])) next
      chosen[[name]] <- choose_value(condition, both[[1]], both[[2]], scope)
    }
  }
  chosen
}

# The conditions under which the current code runs, given that the function has not been left.
open_conditions <- function(scope) {
  path <- scope$reader$path
  Filter(function(turn) is.null(turn$settled), path[seq_along(path) > scope$start])
}

# The outcome of the first of the `exits` whose conditions hold, or else the `last` one.
join_exits <- function(exits, last, choose, scope) {
  for (exit in rev(exits)) {
    outcome <- exit$outcome
    if (!identical(last, never_value)) {
      for (turn in rev(exit$conditions)) {
        outcome <- if (turn$taken) {
          choose(turn$condition, outcome, last, scope)
        } else {
          choose(turn$condition, last, outcome, scope)
        }
      }
    }
    last <- outcome
  }
  last
}

add_exit <- function(scope, kind, outcome) {
  exit <- list(conditions = open_conditions(scope), outcome = outcome)
  scope[[kind]] <- c(scope[[kind]], list(exit))
  never_value
}

read_return <- function(call, scope) {
  value <- if (length(call) > 1) read_code(call[[2]], scope) else known_value(NULL)
  # Exits of different kinds are joined at different places, which would lose their order.
  if (length(scope$breaks) + length(scope$nexts) + length(scope$outer_exits) > 0) {
    refuse(call, scope$reader)
  }
  if (value$kind == "never") value else add_exit(scope, "returns", value)
}

read_break <- function(call, scope) {
  if (length(scope$nexts) > 0) refuse(call, scope$reader)
  add_exit(scope, "breaks", scope$variables)
}

read_next <- function(call, scope) {
  add_exit(scope, "nexts", scope$variables)
}

# Reads `body` for as long as `advance(round)` is TRUE.
read_loop <- function(body, scope, advance) {
  reader <- scope$reader
  path <- reader$path
  outer <- list(breaks = scope$breaks, nexts = scope$nexts, outer_exits = scope$outer_exits)
  list2env(list(breaks = NULL, nexts = NULL, outer_exits = do.call(c, unname(outer))), scope)
  rejoin <- function(kind, left) {
    last <- if (left) never_value else scope$variables
    if (length(scope[[kind]]) > 0) {
      scope$variables <- join_exits(scope[[kind]], last, choose_variables, scope)
      scope[[kind]] <- NULL
      reader$path <- path
      return(FALSE)
    }
    left
  }
  round <- 1
  left <- FALSE
  while (!left && advance(round)) {
    if (round > reading_limits$elements) past_limit("a loop of more than 1024 rounds")
    left <- read_code(body, scope)$kind == "never"
    left <- rejoin("nexts", left)
    round <- round + 1
  }
  left <- rejoin("breaks", left)
  list2env(outer, scope)
  if (left) never_value else known_value(NULL)
}

read_for <- function(call, scope) {
  reader <- scope$reader
  over <- read_code(call[[3]], scope)
  if (length(over$value) > reading_limits$elements) past_limit("a loop of more than 1024 rounds")
  # `for` drops the class of what it runs over.
  if (over$kind == "known") over$value <- unclass(over$value)
  elements <- attempt(elements_of(over, reader), reader)
  if (is.null(elements)) elements <- list(items = list(refuse(call, reader)))
  scope$variables[[as.character(call[[2]])]] <- known_value(NULL)
  body <- call("{", call("<-", call[[2]], quote(.item)), call[[4]])
  if (!is.null(elements$masks)) body <- call("if", quote(.present), body)
  read_loop(body, scope, function(round) {
    if (round > length(elements$items)) {
      return(FALSE)
    }
    scope$variables$.item <- without_class(elements$items[[round]], reader)
    if (!is.null(elements$masks)) scope$variables$.present <- step_value(elements$masks[[round]])
    TRUE
  })
}

# A loop whose end is not known is read once, for its switches.
read_while <- function(call, scope) {
  last <- FALSE
  read_loop(call[[length(call)]], scope, function(round) {
    truth <- !last && (length(call) == 2 || known_truth(read_code(call[[2]], scope)))
    if (is.na(truth)) refuse(call, scope$reader)
    last <<- is.na(truth)
    !isFALSE(truth)
  })
}

read_ifelse <- function(call, scope) {
  parts <- if (length(call) == 4 && is.null(names(call))) call else match.call(ifelse, call)
  test <- read_code(parts[[2]], scope)
  join <- function(test, yes, no, scope) {
    apply_function(ifelse_entry, list(test, yes, no), scope, call)
  }
  truth <- known_truth(test)
  if (!is.na(truth)) {
    taken <- read_code(parts[[if (truth) 3 else 4]], scope)
    return(join(test, taken, taken, scope))
  }
  read_branches(test, read_code(parts[[3]], scope), read_code(parts[[4]], scope), scope, join)
}

# `&&` and `||`, whose right side is not needed if the left one is `decisive`.
short_circuit <- function(name, decisive) {
  function(call, scope) {
    left <- read_code(call[[2]], scope)
    if (identical(known_truth(left), decisive)) {
      return(known_value(decisive))
    }
    join <- function(left, yes, no, scope) {
      apply_function(vocabulary[[name]], list(left, if (decisive) no else yes), scope, call)
    }
    settled <- known_value(decisive)
    if (left$kind == "known") {
      right <- read_code(call[[3]], scope)
      join(left, right, right, scope)
    } else if (decisive) {
      read_branches(left, settled, read_code(call[[3]], scope), scope, join)
    } else {
      read_branches(left, read_code(call[[3]], scope), settled, scope, join)
    }
  }
}

# `switch()` is a chain of choices on the number of the alternative that it takes.
read_switch <- function(call, scope) {
  alternatives <- as.list(call)[-(1:2)]
  empty <- vapply(alternatives, function(code) is.name(code) && !nzchar(code), NA)
  numbers <- replace(alternatives, !empty, as.list(which(!empty)))
  number_of <- function(x) c(do.call(switch, c(list(x), numbers)), 0L)[[1]]
  taken <- read_code(call[[2]], scope)
  taken <- if (taken$kind == "step") {
    operate(scope$reader, "trunc", taken)
  } else {
    apply_function(list(kind = "entry", fun = number_of, pure = TRUE), list(taken), scope, call)
  }
  read_from <- function(left) {
    if (length(left) == 0) {
      return(known_value(NULL))
    }
    here <- apply_function(vocabulary[["=="]], list(taken, known_value(left[[1]])), scope, call)
    read_choice(here, read_code(alternatives[[left[[1]]]], scope), read_from(left[-1]), scope, call)
  }
  read_from(unname(which(!empty)))
}

# `stop()`, `warning()` and `message()` are harmless where no position and no row of `args` comes.
read_signal <- function(call, scope) {
  reader <- scope$reader
  if (isTRUE(attempt(is_unreachable(reader$path, reader), reader))) {
    return(never_value)
  }
  refuse(call, reader)
  if (identical(call[[1]], quote(stop))) never_value else opaque_value
}

read_stopifnot <- function(call, scope) {
  for (condition in read_arguments(call, scope)) {
    holds <- attempt(always_holds(condition, scope$reader), scope$reader)
    if (!isTRUE(holds)) refuse(call, scope$reader)
  }
  known_value(NULL)
}
