# Whole runs for scripts/benchmark commands. Usage: peers/commands.R wages FILE FORMULA, or peers/commands.R wide FILE
arguments <- commandArgs(trailingOnly = TRUE)
if (arguments[1] == "wages") {
  suppressPackageStartupMessages(library(quantreg))
  library(splines)
  wages <- read.csv(arguments[2])
  fit <- suppressWarnings(rq(as.formula(arguments[3]), tau = seq(0.05, 0.95, 0.05), data = wages, method = "fn"))
  invisible(summary(fit, se = "ker"))
} else {
  rows <- data.table::fread(arguments[2])
  x <- as.matrix(rows[, -1])
  for (tau in c(0.1, 0.5, 0.9)) conquer::conquer(x, rows$y, tau)
}
