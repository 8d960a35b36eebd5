# Simulates one table, and fits each kind of model to it with quantreg, for OtherEstimatorsTest.
# From the project's root: Rscript scripts/reference/estimators.R
library(quantreg)
library(survival)

set.seed(1)
units <- 60
n <- 13 * units
unit <- rep(seq_len(units), each = 13)
effect <- rnorm(units)[unit]
rank <- rnorm(n)
rows <- data.frame(unit, x = runif(n, 0, 2), z = rnorm(n), v = rnorm(n))
rows$d <- rows$z + rank + rnorm(n) / 2
rows$e <- rows$v - rank / 2 + rnorm(n) / 2
rows$y <- rows$x + (1 + rows$x / 2) * rank
rows$within <- rows$y + effect
rows$chosen <- rows$y + rows$d - rows$e
rows$one <- rows$y + rows$d
rows$both <- rows$one + effect
end <- runif(n, 0, 6)
rows$time <- pmin(rows$y, end)
rows$event <- as.integer(rows$y <= end)
rows$cap <- 2.5
rows$capped <- pmin(rows$y, rows$cap)
rows <- round(rows, 5)

# The alpha at which the instruments have no coefficient, by damped steps of two-stage least squares.
invert <- function(response, endogenous, instruments, controls, tau) {
  right <- c(instruments, controls)
  d <- as.matrix(rows[endogenous])
  first <- qr.coef(qr(model.matrix(reformulate(right), rows)), d)[instruments, , drop = FALSE]
  alpha <- numeric(length(endogenous))
  for (step in 1:200) {
    rows$left <- drop(rows[[response]] - d %*% alpha)
    alpha <- alpha + solve(first, coef(rq(reformulate(right, "left"), tau, rows))[instruments]) / (1 + step / 10)
  }
  unname(alpha[1])
}

# Machado and Santos Silva (2019).
moments <- function(tau) {
  location <- lm(within ~ x + factor(unit), rows)
  scale <- lm(abs(resid(location)) ~ x + factor(unit), rows)
  q <- quantile(resid(location) / fitted(scale), tau, type = 1)
  unname(coef(location)["x"] + q * coef(scale)["x"])
}

fits <- function(tau) {
  slopes <- c(
    unname(coef(rq(within ~ x + factor(unit), tau, rows))["x"]),
    moments(tau),
    coef(crq(Curv(capped, cap, ctype = "right") ~ x, taus = tau, data = rows, method = "Powell"))[2],
    coef(crq(Surv(time, event) ~ x, data = rows, method = "PengHuang", grid = 1:399 / 500), tau)[2],
    invert("one", "d", "z", "x", tau),
    invert("chosen", c("d", "e"), c("z", "v"), "x", tau),
    invert("both", "d", "z", c("x", "factor(unit)"), tau)
  )
  data.frame(
    kind = c("panel", "moments", "capped", "survival", "instrument", "two endogenous", "panel with an instrument"),
    tau, term = rep(c("x", "d"), c(4, 3)), estimate = signif(unname(slopes), 10)
  )
}

folder <- "spark-core-module/src/test/resources/reference"
write.csv(rows, file.path(folder, "estimators-rows.csv"), row.names = FALSE, quote = FALSE)
write.csv(rbind(fits(0.3), fits(0.6)), file.path(folder, "estimators.csv"), row.names = FALSE, quote = FALSE)
