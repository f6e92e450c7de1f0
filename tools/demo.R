# Simulates from an R function, compares with the exact mean, and draws one realisation.
library(IPPP)
picture <- commandArgs(trailingOnly = TRUE)[[1]]

set.seed(1)
p <- ippp_function(function(t) (1 + sin(t)) * exp(0.2 * t), 0, 6 * pi)
png(picture, width = 1400, height = 560, res = 160)
par(mar = c(4, 4, 0.5, 0.5))
plot(p, events = rippp(p))
invisible(dev.off())

nsim <- 1e5
seconds <- system.time(events <- simulate(p, nsim))[["elapsed"]]
exact <- expm1(1.2 * pi) * (5 - 1 / 1.04)
print(p)
cat(sprintf("\n%d realisations, %d events, in %.2f s\n", nsim, nrow(events), seconds))
error <- sqrt(exact / nsim)
cat(sprintf("Mean count: %.3f +- %.3f; exactly %.3f\n", nrow(events) / nsim, error, exact))
cat("Wrote", picture, "\n")
