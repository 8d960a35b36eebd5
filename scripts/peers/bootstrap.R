# Prints how often the 95% intervals of quantreg's pairs bootstrap cover, for `scripts/study rivals`.
# The first file has the sample's number, the response and the design. The second has the truth, by term and level.
suppressMessages(library(quantreg))
files <- commandArgs(trailingOnly = TRUE)
samples <- as.matrix(read.csv(files[1], header = FALSE))
truth <- as.matrix(read.csv(files[2], header = FALSE))
taus <- 1:9 / 10
set.seed(1)
covered <- sapply(unique(samples[, 1]), function(number) {
  rows <- samples[samples[, 1] == number, ]
  sapply(seq_along(taus), function(k) {
    fit <- suppressWarnings(rq(rows[, 2] ~ rows[, -(1:2)] - 1, tau = taus[k]))
    table <- suppressWarnings(summary(fit, se = "boot", R = 100))$coefficients
    mean(abs(table[, 1] - truth[, k]) <= qnorm(0.975) * table[, 2])
  })
})
cat(sprintf("%.1f\n", 100 * mean(covered)))
