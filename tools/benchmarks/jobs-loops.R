# A closed form that is built anew for each small question, as in a loop or under optim().

# The laws of the Gompertz cohort, at quantiles that are paired in a fixed, scattered order.
scattered_shares <- function(stride) ppoints(1000)[(stride * 1:1000) %% 1000 + 1]
intercepts <- qnorm(scattered_shares(1), -4, 0.5)
gradients <- qnorm(scattered_shares(383), 0.03, 0.003)
last_ages <- qunif(scattered_shares(617), 50, 100)
exposures <- exp(intercepts) / gradients * (exp(gradients * last_ages) - exp(gradients * 40))

delayedAssign("draw_loglinear", nhppp::draw_sc_loglinear)
speed_row(
  20, "1000 first events in an R loop, a process for each", 1.5, "nhppp", sum(-expm1(-exposures)),
  function() {
    count <- 0
    for (i in 1:1000) {
      event <- rippp(ippp_loglinear(intercepts[[i]], gradients[[i]]), 40, last_ages[[i]], first = 1)
      count <- count + length(event)
    }
    count
  },
  function() {
    count <- 0
    for (i in 1:1000) {
      event <- draw_loglinear(intercepts[[i]], gradients[[i]], 40, last_ages[[i]], atmost1 = TRUE)
      count <- count + length(event)
    }
    count
  }
)

# The size of this work is the negative log-likelihood, so that both sides' values are checked.
accidents <- 111 * ppoints(191)^1.5
misfit <- function(a, b) exp(a) * expm1(b * 111) / b - sum(a + b * accidents)
speed_row(
  21, "log_likelihood() of 191 events, a new process", 0.15, "base", misfit(1.4, -0.018),
  function() -log_likelihood(ippp_loglinear(1.4, -0.018), accidents, 0, 111),
  function() misfit(1.4, -0.018)
)
