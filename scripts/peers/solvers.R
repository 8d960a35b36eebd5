# Times one of R's solvers for scripts/benchmark, and prints the median seconds and the sum of the losses.
# Usage: peers/solvers.R METHOD[+SE] FILE ROWS COLUMNS FROM:TO:STEP LIMIT
suppressPackageStartupMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
method <- strsplit(arguments[1], "+", fixed = TRUE)[[1]]
rows <- as.integer(arguments[3])
columns <- as.integer(arguments[4])
range <- as.numeric(strsplit(arguments[5], ":")[[1]])
taus <- seq(range[1], range[2], range[3])
limit <- as.numeric(arguments[6])

input <- file(arguments[2], "rb")
x <- readBin(input, "double", rows * columns, endian = "little")
dim(x) <- c(rows, columns)
y <- readBin(input, "double", rows, endian = "little")
close(input)
sparse <- if (method[1] == "sfn") SparseM::as.matrix.csr(x)
slopes <- if (method[1] == "conquer") x[, -1]
set.seed(1)

now <- function() proc.time()[["elapsed"]]

fit_level <- function(tau) {
  if (length(method) == 2) {
    fit <- rq(y ~ 0 + x, tau = tau, method = method[1])
    fit$residuals <- drop(y - x %*% coef(fit))
    return(summary(fit, se = method[2])$coefficients[, 1])
  }
  switch(method[1],
    pfn = rq.fit.pfn(x, y, tau)$coefficients,
    fnb = rq.fit.fnb(x, y, tau)$coefficients,
    sfn = rq.fit.sfn(sparse, y, tau, control = list(tmpmax = 1e6))$coefficients,
    conquer = conquer::conquer(slopes, y, tau)$coeff
  )
}

# A method that fits level by level stops once it is on course for twice the limit.
fit_all <- function() {
  if (identical(method, "pfnb")) return(as.matrix(rq.fit.pfnb(x, y, taus)$coefficients))
  start <- now()
  sapply(seq_along(taus), function(k) {
    coefficients <- fit_level(taus[k])
    if ((now() - start) * length(taus) / k > 2 * limit && now() - start > 2) quit(status = 124)
    coefficients
  })
}

seconds <- c()
while (length(seconds) < 5 && sum(seconds) + max(0, seconds) < limit && sum(seconds) < 6) {
  start <- now()
  coefficients <- suppressWarnings(fit_all())
  seconds <- c(seconds, now() - start)
}
loss <- sum(sapply(seq_along(taus), function(k) {
  residuals <- y - x %*% coefficients[, k]
  sum(residuals * (taus[k] - (residuals < 0)))
}))
cat(sprintf("%.4f %.15g\n", median(seconds), loss))
