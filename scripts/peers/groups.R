# Prints the seconds of a loop over rq, for scripts/benchmark groups. Reading the file is not timed.
# Arguments: a CSV file, the levels, and the errors: none, ker or boot.
suppressMessages(library(quantreg))
arguments <- commandArgs(TRUE)
rows <- read.csv(arguments[1])
taus <- as.numeric(strsplit(arguments[2], ",")[[1]])
one <- function(group) {
  fit <- rq(y ~ x1 + x2, tau = taus, data = group)
  switch(arguments[3], none = coef(fit), ker = summary(fit, se = "ker"), boot = summary(fit, se = "boot", bsmethod = "wxy", R = 100))
}
cat(system.time(lapply(split(rows, rows$shop), one))[["elapsed"]], "\n")
