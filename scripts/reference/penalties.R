# Writes the least objectives that quantreg finds under penalties and shapes. Run it from the project's root.
suppressPackageStartupMessages({
  library(quantreg)
  library(splines)
})
save_table <- function(table, name) write.csv(table, file.path("spark-core-module/src/test/resources/reference", name), row.names = FALSE)
mean_loss <- function(residuals, tau, weights = 1 + 0 * residuals) sum(weights * residuals * (tau - (residuals < 0))) / sum(weights)

wages <- read.csv("examples/data/cps1988.csv")
# LassoTest and reference-penalties.py make the same 60 rows of 150 columns.
wide <- outer(1:60, 1:150, function(i, j) ((37 * i * j^2 + 11 * i^2 + 7 * j) %% 1009) / 1009)
problems <- list(
  wages = list(x = model.matrix(~ (education + experience + ethnicity + smsa + region + parttime)^2, wages), y = log(wages$wage)),
  wide = list(x = cbind(1, wide), y = 3 * wide[, 1] - 2 * wide[, 2] + wide[, 5] + ((53 * (1:60)^2) %% 101) / 50))

cases <- expand.grid(data = names(problems), tau = c(0.25, 0.5, 0.9), lambda = c(0.001, 0.03), plain = c(TRUE, FALSE), stringsAsFactors = FALSE)
cases$objective <- mapply(function(data, tau, lambda, plain) {
  x <- problems[[data]]$x
  y <- problems[[data]]$y
  # A case that is not plain has weights, and standardised columns.
  weights <- if (plain) rep(1, nrow(x)) else 1 + seq_len(nrow(x)) %% 3
  loads <- c(0, if (plain) rep(1, ncol(x) - 1) else sqrt(diag(cov.wt(x[, -1], weights, method = "ML")$cov)))
  coefficients <- rq.fit.lasso(weights * x, weights * y, tau, lambda = 2 * sum(weights) * lambda * loads, eps = 1e-10)$coefficients
  mean_loss(y - x %*% coefficients, tau, weights) + lambda * sum(loads * abs(coefficients))
}, cases$data, cases$tau, cases$lambda, cases$plain)
save_table(cases, "lasso.csv")

# A cubic spline's second derivative is straight between knots, so its values at the knots settle its shape and its roughness.
breaks <- c(-4, 3, 8, 14, 21, 30, 40, 63)
derivative <- function(order) cbind(0, 0, splineDesign(c(-4, -4, -4, breaks, 63, 63, 63), breaks, derivs = order)[, -1])
x <- model.matrix(~ education + bs(experience, knots = breaks[2:7]), wages)
y <- log(wages$wage)
steps <- cbind(0, 0, diff(diag(10))[, -1])
shapes <- list(increasing = steps, decreasing = -steps, concave = -derivative(2), convex = derivative(2),
               "increasing concave" = rbind(-derivative(2), derivative(1)[8, ]))
cases <- expand.grid(shape = names(shapes), tau = c(0.1, 0.5), lambda = 0, stringsAsFactors = FALSE)
cases$objective <- mapply(function(shape, tau) {
  rows <- shapes[[shape]] / sqrt(rowSums(shapes[[shape]]^2))
  mean_loss(y - x %*% rq.fit.fnc(x, y, rows, rep(0, nrow(rows)), tau, eps = 1e-10)$coefficients, tau)
}, cases$shape, cases$tau)

# Two opposite rows have the loss |r| at any level.
bends <- diff(derivative(2)) * diff(range(breaks))^2 * (diff(breaks) / mean(diff(breaks)))^2
smooth <- expand.grid(shape = "", tau = c(0.1, 0.5), lambda = c(1e-6, 1e-4), stringsAsFactors = FALSE)
smooth$objective <- mapply(function(tau, lambda) {
  rows <- nrow(x) * lambda * rbind(bends, -bends)
  coefficients <- rq.fit.fnb(rbind(x, rows), c(y, rep(0, nrow(rows))), tau, eps = 1e-10)$coefficients
  mean_loss(y - x %*% coefficients, tau) + lambda * sum(abs(bends %*% coefficients))
}, smooth$tau, smooth$lambda)
save_table(rbind(cases, smooth), "curves.csv")
