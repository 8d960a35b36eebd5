# Prints the seconds of quantreg's fits and their summed loss (0 if they have none), for scripts/benchmark kinds.
# Arguments: a CSV file, the levels, and the method. Reading the file and building the design are not timed.
suppressMessages(library(quantreg))
arguments <- commandArgs(TRUE)
rows <- read.csv(arguments[1])
taus <- as.numeric(strsplit(arguments[2], ",")[[1]])
x <- as.matrix(rows[paste0("x", 1:4)])
y <- rows$y
loss <- function(residuals, tau) sum(residuals * (tau - (residuals < 0)))

if (arguments[3] == "rq.fit.sfn") {
  unit <- as.integer(factor(rows$unit))
  design <- new("matrix.csr", ra = c(t(cbind(x, 1))), ja = as.integer(rbind(1, 2, 3, 4, 4 + unit)),
                ia = seq(1L, by = 5L, length.out = length(y) + 1), dimension = c(length(y), 4L + max(unit)))
}
fit <- switch(arguments[3],
  rq.fit.sfn = function() sum(sapply(taus, function(tau) loss(c(rq.fit.sfn(design, y, tau)$residuals), tau))),
  crq.fit.pow = function() sum(sapply(taus, function(tau) {
    capped <- pmin(y, 2)
    b <- crq.fit.pow(cbind(1, x), capped, rep(2, length(y)), tau, left = FALSE)$coefficients
    loss(capped - pmin(2, cbind(1, x) %*% b), tau)
  })),
  crq.fit.pen = function() {
    crq.fit.pen(cbind(1, x), y, rows$event)
    0
  },
  `crq.fit.pen(grid)` = function() {
    crq.fit.pen(cbind(1, x), y, rows$event, grid = seq(0.01, max(taus) + 0.01, 0.01))
    0
  },
  # Steps of about 0.05, which is a standard error or so.
  rq = function() {
    for (tau in taus) for (alpha in seq(-0.5, 2, length.out = 50)) rq.fit(cbind(1, x[, -1], rows$z), y - alpha * x[, 1], tau, "fn")
    0
  })
seconds <- system.time(total <- suppressWarnings(fit()))[["elapsed"]]
cat(seconds, format(total, digits = 15), "\n")
