# Times the R package beside quantreg in one warm process, and prints a table.
library(qrp)

seconds <- function(work, repeats) {
  once <- function() system.time(suppressMessages(suppressWarnings(work())))[["elapsed"]]
  stats::median(replicate(repeats, once()))
}

compare <- function(case, formula, data, tau, repeats, their_repeats = repeats) {
  ours <- function() summary(qrp::qrp(formula, data, tau))
  theirs <- function() summary(quantreg::rq(formula, tau, data, method = "fn"), se = "ker")
  seconds(ours, repeats)
  times <- c(seconds(ours, repeats), seconds(theirs, their_repeats))
  cat(sprintf("| %s | %.3f | %.3f | %.2g |\n", case, times[1], times[2], times[2] / times[1]))
}

cat("| Case | `qrp()`, s | `rq()`, s | Ratio |\n| --- | --- | --- | --- |\n")
utils::data(engel, package = "quantreg")
compare("Engel's 235 rows, the median", foodexp ~ income, engel, 0.5, 11)
prices <- log(price) ~ log(carat) + cut + color + clarity
compare("53,940 diamonds, 19 columns, 19 levels", prices, ggplot2::diamonds, 1:19 / 20, 3, 1)
set.seed(1)
large <- as.data.frame(matrix(stats::runif(1e7), ncol = 10))
large$y <- rowSums(large) + (1 + large$V1) * stats::rnorm(1e6)
compare("1,000,000 rows, 11 columns, 5 levels", y ~ ., large, c(0.1, 0.25, 0.5, 0.75, 0.9), 3, 1)
