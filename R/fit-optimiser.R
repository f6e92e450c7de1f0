# The minimum of a negative log-likelihood `misfit`, which is Inf where it is not defined.
#
# R's optimisers need parameters of like scale. So they work in the coordinates `z` of
# `theta + root %*% z`, where `root` is at best a square root of the covariance.

# The step of the numerical derivatives, in standard errors.
derivative_step <- 0.01

# The best `theta`, and the `root` of its covariance. That is NA if the minimum is not regular.
minimise <- function(misfit, theta) {
  root <- unit_steps(misfit, theta)
  for (round in 1:4) {
    theta <- descend(misfit, theta, root)
    root <- unit_steps(misfit, theta)
    # The second time corrects for parameters that are strongly correlated.
    local <- newton_step(misfit, theta, root)
    if (!is.null(local)) local <- newton_step(misfit, local$theta, local$root)
    if (!is.null(local)) {
      if (local$gain < 1e-6 && rises_all_round(misfit, local$theta, local$root)) {
        return(local[c("theta", "root")])
      }
      theta <- local$theta
    }
    if (length(theta) > 1) {
      # A simplex gets along an edge of the valid values, where gradients fail.
      found <- stats::optim(0 * theta, in_coordinates(misfit, theta, 10 * root))
      theta <- theta + as.vector(10 * root %*% found$par)
    }
  }
  list(theta = theta, root = matrix(NA_real_, length(theta), length(theta)))
}

in_coordinates <- function(misfit, theta, root) {
  level <- misfit(theta)
  function(z) misfit(theta + as.vector(root %*% z)) - level + 1
}

descend <- function(misfit, theta, root) {
  objective <- in_coordinates(misfit, theta, root)
  found <- stats::nlminb(0 * theta, objective, control = list(rel.tol = 1e-7))
  if (isTRUE(objective(found$par) < 1)) theta + as.vector(root %*% found$par) else theta
}

# A diagonal `root` whose steps each change the misfit by about 1.
unit_steps <- function(misfit, theta) {
  level <- misfit(theta)
  step_of <- function(j) {
    change <- function(step) {
      sides <- vapply(c(-step, step), function(x) misfit(replace(theta, j, theta[[j]] + x)), 0)
      if (any(is.finite(sides))) max(abs(sides - level)[is.finite(sides)]) else Inf
    }
    step <- if (theta[[j]] == 0) 0.01 else 0.01 * abs(theta[[j]])
    factor <- if (change(step) > 1) 1 / 4 else 4
    for (try in 1:30) {
      if ((change(step * factor) > 1) == (factor > 1)) break
      step <- step * factor
    }
    min(step, step * factor)
  }
  diag(vapply(seq_along(theta), step_of, 0), length(theta))
}

# A better `theta` and `root` from the curvature, and the `gain` that the step promised. It is
# NULL unless the misfit curves upward in every direction.
newton_step <- function(misfit, theta, root) {
  objective <- in_coordinates(misfit, theta, root)
  size <- length(theta)
  control <- list(ndeps = rep(derivative_step, size))
  factor <- unless_invalid(chol(stats::optimHess(numeric(size), objective, control = control)))
  if (is.null(factor)) {
    return(NULL)
  }
  slopes <- function(step) {
    (apply(diag(step, size), 2, objective) - apply(diag(-step, size), 2, objective)) / (2 * step)
  }
  # Richardson's extrapolation, as the error of the gradient moves the estimate.
  gradient <- (4 * slopes(derivative_step / 2) - slopes(derivative_step)) / 3
  if (!all(is.finite(gradient))) {
    return(NULL)
  }
  whitening <- backsolve(factor, diag(size))
  pull <- crossprod(whitening, gradient)
  move <- -whitening %*% pull
  if (objective(move) < 1 + 1e-9) theta <- theta + as.vector(root %*% move)
  list(theta = theta, root = root %*% whitening, gain = sum(pull^2))
}

# One standard error away, a regular misfit is higher by about 1/2. On the way to a minimum at
# infinity it is not.
rises_all_round <- function(misfit, theta, root) {
  profiles <- t(root / sqrt(rowSums(root^2)))
  all(apply(cbind(profiles, -profiles), 2, in_coordinates(misfit, theta, root)) > 1.05)
}
