#' Cohorts
#'
#' One process object can hold many individuals, each with a rate of its own.
#'
#' | To give each individual | Use |
#' |---|---|
#' | its own parameters | vectors in [ippp_constant()], [ippp_loglinear()] or [ippp_power()] |
#' | its own table | a matrix with a row each in [ippp_step()] or [ippp_linear()] |
#' | a multiple of one rate | [`weights * p`][arithmetic], which shares the table of `p` |
#' | its own covariates | `args` in [ippp_function()] or [ippp_cumulative()] |
#'
#' Every question but [rippp()] works on a cohort. [simulate()][simulate.ippp]
#' takes `from`, `to` and the conditions per individual. In the other questions
#' the individuals recycle like an argument: element `i` of the result belongs
#' to individual `(i - 1) %% individuals + 1`.
#'
#' @section Limits:
#' Parameters have one value, or one per individual. The arguments of a question
#' have one value, or a multiple of the number of individuals. A question walks
#' along a matrix row, so its cost grows with the columns.
#'
#' @examples
#' age <- c(40, 60, 80)
#' frailty <- c(2, 1, 0.5)
#' people <- frailty * ippp_loglinear(-9.5, 0.09)
#' rnext(3, people, origin = age)
#' simulate(people, from = age, to = age + 30, first = 1, seed = 1)
#' @name cohorts
NULL
