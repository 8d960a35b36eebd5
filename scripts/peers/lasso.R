# Times one of R's lassos at the median for scripts/benchmark, and prints the seconds and the sum of the objectives.
# Usage: peers/lasso.R METHOD FILE ROWS COLUMNS LAMBDA,...
suppressPackageStartupMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.integer(arguments[3])
columns <- as.integer(arguments[4])
lambdas <- sort(as.numeric(strsplit(arguments[5], ",")[[1]]))

input <- file(arguments[2], "rb")
x <- matrix(readBin(input, "double", rows * columns, endian = "little"), rows)
y <- readBin(input, "double", rows, endian = "little")
close(input)
loads <- c(0, apply(x, 2, function(column) sqrt(mean((column - mean(column))^2))))
design <- cbind(1, x)
set.seed(1)

# At the median, a row with response 0 has the loss |z'b|/2.
augmented <- function(lambda) rq.fit.pfn(rbind(design, diag(2 * rows * lambda * loads)[-1, ]), c(y, rep(0, columns)), 0.5)$coefficients
seconds <- system.time(coefficients <- suppressWarnings(switch(arguments[1],
  rq.fit.lasso = sapply(lambdas, function(lambda) rq.fit.lasso(design, y, 0.5, lambda = 2 * rows * lambda * loads)$coefficients),
  rq.fit.pfn = sapply(lambdas, augmented),
  conquer = as.matrix(conquer::conquer.reg(x, y, lambda = lambdas, tau = 0.5)$coeff)
)))[["elapsed"]]
objectives <- colMeans(abs(y - design %*% coefficients)) / 2 + lambdas * colSums(loads * abs(coefficients))
cat(sprintf("%.4f %.15g\n", seconds, sum(objectives)))
