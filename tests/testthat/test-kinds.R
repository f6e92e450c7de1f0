# The suite that every kind of rate must pass.
for (name in names(all_kinds <- kinds())) {
  with(all_kinds[[name]], {
    total <- mass(to) - mass(from)
    share <- function(t) (mass(t) - mass(from)) / total
    x <- from + (to - from) * (1:40 - 0.37) / 40
    check <- function(what) paste0(name, ": ", what)

    test_that(check("rates and masses match their formulas"), {
      expect_equal(event_rate(process, x), rate(x), tolerance = 1e-8)
      expect_equal(expected_count(process, from, x), total * share(x), tolerance = 1e-11)
      expect_equal(expected_count(process, x, to), total * (1 - share(x)), tolerance = 1e-11)
      integral <- integrate(event_rate, x[[2]], x[[6]], process = process, rel.tol = 1e-8)$value
      expect_close(expected_count(process, x[[2]], x[[6]]), integral, 1e-7)
    })

    test_that(check("the inverse undoes the mass, both ways"), {
      u <- 1:19 / 20
      expect_equal(share(time_to_count(process, u * total, from)), u, tolerance = 1e-10)
      expect_equal(share(time_to_count(process, -u * total, to)), 1 - u, tolerance = 1e-10)
    })

    test_that(check("densities, probabilities and quantiles match stats"), {
      passed <- total * share(x)
      u <- c(0.01, 0.3, 0.8)
      expect_equal(dnext(x, process, from, 2), rate(x) * dgamma(passed, 2))
      expect_equal(dnext(x, process, to, 2, "backward"), rate(x) * dgamma(total - passed, 2))
      expect_equal(pnext(x, process, from, 2), pgamma(passed, 2))
      expect_equal(pnext(x, process, to, 2, "backward"), 1 - pgamma(total - passed, 2))
      expect_equal(total * share(qnext(u, process, from, 2)), qgamma(u, 2))
      expect_equal(dnth(x, process, 2, 5, from, to), rate(x) / total * dbeta(share(x), 2, 4))
      expect_equal(pnth(x, process, 2, 5, from, to), pbeta(share(x), 2, 4))
      expect_equal(share(qnth(u, process, 2, 5, from, to)), qbeta(u, 2, 4))
    })

    test_that(check("single events follow their laws"), {
      set.seed(1)
      expect_fits(rnth(2e4, process, 1, 1, from, to), share)
      expect_fits(rnth(4000, process, 2, 5, from, to), function(t) pbeta(share(t), 2, 4))
      ahead <- rnext(4000, process, from, 2)
      expect_fits(ahead[ahead < to], function(t) pgamma(total * share(t), 2) / pgamma(total, 2))
      back <- rnext(4000, process, to, 1, "backward")
      expect_fits(back[back > from], function(t) pexp(total * (1 - share(t))) / pexp(total))
      expect_counts(rcount(4000, process, from, to), ppois, total)
    })

    test_that(check("realisations are sorted, inside the window, and Poisson"), {
      rows <- simulate(process, 4000, seed = 2, from = from, to = to)
      expect_identical(order(rows$sim, rows$time), seq_len(nrow(rows)))
      expect_true(all(rows$time > from & rows$time <= to & rate(rows$time) > 0))
      expect_counts(row_counts(rows, 4000), ppois, total)
      expect_fits(rows$time, share)
      set.seed(3)
      long <- rippp(3000 * process, from, to)
      expect_false(is.unsorted(long))
      expect_fits(diff(mass(long)), pexp, 3000)
    })

    test_that(check("conditions and ends are exact"), {
      draw <- function(...) simulate(process, 2000, seed = 4, from = from, to = to, ...)
      expect_fits(draw(size = 5, last = 1)$time, function(t) share(t)^5)
      firsts <- draw(at_least = 1, first = 1)$time
      expect_fits(firsts, function(t) pexp(total * share(t)) / pexp(total))
      between <- function(n) (ppois(n, total) - ppois(2, total)) / diff(ppois(c(2, 6), total))
      expect_counts(row_counts(draw(at_least = 3, at_most = 6), 2000), between)
    })

    test_that(check("it fits its own events, prints and plots"), {
      set.seed(5)
      events <- rippp(process, from, to)
      expect_equal(log_likelihood(process, events, from, to), sum(log(rate(events))) - total)
      expect_output(print(process), "Expected count")
      withr::local_pdf(NULL)
      expect_silent(plot(process, events = events))
      expect_silent(lines(process, cumulative = TRUE))
    })
  })
}

test_that("the statistical tests reject a rate that is 3% off", {
  p <- ippp_power(2)
  rows <- simulate(p, 4000, seed = 2, to = 4)
  expect_lt(count_p_value(row_counts(rows, 4000), ppois, 1.03 * 16), level)
  expect_lt(fit_p_value(rows$time, function(t) (t / 4)^2.06), level)
})
