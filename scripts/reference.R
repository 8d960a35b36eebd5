# Writes the tests' reference values from quantreg and R's bases. Run it from the project's root.
suppressPackageStartupMessages({
  library(quantreg)
  library(splines)
})
folder <- "spark-core-module/src/test/resources"
save_table <- function(table, name) write.csv(table, file.path(folder, "reference", name), row.names = FALSE)
check_loss <- function(residuals, tau) sum(residuals * (tau - (residuals < 0)))

process <- function(formula, data, method = "br", weighted = FALSE) {
  data$weight <- if (weighted) 1 + seq_len(nrow(data)) %% 3
  do.call(rbind, lapply(c(0.1, 0.25, 0.5, 0.75, 0.9), function(tau) {
    fit <- if (weighted) rq(formula, tau, data, weights = weight, method = method) else rq(formula, tau, data, method = method)
    errors <- function(se) suppressWarnings(summary(fit, se = se)$coefficients[, 2])
    data.frame(term = names(coef(fit)), tau, estimate = coef(fit), se_ker = errors("ker"), se_nid = errors("nid"),
               loss = check_loss(resid(fit) * (if (weighted) data$weight else 1), tau))
  }))
}

engel <- read.csv("examples/data/engel.csv")
wages <- read.csv("examples/data/cps1988.csv")
save_table(process(foodexp ~ income, engel), "engel.csv")
save_table(process(foodexp ~ income, engel, weighted = TRUE), "engel-weighted.csv")
save_table(process(log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8), wages), "cps1988.csv")

# Three rows of the model matrix of each formula, on every 70th man.
some <- wages[seq(1, nrow(wages), 70), ]
formulas <- c(
  "bs(experience, df = 7)", "bs(experience, knots = c(7, 13), degree = 2)", "ns(experience, df = 5)",
  "poly(experience, 4)", "bs(experience, df = 4) * ns(education, df = 2)", "region * bs(experience, df = 4)",
  "region + region:ns(experience, df = 3)", "0 + region + smsa", "region:smsa - 1", "(education + smsa + region)^2",
  "factor(education) + I(experience^2/100) + log1p(education):sqrt(wage)", "region * smsa * education - region:smsa:education"
)
save_table(do.call(rbind, lapply(formulas, function(text) {
  design <- model.matrix(as.formula(paste("~", text)), some)
  data.frame(formula = text, term = colnames(design), row0 = design[1, ], row150 = design[151, ], row400 = design[401, ])
})), "bases.csv")
