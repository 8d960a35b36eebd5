# Prints rqss's mean check loss on held-out rows for scripts/study, with one lambda for all terms that is chosen by
# AIC, and then by Schwarz's criterion. Usage: peers/rqss.R FILE TAU, where FILE has y, held and the predictors.
suppressPackageStartupMessages(library(quantreg))
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1])
tau <- as.numeric(arguments[2])
variables <- setdiff(names(rows), c("y", "held"))
rows[variables] <- scale(rows[variables])
training <- rows[rows$held == 0, ]
held <- rows[rows$held == 1, ]
fits <- lapply(2^(-3:7), function(lambda) {
  formula <- reformulate(sprintf("qss(%s, lambda = %g)", variables, lambda), "y")
  # The sparse Cholesky factor needs more room than rqss gives it by default.
  suppressWarnings(rqss(formula, tau = tau, data = training, control = sfn.control(nsubmax = 1e7, tmpmax = 1e7, nnzlmax = 1e7)))
})
held_loss <- function(k) {
  residuals <- held$y - predict(fits[[which.min(sapply(fits, AIC, k = k))]], held)
  mean(residuals * (tau - (residuals < 0)))
}
cat(sprintf("%.10g %.10g\n", held_loss(2), held_loss(-1)))
